"""Compares docs/reference.md with its generator, and with the public objects as Python itself sees them."""

import dataclasses
import enum
import inspect
import re
import runpy
from importlib import import_module
from pathlib import Path

import pytest

import exacticm
from exacticm import strategies

DOCS = Path(__file__).parents[1] / "docs"
PAGE = (DOCS / "reference.md").read_text(encoding="utf-8")
ENTRIES = dict(re.findall(r"^### (\S+)\n(.*?)(?=^#|\Z)", PAGE, re.DOTALL | re.MULTILINE))
PUBLIC = {name: getattr(module, name) for module in (exacticm, strategies) for name in module.__all__}


def undescribed(function, text):
    """Return the arguments that the text never names on their own, as a signature does not."""
    return [name for name in inspect.signature(function).parameters if name != "self" and f"`{name}`" not in text]


def test_the_page_is_current():
    assert runpy.run_path(str(DOCS / "make_reference.py"))["page"]() == PAGE, "run `make reference`"


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_and_field_is_described(name):
    value, text = PUBLIC[name], ENTRIES[name]
    if isinstance(value, enum.EnumType):
        assert [member for member in value if f"`{member.name}`" not in text] == []
    elif inspect.isfunction(value) or "__init__" in vars(value):
        signature = re.search(rf"^`{name}\((.*)\)`$", text, re.MULTILINE)[1]
        assert re.findall(r"(?:^|, )(\w+)(?=[=,]|$)", signature) == list(inspect.signature(value).parameters)
        assert undescribed(value, text) == []
    else:
        assert issubclass(value, Exception)
        assert text.strip()


@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if inspect.isclass(value)])
def test_every_method_and_property_is_described(name):
    owner = PUBLIC[name]
    fields = [field.name for field in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    for member in vars(owner):
        if member.startswith("_") or member in fields:
            continue
        line = re.search(rf"^.*`{member}[`(].*$", ENTRIES[name], re.MULTILINE)
        assert line, member
        if inspect.isfunction(method := getattr(owner, member)):
            assert undescribed(method, line[0]) == [], member


@pytest.mark.parametrize("library", ["cvxpy", "pyomo"])
def test_the_adapters_are_described(library):
    pytest.importorskip(library)
    adapter = import_module(f"exacticm.adapters.{library}")
    text = ENTRIES[adapter.__name__]
    for name in adapter.__all__:
        assert f"`{name}(" in text
        assert undescribed(getattr(adapter, name), text) == []
    if library == "pyomo":
        assert undescribed(adapter.Solver.solve, text) == []
    else:
        assert undescribed(adapter.solve_problem, text) == ["solver"]  # It is there only to be refused.
