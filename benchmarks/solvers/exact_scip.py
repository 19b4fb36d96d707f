"""SCIP in its exact mode, which takes linear files. PySCIPOpt's wheel lacks that mode, so the program `scip` is run."""

import re
import subprocess
from fractions import Fraction

from benchmarks.problems import Answer, File
from benchmarks.solvers import EXACT_MODE, Clock

_STATUSES = {"optimal solution found": "optimal", "infeasible": "infeasible", "unbounded": "unbounded"}


def solve(question: File, clock: Clock) -> Answer:
    """The harness cannot end another process at its limit, so SCIP is given that limit in processor time."""
    if question.path.endswith(".toml"):
        return Answer("refused: the exact mode takes only linear files")
    with clock() as limit:
        commands = [EXACT_MODE, "set timing clocktype 1", f"set limits time {limit}", f'read "{question.path}"']
        arguments = [word for command in (*commands, "optimize", "quit") for word in ("-c", command)]
        output = subprocess.run(["scip", *arguments], capture_output=True, text=True, check=True).stdout
    status = re.search(r"SCIP Status *: .*\[(.*)\]", output)
    value = re.search(r"Exact Primal Bound *: ([-\d/]+)", output)
    word = status[1] if status else "no status"
    return Answer(_STATUSES.get(word, word), Fraction(value[1]) if value and word == "optimal solution found" else None)
