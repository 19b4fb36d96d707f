"""What each of cvxpy's atoms means, entry by entry, with the domain that cvxpy's solvers give it."""

import operator
from collections.abc import Callable, Sequence
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np
from gmpy2 import mpq

from exacticm.adapters.builder import Builder
from exacticm.adapters.cvxpy import arrays
from exacticm.adapters.cvxpy.arrays import Array, along, each, matmul
from exacticm.adapters.terms import NOTHING, UNIT, Comparison, Term
from exacticm.arithmetic.floats import shortest_decimal
from exacticm.arithmetic.numbers import ONE, ZERO, rational
from exacticm.errors import InputError, excerpt, warn

_SPELLED = {"normNuc": "norm_nuc", "MatrixFrac": "matrix_frac", "SuppFuncAtom": "suppfunc"}
_ROUNDING = mpq(1, 10**14)


def kind_of(node: object) -> str:
    """The name by which the rule for a node's class is looked up.

    A user's subclass may mean anything, so it never passes for one of cvxpy's classes.
    """
    kind = type(node)
    return kind.__name__ if kind.__module__.startswith("cvxpy.") else f"{kind.__module__}.{kind.__name__}"


def _as_given(exponent: Any) -> mpq:
    """Return an exponent that cvxpy goes on to round, so that a float's own error deserves no warning."""
    return shortest_decimal(float(exponent))


class Rules:
    """Builds the entries of one atom or cone. `constant` gives the value of a scalar that holds no variable."""

    def __init__(self, builder: Builder, node: Any, constant: Callable[[Any], Term]) -> None:
        self.builder, self.operations, self.node, self.constant = builder, builder.operations, node, constant

    @cached_property
    def text(self) -> str:
        return excerpt(" ".join(str(self.node).split()), 200)

    def rule(self) -> Callable[..., Array]:
        """The function that maps the arrays of the arguments to the atom's entries, row by row.

        Raises InputError if the atom is not supported.
        """
        node, kind = self.node, kind_of(self.node)
        if kind in arrays.MOVES:
            return lambda *given: arrays.moved(node, given)
        if entrywise := self._entrywise(kind):
            return partial(each, entrywise)
        if reduction := self._reduction(kind):
            return lambda array: along(reduction, array, getattr(node, "axis", None))
        if whole := self._whole(kind):
            return whole
        raise InputError(f"the atom {_SPELLED.get(kind, kind)} is not supported, in '{excerpt(self.text)}'")

    def _entrywise(self, kind: str) -> Callable[..., Term] | None:
        if kind in ("abs", "exp", "log", "entr"):
            return partial(self.call, kind)
        if kind in ("Power", "PowerApprox"):
            return partial(self._power, self._exponent())
        rules: dict[str, Callable[..., Term]] = {
            "AddExpression": lambda *terms: Term.sum(terms),
            "NegExpression": operator.neg,
            "multiply": self.times,
            "DivExpression": self._divide,
            "maximum": partial(self.call, "max"),
            "minimum": partial(self.call, "min"),
            "log1p": lambda u: self.call("log", UNIT + u),
            "logistic": lambda u: self.call("logsumexp", NOTHING, u),
            "Not": lambda u: UNIT - u,
            "And": self._all,
            "Or": lambda *terms: UNIT - self._all(*(UNIT - u for u in terms)),
            "Xor": self._parity,
            "huber": self._huber,
            "rel_entr": self.rel_entr,
            "kl_div": lambda u, v: self.rel_entr(u, v) - u + v,
        }
        return rules.get(kind)

    def _reduction(self, kind: str) -> Callable[[list[Term]], Term] | None:
        if kind in ("Pnorm", "PnormApprox"):
            if self.node.original_p != 2:
                raise InputError(f"the atom pnorm is supported for p = 1, 2 and inf, not {self.node.original_p}")
            return self.norm
        if kind in ("GeoMean", "GeoMeanApprox"):
            weights = self._weights()
            # In cvxpy 1.9.0 the atom has no axis, and its argument has lost the entries of weight 0 already.
            keep = getattr(self.node, "_keep", [True] * len(weights))
            return lambda group: self.mean([u for u, kept in zip(group, keep) if kept], weights)
        rules: dict[str, Callable[[list[Term]], Term]] = {
            "Sum": Term.sum,
            "Prod": lambda group: reduce(self.times, group, UNIT),
            "max": lambda group: self.call("max", *group),
            "min": lambda group: self.call("min", *group),
            "norm1": lambda group: Term.sum(self.call("abs", u) for u in group),
            "norm_inf": lambda group: self.call("max", *(self.call("abs", u) for u in group or [NOTHING])),
            "sum_largest": self._sum_largest,
            "log_sum_exp": lambda group: self.call("logsumexp", *group),
        }
        return rules.get(kind)

    def _whole(self, kind: str) -> Callable[..., Array] | None:
        node, times = self.node, self.times
        rules: dict[str, Callable[..., Array]] = {
            "MulExpression": partial(matmul, times),
            "kron": partial(arrays.kron, times),
            "conv": partial(arrays.convolve, times),
            "convolve": partial(arrays.convolve, times),
            "cumsum": lambda x: arrays.running(operator.add, x, node.axis),
            "cummax": lambda x: arrays.running(partial(self.call, "max"), x, node.axis),
            "Trace": lambda x: along(Term.sum, np.diagonal(x, axis1=-2, axis2=-1), -1),
            "QuadForm": lambda x, matrix: matmul(times, x.ravel(), matmul(times, matrix, x.ravel())),
            "quad_over_lin": lambda x, y: along(partial(self._squares_over, y.item()), x, node.axis),
        }
        return rules.get(kind)

    def call(self, name: str, *arguments: Term) -> Term:
        return self.operations.call(name, arguments, self.text)

    def times(self, u: Term, v: Term) -> Term:
        return self.operations.multiply(u, v, "" if u.is_number or v.is_number else self.text)

    def _divide(self, u: Term, v: Term) -> Term:
        return self.operations.divide(u, v, "" if v.is_number else self.text)

    def _raised(self, u: Term, p: mpq) -> Term:
        return self.operations.power(u, Term.number(p), self.text)

    def norm(self, group: Sequence[Term]) -> Term:
        return self.call("norm", *(group or [NOTHING]))

    def _auxiliary(self, high: int | None = None) -> tuple[str, Term]:
        """Declare a variable for this atom: an integer from 0 to `high`, or without one a free real number."""
        ends = ([], []) if high is None else ([NOTHING], [Term.number(mpq(high))])
        name = self.builder.declare(f"{kind_of(self.node).lower()}#{self.builder.size}", high is not None, *ends)
        return name, Term.variable(name)

    def _all(self, *terms: Term) -> Term:
        """Return a binary variable that is 1 exactly when all the binary terms are."""
        name, y = self._auxiliary(1)
        rows = [*(y - u for u in terms), UNIT - y - Term.sum(UNIT - u for u in terms)]
        self.builder.spill(name, f"the definition of {self.text}", [*map(Comparison, rows)])
        return y

    def _parity(self, *terms: Term) -> Term:
        (name, y), (_, pairs) = self._auxiliary(1), self._auxiliary(len(terms) // 2)
        row = Comparison(Term.sum(terms) - y - pairs - pairs, "==")
        self.builder.spill(name, f"the definition of {self.text}", [row])
        return y

    def _sum_largest(self, group: list[Term]) -> Term:
        """Return k·t + Σ max(u - t, 0) for a new variable t. Its minimum over t is the sum of the k largest u."""
        if (k := rational(self.node.k, "k")) >= len(group):
            return Term.sum(group)
        if all(u.is_number for u in group):
            t = Term.number(sorted(u.constant for u in group)[-1 - int(k)])
        elif self._is_constant:
            raise InputError(f"'{excerpt(self.text)}' is taken of constants only if they are rational")
        else:
            _, t = self._auxiliary()
            self.builder.has_epigraphs = True
        return Term.sum([self.times(Term.number(k), t), *(self.call("max", u - t, NOTHING) for u in group)])

    def _huber(self, u: Term) -> Term:
        width = self.constant(self.node.M)
        return NOTHING if width.is_zero else self.call("huber", u, width)

    def rel_entr(self, u: Term, v: Term) -> Term:
        if u.is_zero:
            self.builder.restrict(v, "<=", self.text)
            return NOTHING
        self.builder.exclude_corner([u, v], self.text)
        return self.call("rel_entr", u, v)

    def _squares_over(self, v: Term, group: list[Term]) -> Term:
        if v.normal.variables:
            self.builder.exclude_corner([*group, v], self.text)
        self.builder.restrict(v, "<", self.text)
        return Term.sum(self._divide(self._raised(u, mpq(2)), v) for u in group)

    def mean(self, group: Sequence[Term], weights: Sequence[mpq]) -> Term:
        for u in group:
            self.builder.restrict(u, "<=", self.text)
        return reduce(self.times, (self._raised(u, weight) for u, weight in zip(group, weights)))

    def _weights(self) -> list[mpq]:
        is_exact = kind_of(self.node) == "GeoMean"
        given = [rational(weight, "a weight") if is_exact else _as_given(weight) for weight in self.node.p]
        written = [weight / sum(given, ZERO) for weight in given]
        return written if is_exact else self._approximated(written, self.node.w)

    def _exponent(self) -> mpq:
        node = self.node
        if kind_of(node) == "Power" or node.p_used is None:
            # The atom's constant is a float even where the user gave a Fraction.
            exact = hasattr(node._p_orig, "denominator")
            return rational(node._p_orig, "the exponent") if exact else self.constant(node.p).constant
        return self._approximated([_as_given(node.p.value.item())], [node.p_used])[0]

    def _approximated(self, written: list[mpq], used: Sequence[object]) -> list[mpq]:
        """The exponents to solve with.

        cvxpy replaces exponents by simple fractions. Like its own solvers, we solve the model with those.
        """
        fractions = [rational(p, "the exponent") for p in used]
        if any(abs(p - q) > _ROUNDING * abs(p) for p, q in zip(written, fractions)):
            message = (
                f"in '{excerpt(self.text)}' cvxpy has rounded the exponents to {excerpt(', '.join(map(str, used)))}, "
                "which are used; pass approx=False to keep them as written"
            )
            warn(message)
            self.builder.has_rounded_exponents = True
        return fractions

    def _power(self, p: mpq, u: Term) -> Term:
        """The term u^p, on the domain that cvxpy's solvers give it.

        The cones of an approximated power reach below 0 only for powers of two, and the others for even ones.
        """
        even = p > 0 and p.denominator == 1 and p.numerator % 2 == 0
        everywhere = p in (ZERO, ONE) or (even and (kind_of(self.node) == "Power" or p.numerator.bit_count() == 1))
        if not everywhere and not self._is_constant:
            self.builder.restrict(u, "<" if p < 0 else "<=", self.text)
        return self._raised(u, p)

    @cached_property
    def _is_constant(self) -> bool:
        return not self.node.variables()
