"""The command `exacticm polytope`, which measures the polytope in a file."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from exacticm.arithmetic.numbers import brief, brief_vector
from exacticm.cli import common
from exacticm.errors import InputError
from exacticm.formats import read_polytope
from exacticm.formats.text import file_name
from exacticm.geometry.lattice.hulls import integer_hull
from exacticm.geometry.polytope import Polytope, body_of, polytope_of
from exacticm.geometry.vertex_polytope import Unbounded
from exacticm.meter import Meter, TimeUp, metered
from exacticm.output import require_writable, write_atomically
from exacticm.report.extras import require_extra
from exacticm.report.text.plain import as_text
from exacticm.routes.options import read_options

_LISTED = 30
_KEYS = ("dimension", "vertices", "facets", "equations", "volume", "centroid", "lattice_width", "direction")
_STOPS = {"time_limit": common.Exit.LIMIT, "interrupted": common.Exit.INTERRUPTED}


@click.command()
@click.argument("file")
@click.option("--plot", metavar="OUT", help="Draw it, in dimension 2 or 3, to a .png, .svg or .pdf file.")
@click.option("--count", is_flag=True, help="Count its integer points too.")
@click.option("--hull", is_flag=True, help="Find the convex hull of its integer points too.")
@click.option("--time-limit", metavar="SECONDS", help="Stop after this long, and show what is known.")
@common.floats_option
@common.json_option
def polytope(
    file: str, plot: str | None, count: bool, hull: bool, time_limit: str | None, floats: bool, as_json: bool
) -> int:
    """Measure a polytope exactly.

    FILE holds inequalities (.ine) or vertices (.ext), in the format of cdd and lrs. The command prints the vertices,
    facets, volume, centroid and lattice width.
    """
    if plot is not None:
        if _kind(plot) not in ("png", "svg", "pdf"):
            raise InputError(f"cannot write {file_name(plot)}: a picture's name ends in .png, .svg or .pdf")
        require_writable(plot, [file])
        require_extra("plot", "--plot")
    survey = _Survey(Meter(read_options(time_limit=time_limit).time_limit), count, hull)
    found = survey.run(lambda: _read(file, floats, drawn=plot is not None))
    facts = survey.facts
    if plot is not None and facts["status"] != "bounded":
        common.warn(f"no picture was written, since the status is {facts['status']}")
    if as_json:
        common.print_json(_as_json(facts))
    else:
        click.echo("\n".join([survey.headline, *_lines(facts)]))
    if plot is not None and facts["status"] == "bounded":
        from exacticm.report.drawing.polytope_plot import polytope_picture

        write_atomically(plot, polytope_picture(body_of(found), facts["direction"], Path(file).name, _kind(plot)))
        click.echo(f"wrote {file_name(plot)}", err=True)
    return _STOPS.get(facts["status"], common.Exit.ANSWER)


def _read(file: str, floats: bool, drawn: bool) -> Polytope:
    found = read_polytope(file, floats=floats)
    if drawn and (n := found.ambient_dimension) not in (2, 3):
        raise InputError(f"{file_name(file)}: --plot draws dimension 2 or 3, and this polytope lies in dimension {n}")
    return found


def _kind(picture: str) -> str:
    return Path(picture).suffix[1:].lower()


class _Survey:
    """Gathers the facts one after another, so that a stop keeps those that are known."""

    def __init__(self, meter: Meter, count: bool, hull: bool) -> None:
        self.meter = meter
        self.facts: dict[str, Any] = dict.fromkeys(("status", *_KEYS))
        self.facts |= {key: None for key, wanted in (("count", count), ("hull", hull)) if wanted}
        self.sought, self.headline = "vertices and facets", ""

    def run(self, read: Callable[[], Polytope]) -> Polytope | None:
        try:
            with metered(self.meter), common.showing(self._progress):
                self._measure(found := read())
        except Unbounded as unbounded:
            self._end("unbounded", f": {unbounded}")
        except TimeUp:
            self._end("time_limit", f": stopped at the time limit, while finding the {self.sought}")
        except KeyboardInterrupt:
            self._end("interrupted", f": stopped while finding the {self.sought}")
        else:
            if found.vertices:
                self._end("bounded", f", of dimension {found.dimension}")
            else:
                self._end("empty", ": the inequalities contradict each other")
            return found
        return None

    def _end(self, status: str, remark: str) -> None:
        self.facts["status"], self.headline = status, status + remark

    def _progress(self) -> str:
        work = self.meter.counts
        done = "".join(f", {work[key]:,} {key}" for key in ("slices", "cones", "programs") if work[key])
        return f"finding the {self.sought}{done}, {self.meter.elapsed // 10**9} s"

    def _measure(self, found: Polytope) -> None:
        facts = self.facts
        facts |= _faces(found)
        self.sought = "volume"
        facts["volume"] = found.volume
        if found.vertices:
            self.sought = "centroid"
            facts["centroid"] = found.centroid
            self.sought = "lattice width"
            facts["lattice_width"], facts["direction"] = found.lattice_width()
        if "count" in facts:
            self.sought = "number of integer points"
            facts["count"] = found.count_integer_points()
        if "hull" in facts:
            self.sought = "integer hull"
            facts["hull"] = _faces(polytope_of(integer_hull(body_of(found))))


def _faces(found: Polytope) -> dict[str, Any]:
    rows = {key: [{"a": a, "b": b} for a, b in getattr(found, key)] for key in ("facets", "equations")}
    return {"dimension": found.dimension, "vertices": found.vertices, **rows}


def _as_json(facts: dict[str, Any]) -> dict[str, Any]:
    """Return the facts for JSON. A dimension is a number, and the count a string, since it can be of any size."""
    record: dict[str, Any] = as_text(facts) | {"dimension": facts["dimension"]}
    return record | {"hull": _as_json(facts["hull"])} if facts.get("hull") else record


def _lines(facts: dict[str, Any]) -> Iterator[str]:
    if facts["vertices"] and facts["volume"] is not None:
        yield f"volume         {brief(facts['volume'])}"
    if facts["centroid"] is not None:
        yield f"centroid       {brief_vector(facts['centroid'])}"
    if facts["direction"] is not None:
        yield f"lattice width  {brief(facts['lattice_width'])}, in the direction {brief_vector(facts['direction'])}"
    if facts.get("count") is not None:
        yield f"integer points {brief(facts['count'])}"
    if facts["vertices"]:
        yield from _face_lines(facts)
    if (hull := facts.get("hull")) and hull["vertices"]:
        yield f"integer hull, of dimension {hull['dimension']}"
        yield from (f"  {line}" for line in _face_lines(hull))
    elif hull:
        yield "integer hull: empty"


def _face_lines(facts: dict[str, Any]) -> Iterator[str]:
    for key, relation in (("vertices", ""), ("facets", "<="), ("equations", "=")):
        if rows := facts[key]:
            yield f"{key} ({len(rows)})"
            for row in rows[:_LISTED]:
                yield (
                    f"  {brief_vector(row['a'])}·x {relation} {brief(row['b'])}"
                    if relation
                    else f"  {brief_vector(row)}"
                )
        if len(rows) > _LISTED:
            yield f"  and {len(rows) - _LISTED} more, which --json lists"
