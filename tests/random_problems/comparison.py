"""Solves one case by every method, and compares each answer with the brute force."""

import traceback
from pathlib import Path

import exacticm as icm
from tests.random_problems.truth import Truth

METHODS = ("auto", "centroid", "milp")
VERDICTS = ("solved", "refused", "timed out", "wrong")


def runs(index):
    """The options of each solve. In every seventh case, one method also gives a certificate or is verified."""
    turns = [(method, "certificate") for method in METHODS] + [(method, "verify") for method in METHODS[1:]]
    chosen, extra = turns[index // 7 % len(turns)] if index % 7 == 0 else (None, None)
    return [{"method": method} | ({extra: True} if method == chosen else {}) for method in METHODS]


def compare(case, runs, seconds):
    """The verdict on a case, which is one of VERDICTS, and a line for each run that was wrong or timed out.

    A case is solved if some method answers it and none fails. InputError is a refusal, and any other error is wrong.
    """
    try:
        problem = icm.Problem(**case.arguments)
    except icm.InputError:
        return "refused", []
    except Exception as error:
        return "wrong", [f"Problem: {_described(error)}"]
    results, faults = [], []
    for options in runs:
        try:
            results.append((options, icm.solve(problem, time_limit=seconds, **options)))
        except icm.InputError:
            pass
        except Exception as error:
            faults.append(f"{options}: {_described(error)}")
    truth = Truth(case) if results else None
    for _, result in results:
        # One method's point may refute another's answer, even where it lies outside the points that were tried.
        if result.x:
            truth.consider(result.x)
    for options, result in results:
        if fault := truth.fault(result) or _fault_of_certificate(problem, result):
            faults.append(f"{options}: {result.status}, but {fault}")
    if faults:
        return "wrong", faults
    late = [f"{options}: timed out" for options, result in results if result.status == "time_limit"]
    return "timed out" if late else "solved" if results else "refused", late


def _fault_of_certificate(problem, result):
    if result.certificate is None:
        return None
    try:
        status = icm.check(problem, result.certificate).status
    except Exception as error:
        return f"its certificate fails with {_described(error)}"
    return None if status == result.status else f"its certificate proves '{status}'"


def _described(error):
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}: {error}"
