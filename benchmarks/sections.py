"""What is measured: the sections, their cells and their solvers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from benchmarks import folders
from benchmarks.families import generate
from benchmarks.problems import Case, File, Question


@dataclass(frozen=True)
class Cell:
    """`digits` is log10 of B, or 0 for a family without one. In a folder, `family` is a file's name and n is 0."""

    family: str
    n: int
    digits: int

    @property
    def side(self) -> int:
        return 10**self.digits

    def __str__(self) -> str:
        return self.family + (f", n={self.n}" if self.n else "") + (f", B=1e{self.digits}" if self.digits else "")


@dataclass(frozen=True)
class Section:
    """`limit` is in seconds of processor time, for one solve. Each solver first solves a tiny case of `easy`."""

    name: str
    title: str
    solvers: tuple[str, ...]
    cells: tuple[Cell, ...]
    limit: float = 2
    seeds: int = 5
    easy: str = "quadratic"
    folder: str = ""

    def case(self, cell: Cell, seed: int) -> Case:
        return _files(self.folder)[cell.family] if self.folder else generate(cell.family, cell.n, cell.side, seed)

    def warm_up(self) -> Question:
        if self.folder:
            return File(str(Path(__file__).with_name("warm-up.toml")), "")
        return generate(self.easy, 2, 10, 0).question


@cache
def _files(folder: str) -> dict[str, Case]:
    return folders.cases(Path(folder))


def folder_section(folder: Path) -> Section:
    folder = folder.resolve()
    cells = tuple(Cell(name, 0, 0) for name in _files(str(folder)))
    solvers = ("exacticm", "unchecked", "SCIP", "SCIP-exact")
    return Section(f"folder-{folder.name}", folder.name, solvers, cells, 10, 1, folder=str(folder))


def _grid(families: Sequence[str], dimensions: Sequence[int], *digits: int) -> tuple[Cell, ...]:
    return tuple(Cell(family, n, size) for family in families for size in digits for n in dimensions)


NAMED = ("centroid", "milp")
SCIP = ("SCIP", "SCIP-tight")
NORMALIZ = ("Normaliz", "Normaliz-signed", "Normaliz-descent")
_NONLINEAR = ("1-norm", "max-norm", "quartic", "boundary", "ellipsoid")
_KNAPSACKS = _grid(["infeasible knapsack", "feasible knapsack"], [5], 0)

_VALUES = ("smooth values", "kinked values", "centred smooth values", "centred kinked values")

_SECTIONS = (
    Section(
        "linear",
        "Integer linear programs",
        ("exacticm", "unchecked", "isl", "PPL", "z3", "HiGHS", *SCIP),
        _grid(["fat"], [2, 4, 6, 8], 6) + _grid(["skewed"], [2, 3, 4, 6], 6) + _KNAPSACKS,
        easy="fat",
    ),
    Section(
        "quadratic",
        "Convex quadratics",
        ("exacticm", "unchecked", "z3", *SCIP),
        _grid(["quadratic", "skewed quadratic"], [2, 3, 4, 5], 3, 9, 18),
    ),
    Section(
        "least-squares",
        "Dense integer least squares",
        ("exacticm", "unchecked", "SCIP", "fpylll"),
        _grid(["free", "boxed", "free 17-digit", "boxed 17-digit"], [10, 20, 30], 0),
        3,
        3,
        "free",
    ),
    Section(
        "nonlinear",
        "Other objectives, curved constraints and optima on the boundary",
        ("exacticm", "unchecked", "z3", *SCIP),
        _grid(_NONLINEAR, [2, 4], 3) + _grid(_NONLINEAR, [3], 9),
    ),
    Section(
        "exp-log",
        "Exponentials and logarithms",
        ("exacticm", "unchecked", "SCIP"),
        _grid(["exp", "log-sum-exp"], [2, 4, 6], 3) + _grid(["log"], [2, 4, 8], 3),
        3,
        3,
        "exp",
    ),
    Section(
        "mixed",
        "Mixed-integer programs",
        ("exacticm", "unchecked", "PPL", "z3", "HiGHS", *SCIP),
        _grid(["mixed fat"], [4, 8], 6) + _grid(["mixed quadratic"], [4, 8], 3),
        easy="mixed fat",
    ),
    Section(
        "volume",
        "Volume and centroid",
        ("exacticm", *NORMALIZ, "polymake"),
        _grid(["polytope"], [3, 4, 5, 6, 7], 3),
        5,
        3,
        "polytope",
    ),
    Section(
        "width", "Lattice width", ("exacticm", "polymake"), _grid(["hull", "skewed hull"], [3, 4, 5], 2), 3, 3, "hull"
    ),
    Section("paper", "The paper's methods as n grows", NAMED, _grid(["quadratic"], [4, 5, 6, 7], 6), 20, 3),
    Section(
        "calls",
        "Oracle calls of the paper's methods",
        NAMED,
        _grid(["quadratic"], [2, 3, 4], 9, 18) + _grid(["skewed quadratic", "scaled quadratic"], [2, 3, 4], 9),
        10,
        3,
    ),
    Section("digits", "Ten times the digits", NAMED, _grid(["quadratic"], [2, 3], 6, 60), 10, 3),
    Section(
        "oracles",
        "Oracles with poor directions, or none",
        NAMED,
        _grid(["forced plane", *_VALUES], [3], 9) + _grid(["flat line"], [2], 12),
        30,
        3,
    ),
    Section(
        "verify",
        "Verified runs",
        ("centroid", "centroid-verified", "milp", "milp-verified"),
        _grid(["quadratic"], [2, 3, 4], 6) + _grid(["1-norm", "ellipsoid"], [3], 6),
        10,
    ),
    Section(
        "dimensions",
        "Verified runs by dimension",
        ("centroid-verified", "milp-verified"),
        _grid(["quadratic"], [2, 3, 4, 5, 6, 7], 6),
        60,
        3,
    ),
    Section(
        "certificates",
        "Certificates",
        ("auto", "certify", "check"),
        _grid(["fat"], [4, 6], 6)
        + _grid(["skewed"], [3], 6)
        + _KNAPSACKS
        + _grid(["quadratic", "skewed quadratic"], [4], 9)
        + _grid(_NONLINEAR, [3], 6)
        + _grid(["mixed fat", "mixed quadratic"], [4], 6),
        5,
    ),
    Section(
        "reach",
        "How far each method reaches",
        ("auto", *NAMED),
        _grid(["fat", "quadratic", "ellipsoid"], [2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 30, 40], 6),
        3,
        3,
    ),
    Section("startup", "Start-up", ("command", "imports"), _grid(["quadratic"], [2], 1), 10, 9),
)
SECTIONS = {section.name: section for section in _SECTIONS}
