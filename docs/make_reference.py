"""Writes reference.md from the docstrings of the public names. `make reference` runs it.

It reads the source and imports none of it, so the page is the same whichever optional packages are installed.
"""

import ast
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "reference.md"

INTRODUCTION = """\
# Reference

This page lists every public name, and `make reference` generates it from the docstrings. [Python](python.md) shows the
names at work, and the [glossary](glossary.md) explains the symbols. Any bad argument raises `InputError`."""

SECTIONS = {
    "Solving": ["Problem", "read", "solve", "minimize", "milp", "Noise", "max_delta", "conflict", "optima", "check"],
    "Results": ["Result", "Status", "Stats", "Claim", "Event", "Proven"],
    "Errors": ["InputError", "InputWarning", "ClaimViolated", "CertificateRejected"],
    "Geometry": ["Polytope", "read_polytope", "verify_polytope", "extremal"],
}
ENTRY_POINTS = {
    "cvxpy": ("solve_problem", None, 'problem.solve(method="exacticm", '),
    "pyomo": ("Solver", "solve", 'SolverFactory("exacticm").solve('),
}
"""For each adapter, the function or the class and method that solves, and how a call of it begins."""

OPERATORS = {
    "__add__": "p + other",
    "__sub__": "p - other",
    "__mul__": "factor * p",
    "__truediv__": "p / divisor",
    "__neg__": "-p",
    "__and__": "p & other",
    "__le__": "p <= other",
    "__eq__": "p == other",
    "__contains__": "point in p",
}


@cache
def statements(module: str) -> list[ast.stmt]:
    """Return the top-level statements of a module, with those under an `if` such as `if TYPE_CHECKING`."""
    path = ROOT.joinpath(*module.split("."))
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    body = ast.parse(path.read_text(encoding="utf-8")).body
    return [inner for node in body for inner in (node.body if isinstance(node, ast.If) else [node])]


def find(module: str, name: str) -> tuple[str, ast.AST]:
    """Follow a name through imports, and return the module that defines it with its definition or value."""
    for node in statements(module):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name == name:
            return module, node
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            return module, node.value
        if isinstance(node, ast.ImportFrom) and name in [alias.name for alias in node.names]:
            return find(node.module, name)
    raise LookupError(f"{module} has no {name}")


def exported(module: str) -> list[str]:
    return ast.literal_eval(find(module, "__all__")[1])


def method(owner: ast.ClassDef, name: str) -> ast.FunctionDef | None:
    return next((node for node in owner.body if isinstance(node, ast.FunctionDef) and node.name == name), None)


def parameters(module: str, node: ast.FunctionDef | ast.ClassDef) -> list[str]:
    """Return the parameters of a function or constructor, or the fields of a dataclass, with their defaults."""

    def shown(name: str, default: ast.AST | None) -> str:
        if isinstance(default, ast.Name):
            default = find(module, default.id)[1]
        if default is None:
            return name
        return f"{name}={ast.unparse(default)}".replace("'", '"').replace(" ** ", "**")

    if isinstance(node, ast.ClassDef):
        if constructor := method(node, "__init__"):
            return parameters(module, constructor)
        return [shown(field.target.id, field.value) for field in node.body if isinstance(field, ast.AnnAssign)]
    given = node.args
    defaults = [None] * (len(given.args) - len(given.defaults)) + given.defaults
    found = [shown(a.arg, default) for a, default in zip(given.args, defaults) if a.arg != "self"]
    found += ["*"] * bool(given.kwonlyargs) + list(map(shown, (a.arg for a in given.kwonlyargs), given.kw_defaults))
    return found + ([f"**{given.kwarg.arg}"] if given.kwarg else [])


def prose(node: ast.FunctionDef | ast.ClassDef) -> str:
    """Return a docstring as Markdown. A star outside code is escaped, and a mention of a page becomes a link."""
    if not (text := ast.get_docstring(node)):
        raise LookupError(f"{node.name} is public, so it needs a docstring")
    text = re.sub(r"`[^`]*`|\*", lambda match: r"\*" if match[0] == "*" else match[0], text)
    return re.sub(r"docs/([\w-]+\.md)", r"[\1](\1)", text)


def members(module: str, owner: ast.ClassDef) -> Iterator[str]:
    """Yield a list item for each public method, property and operator of a class."""
    for node in owner.body:
        if not isinstance(node, ast.FunctionDef) or (node.name.startswith("_") and node.name not in OPERATORS):
            continue
        if node.name in OPERATORS:
            label = OPERATORS[node.name]
        elif any("property" in ast.unparse(decorator) for decorator in node.decorator_list):
            label = node.name
        else:
            label = f"{node.name}({', '.join(parameters(module, node))})"
        yield f"- `{label}`: {' '.join(prose(node).split())}"


def entry(package: str, name: str) -> Iterator[str]:
    """Yield the signature and the description of one public name."""
    module, node = find(package, name)
    if listed := parameters(module, node):
        yield f"`{name}({', '.join(listed)})`"
    yield prose(node)
    if isinstance(node, ast.ClassDef) and (items := list(members(module, node))):
        yield "\n".join(items)


def paragraphs() -> Iterator[str]:
    yield INTRODUCTION
    if unplaced := set(exported("exacticm")) ^ {name for names in SECTIONS.values() for name in names}:
        raise LookupError(f"SECTIONS and exacticm.__all__ differ in {sorted(unplaced)}")
    for title, names in SECTIONS.items():
        yield f"## {title}"
        for name in names:
            yield f"### {name}"
            yield from entry("exacticm", name)
    yield "## Strategies"
    yield "These are in `exacticm.strategies`. Their `InputError` is also Hypothesis's `InvalidArgument`."
    for name in exported("exacticm.strategies"):
        yield f"### {name}"
        yield from entry("exacticm.strategies", name)
    yield "## Adapters"
    for adapter, (name, member, call) in ENTRY_POINTS.items():
        package = f"exacticm.adapters.{adapter}"
        module, node = find(package, name)
        node = method(node, member) if member else node
        listed = parameters(module, node)
        yield f"### {package}"
        # cvxpy itself passes the arguments before the star.
        yield f"`{call}{', '.join(listed if member else listed[listed.index('*') + 1 :])})`"
        yield prose(node)
        for public in exported(package):
            yield from entry(package, public)


def page() -> str:
    return "\n\n".join(paragraphs()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
