"""Readers for problem files and polytope files, with one subpackage for each format.

Start at `read`, which picks the reader by the file's extension and only then imports it. `text.py` decodes the bytes,
`source.py` reads numbers and locates errors, and `draft.py` holds what the LP and MPS readers share.
"""

from __future__ import annotations

import os
from importlib import import_module
from typing import TYPE_CHECKING

from exacticm.errors import InputError
from exacticm.formats.source import Source
from exacticm.formats.text import Path, file_name

if TYPE_CHECKING:
    from exacticm.geometry.polytope import Polytope
    from exacticm.model.problem import Problem

__all__ = ["read", "read_polytope", "read_to_solve", "require_known_extension"]

_PROBLEMS = (".toml", ".lp", ".mps")
_POLYTOPES = (".ine", ".ext")
_ALIASES = {".qps": ".mps"}


def read(path: Path, *, floats: bool = False) -> Problem:
    """Return the Problem in the TOML, LP or MPS file at `path`, which may be gzipped (see docs/files.md).

    With `floats`, each number is the shortest decimal of its double, and a limit of 1e20 or more is infinite. Raises
    InputError, with the line and column, if the file is malformed or convexity is not proved. Where the text has more
    than one common reading, an InputWarning says which was taken.
    """
    return _read(path, floats, to_solve=False)


def read_to_solve(path: Path, *, floats: bool = False) -> Problem:
    """The problem in a file, as from `read`, except that one too large to solve is refused early."""
    return _read(path, floats, to_solve=True)


def _read(path: Path, floats: bool, to_solve: bool) -> Problem:
    redirect = "a polytope, not a problem: use `exacticm polytope` or exacticm.read_polytope"
    source, extension = _open(path, _PROBLEMS, redirect)
    source.floats, source.to_solve = floats, to_solve
    with source.reading():
        problem: Problem = import_module(f"{__name__}{extension}.reader").parse(source)
    return problem


def read_polytope(path: Path, *, floats: bool = False) -> Polytope:
    """Return the Polytope in the .ine or .ext file at `path`, with `floats` as in `read`.

    Raises InputError if the file is malformed or its polyhedron is unbounded.
    """
    from exacticm.formats.cdd.reader import parse

    source, extension = _open(path, _POLYTOPES, "a problem, not a polytope: use `exacticm solve` or exacticm.read")
    source.floats = floats
    # The warnings come first, since what was doubtful in the text may be why the polyhedron is unbounded.
    with source.reading():
        listing = parse(source, extension)
    return listing.polytope()


def require_known_extension(path: Path) -> None:
    """Raise InputError if a file's extension is that of neither a problem nor a polytope."""
    _extension(path, _PROBLEMS + _POLYTOPES, "")


def _open(path: Path, wanted: tuple[str, ...], redirect: str) -> tuple[Source, str]:
    """The file's text and its extension. `redirect` is the advice given if it belongs to the other reader."""
    extension = _extension(path, wanted, redirect)
    return Source.open(path), extension


def _extension(path: Path, wanted: tuple[str, ...], redirect: str) -> str:
    """Return the file's extension, which must be a `wanted` one. A missing file is left for the reader to report."""
    name = file_name(path)
    extension = "." + os.fsdecode(path).lower().removesuffix(".gz").rpartition(".")[2]
    extension = _ALIASES.get(extension, extension)
    if extension in wanted or not os.path.exists(path) or os.path.isdir(path):
        return extension
    if extension in _PROBLEMS + _POLYTOPES:
        raise InputError(f"{name}: a {extension} file holds {redirect}")
    choices = f"{', '.join(wanted[:-1])} or {wanted[-1]}"
    raise InputError(f"{name}: the extension says which format a file has: rename it to end in {choices}")
