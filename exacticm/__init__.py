"""Convex minimization over integer points, in exact arithmetic.

What this module, `exacticm.strategies` and the two `exacticm.adapters` export is public. Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from exacticm.api.milp import milp
from exacticm.api.solve import solve
from exacticm.display import RENDERERS as _RENDERERS
from exacticm.errors import InputError, InputWarning
from exacticm.formats import read, read_polytope
from exacticm.model.problem import Problem
from exacticm.result import Claim, ClaimViolated, Result, Stats, Status
from exacticm.routes.noise import Noise, max_delta
from exacticm.routes.user_hooks import Event
from exacticm.studies.conflict import conflict
from exacticm.studies.optima import optima

if TYPE_CHECKING:
    from exacticm.api.check import Proven, check
    from exacticm.api.minimize import minimize
    from exacticm.certificate.facts import CertificateRejected
    from exacticm.geometry.polytope import Polytope
    from exacticm.studies.extremal import extremal
    from exacticm.studies.polytope_claims import verify_polytope
else:
    # What `solve` can do without is loaded on first use, which keeps the command line quick to start.
    _HOMES = {
        "CertificateRejected": "certificate.facts",
        "Polytope": "geometry.polytope",
        "Proven": "api.check",
        "check": "api.check",
        "extremal": "studies.extremal",
        "minimize": "api.minimize",
        "verify_polytope": "studies.polytope_claims",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'exacticm' has no attribute '{name}'")
        return globals().setdefault(name, getattr(import_module(f"exacticm.{_HOMES[name]}"), name))

    def __dir__():
        return sorted({*globals(), *_HOMES})


_RENDERERS.update(
    Result="exacticm.report.text.notebook",
    Polytope="exacticm.report.text.polytope",
    PolytopeFigure="exacticm.report.drawing.figure",
    PolytopeFile="exacticm.formats.cdd.writer",
)

__version__ = "0.1.0"

__all__ = [
    "CertificateRejected",
    "Claim",
    "ClaimViolated",
    "Event",
    "InputError",
    "InputWarning",
    "Noise",
    "Polytope",
    "Problem",
    "Proven",
    "Result",
    "Stats",
    "Status",
    "check",
    "conflict",
    "extremal",
    "max_delta",
    "milp",
    "minimize",
    "optima",
    "read",
    "read_polytope",
    "solve",
    "verify_polytope",
]
