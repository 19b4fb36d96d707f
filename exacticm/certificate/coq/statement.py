"""Prints a typed problem and the claim about it in Coq. This is all that a user of the theorem has to trust.

Nothing is simplified. Division is total in Coq, so a formula is refused unless it is defined at every point.
"""

import re
import textwrap
from collections.abc import Mapping
from typing import NamedTuple

from gmpy2 import mpq

from exacticm.errors import InputError, excerpt
from exacticm.syntax import tree
from exacticm.syntax.tree import Factor, Negation, Node, Number, Polynomial, Product, Relation, Sum, Variable

_HEAD = """\
(* A problem as it was typed, and a claim about it. To check the claim, run coqc on this file.
   Z is the integers and R the real numbers, and IZR reads an integer as a real. Every number is exact. *)
From Coq Require Import Reals.
Open Scope R_scope.
"""
_THEOREM = """
(* Nothing below has to be read: it proves `claim`, and a definition in Coq cannot be changed once it is made.
   The last lines state the theorem `answer`, and print its axioms, which are those of the standard real numbers. *)

From Coq Require QArith Qabs Qreals List Bool Lra Lia Psatz FMapPositive.
Module Evidence.
{}
End Evidence.

Theorem answer : claim.
Proof. exact Evidence.conclusion. Qed.
Print Assumptions answer.
"""
_FUNCTIONS = {"abs": "Rabs", "max": "Rmax", "min": "Rmin"}
_OPERATORS = {"<=": "<=", ">=": ">=", "==": "=", "<": "<", ">": ">"}
_SUM, _PRODUCT, _SIGNED, _POWER, _CALL, _ATOM = range(6)
"""How tightly a text binds in Coq, from the loosest up."""
_DECIMALS = 30


class Optimum(NamedTuple):
    point: Mapping[str, mpq]
    value: mpq


def refusal(what: str) -> InputError:
    return InputError(f"a Coq proof cannot be written for {what}; a certificate in JSON has no such limit")


def statement(problem: tree.TypedProblem, optimum: Optimum | None) -> str:
    """Return the definitions `feasible`, `objective` and `claim`. With no optimum, the claim is infeasibility."""
    if problem.domains:
        raise refusal("a function with a restricted domain")
    names = {each.name: _identifier(each.name, k) for k, each in enumerate(problem.variables, 1)}
    lines = [f"(* {new} is the variable {_inert(old)} *)" for old, new in names.items() if new.rstrip("'") != old]
    binder = f" ({' '.join(names.values())} : R)" if names else ""
    rows = [f"{_text(a, names)} {_OPERATORS[sign]} {_text(b, names)}" for a, sign, b in conditions(problem)] or ["True"]
    lines += [f"Definition feasible{binder} : Prop :=", *(f"  {row} /\\" for row in rows[:-1]), f"  {rows[-1]}.", ""]
    lines += [f"Definition objective{binder} : R :=", f"  {_text(problem.objective, names)}.", ""]
    lines += ["Definition claim : Prop :=", *_claim(problem, names, optimum)]
    wrapper = textwrap.TextWrapper(110, subsequent_indent="      ", break_long_words=False, break_on_hyphens=False)
    return "\n".join([_HEAD, *map(wrapper.fill, lines), ""])


def theorem(evidence: str) -> str:
    """Return the theorem that `claim` holds. Its proof is kept in a module, whose names cannot hide the statement's."""
    return _THEOREM.format(evidence)


def _claim(problem: tree.TypedProblem, names: Mapping[str, str], optimum: Optimum | None) -> list[str]:
    variables = [(each, names[each.name]) for each in problem.variables]
    binders = "".join(f" ({x} : {'Z' if each.is_integer else 'R'})" for each, x in variables)
    anywhere = "".join(f" (IZR {x})" if each.is_integer else f" {x}" for each, x in variables)
    for_all = f"forall{binders}, " if variables else ""
    if optimum is None:
        return ["  (* No point is feasible. *)", f"  {for_all}~ feasible{anywhere}."]
    value, there = _text(Number(optimum.value), {}), "".join(f" {x}" for x in names.values())
    lines = ["  (* This point is feasible and has this value, *)", "  ("]
    for each, x in variables:
        number = _text(Number(optimum.point[each.name]), {}, _ATOM if each.is_integer else _SUM)
        lines.append(f"    let {x} := {'IZR ' * each.is_integer}{number} in")
    lines += [f"    feasible{there} /\\ objective{there} = {value}", "  ) /\\"]
    bound = f"{value} <= objective{anywhere}" if problem.sense > 0 else f"objective{anywhere} <= {value}"
    better = f"  (* and no feasible point has a {'lower' if problem.sense > 0 else 'higher'} one. *)"
    return [*lines, better, f"  ({for_all}feasible{anywhere} -> {bound})."]


def conditions(problem: tree.TypedProblem) -> list[Relation]:
    """Return the bounds as they were typed, and then the constraints."""
    bounds = []
    for name, _, low, high in problem.variables:
        if low is not None:
            bounds.append(Relation(Number(low), "<=", Variable(name)))
        if high is not None:
            bounds.append(Relation(Variable(name), "<=", Number(high)))
    return [*bounds, *problem.constraints]


def _identifier(name: str, position: int) -> str:
    """Return a name that is no other variable's, and that Coq does not know: none of its words has a prime."""
    if re.fullmatch("[a-z][0-9_]*", name):
        return name
    if re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name):
        return f"{name}'"
    return f"v_{re.sub('[^A-Za-z0-9]+', '_', name)[:40]}'{position}"


def _inert(text: str) -> str:
    """Return a text with a code point in place of each character that could end a comment or hide something."""
    return re.sub(r"[^A-Za-z0-9_\[\],.+#-]", lambda match: f"<U+{ord(match[0]):04X}>", text)


def spelt_out(node: Node) -> Node:
    """Return the row of a file as a sum of products, a negated number as a number, and any other node as it is."""
    if isinstance(node, Negation) and isinstance(operand := spelt_out(node.operand), Number):
        return Number(-operand.value)
    if isinstance(node, Polynomial):
        terms: list[Node] = []
        for names, coefficient in node.terms:
            size = abs(coefficient) if terms else coefficient
            first, *rest = [Number(size)] * (size != 1 or not names) + [Variable(name) for name in names]
            product = Product(first, tuple(map(Factor, rest))) if rest else first
            terms.append(product if size == coefficient else Negation(product))
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Number(mpq(0))
    return node


def decimals(value: mpq) -> int | None:
    """Return the number of decimal places of a number, or None if it is to be written as a fraction."""
    return next((k for k in range(_DECIMALS) if 10**k % value.denominator == 0), None)


def exponent(node: tree.Power) -> int:
    """Return the exponent of a power, which is refused unless it is a whole number, and natural over a variable."""
    number = spelt_out(node.exponent)
    if not isinstance(number, Number) or number.value.denominator != 1:
        raise refusal(f"'{excerpt(node.text)}', whose exponent is not written as an integer")
    if number.value < 0 and variables_in(node.base):
        raise refusal(f"the negative power '{excerpt(node.text)}'")
    return int(number.value)


def variables_in(node: Node) -> set[str]:
    node = spelt_out(node)
    return {node.name} if isinstance(node, Variable) else set().union(*map(variables_in, tree.children(node)))


def _text(node: Node, names: Mapping[str, str], needed: int = _SUM) -> str:
    """Return a formula in Coq, in parentheses unless it binds as tightly as is needed."""
    text, binding = _bare(spelt_out(node), names)
    return text if binding >= needed else f"({text})"


def _bare(node: Node, names: Mapping[str, str]) -> tuple[str, int]:
    if isinstance(node, Variable):
        return names[node.name], _ATOM
    if isinstance(node, Number):
        if (places := decimals(node.value)) is None:
            return f"{node.value.numerator} / {node.value.denominator}", _PRODUCT
        digits = str(abs(node.value) * 10**places).zfill(places + 1)
        text = f"{digits[:-places]}.{digits[-places:]}" if places else digits
        return (f"-{text}", _SIGNED) if node.value < 0 else (text, _ATOM)
    if isinstance(node, Negation):
        return f"-{_text(node.operand, names, _CALL)}", _SIGNED
    if isinstance(node, Sum):
        parts = [_text(node.terms[0], names)]
        for term in node.terms[1:]:
            sign, operand = ("-", term.operand) if isinstance(term, Negation) else ("+", term)
            parts.append(f"{sign} {_text(operand, names, _PRODUCT)}")
        return " ".join(parts), _SUM
    if isinstance(node, Product):
        parts = [_text(node.first, names, _PRODUCT)]
        for operand, divides, text in node.factors:
            if divides and variables_in(operand):
                raise refusal(f"the division by a variable in '{excerpt(text)}'")
            parts.append(f"{'/' if divides else '*'} {_text(operand, names, _POWER)}")
        return " ".join(parts), _PRODUCT
    if isinstance(node, tree.Power):
        text = f"{_text(node.base, names, _ATOM)}^{abs(exponent(node))}"
        return (text, _POWER) if exponent(node) >= 0 else (f"(/ ({text}))", _ATOM)
    if not isinstance(node, tree.Call) or node.name not in _FUNCTIONS:
        raise refusal(f"the function {excerpt(getattr(node, 'name', ''))}")
    function, (*others, last) = _FUNCTIONS[node.name], [_text(each, names, _ATOM) for each in node.arguments]
    if node.name == "abs":
        return f"{function} {last}", _CALL
    if not others:
        return last, _ATOM
    return " (".join(f"{function} {other}" for other in others) + f" {last}" + ")" * (len(others) - 1), _CALL
