"""Rewrites products and quotients: as means and powers of them, as exponentials, or as perspectives."""

from gmpy2 import mpq

from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.errors import excerpt
from exacticm.model.convexity.constants import power_function, scale
from exacticm.model.convexity.curvature import Unproven
from exacticm.model.convexity.factors import Factors, factors_of, oriented
from exacticm.model.convexity.logarithms import (
    expanded_log,
    in_pairs,
    is_exponential,
    is_log_convex,
    log_of_powers,
    times_log,
)
from exacticm.model.convexity.prover import Prover, first_proved, unsigned
from exacticm.model.convexity.squares import complete_squares
from exacticm.model.expression import UNIT, Atom, Expression
from exacticm.model.functions import ABS, SQUARE, AbsPower, Exp, Function, Log, Perspective, Power

Powers = list[tuple[Expression, mpq]]
_RATIO = "a ratio with variables above and below the line is in general neither"


def product(prover: Prover, factors: Factors) -> Expression:
    """Return a product of powers in converted form. Raises Unproven if no rule fits it."""
    text, powers = factors.text, list(factors.powers.items())
    if all(p > 0 and p.denominator == 1 for _, p in powers) and sum(p for _, p in powers) <= 2:
        bases = [base for base, p in powers for _ in range(p.numerator)]
        if len(bases) < 2 or all(base.is_affine for base in bases):
            plain = bases[0].times(bases[1]) if len(bases) == 2 else prover.convert(bases[0]) if bases else UNIT
            return scale(factors.constant, plain, text)
    pairs = [(*powers[0], *powers[1]), (*powers[1], *powers[0])] if len(powers) == 2 else []
    for base, p, v, q in pairs:
        if q == 1 and v.is_affine and not base.is_affine:
            if (result := _power_times(prover, base, p, v, text)) is not None:
                return scale(factors.constant, result, text)
        elif p == 1 and q == -1 and (result := _quotient(prover, base, v, text)) is not None:
            return scale(factors.constant, result, text)
    signed, others = oriented(prover, factors)
    if others:
        below = [base for base in others if factors.powers.get(base, ZERO) < 0]
        if not below and _is_plain_ratio(factors):
            raise Unproven(text, _RATIO)
        raise unsigned((below or others)[0], text)
    return scale(signed.constant, _monomial(prover, signed), text)


def _is_plain_ratio(factors: Factors) -> bool:
    """Whether it is u/v, which no sign of u would make convex or concave."""
    return sorted(factors.powers.values()) == [-1, 1] and not is_log_convex(factors)


def _monomial(prover: Prover, factors: Factors) -> Expression:
    """Return the converted product of powers of nonnegative bases, without its constant."""
    text, powers = factors.text, list(factors.powers.items())
    if len(powers) == 1:
        [(base, p)] = powers
        if (atom := base.lone_atom) and is_exponential(base) and base.terms[atom] == 1:
            return prover.apply(atom.function, [prover.convert(atom.arguments[0].scaled(p))], text)
        return _power(prover, prover.convert(base), p, text)
    if is_log_convex(factors):
        return prover.apply(Exp(), [prover.convert(log_of_powers(factors.powers, text))], text)
    above, below = [(base, p) for base, p in powers if p > 0], [(base, -p) for base, p in powers if p < 0]
    degree = sum((p for _, p in powers), ZERO)
    if not below and degree <= 1:
        return _power(prover, mean(prover, above, text), degree, text)
    if len(above) == 1 and degree >= 1:
        [(base, p)] = above
        arguments = [_without_abs(prover.convert(base)), mean(prover, below, text)]
        return _power(prover, prover.apply(Perspective.of(AbsPower((p / degree,))), arguments, text), degree, text)
    if _is_plain_ratio(factors):
        raise Unproven(text, _RATIO)
    raise Unproven(
        text,
        "a product of powers is concave if its exponents are positive and add up to at most 1, and convex if all are "
        "negative, or all but one and they add up to at least 1",
    )


def _without_abs(base: Expression) -> Expression:
    atom = base.lone_atom
    return atom.arguments[0].scaled(base.terms[atom]) if atom and atom.function == ABS else base


def _power(prover: Prover, base: Expression, p: mpq, text: str) -> Expression:
    return base if p == 1 else prover.apply(power_function(p), [_without_abs(base) if p > 1 else base], text)


def mean(prover: Prover, powers: Powers, text: str) -> Expression:
    """Return the converted geometric mean of the bases, weighted by their exponents, as a tree of means of two."""

    def join(left: tuple[Expression, mpq], right: tuple[Expression, mpq]) -> tuple[Expression, mpq]:
        weight = left[1] + right[1]
        return prover.apply(Perspective.of(Power((left[1] / weight,))), [left[0], right[0]], text), weight

    return in_pairs([(prover.convert(base), p) for base, p in powers], join)[0]


def times(prover: Prover, expression: Expression, v: Expression, text: str) -> Expression:
    """Return the converted product with an affine v. It is taken term by term, so that divisions by v cancel."""
    terms = (factors_of(prover, Expression({term: c}), text) for term, c in expression.terms.items())
    return Expression.sum(product(prover, term.absorb(Factors(text, UNIT, {v: ONE}), ONE)) for term in terms)


def _power_times(prover: Prover, base: Expression, p: mpq, v: Expression, text: str) -> Expression | None:
    """Return v·base^p converted, for an affine v and a base that is not affine, or None if no rule applies."""
    if p != 1:
        # An odd power is the function of its name only where its base is at least 0.
        fits = (p > 0 and p.numerator % 2 == 0) or p.denominator != 1 or prover.has_side(base, 1)
        divides = any(isinstance(atom.function, Power) or not atom.function.curvature for atom in base.nested_atoms())
        return _perspective(prover, power_function(p), (base,), v, text) if fits and divides else None
    if (atom := base.lone_atom) is None:
        return None if base.is_polynomial else times(prover, base, v, text)
    result = _log_times(prover, atom, v, text) if atom.function == Log() else None
    if result is None:
        result = _perspective(prover, atom.function, atom.arguments, v, text)
    return None if result is None else result.scaled(base.terms[atom])


def _log_times(prover: Prover, atom: Atom, v: Expression, text: str) -> Expression | None:
    """Return v·log(u) converted, where the atom is log(u), or None if no rule applies."""
    argument = atom.arguments[0]
    if not argument.is_affine and (expanded := expanded_log(prover, argument, text)) is not None:
        return times(prover, expanded, v, text)
    return first_proved(
        lambda: times_log(prover, v, argument, text), lambda: _perspective(prover, Log(), (argument,), v, text)
    )


def _perspective(
    prover: Prover, function: Function, arguments: tuple[Expression, ...], v: Expression, text: str
) -> Expression | None:
    """Return v·f(u) as the perspective of f at (v·u, v), or None if the sign of v is not known."""
    if not (side := prover.side(v)):
        return None
    v = v.scaled(mpq(side))
    homogeneous = function.is_homogeneous or function == ABS
    if not (homogeneous or prover.is_nonzero(v)):
        raise Unproven(text, f"it is read as a perspective, for which '{excerpt(str(v))}' must not be 0")
    scaled = [times(prover, u, v, text) for u in arguments]
    if homogeneous or isinstance(function, Perspective):
        return prover.apply(function, scaled, text).scaled(mpq(side))
    return prover.apply(Perspective.of(function), [*scaled, v], text).scaled(mpq(side))


def _quotient(prover: Prover, numerator: Expression, v: Expression, text: str) -> Expression | None:
    """Return numerator/v converted, or None if no rule applies.

    Each square over v is a perspective. Any other part of the numerator's polynomial must be a constant or a multiple
    of an affine v.
    """
    if numerator.lone_atom or not (side := prover.side(v)):
        return None
    v, numerator, whole = v.scaled(mpq(side)), numerator.scaled(mpq(side)), Expression({})
    squares, rest = complete_squares(numerator) or ([], numerator)
    if v.is_affine and (rest.constant < 0 or any(term for term, _ in rest.monomials())):
        whole, numerator = _divided(numerator, v)
    flip = ONE if complete_squares(numerator) else -ONE
    squares, rest = complete_squares(numerator.scaled(flip)) or ([], numerator)
    if any(term for term, _ in rest.monomials()):
        return None
    parts = [prover.apply(Perspective.of(SQUARE), [u, prover.convert(v)], text).scaled(w) for w, u in squares]
    for term, c in rest.terms.items():
        factors = factors_of(prover, Expression({term: c}), text)
        factors.include(v, -ONE)
        parts.append(product(prover, factors))
    return whole + Expression.sum(parts).scaled(flip)


def _divided(numerator: Expression, v: Expression) -> tuple[Expression, Expression]:
    """Divide by an affine v, and return the quotient and a remainder whose polynomial part lacks v's first variable."""
    name, whole = min(v.variables), Expression({})
    while found := [(term, c) for term, c in numerator.monomials() if name in term]:
        step = Expression({(term[1:] if term[0] == name else term[:1]): c / v.terms[name,] for term, c in found})
        whole, numerator = whole + step, numerator - step.times(v)
    return whole, numerator
