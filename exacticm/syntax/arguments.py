"""Reads the arguments of a Problem, whatever their types, into the parts of a typed problem."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import brief, describe, entries, infinite_sign, is_list, rational
from exacticm.errors import InputError, PlacedError, excerpt
from exacticm.syntax.evaluator import Evaluator, Undecided
from exacticm.syntax.parser import parse_expression, parse_relations
from exacticm.syntax.symbolic import from_sympy, is_symbolic, relations_from_sympy
from exacticm.syntax.tree import Declaration, Node, Number, Polynomial, Relation

Fold = Callable[[Node], mpq | None]
"""Gives the value of a tree without variables, or None if that is irrational. It may raise PlacedError."""


def read_goal(minimize: object, maximize: object) -> tuple[int, str, object]:
    """Return the sense (1 or -1), and the name and the value of the argument that holds the objective."""
    if (minimize is None) == (maximize is None):
        raise PlacedError('give exactly one of minimize and maximize; for any feasible point, minimize "0"')
    return (1, "minimize", minimize) if maximize is None else (-1, "maximize", maximize)


def read_statements(subject_to: object) -> list[object]:
    """Return the entries of `subject_to` as a list. It may also be one constraint alone, or None."""
    if subject_to is None:
        return []
    return entries(subject_to, "it") if is_list(subject_to) else [subject_to]


def read_declaration(name: str, pair: object, integer: bool, fold: Fold) -> Declaration:
    """Return a variable with its pair of bounds read exactly. Raises InputError if they are malformed or reversed."""
    ends = entries(pair, "the bounds") if is_list(pair) else [pair]
    if len(ends) != 2:
        hint = "; a decimal is written 1.5, not 1,5" if len(ends) in (3, 4) else ""
        raise InputError(f'expected two bounds, such as [0, 1] or [0, "inf"], found {len(ends)}{hint}')
    low, high = _bound(ends[0], -1, fold), _bound(ends[1], 1, fold)
    if low is not None and high is not None and low > high:
        raise InputError(f"the bounds are reversed: {brief(low)} is above {brief(high)}")
    return Declaration(name, integer, low, high)


def _bound(value: object, side: int, fold: Fold) -> mpq | None:
    """Return a lower (side -1) or an upper (side 1) bound as a rational, or None if it is infinite."""
    name = "the lower bound" if side < 0 else "the upper bound"
    if value is None or infinite_sign(value) == side:
        return None
    if infinite_sign(value):
        raise InputError(f"the bounds are reversed: {name} is {value}")
    if isinstance(value, bool):
        raise InputError(f"{name} must be a number, not {value}")
    if not isinstance(value, str):
        return rational(value, name)
    try:
        constant = fold(node := parse_expression(value, ()))
    except PlacedError as error:
        raise InputError(f"{name} '{excerpt(value)}' is not a constant: {error.cause.split('; declare')[0]}") from None
    if constant is None:
        raise InputError(f"{name} '{excerpt(value)}' is irrational: state it as a constraint instead")
    # The typed problem takes this number from the algebra, so no later comparison could show a fault in it.
    with balls.precision(next(balls.precisions())), suppress(Undecided):
        if balls.sign(Evaluator({}).value(node) - constant):
            raise RuntimeError(f"internal error: {name} '{excerpt(value)}' was read as {brief(constant)}")
    return constant


def read_expression(given: object, names: Collection[str]) -> Node:
    """Return the tree of a string, a SymPy expression, a number or a file's row, in the variables `names`."""
    if isinstance(given, Polynomial):
        return given
    if getattr(given, "shape", None) == (1, 1):
        return read_expression(entries(given, "the matrix")[0], names)
    if isinstance(given, str):
        return parse_expression(given, names)
    if is_symbolic(given):
        return from_sympy(given, names)
    if callable(given):
        raise InputError("expected an expression; for a Python function use exacticm.minimize")
    if isinstance(given, bool):
        raise InputError(f"expected an expression, not {given}")
    return Number(rational(given, "not an expression"))


def read_relations(given: object, names: Collection[str]) -> Sequence[Relation]:
    """Return the relations of a constraint that is given as a string or in SymPy."""
    if isinstance(given, str):
        return parse_relations(given, names)
    if is_symbolic(given):
        return relations_from_sympy(given, names)
    hint = "; Python has evaluated ==, so write sympy.Eq(a, b)" if isinstance(given, bool) else ""
    raise InputError(f'expected a constraint such as "x <= 3", not {excerpt(describe(given))}{hint}')
