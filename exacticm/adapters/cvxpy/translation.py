"""Walks a cvxpy problem's own trees, which hold the numbers as the user gave them."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import cvxpy
import numpy as np
from gmpy2 import mpq

from exacticm.adapters.builder import Builder
from exacticm.adapters.cvxpy.arrays import Array, along, dense, each, moved, packed
from exacticm.adapters.cvxpy.atoms import Rules, kind_of
from exacticm.adapters.terms import NOTHING, UNIT, Comparison, Term, require_linear
from exacticm.arithmetic.floats import no_limit_sign
from exacticm.arithmetic.near_misses import watching_floats
from exacticm.arithmetic.numbers import ONE, infinite_sign
from exacticm.errors import InputError, excerpt
from exacticm.model.model import placed
from exacticm.model.problem import Problem

_LOGIC = ("Not", "And", "Or", "Xor")
_REFUSED = ("PSD", "NSD", "hermitian", "complex", "imag")


def translate(problem: Any) -> Problem:
    """Return the Problem that is solved for the cvxpy `problem`, with its parameters at their present values.

    Raises InputError if a part is not supported or convexity is not proved.
    """
    return Translation(problem).problem


class Translation:
    """A cvxpy problem as an exact Problem, with the correspondence between their variables.

    `names` holds, by a variable's id, the array of its entries' names. An entry that is always 0 has None.
    """

    @watching_floats("round the data, write a factor as in x / 3, and give an exponent as a Fraction")
    def __init__(self, problem: Any) -> None:
        if not isinstance(problem, cvxpy.Problem):
            raise InputError(f"expected a cvxpy Problem, not {type(problem).__name__}")
        self._builder = Builder()
        self._known: dict[int, tuple[Any, Array]] = {}
        self.names: dict[int, Array] = {}
        for variable in problem.variables():
            with placed(variable.name()):
                self.names[variable.id] = self._declare(variable)
        self.objective, self._whole = problem.objective.expr, problem.objective
        with self._builder.entry(self.objective, "objective") as rows:
            rows.append(Comparison(self._scalar(self.objective)))
        for index, constraint in enumerate(problem.constraints):
            # Each constraint carries the domains of its own atoms, shared or not.
            self._known.clear()
            self._whole = constraint
            with self._builder.entry(constraint, "constraints", index) as rows:
                rows += self._rows(constraint)
        self.sense = -1 if isinstance(problem.objective, cvxpy.Maximize) else 1
        self.has_rounded_exponents = self._builder.has_rounded_exponents
        self.has_epigraphs = self._builder.has_epigraphs
        self.problem = self._builder.problem(self.sense)

    def _declare(self, variable: Any) -> Array:
        attributes, shape = variable.attributes, variable.shape
        for attribute in filter(attributes.get, _REFUSED):
            raise InputError(f"the attribute {attribute} is not supported")
        groups = _free_entries(variable)
        self._builder.require_room(len(groups))
        binary, integer = _marked(variable, variable.boolean_idx), _marked(variable, variable.integer_idx)
        bounds = (None, None) if variable.bounds is None else variable.bounds
        below, above = (np.broadcast_to(self._limit(end, side), shape) for end, side in zip(bounds, (-1, 1)))
        names = np.full(shape, None, dtype=object)
        for group in groups:
            is_binary = any(binary[index] for index in group)
            lows = [below[index] for index in group if below[index] is not None]
            highs = [above[index] for index in group if above[index] is not None]
            lows += [NOTHING] * bool(is_binary or attributes["nonneg"] or attributes["pos"])
            highs += [NOTHING] * bool(attributes["nonpos"] or attributes["neg"]) + [UNIT] * is_binary
            label = variable.name() + (f"[{','.join(map(str, group[0]))}]" if shape else "")
            name = self._builder.declare(label, is_binary or any(integer[index] for index in group), lows, highs)
            for index in group:
                names[index] = name
        return names

    def _limit(self, node: Any, side: int) -> Array:
        """The entries of a lower (-1) or upper (1) limit, with None where it is infinite on its own side."""
        if not isinstance(node, cvxpy.Expression):
            return self._numbers(side * math.inf if node is None else node, "a bound", side)
        if kind_of(node) in ("Promote", "broadcast_to"):
            return moved(node, [self._limit(node.args[0], side)])
        if isinstance(node, cvxpy.Constant | cvxpy.Parameter):
            return self._leaf(node, side)
        return self._walk(node)

    def _leaf(self, node: Any, side: int = 0) -> Array:
        name = f"the parameter {node.name()}" if isinstance(node, cvxpy.Parameter) else "a constant"
        value = node.value if node.sparse_idx is None else node.value_sparse
        if value is None:
            raise InputError(f"{name} has no value")
        return self._numbers(value, name, side).reshape(node.shape)

    def _numbers(self, value: Any, name: str, side: int) -> Array:
        def convert(number: Any) -> Term | None:
            if side and side in (infinite_sign(number), no_limit_sign(number)):
                return None
            if isinstance(number, float) and 2**53 <= abs(number) < math.inf:
                raise InputError(
                    f"{name} is {float(number)!r}, and cvxpy keeps it as a float, which from 2^53 on may have been "
                    "rounded: build it from smaller ones, as in cvxpy.Constant(10**9) * 10**9 + 1"
                )
            return self._builder.number(number, name)

        array = dense(value)
        distinct, positions = np.unique(array.ravel(), return_inverse=True)
        return packed([*map(convert, distinct)], distinct.shape)[positions].reshape(array.shape)

    def _scalar(self, node: Any) -> Term:
        value: Term = self._walk(node).item()
        return value

    def _walk(self, node: Any) -> Array:
        if id(node) not in self._known:
            if isinstance(node, cvxpy.Variable):
                array = each(lambda name: NOTHING if name is None else Term.variable(name), self.names[node.id])
            elif isinstance(node, cvxpy.Constant | cvxpy.Parameter):
                array = self._leaf(node)
            else:
                # The minimum over an epigraph's variable is the atom only where smaller values of it are better.
                if kind_of(node) == "sum_largest" and node.variables() and not self._whole.is_dcp():
                    raise InputError(f"'{excerpt(str(node))}' is taken only where cvxpy's own rules (DCP) allow it")
                if kind_of(node) in _LOGIC and not all(map(_is_binary, node.args)):
                    raise InputError(f"'{excerpt(str(node))}' needs variables whose entries are all boolean")
                rule = Rules(self._builder, node, self._scalar).rule()
                array = rule(*map(self._walk, node.args)).reshape(node.shape)
            # Holding the node keeps its id from being used again.
            self._known[id(node)] = node, array
        return self._known[id(node)][1]

    def _rows(self, constraint: Any) -> Iterable[Comparison]:
        kind, arguments = kind_of(constraint), constraint.args
        if kind == "Inequality":
            return self._inequalities(*arguments)
        if kind == "Equality":
            return (Comparison(u - v, "==") for u, v in np.broadcast(*map(self._walk, arguments)))
        if kind in ("Zero", "NonPos", "NonNeg"):
            entries = self._walk(arguments[0]).flat
            return (Comparison(-u if kind == "NonNeg" else u, "==" if kind == "Zero" else "<=") for u in entries)
        if kind in ("SOC", "ExpCone", "PowCone3D"):
            return map(Comparison, self._cones(kind, constraint))
        raise InputError(f"the constraint {kind} is not supported, in '{excerpt(str(constraint))}'")

    def _inequalities(self, left: Any, right: Any) -> Iterator[Comparison]:
        for index, (u, v) in enumerate(pairs := np.broadcast(self._limit(left, -1), self._limit(right, 1))):
            if u is not None and v is not None:
                yield Comparison(u - v)
            elif (body := u or v) and not body.normal.is_affine:
                limits = np.broadcast_to(dense((left if u is None else right).value), pairs.shape)
                if math.isfinite(limits.flat[index]):
                    require_linear(body)

    def _cones(self, kind: str, cone: Any) -> Iterator[Term]:
        """For each cone, an expression that is at most 0 exactly inside it."""
        rules, arrays = Rules(self._builder, cone, self._scalar), [*map(self._walk, cone.args)]
        if kind == "SOC":
            norms = along(rules.norm, arrays[1], cone.axis)
            yield from (norm - t for norm, t in zip(norms.flat, arrays[0].flat, strict=True))
        elif kind == "ExpCone":
            yield from (x + rules.rel_entr(y, z) for x, y, z in np.broadcast(*arrays))
        else:
            for x, y, z, alpha in np.broadcast(*arrays, self._walk(cone.alpha)):
                weight: mpq = alpha.constant
                yield rules.call("abs", z) - rules.mean([x, y], [weight, ONE - weight])


def _free_entries(variable: Any) -> list[list[tuple[int, ...]]]:
    """For each independent unknown of a cvxpy variable, the indices of the entries that share it."""
    if variable.sparse_idx is not None:
        return [[tuple(map(int, index))] for index in zip(*variable.sparse_idx)]
    indices = np.ndindex(variable.shape)
    if variable.attributes["diag"]:
        return [[index] for index in indices if index[-2] == index[-1]]
    if variable.attributes["symmetric"]:
        return [[(*rest, i, j), (*rest, j, i)] for *rest, i, j in indices if i <= j]
    return [[index] for index in indices]


def _is_binary(node: Any) -> bool:
    """Whether the argument of a logic atom is binary, for cvxpy also allows a partly boolean variable there."""
    return not isinstance(node, cvxpy.Variable) or bool(_marked(node, node.boolean_idx).all())


def _marked(variable: Any, coordinates: Any) -> Any:
    """Which entries the attribute `integer` or `boolean` names. cvxpy reads it as one list for each axis."""
    mask = np.zeros(variable.size, dtype=bool)
    try:
        if len(coordinates):
            mask[np.ravel_multi_index(coordinates, variable.shape or (1,))] = True
    except (TypeError, ValueError):
        raise InputError(
            f"the integer entries {excerpt(str(coordinates))} do not fit the shape {variable.shape}: give one list "
            "of indices for each axis"
        ) from None
    return mask.reshape(variable.shape)
