"""The proof of convexity: a semidefiniteness test for quadratics and one composition rule for atoms."""

from collections.abc import Callable

from exacticm.errors import InputError, excerpt
from exacticm.model.convexity.squares import is_semidefinite, nonconvex_core, rounding_gap
from exacticm.model.expression import Atom, Expression
from exacticm.model.functions import Scale

SHAPE = {1: "convex", -1: "concave"}


class Unproven(InputError):
    """The refusal when no rule shows the curvature of the part that the user wrote as `text`."""

    def __init__(self, text: str, reason: str, claim: str = "convex or concave") -> None:
        super().__init__(f"'{excerpt(text)}' is not provably {claim}{reason and ': '}{reason}")
        self.text = text


def offender(expression: Expression, curvature: int) -> str | None:
    """Return the text of a part that keeps the expression from being provably convex (1) or concave (-1), or None.

    In a model every atom has passed `require_composable`, so it curves as its function does.
    """
    for atom, coefficient in expression.atoms():
        needed = curvature if coefficient > 0 else -curvature
        if isinstance(atom.function, Scale):
            if part := offender(atom.arguments[1], needed):
                return part
        elif atom.variables and atom.function.curvature != needed:
            return excerpt(atom.text or str(atom))
    oriented = expression if curvature > 0 else -expression
    if not is_semidefinite(oriented):
        core = nonconvex_core(oriented)
        return excerpt(str(core if curvature > 0 else -core))
    return None


def require_curvature(expression: Expression, curvature: int, subject: str) -> None:
    """Raise an InputError that names the part at fault, unless the expression is convex (1) or concave (-1)."""
    if (part := offender(expression, curvature)) is None:
        return
    message = f"{subject} is not provably {SHAPE[curvature]}, because of '{part}'"
    oriented = expression if curvature > 0 else -expression
    if not is_semidefinite(oriented) and (digits := rounding_gap(oriented)):
        message += (
            f". It would be semidefinite if each square's coefficient were larger by 1e-{digits} of itself, so the "
            "likely cause is rounding, in a square that was multiplied out in floats. Write the square itself, as in "
            "(0.1*x + 0.3*y)^2; in an LP or MPS file, add a free variable r = 0.1 x + 0.3 y and square that. "
            "For a matrix Q in quad_form, such as a singular covariance, write sum_squares(F @ x) with Q = F.T @ F, or "
            f"use Q + 1e-{min(digits, 12)} * np.diag(np.diag(Q))"
        )
    raise InputError(message)


def require_composable(atom: Atom, has_side: Callable[[Expression, int], bool]) -> None:
    """Raise Unproven unless the composition rule shows that the atom curves as its function does.

    Each argument must be affine, or curve the function's own way where the function rises with it, and the other way
    where it falls.
    """
    function = atom.function
    for argument, trend in zip(atom.arguments, function.trends(len(atom.arguments))):
        if argument.is_affine:
            continue
        offenders = {curvature: offender(argument, curvature) for curvature in SHAPE}
        if not any(offenders.values()):
            continue
        if trend is None:
            reason = f"its argument must be affine, which '{offenders[1] or offenders[-1]}' prevents"
        elif trend:
            if offenders[needed := trend * function.curvature] is None:
                continue
            reason = f"its argument must be {SHAPE[needed]}, which '{offenders[needed]}' prevents"
        elif all(offenders.values()):
            reason = f"its argument is neither, because of '{offenders[1]}'"
        else:
            if has_side(argument, shape := -1 if offenders[1] else 1):
                continue
            reason = f"its argument is {SHAPE[shape]}, and is not provably at {'least' if shape > 0 else 'most'} 0"
        raise Unproven(atom.text, reason)
