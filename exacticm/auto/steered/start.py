"""Starts a steered search. HiGHS is loaded only when the search begins."""

from gmpy2 import mpq

from exacticm.auto.continuous import tree_for
from exacticm.auto.explore import Root, Unsuited
from exacticm.auto.proof.request import follow
from exacticm.auto.relaxation.rows import Relaxation
from exacticm.auto.steered.exact_rows import ExactRows
from exacticm.linear.tree.nodes import Node, Unrecorded
from exacticm.model.model import Model
from exacticm.run.incumbent import Incumbent


def exact_rows(model: Model, incumbent: Incumbent, tolerance: mpq, prove: bool) -> ExactRows:
    """Return the exact data of a new steered search, or raise Unsuited or InputError if the model has none."""
    tree = tree_for(Relaxation(model, tolerance, prove), incumbent, tolerance)
    return ExactRows(tree, Node() if prove else Unrecorded())


def steer(exact: ExactRows, *, with_cuts: bool) -> Root:
    """Search the whole model, and return the closed root. Raise Unsuited if HiGHS cannot take the model."""
    root = Root(exact.tree, exact.node, None)
    try:
        # HiGHS may be missing, or clash with the copy in another package. The model may be beyond floats.
        from exacticm.auto.steered.float_lp import release_threads
        from exacticm.auto.steered.rule import Steering

        rule = Steering(exact)
    except (ImportError, OverflowError) as error:
        if _hides_interrupt(error):
            raise KeyboardInterrupt from None
        raise Unsuited from None
    follow(root.tree, root.node)
    if best := root.tree.incumbent.best:
        root.tree.accept(best)
    try:
        if with_cuts:
            rule.cut_root()
            rule.search_neighbourhoods()
        root.tree.search(exact.root, rule.visit, root.tree.reached)
    finally:
        release_threads()
    return root


def _hides_interrupt(error: BaseException | None) -> bool:
    """Say whether Ctrl-C caused the error. An extension module that is being loaded turns it into an ImportError."""
    return error is not None and (
        isinstance(error, KeyboardInterrupt) or _hides_interrupt(error.__cause__ or error.__context__)
    )
