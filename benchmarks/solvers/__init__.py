"""The solvers, each behind an adapter that only its own process imports.

An adapter is `solve(question, clock, **options) -> Answer`. Under the clock it builds its model from the question's
integers and solves it. Reading the answer back is not timed.
"""

import shutil
import subprocess
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from pathlib import Path

from benchmarks.problems import File, Program, Question

ROOT = Path(__file__).resolve().parents[2]
BASELINE = "@baseline"
"""After the name of one of our solvers, it stands for the same solver in another checkout."""
Clock = Callable[[], AbstractContextManager[float]]
"""Times a block, and gives it the limit in seconds."""
EXACT_MODE = "set exact enable TRUE"


@dataclass(frozen=True)
class Solver:
    name: str
    package: str
    adapter: str
    options: dict[str, object] = field(default_factory=dict)
    accepts: Callable[[Program], bool] = lambda _: True
    extensions: tuple[str, ...] = ("",)

    def takes(self, question: Question) -> bool:
        if isinstance(question, File):
            return question.path.lower().removesuffix(".gz").endswith(self.extensions)
        return not isinstance(question, Program) or self.accepts(question)

    def command(self, baseline: Path | None = None) -> list[str]:
        if self.package == "polymake":
            return ["polymake", "--script", str(Path(__file__).with_name(self.adapter))]
        return [sys.executable, "-m", "benchmarks.worker", self.name, str(baseline if BASELINE in self.name else ROOT)]


@cache
def installed_version(package: str) -> str | None:
    if package in ("polymake", "scip") and not shutil.which(package):
        return None
    if package == "scip":
        banner = subprocess.run([package, "-c", EXACT_MODE, "-c", "quit"], capture_output=True, text=True).stdout
        return banner.split()[2] if "exact/enable = TRUE" in banner else None
    if package == "polymake":
        shown = subprocess.run([package, "--version"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        return shown.stdout.partition("\n")[0].rpartition(" ")[2]
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _is_linear(program: Program) -> bool:
    return program.is_linear


SOLVERS = {
    solver.name: solver
    for solver in (
        Solver("exacticm", "exacticm", "ours"),
        Solver("unchecked", "exacticm", "ours", {"check": False}),
        Solver("auto", "exacticm", "ours", {"method": "auto"}),
        Solver("centroid", "exacticm", "ours", {"method": "centroid"}),
        Solver("milp", "exacticm", "ours", {"method": "milp"}),
        Solver("centroid-verified", "exacticm", "ours", {"method": "centroid", "verify": True}),
        Solver("milp-verified", "exacticm", "ours", {"method": "milp", "verify": True}),
        Solver("certify", "exacticm", "ours", {"certificate": True}),
        Solver("check", "exacticm", "ours", {"certified": True}),
        Solver("command", "exacticm", "startup"),
        Solver("imports", "python-flint", "startup", {"imports": True}),
        Solver("isl", "islpy", "isl", accepts=lambda program: program.is_linear and not program.continuous),
        Solver("PPL", "passagemath-ppl", "ppl", accepts=_is_linear),
        # Asking for a better point never ends if a variable is continuous.
        Solver("z3", "z3-solver", "z3", accepts=lambda program: program.is_linear or not program.continuous),
        Solver("HiGHS", "highspy", "highs", accepts=_is_linear),
        Solver("SCIP", "pyscipopt", "scip"),
        Solver("SCIP-tight", "pyscipopt", "scip", {"feastol": 1e-9}),
        Solver("SCIP-exact", "scip", "exact_scip", extensions=(".mps", ".lp")),
        Solver("fpylll", "fpylll", "fplll", accepts=lambda program: program.low is None),
        Solver("Normaliz", "pynormaliz", "normaliz"),
        Solver("Normaliz-signed", "pynormaliz", "normaliz", {"algorithm": "SignedDec"}),
        Solver("Normaliz-descent", "pynormaliz", "normaliz", {"algorithm": "Descent"}),
        Solver("polymake", "polymake", "polymake.pl"),
    )
}
OURS = {name for name, solver in SOLVERS.items() if solver.package == "exacticm"}
PEERS = SOLVERS.keys() - OURS
SOLVERS |= {name + BASELINE: replace(SOLVERS[name], name=name + BASELINE) for name in SOLVERS if name in OURS}
