"""The command `exacticm solve`, which solves a problem file and can write its certificate."""

import json
from dataclasses import replace
from typing import Any

import click

from exacticm.cli import common, questions
from exacticm.errors import InputError
from exacticm.meter import Meter, TimeUp, metered
from exacticm.model.model import Model
from exacticm.model.problem import Problem, model_of, typed_of
from exacticm.output import require_writable, write_atomically
from exacticm.report.text.plain import answer_lines, result_json
from exacticm.result import Status
from exacticm.routes.by_auto import side_proof
from exacticm.routes.choice import solve_model
from exacticm.routes.options import METHODS, read_options
from exacticm.routes.runner import Run
from exacticm.routes.verdict import PROOF_TOO_LARGE
from exacticm.studies.optima import require_integers
from exacticm.studies.trials import Trials


@click.command()
@click.argument("file")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    show_default=True,
    help="auto takes the fastest route. centroid is the method of the paper's Section 3, and milp that of Section 4.",
)
@click.option(
    "--certificate",
    metavar="OUT",
    help="Write a proof of the answer to this file. It is for Coq if the name ends in .v, "
    "for VIPR if it ends in .vipr, and otherwise JSON for `exacticm check`.",
)
@click.option("--explain", is_flag=True, help="If the problem is infeasible, list constraints that conflict.")
@click.option("--all", "every", is_flag=True, help="List every optimal point. All variables must be integer.")
@click.option("--no-check", is_flag=True, help="Save time by not checking the answer.")
@common.time_limit_option
@common.tolerance_option
@common.floats_option
@common.json_option
def solve(
    file: str,
    method: str,
    certificate: str | None,
    explain: bool,
    every: bool,
    no_check: bool,
    time_limit: str | None,
    tolerance: str | None,
    floats: bool,
    as_json: bool,
) -> int:
    """Solve a problem, and check the answer.

    FILE holds the problem, and its name ends in .toml, .lp or .mps.
    """
    options = read_options(
        method, time_limit=time_limit, tolerance=tolerance, certificate=certificate is not None, check=not no_check
    )
    vipr, coq = ((certificate or "").lower().endswith(ending) for ending in (".vipr", ".v"))
    if certificate is not None:
        require_writable(certificate, [file])
        if coq:
            from exacticm.certificate.coq.export import require_expressible, require_module_name

            require_module_name(certificate)
            options = replace(options, may_enumerate=False)
    meter = Meter(options.time_limit)
    try:
        model = model_of(problem := common.read_problem(file, floats, meter))
    except TimeUp:
        result = common.unread(Run(options, meter=meter))
    else:
        run = Run(options, model, meter=meter)
        with common.about(file), common.showing_progress(run):
            if every:
                require_integers(problem)
            if vipr:
                from exacticm.certificate.vipr import require_linear

                require_linear(model)
            if coq:
                require_expressible(typed_of(problem), model)
            result = solve_model(run, model, typed=typed_of(problem))
    record, code = result_json(result), common.exit_for(result.status)
    if certificate is not None and result.certificate is None:
        is_answer = code is common.Exit.ANSWER
        cause = PROOF_TOO_LARGE if is_answer else f"the status is {result.status}"
        common.warn(f"no certificate was written, since {cause}")
        code = common.Exit.LIMIT if is_answer else code
    if not as_json:
        click.echo("\n".join(answer_lines(result)))
    try:
        if certificate is not None and (proof := result.certificate) is not None:
            if coq:
                code = max(code, _write_coq(certificate, problem, proof, run))
            else:
                write_atomically(certificate, _as_vipr(model, proof) if vipr else _as_json(proof))
        trials = Trials(options, meter)
        record |= {"conflict": None, "irreducible": None} if explain else {}
        record |= {"optima": [], "complete": result.status in (Status.INFEASIBLE, Status.UNBOUNDED)} if every else {}
        if explain and result.status is Status.INFEASIBLE:
            reply, ending = questions.explain(problem, trials, as_json)
            record, code = record | reply, max(code, ending)
        if every and result.success:
            reply, ending = questions.list_all(model, result, trials, as_json)
            record, code = record | reply, max(code, ending)
    finally:
        # The answer is not lost with a certificate that cannot be written.
        if as_json:
            common.print_json(record)
    return code


def _write_coq(path: str, problem: Problem, certificate: dict[str, Any], run: Run) -> common.Exit:
    """Write the Coq file, or say why there is none, and return the exit code for that."""
    from exacticm.certificate.coq.export import to_coq
    from exacticm.certificate.document import Document, read_document

    def solve_aside(model: Model) -> Document | None:
        proof = side_proof(model, run.options.tolerance)
        return None if proof is None else read_document(proof)

    try:
        with metered(run.meter):
            text = to_coq(typed_of(problem), model_of(problem), read_document(certificate), solve_aside)
    except TimeUp:
        common.warn("no certificate was written, since the time limit came first")
        return common.Exit.LIMIT
    except InputError as error:
        common.warn(f"no certificate was written: {error}")
        return common.Exit.BAD_INPUT
    write_atomically(path, text)
    return common.Exit.ANSWER


def _as_vipr(model: Model, certificate: dict[str, Any]) -> str:
    from exacticm.certificate.document import read_document
    from exacticm.certificate.vipr import to_vipr

    return to_vipr(model, read_document(certificate))


def _as_json(certificate: dict[str, Any]) -> str:
    """Return a certificate as JSON, with one term, fact or step on each line."""
    fields = []
    for key, value in certificate.items():
        listed = value and key in ("terms", "facts", "steps")
        text = "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]" if listed else json.dumps(value)
        fields.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(fields) + "\n}\n"
