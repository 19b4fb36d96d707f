"""What an event shows in a verified run is what the audit confirms. A fault is stopped before the user sees it."""

import pickle
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import pytest
from gmpy2 import mpq

import exacticm as icm
from exacticm.geometry import polytope as public
from exacticm.geometry.lattice.programs import Query
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.paper import loop
from exacticm.routes.translator import Translator
from exacticm.run import steps
from exacticm.run.incumbent import Incumbent
from tests.audit.planting import BOWL, alter, bowl, violated, wrap

SQUARE = {"n": 2, "B": 1000}
FAR = VertexPolytope.box([(5000, 5001)] * 2)


def shown(problem=BOWL, **options):
    events = []
    (icm.minimize if callable(problem) else icm.solve)(problem, callback=events.append, **options)
    return events


def is_stopped_in_time(plant, problem=BOWL, look=lambda event: event, **options):
    """The audit objects, and all that the user has seen until then is what a sound run shows."""
    sound, seen = list(map(look, shown(problem, verify=True, **options))), []
    plant()
    error = violated(problem, callback=lambda event: seen.append(look(event)), **options)
    assert seen == sound[: len(seen)]
    return error


def questions(polytope):
    found = [polytope.facets, polytope.equations, polytope.volume, polytope.dimension]
    if polytope.vertices and (n := polytope.ambient_dimension):
        way = (1, *[2] * (n - 1))
        found += [polytope.centroid, polytope.width(way), polytope.lattice_width(), polytope.deepest_point()]
        found += [polytope.nearest_to_centroid(), polytope.cut(way, 100), polytope.vertices[0] in polytope]
        found += [list(polytope.slices(way))] if polytope.width(way) < 9 else []
    return found


def answers(event):
    return event.polytope and questions(event.polytope)


@pytest.mark.parametrize("method", ["centroid", "milp"])
@pytest.mark.parametrize(
    "problem",
    [
        BOWL,
        icm.Problem(minimize="(x - y)^2 + (z - 7.2)^2 + y", integer={"x": (3, 3), "y": (0, 9), "z": (0, 20)}),
        icm.Problem(minimize="exp(x/4) - 3*x + y", subject_to=["y >= x/3"], integer={"x": (-5, 60), "y": (0, 9)}),
        icm.Problem(minimize="(x - u)^2 + (u - 6.3)^2", integer={"x": (-10, 50)}, continuous={"u": (0, 30)}),
    ],
    ids=["bowl", "flat", "irrational", "mixed"],
)
def test_a_sound_run_shows_the_same_with_and_without_the_audit(problem, method):
    plain, verified = (shown(problem, method=method, verify=verify) for verify in (False, True))
    assert plain == verified == pickle.loads(pickle.dumps(verified))
    assert list(map(answers, plain)) == list(map(answers, verified))


def test_a_false_claim_does_not_hold_on_a_volume_that_is_too_small(monkeypatch):
    def is_small(event):
        return (event.polytope.volume, 10**6 // 3) if event.kind == "cut" else None

    assert violated(bowl, claims={"small": is_small}, **SQUARE).claim == "small"
    alter(monkeypatch, public, "measures", lambda it: SimpleNamespace(volume=it.volume / 4))
    error = violated(bowl, claims={"small": is_small}, **SQUARE)
    assert (error.claim, error.claims["small"].held) == ("subproblem", 0)
    assert "volume" in error.statement


def shifted(query):
    return Query(query.point, query.scale + mpq(1, 1000))


@pytest.mark.parametrize(
    ("owner", "name", "change"),
    [
        (public, "measures", lambda it: SimpleNamespace(volume=it.volume, centroid=[x + 1 for x in it.centroid])),
        (public, "_halfspace", lambda pair: (pair[0], pair[1] + Fraction(1, 7))),
        (public, "lattice_width", lambda pair: (pair[0] + 1, pair[1])),
        (public, "deepest_point", shifted),
        (public, "nearest_to_centroid", shifted),
        (public, "slices", lambda parts: list(parts)[1:]),
        (public, "at_most", lambda row: (row[0] + 1, *row[1:])),
        (public, "dot", lambda slack: slack - 1),
        (VertexPolytope, "width", lambda width: width + 1),
    ],
    ids=["centroid", "facets", "lattice width", "depth", "gauge", "slices", "cut", "membership", "width"],
)
def test_a_wrong_figure_of_the_polytope(monkeypatch, owner, name, change):
    is_stopped_in_time(lambda: alter(monkeypatch, owner, name, change), look=answers, method="milp")


@pytest.mark.parametrize(
    ("kind", "field", "change"),
    [
        (steps.Queried, "reply", lambda reply: replace(reply, point=(0, 0))),
        (steps.Cut, "reply", lambda reply: replace(reply, point=(0, 0))),
        (steps.Cut, "body", lambda body: FAR),
        (steps.Cut, "body", lambda body: replace(body, rows=body.rows[1:])),
        (steps.Cut, "body", lambda body: replace(body, equations=body.rows[:1])),
        (steps.Cut, "query", shifted),
        (steps.Branched, "body", lambda body: FAR),
        (steps.Branched, "query", lambda query: Query(None, mpq(7))),
        (steps.Branched, "direction", lambda direction: tuple(mpq(x, 2) for x in direction)),
        (steps.Left, "body", lambda body: FAR),
    ],
)
def test_a_step_that_is_misreported(monkeypatch, kind, field, change):
    def emit(sound, self, step):
        sound(self, replace(step, **{field: change(getattr(step, field))}) if isinstance(step, kind) else step)

    error = is_stopped_in_time(lambda: wrap(monkeypatch, loop.Loop, "_emit", emit), bowl, **SQUARE)
    assert error.claim == "subproblem"


@pytest.mark.parametrize(
    "field", ["kind", "point", "local_point", "normal", "correction", "scale", "direction", "width", "origin", "axes"]
)
def test_a_field_that_is_lost_on_the_way(monkeypatch, field):
    def lose(fields):
        return fields and fields | {field: None}

    assert field in is_stopped_in_time(lambda: alter(monkeypatch, Translator, "__call__", lose)).statement


@pytest.mark.parametrize(("problem", "options"), [(BOWL, {}), (bowl, SQUARE)], ids=["formulas", "black box"])
@pytest.mark.parametrize("fault", ["value", "point", "stale"])
def test_a_best_point_that_is_not_the_best(monkeypatch, problem, options, fault):
    def offer(sound, self, new):
        if fault == "value":
            sound(self, replace(new, low=new.low - 1, high=new.high - 1))
        elif fault == "point":
            sound(self, replace(new, point=(new.point[0] + 1, new.point[1])))
        elif self.best is None:
            sound(self, new)

    assert (
        is_stopped_in_time(lambda: wrap(monkeypatch, Incumbent, "offer", offer), problem, **options).claim == "answer"
    )
