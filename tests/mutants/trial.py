"""Runs one mutant on the cheapest problems that reach it, in a process of its own."""

import functools
import gc
import multiprocessing
import os
import resource
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from enum import Enum
from types import CodeType

import exacticm as icm
from tests.mutants import problems, texts
from tests.mutants.problems import Case
from tests.mutants.sites import PACKAGE, Site, loaded_functions

_MEMORY = 2**30
_SLOWDOWN, _GRACE = 1.5, 0.05
"""A mutant gets so many times the processor time of the traced run, which is the slower, and so many seconds."""
_CALLS = 10_000
"""The calls that a mutant's problems may make on average."""
_CACHED = type(functools.cache(int))


class Verdict(Enum):
    """The gravest comes first."""

    SILENT = "wrong, and called checked"
    UNPROVED = "wrong, but marked as not checked"
    VIOLATION = "stopped by a judge"
    CRASH = "stopped by another error"
    TIMEOUT = "out of time"
    HARMLESS = "right on every problem tried"
    UNREACHED = "reached by no problem"


def all_cases() -> list[Case]:
    return [case._replace(kind=kind.__name__) for kind in (*problems.KINDS, *texts.KINDS) for case in kind()]


def judge(case: Case) -> tuple[Verdict, str]:
    """Run a problem, and say how that ended."""
    try:
        result = case.run()
    except icm.ClaimViolated as violation:
        return Verdict.VIOLATION, violation.claim
    except Exception as error:
        if isinstance(error, icm.InputError) and not case.truth.is_convex:
            return Verdict.HARMLESS, ""
        is_judged = isinstance(error, RuntimeError) and "failed its check" in str(error)
        return Verdict.VIOLATION if is_judged else Verdict.CRASH, repr(error)[:300]
    try:
        fault = case.truth.fault(result)
    except (ArithmeticError, AttributeError, TypeError, ValueError) as error:
        fault = f"form ({error})"
    if not fault:
        return Verdict.HARMLESS, "" if result.checked else f"not checked: {result.message}"
    return Verdict.SILENT if result.checked else Verdict.UNPROVED, f"wrong {fault}: {result!r}"[:400]


class Bench:
    """Knows which problems reach each site. They are ranked by their calls, which unlike times are reproducible."""

    def __init__(self, cases: list[Case], sites: list[Site]) -> None:
        self._seconds, self._reaching, self._calls = {}, defaultdict(list), {}
        wanted = defaultdict(set)
        for site in sites:
            wanted[str(site.path)].add(site.old.lineno)
        for case in cases:
            _ = case.truth.optimum  # It is worked out once, and off the clock.
            start = time.process_time()
            (verdict, detail), lines, self._calls[case.name] = _traced(case, wanted)
            self._seconds[case.name] = time.process_time() - start
            if verdict is not Verdict.HARMLESS or detail:
                raise RuntimeError(f"with no fault planted, '{case.name}' ends as {verdict.name}: {detail}")
            for line in lines:
                self._reaching[line].append(case)
        for reaching in self._reaching.values():
            reaching.sort(key=lambda case: self._calls[case.name])
        # If the command line has run in this process, it has hidden from the collector what was loaded by then.
        gc.unfreeze()
        # A value that was cached before the fault was planted would hide it.
        for each in gc.get_objects():
            if type(each) is _CACHED and each.__module__.startswith(PACKAGE.name):
                each.cache_clear()
        self._functions = loaded_functions()

    def problems(self, site: Site, most: int) -> list[Case]:
        """The cheapest plain run and the cheapest verified one, then the cheapest of each kind, then of each problem.

        Beyond the first two, they are taken only while their calls stay within an allowance.
        """

        def groups(case: Case) -> tuple[object, ...]:
            return case.is_verified, (case.kind, case.is_verified), id(case.truth)

        reaching = self._reaching[str(site.path), site.old.lineno]
        leads = {group: case for case in reversed(reaching) for group in groups(case)}
        ranked = sorted(reaching, key=lambda case: [leads[group] is not case for group in groups(case)])
        chosen, calls = [], 0
        for case in ranked:
            if len(chosen) < 2 or calls + self._calls[case.name] <= most * _CALLS:
                chosen.append(case)
                calls += self._calls[case.name]
        return chosen[:most]

    def try_out(self, site: Site, most: int) -> tuple[Verdict, str]:
        """The gravest verdict on at most so many problems, and what happened on which of them."""
        if not (cases := self.problems(site, most)):
            return Verdict.UNREACHED, ""
        reader, writer = os.pipe()
        if not (child := os.fork()):
            try:
                self._as_mutant(site, cases, lambda line: os.write(writer, f"{' '.join(line.split())}\n".encode()))
            finally:
                os._exit(0)
        os.close(writer)
        with open(reader, encoding="utf-8") as pipe:
            lines = [line.rstrip().partition(" ") for line in pipe]
        ending = -os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if not (lines or ending) or any(name not in Verdict.__members__ for name, _, _ in lines):
            raise RuntimeError(f"the tool could not try {site}: {lines}")
        found = [(Verdict[name], detail) for name, _, detail in lines]
        if ending:
            is_late = ending in (signal.SIGPROF, signal.SIGALRM)
            found.append((Verdict.TIMEOUT if is_late else Verdict.CRASH, f"signal {ending}"))
        return min(found, key=lambda each: list(Verdict).index(each[0]))

    def try_all(self, sites: list[Site], most: int, workers: int) -> Iterator[tuple[Verdict, str]]:
        """Yield each site's verdict in turn. The workers are forks of this process, so they start warm."""
        _inherited["trial"] = lambda index: self.try_out(sites[index], most)
        with multiprocessing.get_context("fork").Pool(workers) as pool:
            yield from pool.imap(_inherited_trial, range(len(sites)))

    def _as_mutant(self, site: Site, cases: list[Case], tell: Callable[[str], object]) -> None:
        """A problem that stops the mutant does not end the trial, since the next may let it through."""
        gc.disable()
        try:
            site.plant(self._functions)
        except Exception as error:
            tell(f"- {error!r}")
            return
        for stream in (1, 2):  # GMP and FLINT print before they abort.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
        for case in cases:
            signal.setitimer(signal.ITIMER_PROF, _GRACE + _SLOWDOWN * self._seconds[case.name])
            signal.alarm(60)
            verdict, detail = judge(case)
            tell(f"{verdict.name} {case.name}: {detail}")


_inherited: dict[str, Callable[[int], tuple[Verdict, str]]] = {}


def _inherited_trial(index: int) -> tuple[Verdict, str]:
    """A pool can send only a plain function to its workers."""
    return _inherited["trial"](index)


def _traced(case: Case, wanted: dict[str, set[int]]) -> tuple[tuple[Verdict, str], set[tuple[str, int]], int]:
    """A run's verdict, the wanted lines of each file that it executes, and its calls within the package."""
    lines, calls, package, earlier = set(), 0, str(PACKAGE), sys.gettrace()
    unseen: dict[CodeType, set[int]] = {}

    def on_line(frame, event, argument):
        if frame.f_lineno in (missing := unseen[frame.f_code]):
            missing.remove(frame.f_lineno)
            lines.add((frame.f_code.co_filename, frame.f_lineno))
        frame.f_trace_lines = bool(missing)
        return on_line

    def on_call(frame, event, argument):
        nonlocal calls
        code = frame.f_code
        calls += code.co_filename.startswith(package)
        if code.co_filename not in wanted:
            return None
        if code not in unseen:
            unseen[code] = wanted[code.co_filename] & {line for _, _, line in code.co_lines()}
        return on_line if unseen[code] else None

    sys.settrace(on_call)
    try:
        verdict = judge(case)
    finally:
        sys.settrace(earlier)
    return verdict, lines, calls
