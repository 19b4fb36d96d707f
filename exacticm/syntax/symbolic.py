"""Reads SymPy expressions into plain trees. SymPy is imported only when a user has passed one."""

from collections.abc import Collection
from typing import Any

from exacticm import limits
from exacticm.arithmetic.numbers import ONE, ZERO, bounded, rational
from exacticm.errors import InputError, excerpt
from exacticm.syntax.parser import declared
from exacticm.syntax.tokens import canonical_name
from exacticm.syntax.tree import Call, Factor, Node, Number, Power, Product, Relation, Sum

_CALLS = {"Abs": "abs", "Max": "max", "Min": "min", "exp": "exp", "log": "log", "log2": "log2", "log10": "log10"}
_UNDEFINED = ("entr", "huber", "log2", "log10", "logsumexp", "norm", "rel_entr")
"""SymPy has none of these at its top level, so they are written as Function("huber")(x)."""


def is_symbolic(value: object) -> bool:
    """Whether the value is a SymPy object, which is decided without importing SymPy."""
    return any(kind.__name__ == "Basic" and kind.__module__.startswith("sympy.") for kind in type(value).__mro__)


def from_sympy(node: Any, names: Collection[str], depth: int = 0) -> Node:
    from sympy.core.function import AppliedUndef

    if depth > limits.NESTING:
        raise InputError(f"nested more than {limits.NESTING} deep, which is the limit")
    if node.is_Symbol:
        return declared(canonical_name(node.name), names)
    if node.is_Number:
        return Number(bounded(rational(node, "a constant")))
    kind = type(node).__name__
    if kind == "Exp1":
        return Call("exp", (Number(ONE),), "E")
    if not (
        node.is_Add or node.is_Mul or node.is_Pow or kind in (_UNDEFINED if isinstance(node, AppliedUndef) else _CALLS)
    ):
        raise InputError(f"'{excerpt(_source(node))}' is not supported")
    parts = tuple([from_sympy(argument, names, depth + 1) for argument in node.args])
    if node.is_Add:
        return Sum(parts)
    # Printing is slow, and no message quotes a multiple.
    text = "" if node.is_Mul and sum(not isinstance(part, Number) for part in parts) <= 1 else _source(node)
    if node.is_Pow:
        return Power(parts[0], parts[1], text)
    if node.is_Mul:
        return Product(parts[0], tuple(Factor(part, False, text) for part in parts[1:]))
    return Call(_CALLS.get(kind, kind), parts, text)


def relations_from_sympy(node: Any, names: Collection[str]) -> list[Relation]:
    kind = type(node).__name__
    if kind == "And":
        return [link for part in node.args for link in relations_from_sympy(part, names)]
    if kind in ("BooleanTrue", "BooleanFalse"):
        return [Relation(Number(ZERO if node else ONE), "<=", Number(ZERO))]
    if not node.is_Relational:
        raise InputError(f"'{excerpt(_source(node))}' is not a constraint: it has no <=, >= or Eq")
    if node.rel_op == "!=":
        raise InputError(f"'{excerpt(_source(node))}' is not a convex constraint")
    return [Relation(from_sympy(node.lhs, names), node.rel_op, from_sympy(node.rhs, names))]


def _source(node: Any) -> str:
    try:
        return str(node)[:100]
    except ValueError:
        # SymPy prints through str(int), which has a limit on digits.
        return f"{type(node).__name__}(...)"
