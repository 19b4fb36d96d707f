"""Puts a Coq file together: the statement, the checker, the proof's data, and the theorem."""

import os
import re
from collections.abc import Mapping
from importlib.resources import files

from gmpy2 import mpq

from exacticm.certificate.coq import polynomials as poly
from exacticm.certificate.coq.columns import Columns, literal
from exacticm.certificate.coq.refutation import Script, Solver, Translation
from exacticm.certificate.coq.statement import Optimum, refusal, statement, theorem
from exacticm.certificate.document import Document
from exacticm.errors import InputError, excerpt
from exacticm.model.functions import AbsPower, Max
from exacticm.model.model import Model
from exacticm.syntax.tree import TypedProblem

_CHECKER = ("Polynomials.v", "Terms.v", "Formulas.v", "Checker.v")
_IMPORTS = """\
Import QArith Qabs Qreals List Bool Lra Lia Psatz FMapPositive ListNotations.
Local Open Scope R_scope.
"""
_BY_COMPUTING = "= true.\nProof. vm_cast_no_check (eq_refl true). Qed."


def require_module_name(path: str) -> None:
    """Raise InputError unless coqc would take a file of this name."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*\.v", name := os.path.basename(path)):
        raise InputError(f"coqc would not take the name '{excerpt(name)}': use letters, digits and _, as in proof_2.v")


def require_expressible(problem: TypedProblem, model: Model) -> None:
    """Raise InputError, naming the cause, if it is clear before solving that no Coq proof can be written."""
    statement(problem, None)
    for expression in (model.objective, *(each.expression for each in (*model.constraints, *model.domains))):
        for atom in expression.nested_atoms():
            if not (isinstance(atom.function, AbsPower | Max) and atom.function.is_rational):
                raise refusal(f"'{excerpt(atom.text or str(atom))}', which is convex only as '{excerpt(str(atom))}'")


def to_coq(problem: TypedProblem, model: Model, proof: Document, solve: Solver) -> str:
    """Return a Coq file that proves a certificate's claim about the typed problem, or raise InputError.

    `solve` is asked for further certificates, which show the signs of the bases of odd powers or do without periods.
    """
    if proof.status not in ("optimal", "infeasible"):
        raise refusal(f"an answer that is {proof.status}")
    if proof.lower_bound != proof.upper_bound:
        raise refusal("an optimal value that is known only between bounds")
    columns, script, optimum = Columns(problem, model.definitions), Script(), _optimum(model, proof)
    sides, assumed = "(Num 1) (Num 0)", poly.constant(mpq(1))
    script.define("goal", "formula", columns.objective.text)
    if optimum:
        value = script.define("optimum", "formula", f"Num {literal(optimum.value)}")
        sides = f"{value} goal" if problem.sense > 0 else f"goal {value}"
        assumed = poly.scaled(problem.sense, poly.minus(poly.constant(optimum.value), columns.objective.value))
    script.define("proof", "refutation", Translation(model, proof, columns, script, solve).refutation(assumed))
    script.define("constraints", "list relation", script.listed("relation", columns.constraints))
    script.define("terms", "list term", script.listed("term", columns.terms))
    script.define("rewritings", "list rewriting", script.listed("rewriting", columns.rewritings))
    sizes = f"{columns.first_real} {len(columns.numbers) + 1}"
    checked = f"Lemma checked : check {sizes} terms constraints rewritings {sides} proof {_BY_COMPUTING}"
    checker = [files(__package__).joinpath(name).read_text(encoding="ascii") for name in _CHECKER]
    data = ["(* The problem once more, and the certificate. *)", *script.lines, checked]
    conclusion = _conclusion(problem, columns, optimum)
    return statement(problem, optimum) + theorem("\n".join([_IMPORTS, *checker, *data, *conclusion]))


def _optimum(model: Model, proof: Document) -> Optimum | None:
    if proof.point is None or proof.lower_bound is None:
        return None
    point = dict(zip(proof.variables, map(mpq, proof.point)))
    return Optimum(model.named([point[name] for name in model.names]), proof.lower_bound)


def _conclusion(problem: TypedProblem, columns: Columns, optimum: Optimum | None) -> list[str]:
    """Return the proof of the claim from the checks.

    `exact_no_check` leaves a comparison to the kernel at `Qed`, so that it is not made twice.
    """
    numbers = [columns.numbers[each.name] for each in problem.variables]
    integers = _table({j: f"x{j}" for j in numbers if j < columns.first_real}, "Z")
    reals = _table({j: f"x{j}" for j in numbers if j >= columns.first_real}, "R")
    intros = f"intros {' '.join(f'x{j}' for j in numbers)}. " if numbers else ""
    bound = f"{intros}exact_no_check ({'check_ok' if optimum else 'check_infeasible'} checked {integers} {reals})."
    if optimum is None:
        return ["Lemma conclusion : claim.", f"Proof. unfold claim. {bound} Qed."]
    point = _table({j: literal(optimum.point[name]) for name, j in columns.numbers.items()}, "Q")
    return [
        f"Definition point : table Q := {point}.",
        f"Lemma met : forallb (is_met (get 0%Q point)) constraints {_BY_COMPUTING}",
        f"Lemma reached : forallb (is_met (get 0%Q point)) [Equal goal optimum] {_BY_COMPUTING}",
        "Lemma conclusion : claim.\nProof.\n  split; [split|].",
        "  - exact_no_check (is_met_ok point constraints met).",
        "  - exact_no_check (is_met_ok point [Equal goal optimum] reached).",
        f"  - {bound}\nQed.",
    ]


def _table(entries: Mapping[int, str], kind: str) -> str:
    """Return a table of Z, Q or R. The type is spelt out, since inferring it among many variables is slow."""
    if not entries:
        return f"(@Empty {kind})"
    even, odd = (_table({j // 2: x for j, x in entries.items() if j > 1 and j % 2 == bit}, kind) for bit in (0, 1))
    return f"(@Node {kind} {even} {entries.get(1, 0)}%{kind} {odd})"
