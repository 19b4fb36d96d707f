"""The functions that expressions are built from, one family in each file. Start with `base.py`.

A new function that users may type needs these steps:

1. Add its name to `FUNCTIONS` in syntax/tree.py, and for SymPy to `_CALLS` or `_UNDEFINED` in syntax/symbolic.py.
2. Compute it from its definition in `_FUNCTIONS` of syntax/evaluator.py. That judge shares no code with this package.
3. Give it a branch in `Algebra.call` in model/algebra.py. If it can be written in the functions that exist, as log2
   is, go on to step 6.
4. Subclass `Function` in the file of its family, and export it below.
5. The certificate checker needs no new rule: it knows the function by its `label`, and trusts its `value`,
   `intercept`, `curvature` and `domain`. So list the label in docs/certificates.md. If its `trend` is None, give it a
   case in `_image` of model/ranges/intervals.py, which otherwise takes it to be monotone. A case in
   model/reductions/recession.py finds more rays, and one in auto/relaxation/lines.py better first tangents.
6. Define it in docs/expressions.md. For the tests, give it a twin in tests/naive.py and in
   tests/random_problems/arithmetic.py, and use it in tests/drawn.py, tests/random_problems/expressions.py and
   tests/certificate/test_version_2.py.
"""

from exacticm.model.functions.base import Function
from exacticm.model.functions.exponentials import CappedExp, Exp, Log, LogSumExp, XLogX
from exacticm.model.functions.perspectives import Mean, Perspective
from exacticm.model.functions.powers import ABS, SQUARE, AbsPower, Huber, Max, Norm, Power, RoundedCone
from exacticm.model.functions.products import Product, Scale

__all__ = [
    "ABS",
    "SQUARE",
    "AbsPower",
    "CappedExp",
    "Exp",
    "Function",
    "Huber",
    "Log",
    "LogSumExp",
    "Max",
    "Mean",
    "Norm",
    "Perspective",
    "Power",
    "Product",
    "RoundedCone",
    "Scale",
    "XLogX",
]
