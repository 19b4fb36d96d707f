"""The command `python -m proofs`."""

import importlib.util
import json
import sys
from collections.abc import Mapping
from pathlib import Path

import click

from proofs.harness import output
from proofs.harness.verdicts import Effort, Finding
from proofs.paper import NOTE, STATEMENTS


def _draw(findings: Mapping[str, Finding], folder: Path) -> list[Path]:
    if importlib.util.find_spec("matplotlib") is None:
        click.echo("No figures were drawn, because Matplotlib is missing: install exacticm[plot].", err=True)
        return []
    from proofs.harness.figures import draw

    return draw(findings, folder)


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("ids", nargs=-1, type=click.Choice(list(STATEMENTS)), metavar="[ID]...")
@click.option("--quick", is_flag=True, help="The same statements, on few cases.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--seed", default=0, show_default=True, help="Of the searches and the measured problems.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, writable=True, path_type=Path),
    default="build/proofs",
    show_default=True,
    help="The folder for the figures.",
)
def main(ids: tuple[str, ...], quick: bool, as_json: bool, seed: int, out: Path) -> None:
    """Judge the paper's statements, or those with the given IDs. Exits with 1 if one has failed."""
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise click.BadParameter(f"cannot create {out}: {error.strerror}", param_hint="--out") from None
    names, findings = list(dict.fromkeys(ids or STATEMENTS)), {}
    try:
        for index, name in enumerate(names, 1):
            if sys.stderr.isatty() or not quick:
                click.echo(f"[{index}/{len(names)}] {name}", err=True)
            findings[name] = STATEMENTS[name].judge(Effort(quick, seed))
    except KeyboardInterrupt:
        sys.exit(130)
    figures = list(map(str, _draw(findings, out)))
    if as_json:
        claims = [output.as_json(name, finding) for name, finding in findings.items()]
        click.echo(json.dumps({"claims": claims, "quick": quick, "seed": seed, "figures": figures, "note": NOTE}))
    else:
        output.show(findings)
        if figures:
            click.echo("\n  ".join(["\nFigures:", *figures]))
    sys.exit(1 if any(finding.verdict == "failed" for finding in findings.values()) else 0)


if __name__ == "__main__":
    main()
