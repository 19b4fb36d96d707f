"""What `exacticm verify` does with a polytope file: it checks the paper's claims on that one body."""

import re

import click

from exacticm.cli import common
from exacticm.errors import InputError
from exacticm.formats import read_polytope
from exacticm.formats.text import file_name
from exacticm.geometry.polytope import Polytope
from exacticm.geometry.vertex_polytope import Unbounded
from exacticm.meter import Meter, TimeUp, metered
from exacticm.report.text.plain import claim_json, replay_lines, row_json
from exacticm.report.text.polytope_claims import PolytopeClaims
from exacticm.result import ClaimViolated
from exacticm.studies.polytope_claims import Examination

_ENDS = {
    "held": ("", common.Exit.ANSWER),
    "violated": ("", common.Exit.REFUTED),
    "time_limit": ("stopped at the time limit, before all claims were checked; ", common.Exit.LIMIT),
    "interrupted": ("interrupted before all claims were checked; ", common.Exit.INTERRUPTED),
}


def verify_file(
    file: str, normal: str | None, correction: str | None, floats: bool, meter: Meter, as_json: bool
) -> tuple[PolytopeClaims, int]:
    """Check and print the claims on the polytope in a file. Return those that were reached, and the exit code."""
    entries = None if normal is None else re.split(r"\s*,\s*|\s+", normal.strip("()[] "))
    examination, status, heading = Examination(), "held", ""
    try:
        with metered(meter), common.showing(lambda: f"checking the claims, {meter.elapsed // 10**9} s"):
            polytope = read_polytope(file, floats=floats)
            heading = _heading(polytope)
            with common.about(file):
                examination.run(polytope, entries, 0 if correction is None else correction)
    except Unbounded as unbounded:
        raise InputError(f"{file_name(file)}: the claims need a polytope, and {unbounded}") from None
    except ClaimViolated as violation:
        status = "violated"
        click.echo("\n".join([str(violation), "To replay it:", *replay_lines(violation)]), err=True)
    except TimeUp:
        status = "time_limit"
    except KeyboardInterrupt:
        status = "interrupted"
    claims, (remark, code) = examination.claims(), _ENDS[status]
    if as_json:
        tally = {name: claim_json(claim) for name, claim in claims.items()}
        common.print_json({"status": status, "claims": tally, "checks": list(map(row_json, claims.checks))})
    else:
        held, violated = sum(c.held for c in claims.values()), sum(c.violated for c in claims.values())
        click.echo(f"{heading}\n{claims!r}\n" * bool(claims) + f"{remark}{held:,} checks held, {violated} violated")
    return claims, code


def _heading(polytope: Polytope) -> str:
    """Say what was read, so that a file that does not mean what its author thought is noticed."""
    count = len(polytope.vertices)
    vertices = "1 vertex" if count == 1 else f"{count:,} vertices"
    return f"P has {vertices} and dimension {polytope.dimension}, and n = {polytope.ambient_dimension}."
