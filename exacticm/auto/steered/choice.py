"""Judges from a model's kind how much floats can be expected to achieve, and starts a steered tree."""

from collections.abc import Callable

from gmpy2 import mpq

from exacticm.auto.continuous import tree_for
from exacticm.auto.explore import Root, Unsuited
from exacticm.auto.proof.request import follow
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.steered.exact_rows import ExactRows
from exacticm.errors import InputError
from exacticm.linear.tree.nodes import Node, Unrecorded
from exacticm.model.model import Model
from exacticm.run.incumbent import Incumbent

_FEW_VALUES = 4096
_FEW_VARIABLES = 16
"""About as many as the lattice rule can handle, where it handles them better."""
_MANY_CONTINUOUS = 20
_REACH = 10**9
"""Beyond this, floats cannot tell an integer from its neighbourhood well enough to be of use."""


def shares(
    model: Model, record: Incumbent, tolerance: mpq, prove: bool, by_lattice: Callable[[], Root], *, listable: bool
) -> list[tuple[Callable[[], Root], int]]:
    """The rules in their order, each with its share of the work. If `listable`, enumeration is likelier than both."""

    def new_ground() -> ExactRows:
        return ExactRows(
            tree_for(Relaxation(model, tolerance, prove), record, tolerance), Node() if prove else Unrecorded()
        )

    try:
        unused = [new_ground()]
    except (InputError, Unsuited):
        return [(by_lattice, 32)]

    def by_steering() -> Root:
        return _steered(unused.pop() if unused else new_ground(), with_cuts=False)

    def with_cuts() -> Root:
        return _steered(new_ground(), with_cuts=True)

    widths = sorted(_REACH if width is None else width for width in unused[0].widths()) or [0]
    median = widths[len(widths) // 2]
    if not listable and median <= (_FEW_VALUES if len(model.names) > _FEW_VARIABLES else 1):
        return [(by_steering, 2), (with_cuts, 128), (by_lattice, 8)]
    if median <= _FEW_VALUES or len(model.names) - model.integers >= _MANY_CONTINUOUS:
        return [(by_steering, 4), (by_lattice, 8)]
    return [(by_lattice, 32), (by_steering, 4)] if widths[-1] < _REACH else [(by_lattice, 32)]


def _steered(ground: ExactRows, *, with_cuts: bool) -> Root:
    root = Root(ground.tree, ground.node, None)
    try:
        # HiGHS may be missing, or clash with the copy in another package. The model may be beyond floats.
        from exacticm.auto.steered.rule import Steering

        rule = Steering(ground)
    except (ImportError, OverflowError):
        raise Unsuited from None
    follow(root.tree, root.node)
    if best := root.tree.record.best:
        root.tree.accept(best)
    if with_cuts:
        rule.cut_root()
    root.tree.search(ground.root, rule.visit, root.tree.reached)
    return root
