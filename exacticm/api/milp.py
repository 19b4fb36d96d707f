"""The public function `milp`, for mixed-integer linear programs that are given by matrices."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from exacticm.arithmetic.floats import is_float, no_limit_sign
from exacticm.arithmetic.near_dependence import warn_of_dependence
from exacticm.arithmetic.near_misses import watching_floats
from exacticm.arithmetic.numbers import (
    entries,
    infinite_sign,
    is_list,
    items,
    public_point,
    rational,
    rational_matrix,
    rational_vector,
)
from exacticm.errors import InputError
from exacticm.model.algebra import Algebra
from exacticm.model.model import Model
from exacticm.model.normal import constraint_of, expression_of
from exacticm.model.problem import folding, range_of
from exacticm.result import Result
from exacticm.routes.choice import solve_model
from exacticm.routes.options import Callback, read_options
from exacticm.routes.runner import Run
from exacticm.syntax.arguments import read_declaration
from exacticm.syntax.tree import Declaration, Number, Polynomial, Relation, TypedProblem


def milp(
    c: object,
    A_ub: object = None,
    b_ub: object = None,
    A_eq: object = None,
    b_eq: object = None,
    bounds: object = (0, None),
    *,
    constraints: object = None,
    integrality: object = 1,
    x0: object = None,
    time_limit: object = None,
    callback: Callback | None = None,
    tolerance: object = None,
    certificate: bool = False,
    check: bool = True,
) -> Result:
    """Minimize `c`·x subject to `A_ub`·x <= `b_ub` and `A_eq`·x = `b_eq`, and return a Result.

    - `bounds` is one pair (low, high) for all variables, a pair for each, or SciPy's Bounds.
    - `constraints` is SciPy's LinearConstraint, a tuple (A, lb, ub), or a list of these. Here and in `bounds`, a float
      of size 1e20 or more is no limit. Any matrix may be sparse.
    - `integrality` is 1 for integer and 0 for continuous, for all variables or for each.
    - `x0` is a point to start from. It may be infeasible, and an entry may be None or NaN.
    - `time_limit`, `callback`, `tolerance`, `certificate` and `check` are as in `solve`. A certificate calls the
      variables x0, x1 and so on.
    """
    options = read_options(
        time_limit=time_limit, tolerance=tolerance, callback=callback, certificate=certificate, check=check
    )
    with watching_floats():
        cost = rational_vector(c, "c")
        names = [f"x{j}" for j in range(len(cost))]
        kinds = _integrality(integrality, len(cost))
        variables = _variables(names, bounds, kinds)
        rows = [*_rows("ub", "<=", A_ub, b_ub, names), *_rows("eq", "==", A_eq, b_eq, names)]
        rows += _two_sided_rows(constraints, names)
    start = _start(x0, names)
    order = sorted(range(len(cost)), key=lambda j: not kinds[j])
    typed = TypedProblem(tuple(variables[j] for j in order), 1, _linear(cost, names), tuple(row for _, row in rows))
    model = _model(typed)
    equations = [i for i, constraint in enumerate(model.constraints) if constraint.relation == "=="]
    warn_of_dependence([model.constraints[i].expression.terms for i in equations], [rows[i][0] for i in equations])

    def in_given_order(point: Sequence[mpq]) -> tuple[object, ...]:
        return tuple(value for _, value in sorted(zip(order, public_point(point, model.integers))))

    run = Run(options, model, present=in_given_order)
    return solve_model(run, model, typed=typed, start=start)


def _linear(coefficients: Sequence[mpq], names: list[str]) -> Polynomial:
    return Polynomial(tuple([((name,), a) for name, a in zip(names, coefficients) if a]))


def _matrix(given: Any, label: str, names: list[str]) -> list[Polynomial]:
    """Return the rows of a dense or a SciPy sparse matrix."""
    if not hasattr(given, "tocsr"):
        return [_linear(row, names) for row in rational_matrix(given, label, len(names))]
    if given.shape[1:] != (len(names),):
        raise InputError(f"{label} has the shape {given.shape}, expected {len(names)} columns")
    sparse = given.tocsr(copy=True)
    sparse.sum_duplicates()
    return [
        _linear(
            rational_vector(sparse.data[a:b], f"the entries of {label}[{i}]"), [names[j] for j in sparse.indices[a:b]]
        )
        for i, (a, b) in enumerate(pairwise(sparse.indptr))
    ]


def _rows(suffix: str, operator: str, matrix: object, right: object, names: list[str]) -> list[tuple[str, Relation]]:
    """Return the rows of A_ub or A_eq, each with the label by which a warning names it."""
    if (matrix is None) != (right is None):
        raise InputError(f"A_{suffix} and b_{suffix} must be given together")
    if matrix is None:
        return []
    rows = _matrix(matrix, f"A_{suffix}", names)
    sides = rational_vector(right if is_list(right) else [right], f"b_{suffix}", len(rows))
    return [(f"A_{suffix}[{i}]", Relation(row, operator, Number(sides[i]))) for i, row in enumerate(rows)]


def _two_sided_rows(given: Any, names: list[str]) -> Iterator[tuple[str, Relation]]:
    """Yield the labelled rows of `constraints`, in any of the forms that scipy.optimize.milp takes."""
    if given is None:
        return
    is_triple = isinstance(given, tuple | list) and len(given) == 3 and not hasattr(given[0], "lb")
    # Three triples differ from one in that the second item begins with a matrix.
    is_triple = is_triple and not (isinstance(given[1], tuple | list) and any(map(_is_matrix, given[1][:1])))
    is_single = is_triple or not isinstance(given, tuple | list)
    for k, block in enumerate([given] if is_single else given):
        label = "constraints" if is_single else f"constraints[{k}]"
        if all(hasattr(block, part) for part in ("A", "lb", "ub")):
            block = block.A, block.lb, block.ub
        if not isinstance(block, tuple | list) or len(block) != 3:
            raise InputError(f"{label} must be a LinearConstraint or a tuple (A, lb, ub), not {type(block).__name__}")
        is_flat = not hasattr(block[0], "tocsr") and not any(map(is_list, items(block[0], f"{label}.A")))
        rows = _matrix([block[0]] if is_flat else block[0], f"{label}.A", names)
        lows, highs = _spread(block[1], f"{label}.lb", len(rows)), _spread(block[2], f"{label}.ub", len(rows))
        for i, row in enumerate(rows):
            low, high = _side(lows[i], -1, f"{label}.lb[{i}]"), _side(highs[i], 1, f"{label}.ub[{i}]")
            for operator, side in [("==", low)] if low == high else [(">=", low), ("<=", high)]:
                if side is not None:
                    yield f"{label}.A[{i}]", Relation(row, operator, Number(side))


def _is_matrix(value: object) -> bool:
    return hasattr(value, "tocsr") or is_list(value)


def _spread(given: object, label: str, count: int) -> list[Any]:
    """Return `count` entries, from as many or from one that applies to all."""
    found = entries(given, label) if is_list(given) else [given]
    if len(found) not in (1, count):
        raise InputError(f"{label} has length {len(found)}, expected {count}")
    return found * count if len(found) == 1 else found


def _side(value: object, side: int, label: str) -> mpq | None:
    """Return a lower (-1) or upper (1) limit, or None if there is none."""
    return None if value is None or side in (infinite_sign(value), no_limit_sign(value)) else rational(value, label)


def _start(given: object, names: list[str]) -> dict[str, mpq] | None:
    if given is None:
        return None
    if len(values := entries(given, "x0")) != len(names):
        raise InputError(f"x0 has length {len(values)}, expected {len(names)}")
    # NaN leaves a variable out, as None does.
    known = {j: x for j, x in enumerate(values) if x is not None and not (is_float(x) and x != x)}
    return {names[j]: rational(x, f"x0[{j}]") for j, x in known.items()}


def _model(typed: TypedProblem) -> Model:
    """Return the model of a linear problem, which is convex as it stands and needs no rewriting."""
    bounds = {variable.name: range_of(variable) for variable in typed.variables}
    algebra, integers = Algebra(bounds), sum(variable.is_integer for variable in typed.variables)
    constraints = tuple(constraint_of(relation, algebra) for relation in typed.constraints)
    return Model(bounds, integers, 1, expression_of(typed.objective, algebra), constraints, ())


def _integrality(given: object, n: int) -> list[bool]:
    """Return for each of the n variables whether it is integer. A single flag applies to all."""
    flags = _spread(1 if given is None else given, "integrality", n)
    kinds = [rational(flag, "integrality") for flag in flags]
    if any(kind not in (0, 1) for kind in kinds):
        raise InputError("integrality must be 0 (continuous) or 1 (integer); semi-continuous variables are not convex")
    return [kind == 1 for kind in kinds]


def _variables(names: list[str], given: Any, kinds: list[bool]) -> list[Declaration]:
    """Return the variables with their bounds, which are given as one pair for all, one for each, or a Bounds."""
    if hasattr(given, "lb") and hasattr(given, "ub"):
        given = list(zip(_spread(given.lb, "bounds.lb", len(kinds)), _spread(given.ub, "bounds.ub", len(kinds))))
    pairs = items((0, None) if given is None else given, "bounds")
    if not pairs or not any(map(is_list, pairs)):
        pairs = [pairs or (0, None)]
    if len(pairs) not in (1, len(kinds)):
        raise InputError(f"bounds has {len(pairs)} pairs, expected 1 or {len(kinds)}")
    variables, fold = [], folding(Algebra({}))
    for j, kind in enumerate(kinds):
        try:
            if is_list(pair := pairs[j % len(pairs)]) and len(ends := entries(pair, "the bounds")) == 2:
                pair = [None if no_limit_sign(end) == side else end for end, side in zip(ends, (-1, 1))]
            variables.append(read_declaration(names[j], pair, kind, fold))
        except InputError as error:
            raise InputError(f"bounds[{j}]: {error}") from None
    return variables
