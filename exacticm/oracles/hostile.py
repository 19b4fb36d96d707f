"""Turns exact functions into oracles that use all the error that the paper allows them."""

import random

from gmpy2 import mpq

from exacticm.arithmetic import balls
from exacticm.arithmetic.numbers import ONE, ZERO, brief, brief_vector
from exacticm.arithmetic.vectors import Vector, max_norm
from exacticm.errors import InputError, excerpt
from exacticm.model.evaluation import subgradient_at, value_at
from exacticm.model.expression import Expression
from exacticm.model.functions import AbsPower, Max
from exacticm.model.model import Model
from exacticm.run.functions import BlackBoxFunction, Errors, Reading
from exacticm.run.oracle import unit_direction


def distort(exact: Reading, point: Vector, epsilon: mpq, delta: mpq, seed: int) -> Reading:
    """Return the reading with the largest errors allowed. The same point and seed always give the same result.

    The value is off by a whole ε. One largest entry of the direction stays at ±1. Each other entry moves by a whole δ,
    or may vanish if it is within δ of 0, which can leave a slice with no cut at all.
    """
    chance = random.Random(" ".join(f"{int(n):x}" for n in (seed, exact.value.numerator, *point)))
    direction = list(unit_direction(exact.direction or ()))
    lead = next((i for i, entry in enumerate(direction) if abs(entry) == 1), None)
    for i, entry in enumerate(direction):
        if lead is not None and i != lead:
            vanishes = abs(entry) <= delta and chance.randrange(2)
            direction[i] = ZERO if vanishes else max(-ONE, min(ONE, entry + chance.choice((-1, 1)) * delta))
    return Reading(exact.value + chance.choice((-1, 1)) * epsilon, exact.direction and tuple(direction), exact)


def hostile_functions(model: Model, errors: Errors, seed: int) -> tuple[BlackBoxFunction, BlackBoxFunction | None]:
    """Return the distorted f and g of a model: its objective, and the maximum of its constraints if it has any.

    An equality counts with both signs.
    """

    def largest(expressions: list[Expression]) -> BlackBoxFunction:
        def function(point: Vector) -> Reading:
            values = dict(zip(model.names, map(mpq, point)))
            heights = [balls.ends(value_at(expression, values))[0] for expression in expressions]
            gradient, _ = subgradient_at(expressions[heights.index(max(heights))], values)
            direction = tuple(balls.ends(gradient.get(name, ZERO))[0] for name in model.names)
            if errors.lipschitz is not None and max_norm(direction) > errors.lipschitz:
                raise InputError(
                    f"lipschitz is {brief(errors.lipschitz)}, but at {brief_vector(point)} a subgradient has "
                    f"an entry of size {brief(max_norm(direction))}"
                )
            return distort(Reading(max(heights), direction), point, errors.epsilon, errors.delta, seed)

        return function

    sides = [constraint.expression for constraint in model.constraints]
    sides += [-constraint.expression for constraint in model.constraints if constraint.relation == "=="]
    return largest([model.objective]), largest(sides) if sides else None


def require_exact(model: Model) -> None:
    """Raise InputError unless the model's values are rational on the whole box, as a hostile oracle needs."""
    if not model.is_pure:
        name = excerpt(model.names[model.integers])
        raise InputError(f"epsilon and delta need a problem in integer variables only, and '{name}' is continuous")
    for expression in (model.objective, *(constraint.expression for constraint in model.constraints)):
        for atom in expression.nested_atoms():
            if not isinstance(atom.function, Max | AbsPower) or atom.function.degree.denominator != 1:
                raise InputError(
                    f"epsilon and delta need polynomials, abs, max and min only, and '{excerpt(atom.text)}' is none"
                )
    if model.domains:
        raise InputError("epsilon and delta need functions that are defined on the whole box")
