"""Lets a value show itself in a notebook without importing the code that draws it, which stands above it."""

from importlib import import_module
from types import ModuleType

RENDERERS: dict[str, str] = {}
"""The name of the module that renders each class, by the name of the class. `exacticm/__init__.py` fills it in."""


def renderer(class_name: str) -> ModuleType:
    """Return the module that renders the values of a class. It is loaded when a notebook first asks for it."""
    return import_module(RENDERERS[class_name])
