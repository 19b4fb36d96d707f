"""The command `exacticm verify`, which runs the paper's methods under the audit, or checks one polytope."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from exacticm.check_rows import Checks, as_csv
from exacticm.cli import common
from exacticm.errors import InputError
from exacticm.formats import require_known_extension
from exacticm.formats.text import file_name
from exacticm.meter import Meter, TimeUp
from exacticm.model.problem import Problem, model_of, typed_of
from exacticm.output import output_path, write_atomically
from exacticm.report.page.subject import of_problem, unread
from exacticm.report.text.plain import replay_lines, result_json
from exacticm.result import ClaimViolated, Result, Status, contradict
from exacticm.routes.choice import solve_model
from exacticm.routes.noise import Noise
from exacticm.routes.options import read_options
from exacticm.routes.reporting import Report, refuted
from exacticm.routes.runner import Run
from exacticm.run.outcome import Outcome

_FOR_POLYTOPES = ("normal", "correction")
_FOR_BOTH = ("file", "checks", "floats", "time_limit", "as_json")


@click.command()
@click.argument("file")
@click.option(
    "--method",
    type=click.Choice(["centroid", "milp", "auto"]),
    help="Run only this method: centroid is the paper's Section 3, and milp or auto its Section 4.  [default: both]",
)
@click.option("--epsilon", metavar="E", help="Make the function values that the method sees wrong by up to ε = E.")
@click.option(
    "--delta",
    metavar="D",
    help="Make the subgradients' directions wrong by up to δ = D. 'max' is the most that the paper allows.",
)
@click.option("--seed", type=int, help="The seed from which those errors are drawn.  [default: 0]")
@click.option(
    "--accuracy",
    metavar="A",
    help="Accept an answer within A of the optimum. An A above 2ε spares trying every point of a line.",
)
@click.option(
    "--lipschitz",
    metavar="L",
    help="Promise that no entry of a subgradient exceeds L. This spares trying points one by one, for a larger error.",
)
@click.option("--report", metavar="OUT", help="Write an HTML page on which to step through the run.")
@click.option("--checks", metavar="OUT", help="Write a CSV file with a row for each check, and its two sides.")
@click.option(
    "--normal", metavar="A,B,...", help="For a polytope, cut with this normal vector.  [default: that of each facet]"
)
@click.option("--correction", metavar="K", help="For a polytope, move each cut by K, so that Lemma 5 is checked too.")
@click.option("--instance", type=int, metavar="INDEX", help="Replay this instance of the sweep that FILE holds.")
@common.floats_option
@common.threshold_option
@common.time_limit_option
@common.tolerance_option
@common.json_option
def verify(
    file: str,
    method: str | None,
    epsilon: str | None,
    delta: str | None,
    seed: int | None,
    accuracy: str | None,
    lipschitz: str | None,
    report: str | None,
    checks: str | None,
    normal: str | None,
    correction: str | None,
    instance: int | None,
    floats: bool,
    threshold: str | None,
    time_limit: str | None,
    tolerance: str | None,
    as_json: bool,
) -> int:
    """Check the paper's claims on a problem or a polytope.

    If FILE holds a problem (.toml, .lp or .mps), it is solved by both of the paper's methods. Each lemma is checked
    at every step, and the answer is proved. If FILE holds a polytope (.ine or .ext), the lemmas are checked on it.
    """
    is_polytope = file.lower().removesuffix(".gz").endswith((".ine", ".ext"))
    _refuse_other_options(file, is_polytope)
    table = None if checks is None else output_path(checks, "--checks", "checks.csv", [file])
    if table and report and os.path.realpath(table) == os.path.realpath(report):
        raise InputError(f"--checks and --report both name {file_name(report)}: give each a file of its own")
    if is_polytope:
        from exacticm.cli.verify_polytope import verify_file

        meter = Meter(read_options(time_limit=time_limit).time_limit)
        claims, code = verify_file(file, normal, correction, floats, meter, as_json)
        _write_checks(checks, [claims.checks])
        return code
    methods = [method] if method else ["centroid", "milp"]
    plans = [
        read_options(name, True, threshold, time_limit, tolerance, accuracy=accuracy, lipschitz=lipschitz)
        for name in methods
    ]
    page = None if report is None else Report(report, [file])
    title = Path(file).name + ("" if instance is None else f", instance {instance}")
    reading = Meter(plans[0].time_limit)
    try:
        problem, stored = _problem(file, instance, floats, reading)
    except TimeUp:
        _show([result := common.unread(run := Run(plans[0], traced=bool(page)))], as_json)
        _write_checks(checks, [])
        if page:
            page.write(unread(title), None, [run], [result], None)
        return common.Exit.LIMIT
    model = model_of(problem)
    errors = {"epsilon": epsilon, "delta": delta, "seed": seed}
    given: dict[str, Any] = {name: value for name, value in errors.items() if value is not None}
    noise = replace(stored or Noise(), **given) if stored or given.keys() - {"seed"} else None
    for options in plans:
        options.rule(model.integers)
    runs: list[Run] = []
    results: list[Result] = []
    proofs: list[Outcome] = []
    violation, spent = None, reading.elapsed
    for index, options in enumerate(plans):
        # The limit is for the whole command. Each method gets an equal part of what is left.
        limit = None if options.time_limit is None else max(options.time_limit - spent, 0) // (len(plans) - index)
        runs.append(run := Run(replace(options, time_limit=limit), model, traced=bool(page), keeps_checks=bool(table)))
        try:
            with common.about(file), common.showing_progress(run):
                results.append(solve_model(run, model, noise, typed_of(problem), proofs))
        except ClaimViolated as error:
            violation = error
            results.append(refuted(run, error))
        spent += run.meter.elapsed
        if results[-1].status is Status.INTERRUPTED:
            break
    _show(results, as_json)
    code = _verdict(results, violation)
    _write_checks(checks, [result.checks for result in results])
    if page and report:
        page.write(of_problem(problem, title), noise, runs, results, violation)
        click.echo(f"wrote {file_name(report)}", err=True)
    return code


def _refuse_other_options(file: str, is_polytope: bool) -> None:
    """Raise InputError if an option was given that belongs to the other kind of file."""
    for name, value in click.get_current_context().params.items():
        if value is not None and name not in _FOR_BOTH and (name in _FOR_POLYTOPES) != is_polytope:
            wanted = (
                "a problem, and this file holds a polytope" if is_polytope else "a polytope, in an .ine or .ext file"
            )
            raise InputError(f"{file_name(file)}: --{name} applies only to {wanted}")


def _write_checks(path: str | None, runs: list[Checks]) -> None:
    if path is not None:
        write_atomically(path, as_csv(runs))
        click.echo(f"wrote {file_name(path)}", err=True)


def _show(results: list[Result], as_json: bool) -> None:
    if as_json:
        common.print_json({"runs": [result_json(result) for result in results]})
    else:
        from exacticm.report.text.terminal import print_verification

        print_verification(results)


def _problem(file: str, instance: int | None, floats: bool, reading: Meter) -> tuple[Problem, Noise | None]:
    """Return the problem in a file, or an instance of a sweep together with the noise that it was run with."""
    if instance is None:
        if file.lower().endswith(".jsonl"):
            raise InputError(f"{file_name(file)}: to replay an instance of a sweep, give its index with --instance")
        require_known_extension(file)
        return common.read_problem(file, floats, reading), None
    from exacticm.sweep.journal import find_line
    from exacticm.sweep.trial import problem_of

    line = find_line(file, instance)
    with common.about(file):
        return problem_of(line)


def _verdict(results: list[Result], violation: ClaimViolated | None) -> int:
    """Return the exit code, after saying on stderr what was refuted, if anything was."""
    if violation:
        click.echo("\n".join([str(violation), "To replay it:", *replay_lines(violation)]), err=True)
        return common.Exit.REFUTED
    if contradict(results):
        click.echo("The two methods contradict each other, so one of them is wrong.", err=True)
        return common.Exit.REFUTED
    return max(common.exit_for(result.status) for result in results)
