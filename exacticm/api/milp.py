"""The public function `milp`, for mixed-integer linear programs that are given by matrices."""

from collections.abc import Sequence

from gmpy2 import mpq

from exacticm.arithmetic.numbers import (
    entries,
    is_list,
    items,
    public_vector,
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
    integrality: object = 1,
    time_limit: object = None,
    callback: Callback | None = None,
    tolerance: object = None,
    certificate: bool = False,
    check: bool = True,
) -> Result:
    """Minimize c·x subject to A_ub·x <= b_ub, A_eq·x = b_eq and the bounds, exactly.

    The arguments are those of scipy.optimize.linprog, except that every variable is integer unless its
    `integrality` is 0. A certificate calls the variables x0, x1 and so on. The answer is checked as in `solve`,
    unless `check` is false.
    """
    options = read_options(
        time_limit=time_limit, tolerance=tolerance, callback=callback, certificate=certificate, check=check
    )
    cost = rational_vector(c, "c")
    names = [f"x{j}" for j in range(len(cost))]
    kinds = _integrality(integrality, len(cost))
    variables = _variables(names, bounds, kinds)

    def linear(coefficients: Sequence[mpq]) -> Polynomial:
        return Polynomial(tuple([((name,), a) for name, a in zip(names, coefficients) if a]))

    relations = []
    for suffix, relation, matrix, right in (("ub", "<=", A_ub, b_ub), ("eq", "==", A_eq, b_eq)):
        if (matrix is None) != (right is None):
            raise InputError(f"A_{suffix} and b_{suffix} must be given together")
        if matrix is not None:
            rows = rational_matrix(matrix, f"A_{suffix}", len(cost))
            sides = rational_vector(right if is_list(right) else [right], f"b_{suffix}", len(rows))
            relations += [Relation(linear(row), relation, Number(side)) for row, side in zip(rows, sides)]
    order = sorted(range(len(cost)), key=lambda j: not kinds[j])
    typed = TypedProblem(tuple(variables[j] for j in order), 1, linear(cost), tuple(relations))
    model = _model(typed)
    run = Run(options, model, present=lambda point: public_vector(value for _, value in sorted(zip(order, point))))
    return solve_model(run, model, typed=typed)


def _model(typed: TypedProblem) -> Model:
    """Return the model of a linear problem, which is convex as it stands and needs no rewriting."""
    bounds = {variable.name: range_of(variable) for variable in typed.variables}
    algebra, integers = Algebra(bounds), sum(variable.is_integer for variable in typed.variables)
    constraints = tuple(constraint_of(relation, algebra) for relation in typed.constraints)
    return Model(bounds, integers, 1, expression_of(typed.objective, algebra), constraints, ())


def _integrality(given: object, n: int) -> list[bool]:
    """Return for each of the n variables whether it is integer. A single flag applies to all."""
    flags = entries(given, "integrality") if is_list(given) else [1 if given is None else given]
    if len(flags) not in (1, n):
        raise InputError(f"integrality has length {len(flags)}, expected {n}")
    kinds = [rational(flag, "integrality") for flag in flags]
    if any(kind not in (0, 1) for kind in kinds):
        raise InputError("integrality must be 0 (continuous) or 1 (integer); semi-continuous variables are not convex")
    return [kind == 1 for kind in kinds] * (n if len(flags) == 1 else 1)


def _variables(names: list[str], given: object, kinds: list[bool]) -> list[Declaration]:
    """Return the variables with their bounds, which are given as one pair for all or as one pair for each."""
    pairs = items((0, None) if given is None else given, "bounds")
    if not pairs or not any(map(is_list, pairs)):
        pairs = [pairs or (0, None)]
    if len(pairs) not in (1, len(kinds)):
        raise InputError(f"bounds has {len(pairs)} pairs, expected 1 or {len(kinds)}")
    variables, fold = [], folding(Algebra({}))
    for j, kind in enumerate(kinds):
        try:
            variables.append(read_declaration(names[j], pairs[j % len(pairs)], kind, fold))
        except InputError as error:
            raise InputError(f"bounds[{j}]: {error}") from None
    return variables
