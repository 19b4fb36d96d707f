"""Asks for a search's proof to be checked as it grows. The checker is loaded only once it has steps to read."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from exacticm.auto.tree import RelaxationTree
from exacticm.linear.tree.nodes import Node
from exacticm.model.model import Model


class Request(NamedTuple):
    """The model that the checker is to read, and whether a copy of the proof is to be saved."""

    model: Model
    save: bool


_request: ContextVar[Request | None] = ContextVar("request", default=None)


@contextmanager
def proving(model: Model, *, save: bool) -> Iterator[None]:
    """Within this context, have each tree that records a proof checked against the model, in batches of steps."""
    token = _request.set(Request(model, save))
    try:
        yield
    finally:
        _request.reset(token)


def follow(tree: RelaxationTree, root: Node) -> None:
    """Arrange for the checker to read the steps of a tree whose search is about to start, if a proof was requested."""

    def start() -> None:
        from exacticm.auto.proof.prover import Prover

        if request is not None:
            root.log.reader = prover = Prover(tree, root, request)
            prover()

    request = _request.get()
    # A model with no integer variables is a single leaf, and may be only a part of the proof that was asked for.
    if tree.relaxation.prove and tree.integers:
        root.log.reader = start
