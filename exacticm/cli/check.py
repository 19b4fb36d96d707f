"""The command `exacticm check`, which checks a certificate against a problem file."""

from fractions import Fraction

import click

import exacticm
from exacticm.arithmetic.numbers import Number, brief
from exacticm.cli import common
from exacticm.errors import InputError
from exacticm.formats.text import file_name
from exacticm.report.text.plain import as_text, bound_lines, point_lines

_NARROW = Fraction(1, 10**9)
"""The default tolerance of `solve`."""


@click.command()
@click.argument("file")
@click.argument("certificate")
@common.floats_option
@common.json_option
def check(file: str, certificate: str, floats: bool, as_json: bool) -> None:
    """Check a certificate, without any solver.

    FILE holds the problem, and CERTIFICATE is the JSON proof that `exacticm solve --certificate` wrote for it.
    """
    if file.lower().removesuffix(".gz").endswith((".json", ".v", ".vipr")):
        raise InputError(f"{file_name(file)} is named like a certificate: give the problem first, then its certificate")
    try:
        proven = exacticm.check(exacticm.read(file, floats=floats), certificate)
    except exacticm.CertificateRejected as rejection:
        if as_json:
            common.print_json({"accepted": False, "message": str(rejection)})
        raise
    lower, upper = proven.lower_bound, proven.upper_bound
    gap = None if lower is None or upper is None else upper - lower
    verdict = f"accepted: {proven.status}"
    if proven.status == "approximate":
        verdict += ", with one bound only" if gap is None else f", with a gap of {brief(gap, 2)}"
        if weakness := _weakness(lower, upper):
            common.warn(weakness)
    elif proven.status == "optimal" and _weakness(lower, upper):
        verdict += ", as no point is better than this one, but the certificate states its value only loosely"
    if as_json:
        common.print_json({"accepted": True, **as_text(vars(proven) | {"gap": gap})})
    else:
        lines = [verdict, *bound_lines(lower, upper), *point_lines(proven.x)]
        if proven.ray is not None:
            lines += ["from this point the objective improves without end in the direction", *point_lines(proven.ray)]
        click.echo("\n".join(lines))


def _weakness(lower: Number | None, upper: Number | None) -> str | None:
    """Return a warning if the proven bounds are further apart than the default tolerance, or one is missing."""
    if lower is None or upper is None:
        missing = "lower" if lower is None else "upper"
        return f"the {missing} bound is missing: the certificate holds no point, so the problem may be infeasible"
    if upper - lower > _NARROW * max(1, -lower, upper):
        proof = f"the certificate proves only that the optimum lies between {brief(lower)} and {brief(upper)}"
        return f"the gap is wide: {proof}"
    return None
