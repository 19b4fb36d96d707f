"""Finds the exact value of a formula that is rational although its parts are not, such as log 2 + log 3 - log 6.

The formula is multiplied out into a rational combination of monomials exp(E)·Π g^k. A generator g is the logarithm of
an integer, or the logarithm or the value of a sum that goes no further. Only true identities are used, so a value
found is right. The integers are pairwise coprime and none is a power, so every tie among logarithms of rationals, or
among roots of rationals, is found, and nothing needs factoring.
"""

import math
from functools import reduce
from typing import Any

from gmpy2 import gcd, iroot, is_power, mpq, remove

from exacticm.arithmetic.numbers import ONE, ZERO

Formula = Any
"""A rational, None for an unknown number, or a tuple of "+", "-", "*", "/", "^", "max", "exp" or "log" and operands."""

_Monomial = tuple[frozenset[Any], frozenset[Any]]
"""The items of E, and the generators with their exponents."""
_Sum = dict[_Monomial, mpq]

_NOTHING: frozenset[Any] = frozenset()
_UNIT: _Monomial = (_NOTHING, _NOTHING)
_STEPS, _BITS = 20_000, 2**18


class _Unknown(Exception):
    pass


def rational_value(formula: Formula) -> mpq | None:
    """Return the formula's value if it is shown to be rational. None does not prove that it is irrational."""
    base: list[int] = []
    try:
        for _ in range(3):
            expansion = _Expansion(base)
            numerator, denominator = expansion.as_fraction(expansion.of(formula))
            for monomial, value in list(denominator.items())[:1]:
                ratio = numerator.get(monomial, ZERO) / value
                if not _add(dict(numerator), denominator.items(), -ratio):
                    return ratio
            if not expansion.refined:
                break
    except (_Unknown, RecursionError):
        pass
    return None


def _constant(value: mpq) -> _Sum:
    return {_UNIT: value} if value else {}


def _generator(generator: object, exponent: int = 1) -> _Monomial:
    return _NOTHING, frozenset([(generator, exponent)])


def _is_sum(generator: object) -> bool:
    return isinstance(generator, tuple) and generator[0] == "sum"


def _add(total: dict[Any, Any], items: Any, weight: mpq | int = 1) -> dict[Any, Any]:
    """Add `weight` times the items to `total` in place, drop the zeros, and return it."""
    for key, value in items:
        total[key] = total.get(key, 0) + weight * value
        if not total[key]:
            del total[key]
    return total


def _primitive(total: _Sum) -> tuple[mpq, frozenset[Any]]:
    """Return the sum of the absolute values of the coefficients, and the terms divided by it."""
    if not total:
        raise _Unknown
    size = sum(map(abs, total.values()), ZERO)
    return size, frozenset((monomial, value / size) for monomial, value in total.items())


class _Expansion:
    """An expansion multiplies formulas out over a `base` of coprime integers, within a limit on its steps.

    `refined` is set when a member of the base has been split, so that earlier results may no longer be in normal form.
    """

    def __init__(self, base: list[int]) -> None:
        self.base, self.refined = base, False
        self._known: dict[int, _Sum] = {}
        self._order: dict[_Monomial, None] = {}
        self._steps = 0

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _STEPS:
            raise _Unknown

    def of(self, formula: Formula) -> _Sum:
        if formula is None:
            raise _Unknown
        if not isinstance(formula, tuple):
            return _constant(mpq(formula))
        if id(formula) not in self._known:
            self._known[id(formula)] = self._operation(formula)
        return self._known[id(formula)]

    def _operation(self, formula: Formula) -> _Sum:
        if formula[0] in "+-":
            total: _Sum = {}
            while isinstance(formula, tuple) and formula[0] in "+-":
                _add(total, self.of(formula[2]).items(), 1 if formula[0] == "+" else -1)
                formula = formula[1]
            return _add(total, self.of(formula).items())
        name, left = formula[0], self.of(formula[1])
        if name in ("exp", "log"):
            return self.exp(left) if name == "exp" else self.log(left)
        if name == "^" and formula[2] in (-1, -2, -3, -4):
            return reduce(self.times, [self.inverse(left)] * -formula[2].numerator)
        if name == "^":
            return left and self.exp(_add({}, self.log(left).items(), formula[2]))
        right = self.of(formula[2])
        if name != "max":
            return self.times(left, right if name == "*" else self.inverse(right))
        if left != right:
            raise _Unknown
        return left

    def times(self, left: _Sum, right: _Sum) -> _Sum:
        total: _Sum = {}
        self.spend(len(left) * len(right))
        for (first, generators), a in left.items():
            for (second, others), b in right.items():
                factor = self.exp(_add(dict(first), second)) if first and second else {(first or second, _NOTHING): ONE}
                for (exponent, more), c in factor.items():
                    product = frozenset(_add(_add(dict(generators), others), more).items())
                    _add(total, [((exponent, product), a * b * c)])
        return total

    def as_fraction(self, total: _Sum) -> tuple[_Sum, _Sum]:
        """Return a numerator and a denominator for the total, such that no term divides by a sum.

        Such a sum is, for example, log 10 once it has become log 2 + log 5.
        """
        denominator = _constant(ONE)
        while divisor := next((g for _, generators in total for g, k in generators if k < 0 and _is_sum(g)), None):
            cleared: _Sum = {}
            for (exponent, generators), value in total.items():
                if dict(generators).get(divisor, 0) < 0:
                    part = {(exponent, frozenset(_add(dict(generators), [(divisor, 1)]).items())): value}
                else:
                    part = self.times({(exponent, generators): value}, dict(divisor[1]))
                _add(cleared, part.items())
            total, denominator = cleared, self.times(denominator, dict(divisor[1]))
        return total, denominator

    def inverse(self, total: _Sum) -> _Sum:
        if len(total) != 1:
            size, rest = _primitive(total)
            return {_generator(("sum", rest), -1): 1 / size}
        [((exponent, generators), value)] = total.items()
        inverted = frozenset((generator, -k) for generator, k in generators)
        return self.times(self.exp(_add({}, exponent, -1)), {(_NOTHING, inverted): 1 / value})

    def exp(self, total: _Sum) -> _Sum:
        """Return the exponential of a sum, with whole multiples of a logarithm taken out of the exponent as factors."""
        rest, value, sums = dict(total), ONE, []
        for monomial, weight in total.items():
            whole, generators = math.floor(weight), [generator for generator, _ in monomial[1]]
            if not (whole and generators and monomial == _generator(generator := generators[0])):
                continue
            if not isinstance(generator, tuple):
                if abs(whole) * generator.bit_length() > _BITS:
                    continue
                value *= mpq(generator) ** whole
            elif generator[0] == "log" and 0 < whole <= 8:
                sums += [dict(generator[1])] * whole
            else:
                continue
            _add(rest, [(monomial, -whole)])
        result = {(frozenset(rest.items()), _NOTHING): value}
        for factor in sums:
            result = self.times(result, factor)
        return result

    def log(self, total: _Sum) -> _Sum:
        lead = self._leading_exponent(total) if len(total) > 1 else {}
        size, rest = _primitive(self.times(total, self.exp(_add({}, lead.items(), -1))) if lead else total)
        result = _add(self._log_integer(size.numerator), self._log_integer(size.denominator).items(), -1)
        (exponent, generators), value = next(iter(rest))
        _add(result, exponent if value == 1 and not generators else [(_generator(("log", rest)), ONE)])
        return _add(result, lead.items())

    def _leading_exponent(self, total: _Sum) -> _Sum:
        """Return the largest exponent of the terms, in a lexicographic order, which adding a constant does not change.

        Dividing by its exponential gives the same form to sums that differ by a factor e^c.
        """
        exponents = [{key: value for key, value in exponent if not key[1]} for exponent, _ in total]
        for key in (key for exponent in exponents for key in exponent):
            self._order.setdefault(key)
        self.spend(len(exponents) * len(self._order) // 16)
        return max(exponents, key=lambda exponent: [exponent.get(key, ZERO) for key in self._order])

    def _log_integer(self, number: int) -> _Sum:
        result: _Sum = {}
        while number > 1:
            self.spend(1 + len(self.base) // 16 + number.bit_length() // 64)
            for member in self.base:
                if number % member == 0:
                    number, times = remove(number, member)
                    _add(result, [(_generator(member), mpq(times))])
            self._admit(number)
        return result

    def _admit(self, number: int) -> None:
        """Refine the base until the number is a product of its members."""
        pending = [number]
        while pending:
            if (number := pending.pop()) == 1:
                continue
            self.spend(1 + len(self.base) // 16)
            if member := next((member for member in self.base if gcd(member, number) > 1), None):
                common = gcd(member, number)
                self.base.remove(member)
                self.refined = True
                pending += [common, remove(member, common)[0], remove(number, common)[0]]
            elif is_power(number):
                roots = (iroot(number, k) for k in range(2, number.bit_length()))
                pending.append(next(root for root, exact in roots if exact))
            else:
                self.base.append(number)
