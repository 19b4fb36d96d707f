"""The command `python -m proofs`."""

import importlib.util
import json
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from exacticm.errors import InputError
from exacticm.output import require_writable, write_atomically
from proofs.harness import output
from proofs.harness.summary import Formal, run_coq, summary
from proofs.harness.verdicts import Effort, Finding
from proofs.paper import NOTE, STATEMENTS


def _draw(findings: Mapping[str, Finding], folder: Path) -> list[Path]:
    if importlib.util.find_spec("matplotlib") is None:
        click.echo("No figures were drawn, because Matplotlib is missing: install exacticm[plot].", err=True)
        return []
    from proofs.harness.figures import draw

    return draw(findings, folder)


def _progress(text: str) -> None:
    """Show the text on a terminal, in place of the one before it."""
    if sys.stderr.isatty():
        click.echo(f"\r{text:<50}\r", nl=False, err=True)


def _judge(names: Sequence[str], effort: Effort, with_coq: bool) -> tuple[dict[str, Finding], Formal]:
    findings = {}
    try:
        for index, name in enumerate(names, 1):
            _progress(f"[{index}/{len(names)}] {name}")
            findings[name] = STATEMENTS[name].judge(effort)
        if not with_coq:
            return findings, Formal("not_run", "Coq was not run, so nothing is machine-checked.")
        _progress("Coq")
        return findings, run_coq()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        _progress("")


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("ids", nargs=-1, type=click.Choice(list(STATEMENTS)), metavar="[ID]...")
@click.option("--quick", is_flag=True, help="The same statements, on few cases.")
@click.option("--details", is_flag=True, help="Print every row in full, as the report has it.")
@click.option("--no-coq", is_flag=True, help="Do not run Coq, even if it is installed.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--seed", default=0, show_default=True, help="Of the searches and the measured problems.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, writable=True, path_type=Path),
    default="build/proofs",
    show_default=True,
    help="The folder for the report and the figures.",
)
def main(ids: tuple[str, ...], quick: bool, details: bool, no_coq: bool, as_json: bool, seed: int, out: Path) -> None:
    """Judge the paper's statements, write a report, and print a summary. Exits with 1 if a check has failed.

    With IDs, judge only those rows and print them in full.
    """
    report = str(out / "report.txt")
    try:
        out.mkdir(parents=True, exist_ok=True)
        require_writable(report)
    except OSError as error:
        raise click.BadParameter(f"cannot create {out}: {error.strerror}", param_hint="--out") from None
    except InputError as error:
        raise click.BadParameter(str(error), param_hint="--out") from None
    findings, formal = _judge(list(dict.fromkeys(ids or STATEMENTS)), Effort(quick, seed), not (ids or no_coq))
    figures = list(map(str, _draw(findings, out)))
    lines = [] if ids else summary(findings, formal)
    if not ids:
        write_atomically(report, output.report(findings, formal, lines))
    if as_json:
        claims = [output.as_json(name, finding) for name, finding in findings.items()]
        rows = {"claims": claims, "quick": quick, "seed": seed, "figures": figures, "note": NOTE}
        whole = {"summary": [line._asdict() for line in lines], "coq": formal._asdict()}
        click.echo(json.dumps(rows | whole | {"report": None if ids else report}))
    else:
        console = output.terminal()
        if ids or details:
            output.show_details(console, findings)
        output.show_note(console, findings)
        if not ids:
            click.echo(f"All {len(findings)} rows in full: {report}, or make reproduce ARGS=--details.")
            output.show_summary(console, formal, lines)
        elif figures:
            click.echo("\n  ".join(["Figures:", *figures]))
    sys.exit(1 if "failed" in {formal.status, *(finding.verdict for finding in findings.values())} else 0)


if __name__ == "__main__":
    main()
