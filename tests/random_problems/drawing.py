"""Draws whole problems. A seed and an index decide each one, so that any of them can be drawn again alone."""

import math
import re
from fractions import Fraction
from random import Random
from typing import NamedTuple

from tests.random_problems.arithmetic import OutOfReach, Undefined, function_of
from tests.random_problems.expressions import SETS, Expressions, affine_text

_SPELLINGS = [
    (r"\^2(?![\d.^])", "²"),
    (r"\^", "**"),
    (r"(?<=[ (])(\d+)\*(?=[xyz(])", r"\1"),
    (r"(?<!\*)\*(?!\*)", "×"),
    (r"\)\*\(", ")·("),
    ("-", "−"),
    ("/", "÷"),
    ("<=", "≤"),
    (">=", "≥"),
    ("<=", "=<"),
    (">=", "=>"),
    ("==", "="),
    (r"log\(", "ln("),
    ("sqrt", "√"),
    (r"\b0\.", "."),
]
_EQUATIONS = ["{t} == {e}", "{e} == {t}", "2*{t} - 2*({e}) == 0", "{t} + x == x + ({e})", "1 - {t} == 1 - ({e})"]
_OF_CONSTANTS = ["{u}*sqrt({e})", "{u}/{e}", "{u}*log({e})", "{e}*{u}^2", "{e}^0.5*{u}^2", "{u}*entr({e})"]


class Case(NamedTuple):
    """`arguments` are those of `Problem`. `definitions` has the text of each variable that an equation defines."""

    arguments: dict
    definitions: dict


def draw(seed, index):
    random = Random(f"{seed}/{index}")
    names = "xyz"[: random.choice([1, 2, 2, 2, 2, 2, 3])]
    is_open = random.random() < 0.35
    bounds = {name: _bound(random, len(names), is_open and name != "z") for name in names}
    has_free_direction = is_open and random.random() < 0.5
    parts = Expressions(random, bounds, 1 if has_free_direction else random.randint(2, 3))
    anchor = {name: _inside(random, *bound) for name, bound in bounds.items()}

    sense = random.choice([1, 1, 1, -1])
    terms = [f"({parts.curved(sense, random.choice([1, 1, 2]))})" for _ in range(random.choice([0, 1, 1, 1, 1, 2]))]
    if not terms or random.random() < 0.6:
        slope = parts.affine() if has_free_direction else affine_text(parts.row(), 0)
        terms.append(f"({slope})" + random.choice(["", "", "/2", "/7", "*3"]))
    constraints = [_constraint(random, parts, anchor) for _ in range(random.choice([0, 1, 1, 1, 2]))]
    for _ in range(random.choice([1, 1, 2]) if has_free_direction else 0):
        # A row in every variable, which one may have to go far along the free direction to satisfy.
        row = {name: random.choice([1, 2, 3, -1, -2]) for name in names}
        constraints.append(f"{affine_text(row, 0)} >= {random.randint(-2, 12)}")

    continuous, definitions = {}, {}
    if random.random() < 0.06:
        continuous[names[-1]] = bounds[names[-1]]
    for name in "st"[: random.choice([0] * 10 + [1, 1, 2])]:
        shape = random.choice([1, -1])
        text = parts.curved(shape, random.choice([0, 1, 1, 1, 1]))
        if definitions and random.random() < 0.5:
            text += random.choice([" + s", " - s"])
        definitions[name] = text
        constraints.append(random.choice(_EQUATIONS).format(t=name, e=text))
        limit = random.choice([None, None, 1, 4, 20])
        other = random.choice([None] * 7 + [0])
        continuous[name] = (other, limit) if shape > 0 else (limit and -limit, other)
        uses = [f"{shape * sense}*{name}"] * 4 + [f"{sense}*max({shape}*{name}, 2)", f"0*log({name})", name]
        # Once the definition is put in its place, this is a constant.
        uses.append(parts.fill(random.choice(_OF_CONSTANTS), 1, e=f"{name} - ({text}) + {random.randint(-1, 2)}"))
        terms.append(f"({random.choice(uses)})")

    constraints += dict.fromkeys(parts.signs)
    random.shuffle(constraints)
    objective, *constraints = (_respelled(random, text) for text in (" + ".join(terms), *constraints))
    arguments = {
        "minimize" if sense > 0 else "maximize": objective,
        "subject_to": constraints,
        "integer": {name: bound for name, bound in bounds.items() if name not in continuous},
        "continuous": continuous,
    }
    return Case(arguments, definitions)


def _bound(random, dimension, is_open):
    low = random.choice([-4, -3, -2, -1, 0, 0, 1, 1, 2, -6])
    high = low + random.choice([0, 1, 2, 3, 3, 4] if dimension == 3 else [0, 1, 3, 4, 5, 6, 7, 8])
    return (
        random.choice([(low, None), (low, None), (None, high), (None, None), (low, high)]) if is_open else (low, high)
    )


def _inside(random, low, high):
    low = low if low is not None else (3 if high is None else high) - 6
    return Fraction(random.randint(low, low + 6 if high is None else high))


def _constraint(random, parts, anchor):
    """Most constraints pass through the anchor or close by it, so that they bind and still leave a feasible point."""
    kind = random.random()
    if kind < 0.25:
        return parts.fill(random.choice(SETS), 2)
    if kind < 0.6:
        left = parts.disguised(affine_text(parts.row(), 0))
        relation = random.choice(["<=", "<=", "<=", ">=", ">=", ">=", "==", "chain"])
    else:
        shape = random.choice([1, -1])
        left, relation = parts.curved(shape, random.choice([1, 1, 2])), "<=" if shape > 0 else ">="
    try:
        value = function_of(left)(anchor)
    except (Undefined, OutOfReach):
        return f"{left} {'<=' if relation == 'chain' else relation} {random.randint(-2, 5)}"
    if relation == "chain":
        return f"{math.floor(value) - random.randint(0, 3)} <= {left} <= {math.ceil(value) + random.randint(0, 2)}"
    if value.denominator > 1000 and random.random() < 0.3:
        # The same text with numbers for its variables makes an exact tie of irrational values.
        right = re.sub(r"\b[xyz]\b", lambda name: f"({anchor[name[0]]})", left)
    else:
        right = value.limit_denominator(12) + random.choice([0, 0, 0, 0, 1, -1, Fraction(1, 2)])
    return f"{left} {relation} {right}" if random.random() < 0.8 else f"-({left}) + ({right}) {_turned(relation)} 0"


def _turned(relation):
    return {"<=": ">=", ">=": "<="}.get(relation, relation)


def _respelled(random, text):
    for pattern, spelling in random.sample(_SPELLINGS, random.choice([0, 0, 0, 0, 1, 3])):
        text = re.sub(pattern, spelling, text)
    return text
