"""Removes a certificate's periods in a way that Coq can follow.

The certificate moves each point by whole periods until one variable lies in a range, which takes a division with
remainder. Here the point is moved until a linear form is 0. That map is linear, so it can go into the proof's rows.
"""

from dataclasses import replace

from gmpy2 import gcdext, mpq

from exacticm.arithmetic.numbers import ZERO
from exacticm.certificate.coq import polynomials as poly
from exacticm.certificate.coq.polynomials import Poly
from exacticm.certificate.document import Lineality
from exacticm.model.expression import Constraint, Expression
from exacticm.model.model import Model
from exacticm.model.reductions.periods import loosened


def pinned(model: Model, names: list[str], lineality: Lineality, images: dict[str, Poly]) -> Model:
    """Return a model with the same optimal value and no periods, and change `images` to map each point into it.

    No row of the problem changes under that map, and the equations that the model gains become 0 = 0.
    """
    drift, *periods = (dict(zip(names, map(mpq, step))) for step in (lineality.drift, *lineality.periods))
    loose = loosened(model, tuple(drift[name] for name in model.names)) or model
    equations = []
    while periods:
        period = periods.pop()
        moved = [name for name in model.names[: model.integers] if period[name]]
        unit = poly.content(period[name] for name in moved)
        period = {name: entry / unit for name, entry in period.items()}
        form = _counter(period, moved)
        equations.append(Constraint(Expression.of(((name,), w) for name, w in form.items()), "=="))
        count = poly.combination((w, images[name]) for name, w in form.items())
        images.update({name: poly.minus(images[name], poly.scaled(a, count)) for name, a in period.items() if a})
        for other in periods:
            excess = sum((w * other[name] for name, w in form.items()), ZERO)
            other.update({name: other[name] - excess * a for name, a in period.items()})
    return replace(loose, constraints=(*loose.constraints, *equations), lineality=model.lineality)


def _counter(period: dict[str, mpq], integers: list[str]) -> dict[str, mpq]:
    """Return a linear form that rises by 1 along a period, and is whole if the period moves some integer variables."""
    if not integers:
        return next({name: 1 / entry} for name, entry in period.items() if entry)
    form, divisor = dict[str, mpq](), 0
    for name in sorted(integers, key=lambda name: abs(period[name])):
        divisor, old, new = gcdext(divisor, period[name].numerator)
        form = {other: old * w for other, w in form.items()} | {name: mpq(new)}
        if divisor == 1:
            break
    return form
