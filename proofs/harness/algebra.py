"""What SymPy is asked to decide. True means for all values of the symbols; False may only mean undecided.

A range is written into its symbol: with t > 0, Λ = 1/(1 + t) is any number strictly between 0 and 1.
"""

import sympy
from sympy import Expr, Rational, Symbol, log

from exacticm.arithmetic import balls

n = Symbol("n", integer=True, positive=True)
B = Symbol("B", positive=True)
t = Symbol("t", positive=True)
SIGMA = 8 * sympy.pi**2 / 15


def is_zero(expression: Expr) -> bool:
    return bool(sympy.simplify(expression) == 0)


def logarithm(product: Expr) -> Expr:
    """The logarithm of a product of powers, as a sum. SymPy splits off only factors that it knows to be positive."""
    factored = product.replace(lambda part: part.is_Pow, lambda part: sympy.factor(part.base) ** part.exp)
    return sympy.expand(sympy.expand_log(log(factored), factor=True))


def are_equal_products(left: Expr, right: Expr) -> bool:
    return is_zero(logarithm(left) - logarithm(right))


def is_positive(expression: Expr) -> bool:
    """Whether the signs of its expanded terms show that an expression is positive.

    π is replaced by any number between two rational bounds, so nothing is evaluated numerically.
    """
    with balls.precision(64):
        low, high = (Rational(str(end)) for end in balls.ends(balls.pi()))
    weight, rest = sympy.Dummy(positive=True), sympy.Dummy(integer=True, nonnegative=True)
    general = expression.subs({sympy.pi: (low + high * weight) / (1 + weight), n: 1 + rest})
    top, bottom = sympy.fraction(sympy.together(general))
    terms = sympy.Add.make_args(sympy.expand(top * bottom))
    return all(term.is_nonnegative for term in terms) and any(term.is_positive for term in terms)


def is_nonnegative(expression: Expr) -> bool:
    """Whether the signs of its expanded terms show that an expression is at least 0."""
    top, bottom = sympy.fraction(sympy.together(expression))
    return all(term.is_nonnegative for term in sympy.Add.make_args(sympy.expand(top * bottom)))


def slacks(names: str) -> tuple[Symbol, ...]:
    """Symbols for nonnegative numbers. With them an inequality a <= b is written as b = a + slack."""
    return tuple(sympy.symbols(names, nonnegative=True, seq=True))


def lemma_5_shift(share: Expr) -> Expr:
    """The largest κ that Lemma 5 admits."""
    return share / (2 * SIGMA) * (2 / (sympy.sqrt(n) * B)) ** (n - 1)
