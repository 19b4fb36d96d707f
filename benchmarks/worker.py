"""The process in which one Python solver runs: `python -m benchmarks.worker SOLVER CHECKOUT`.

A line of JSON brings a question and its `limit`. Two lines go back: the processor's seconds, and the answer. At the
limit the system ends the process with SIGVTALRM, which also stops a solver that is deep inside compiled code.
"""

import gc
import json
import os
import resource
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial
from importlib import import_module

from benchmarks.problems import Answer, question_from_json
from benchmarks.solvers import SOLVERS


def _processor_time() -> float:
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def empty_caches() -> None:
    """So that exacticm gains nothing from having met a question before."""
    for name, module in list(sys.modules.items()):
        if name.startswith("exacticm."):
            for value in vars(module).values():
                if hasattr(value, "cache_clear"):
                    value.cache_clear()


def serve(name: str, checkout: str) -> None:
    solver = SOLVERS[name]
    sys.path.insert(0, checkout)
    solve = import_module(f"benchmarks.solvers.{solver.adapter}").solve
    # Some peers print from C, which would garble the replies.
    channel = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)

    def send(message: object) -> None:
        print(json.dumps(message, default=str), file=channel, flush=True)

    @contextmanager
    def clock(limit: float) -> Iterator[float]:
        empty_caches()
        gc.collect()
        # PPL takes the signal of the profiling timer for itself.
        signal.setitimer(signal.ITIMER_VIRTUAL, limit)
        start = _processor_time()
        try:
            yield limit
        finally:
            seconds = _processor_time() - start
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            send(seconds)

    for line in sys.stdin:
        fields = json.loads(line)
        limit = fields.pop("limit")
        try:
            answer = solve(question_from_json(fields), partial(clock, limit), **solver.options)
        except Exception as error:
            answer = Answer(f"{type(error).__name__}: {error}"[:200])
        send(asdict(answer))


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    serve(*sys.argv[1:])
