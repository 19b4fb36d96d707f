"""Where a fault can be planted, and the planting."""

import __future__

import ast
import copy
import gc
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from types import CodeType, FunctionType

import exacticm

PACKAGE = Path(exacticm.__file__).parent
UNTRUSTED = (
    *(f"{package}/**/*.py" for package in ("paper", "auto", "oracles", "geometry", "linear", "model")),
    *(f"{file}.py" for file in ("run/incumbent", "run/oracle", "arithmetic/lattice", "arithmetic/elimination")),
    *(f"routes/{file}.py" for file in ("choice", "start", "by_auto", "by_paper", "verdict", "runner")),
)
"""The files in which faults are planted. Each pattern must match one, so that a move cannot leave any out."""
TRUSTED = {f"routes/runner.py:{function}" for function in ("_result", "_shown", "_signed")}
"""Functions of those files that come after the judges. docs/claims.md lists them."""
MODEL = "model/"
"""The judges read what this package writes. It is only cross-checked against the text, so it has its own target."""

_OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.LShift: [ast.RShift],
    ast.RShift: [ast.LShift],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
_PAIRS = ("min max", "any all", "floor ceil", "ZERO ONE", "low high", "lower upper", "first last", "at_most at_least")
_OPPOSITE = {a: b for pair in _PAIRS for a, b in (pair.split(), pair.split()[::-1])}


def _changed(node, **fields):
    node = copy.copy(node)
    vars(node).update(fields)
    return node


def variants(node: ast.AST) -> Iterator[ast.AST]:
    """The node with one token changed, or a statement left out."""
    match node:
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign():
            yield from (_changed(node, op=op()) for op in _OPERATORS.get(type(node.op), ()))
        case ast.Compare(ops=ops):
            for i, old in enumerate(ops):
                yield from (_changed(node, ops=[*ops[:i], op(), *ops[i + 1 :]]) for op in _OPERATORS[type(old)])
        case ast.UnaryOp(operand=inner) | ast.Call(func=ast.Name(id="abs" | "negated"), args=[inner]):
            yield inner
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield ast.Constant(0 if value == 1 else value + 1)
        case ast.Name(id=name, ctx=ast.Load()) if name in _OPPOSITE:
            yield _changed(node, id=_OPPOSITE[name])
        case ast.Attribute(attr=name, ctx=ast.Load()) if name in _OPPOSITE:
            yield _changed(node, attr=_OPPOSITE[name])
        case ast.If(test=test) | ast.IfExp(test=test) if not isinstance(test, ast.Compare | ast.UnaryOp):
            yield _changed(node, test=ast.UnaryOp(ast.Not(), test))
        case ast.Break():
            yield ast.Continue()
        case ast.Continue():
            yield ast.Break()
        case ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Call(func=ast.Name(id="super"))))):
            pass  # Without it the method would lose a free variable, and its code could not be swapped.
        case ast.Expr(value=ast.Call() | ast.Yield() | ast.YieldFrom()) | ast.Raise():
            yield ast.Pass()
        case ast.Assign(targets=[ast.Attribute() | ast.Subscript()]):
            yield ast.Pass()


def _below(node: ast.AST) -> Iterator[ast.AST]:
    """All but annotations and the wording of messages."""
    yield node
    if not isinstance(node, ast.Raise | ast.JoinedStr):
        for field, value in ast.iter_fields(node):
            for child in () if field in ("annotation", "returns") else value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from _below(child)


@dataclass(frozen=True)
class Site:
    """`old` lies in `function`, which is a method if it has an `owner`."""

    path: Path
    owner: str | None
    function: ast.FunctionDef
    old: ast.AST
    new: ast.AST

    @property
    def file(self) -> str:
        return self.path.relative_to(PACKAGE).as_posix()

    @property
    def is_in_model(self) -> bool:
        return self.file.startswith(MODEL)

    @property
    def first_line(self) -> int:
        """The line by which Python knows the function's code."""
        return min(node.lineno for node in (self.function, *self.function.decorator_list))

    def __str__(self) -> str:
        old, new = (ast.unparse(node).partition("\n")[0] for node in (self.old, self.new))
        return f"{self.file}:{self.old.lineno} in {self.function.name}: `{old}` -> `{new}`"

    def plant(self, functions: dict[tuple[str, int], FunctionType]) -> None:
        """Changes this process for good. Every name for the function sees the fault, since only its code is new."""
        site = self

        class Swap(ast.NodeTransformer):
            def visit(self, node):
                return site.new if node is site.old else self.generic_visit(node)

        module = ast.parse(f"class {self.owner}: pass" if self.owner else "")
        (module.body[0] if self.owner else module).body = [Swap().visit(self.function)]
        code = compile(ast.fix_missing_locations(module), self.path, "exec", __future__.annotations.compiler_flag)
        for name in filter(None, (self.owner, self.function.name)):
            code = next(each for each in code.co_consts if isinstance(each, CodeType) and each.co_name == name)
        functions[str(self.path), self.first_line].__code__ = code


def loaded_functions() -> dict[tuple[str, int], FunctionType]:
    """By file and first line, however they are wrapped."""
    functions = (each for each in gc.get_objects() if type(each) is FunctionType)
    codes = ((each.__code__, each) for each in functions)
    return {(code.co_filename, code.co_firstlineno): each for code, each in codes if "<" not in code.co_qualname}


def files(only: tuple[str, ...] = ()) -> list[Path]:
    """The untrusted files, or those that match one of the patterns, where a plain name stands for all that start so."""
    found = []
    for pattern in UNTRUSTED:
        if not (paths := sorted(path for path in PACKAGE.glob(pattern) if path.stem != "__init__")):
            raise LookupError(f"the pattern '{pattern}' in tests/mutants/sites.py matches no file")
        found += paths
    chosen = set()
    for pattern in only or ("",):
        if not (paths := [path for path in found if fnmatch(path.relative_to(PACKAGE).as_posix(), pattern + "*")]):
            raise LookupError(f"the pattern '{pattern}' matches no file in which faults are planted")
        chosen.update(paths)
    return [path for path in found if path in chosen]


def all_sites(only: tuple[str, ...] = ()) -> Iterator[Site]:
    """Yield the sites in the bodies of the functions of those files."""
    for path in files(only):
        file = path.relative_to(PACKAGE).as_posix()
        for top in ast.parse(path.read_text(encoding="utf-8")).body:
            owner = top.name if isinstance(top, ast.ClassDef) else None
            for function in top.body if owner else [top]:
                if isinstance(function, ast.FunctionDef) and f"{file}:{function.name}" not in TRUSTED:
                    for node in (node for statement in function.body for node in _below(statement)):
                        yield from (Site(path, owner, function, node, new) for new in variants(node))
