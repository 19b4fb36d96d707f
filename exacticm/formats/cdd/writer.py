"""Writes a polytope in the format of cdd and lrs, with exact numbers."""

import gzip
import os
from collections.abc import Sequence

from exacticm.arithmetic.numbers import Number, to_text
from exacticm.errors import InputError
from exacticm.formats.text import Path, file_name
from exacticm.geometry.polytope import Polytope
from exacticm.output import write_atomically


def write(polytope: Polytope, path: Path) -> None:
    """Write the inequalities to a .ine file or the vertices to a .ext file, whole or not at all."""
    shown, name, n = file_name(path), os.fsdecode(path), polytope.ambient_dimension
    plain = name.lower().removesuffix(".gz")
    if not plain.endswith((".ine", ".ext")):
        raise InputError(f"cannot write {shown}: the name must end in .ine for inequalities, or .ext for vertices")
    if n == 0:
        raise InputError(f"cannot write {shown}: the format has no polytopes in a space of dimension 0")
    if plain.endswith(".ext"):
        lines = ["V-representation", *_matrix([(1, *vertex) for vertex in polytope.vertices], n)]
    else:
        count = len(polytope.equations)
        linearity = [" ".join(map(str, ["linearity", count, *range(1, count + 1)]))] if count else []
        rows = [(b, *(-entry for entry in a)) for a, b in (*polytope.equations, *polytope.facets)]
        lines = ["H-representation", *linearity, *_matrix(rows, n)]
    content = "\n".join([*lines, ""]).encode()
    write_atomically(name, content if plain == name.lower() else gzip.compress(content, mtime=0))


def _matrix(rows: Sequence[Sequence[Number]], n: int) -> list[str]:
    return ["begin", f"{len(rows)} {n + 1} rational", *(" ".join(map(to_text, row)) for row in rows), "end"]
