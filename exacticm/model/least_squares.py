"""Multiplies out many squares of long affine expressions at once, by a product of matrices."""

from collections import defaultdict

from gmpy2 import lcm, mpq

from exacticm.arithmetic.matrices import weighted_gram
from exacticm.arithmetic.numbers import bit_size
from exacticm.meter import ticking
from exacticm.model.convexity.squares import connected, require_few_coupled
from exacticm.model.expression import Expression, Monomial, Term

_LONG = 16
_SHORT_BITS = 512


class LongSquares:
    """Collects the terms w·u² of a sum in which u is affine, has many variables, and has short numbers."""

    def __init__(self) -> None:
        self._weights: list[mpq] = []
        self._unit = 1
        self._rows: list[dict[Monomial, int]] = []

    def take(self, weight: mpq, base: Expression) -> bool:
        """Add weight·base² if it is of this kind, and return whether it is."""
        if len(base.terms) < _LONG or not base.is_affine:
            return False
        unit = lcm(*[c.denominator for c in base.terms.values()])
        # Rows with unrelated denominators would make the common one long, so it is bounded too.
        common = lcm((weight := weight / unit**2).denominator, self._unit)
        if max(common.bit_length(), bit_size(weight), *map(bit_size, base.terms.values())) > _SHORT_BITS:
            return False
        self._unit = common
        self._weights.append(weight)
        self._rows.append({term: (c * unit).numerator for term, c in base.monomials()})
        return True

    def total(self) -> Expression:
        """Return the sum. Squares that share no variable, even through others, are multiplied out apart."""
        links: dict[str, list[str]] = defaultdict(list)
        members: dict[str, list[int]] = defaultdict(list)
        for i, row in enumerate(ticking(self._rows)):
            first, *others = (term[0] for term in row if term)
            members[first].append(i)
            links[first] += others
            for name in others:
                links[name].append(first)
        groups = connected({name: dict.fromkeys(others) for name, others in links.items()})
        require_few_coupled(max(map(len, groups), default=0))
        return Expression.sum([self._sum(sorted(i for name in group for i in members[name])) for group in groups])

    def _sum(self, chosen: list[int]) -> Expression:
        rows = [self._rows[i] for i in chosen]
        keys = list(dict.fromkeys(term for row in rows for term in row))
        weights = [(self._weights[i] * self._unit).numerator for i in chosen]
        gram = weighted_gram([[row.get(key, 0) for key in keys] for row in rows], weights)
        terms: dict[Term, mpq] = {}
        for i, (x, row) in enumerate(zip(keys, gram)):
            for y, entry in zip(keys[i:], row[i:]):
                if entry:
                    terms[x + y if x <= y else y + x] = mpq(entry if x == y else 2 * entry, self._unit)
        return Expression(terms)
