"""Lets a value show, draw or write itself without importing the code that does so, which stands above it."""

from importlib import import_module
from types import ModuleType

RENDERERS: dict[str, str] = {}
"""The name of the module that gives each kind of output. `exacticm/__init__.py` fills it in."""


def renderer(kind: str) -> ModuleType:
    """Return the module that gives a kind of output, such as "Result" for a result in a notebook. It is loaded now."""
    return import_module(RENDERERS[kind])
