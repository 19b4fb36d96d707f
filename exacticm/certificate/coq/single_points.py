"""Replaces each step `point` of a certificate by a combination, since the checker in Coq has only those.

At the point some constraint or the goal fails. The exact tangents there turn that row into a linear one that fails
too, and the splits that fix the point cancel its variables.
"""

from dataclasses import replace

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.matrices import kernel, transpose
from exacticm.arithmetic.numbers import ONE, ZERO
from exacticm.arithmetic.vectors import Vector, integral, negated, rational_dot
from exacticm.certificate import document as typed
from exacticm.certificate.coq.statement import refusal
from exacticm.certificate.facts import Facts
from exacticm.model.convexity.squares import complete_squares
from exacticm.model.expression import Atom, Expression
from exacticm.model.functions import SQUARE


def goal_row(facts: Facts, proof: typed.Document) -> Vector:
    """Return the row that says that the objective beats the claim."""
    bound = proof.lower_bound if facts.model.sense > 0 else proof.upper_bound
    constant, *form = facts.objective
    return integral([facts.model.sense * (bound or ZERO) - constant, *(-entry for entry in form)])


def without_points(facts: Facts, proof: typed.Document) -> typed.Document:
    """Return the same proof with combinations for its points. It may have more terms and facts."""
    if not any(isinstance(step, typed.SinglePoint) for step in proof.steps):
        return proof
    closer, steps = _Closer(facts, proof), list(proof.steps)
    path, waiting = list[typed.Numbers](), list[tuple[int, typed.Numbers]]()
    for i, step in enumerate(steps):
        if isinstance(step, typed.Split | typed.Lemma):
            row = step.row if isinstance(step, typed.Lemma) else [-step.level, *step.direction]
            waiting.append((len(path), [row[0] - isinstance(step, typed.Split), *row[1:]]))
            path.append([-entry for entry in row])
            continue
        if isinstance(step, typed.SinglePoint):
            steps[i] = closer.combination(step.point, {depth: path[depth] for depth in step.splits})
        if waiting:
            depth, side = waiting.pop()
            path[depth:] = [side]
    return replace(proof, terms=closer.terms, facts=closer.stated, steps=steps)


class _Closer:
    """Closes the regions that hold one point, and collects the terms and facts that this takes."""

    def __init__(self, facts: Facts, proof: typed.Document) -> None:
        self.terms, self.stated, self._proof = list(proof.terms), list(proof.facts), proof
        self._first = 1 + len(proof.variables)
        self._columns = {atom: j for j, atom in enumerate(facts.atoms, self._first)}
        self._variables = {name: j for j, name in enumerate(proof.variables, 1)}
        sides = [-each.expression for each in facts.conditions]
        sides += [each.expression for each in facts.conditions if each.relation == "=="]
        # A linear row may give the sign that a tangent relies on, so those are tried first.
        self._givens = [integral(self._form(side)) for side in sorted(sides, key=lambda side: not side.is_affine)]
        self._facts = Facts(facts.model, proof.variables, self.terms, proof.objective)

    def _form(self, expression: Expression) -> typed.Numbers:
        """Return a convex or concave expression in the columns, and add the squares that have none yet."""
        side = ONE if complete_squares(expression) else -ONE
        squares, rest = complete_squares(expression.scaled(side)) or ([], expression.scaled(side))
        entries: dict[int, mpq] = {}
        for term, weight in [*((Atom(SQUARE, (base,)), w) for w, base in squares), *rest.terms.items()]:
            if isinstance(term, Atom) and term not in self._columns:
                arguments = [self._form(argument) for argument in term.arguments]
                self._columns[term] = self._first + len(self.terms)
                self.terms.append(typed.StatedTerm(term.function.label, list(term.function.parameters), arguments))
            j = self._columns[term] if isinstance(term, Atom) else self._variables[term[0]] if term else 0
            entries[j] = entries.get(j, ZERO) + side * weight
        return [entries.get(j, ZERO) for j in range(1 + max(entries, default=0))]

    def combination(self, point: typed.Numbers, splits: dict[int, typed.Numbers]) -> typed.Combination:
        values, tangents = self._at(point)
        broken = next((row for row in self._givens if rational_dot(row, values) < 0), None)
        start = goal_row(self._facts, self._proof) if broken is None else broken
        total = [mpq(entry) for entry in start] + [ZERO] * (len(values) - len(start))
        used = [(self._state(typed.Stated("goal", []) if broken is None else typed.Stated("given", list(start))), ONE)]
        for j in reversed(range(self._first, len(values))):
            if total[j]:
                row = self._facts.checked(tangent := tangents[j - self._first], "a tangent").row
                used.append((self._state(tangent), weight := -total[j] / row[j]))
                total[: len(row)] = [x + weight * entry for x, entry in zip(total, row)]
        if any(weight < 0 for _, weight in used):
            raise refusal("a proof with the step 'point' where a term has no tangent on the side that is needed")
        return typed.Combination(used, self._cancelling(total[: self._first], splits))

    def _at(self, point: typed.Numbers) -> tuple[list[mpq], list[typed.Tangent]]:
        """Return the value of each column at a point, and each term's tangent there."""
        values, tangents = [ONE, *map(mpq, point)], []
        for term, (atom, (_, _, forms)) in enumerate(zip(self._facts.atoms, self.terms)):
            arguments = [rational_dot(form, values) for form in forms]
            value, *slopes = (
                balls.ends(x)[0] for x in (atom.function.value(arguments), *atom.function.slopes(arguments)[0])
            )
            values.append(value)
            tangents.append(typed.Tangent(term, slopes, value - rational_dot(slopes, arguments)))
        return values, tangents

    def _state(self, fact: typed.Statement) -> int:
        self.stated.append(fact)
        return len(self.stated) - 1

    def _cancelling(self, row: list[mpq], splits: dict[int, typed.Numbers]) -> list[tuple[int, mpq]]:
        """Return the multipliers of the splits, by depth, that cancel the variables of a linear row."""
        depths = {integral([*x, *[0] * self._first][: self._first]): depth for depth, x in splits.items()}
        scales = {side: max(map(abs, splits[depth])) / mpq(max(map(abs, side))) for side, depth in depths.items()}
        equations = [side for side in depths if negated(side) in depths and side > negated(side)]
        if not any(row[1:]):
            return []
        target = integral(row[1:])
        vectors = kernel(transpose([*(side[1:] for side in equations), target]), len(equations) + 1)
        *weights, last = next(vector for vector in vectors if vector[-1])
        unit = max(map(abs, row[1:])) / max(map(abs, target)) / last
        chosen = [(side if w * unit > 0 else negated(side), abs(w * unit)) for side, w in zip(equations, weights) if w]
        return [(depths[side], weight / scales[side]) for side, weight in chosen]
