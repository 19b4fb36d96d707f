"""Workers on this machine: one process for each, fed by a thread of its own.

A process pool would lose every pending instance when one process dies, and could not say which one killed it.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Self

from exacticm.arithmetic.numbers import Number, to_text
from exacticm.errors import InputError
from exacticm.sweep.instances import Instance
from exacticm.sweep.lines import SweepLine, decode, encode
from exacticm.sweep.trial import crashed

COMMAND = [sys.executable, "-P", "-m", "exacticm.sweep.worker"]
_ATTEMPTS = 3


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalWorkers:
    def __init__(self, count: int) -> None:
        self.window = 128 * count
        self._threads = ThreadPoolExecutor(count)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            self._closed = True
            for process in self._processes.values():
                process.kill()
        self._threads.shutdown()
        for thread in list(self._processes):
            self._retire(thread)

    def submit(self, instance: Instance, time_limit: Number) -> Callable[[], SweepLine]:
        return self._threads.submit(self._examine, instance, time_limit).result

    def _examine(self, instance: Instance, time_limit: Number) -> SweepLine:
        """Return an instance's line from this thread's worker process.

        A process may be killed from outside, so the instance is blamed only if new processes die of it too.
        """
        thread, started = threading.get_ident(), False
        for _ in range(_ATTEMPTS):
            started = thread in self._processes or self._start(thread)
            if started and (answer := self._exchange(thread, encode([instance, to_text(time_limit)]))):
                line: SweepLine = decode(answer)
                return line
            self._retire(thread)
        if not started:
            raise InputError("the worker processes cannot start: try fewer --workers")
        return crashed(instance)

    def _start(self, thread: int) -> bool:
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        with self._lock, suppress(OSError):
            if not self._closed:
                # In a process group of its own, a worker does not receive the terminal's Ctrl-C.
                self._processes[thread] = subprocess.Popen(
                    COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, start_new_session=True
                )
        return thread in self._processes and self._exchange(thread, b"") is not None

    def _exchange(self, thread: int, request: bytes) -> bytes | None:
        """Send a request to the thread's process and return the answer, or None if it dies before that is whole."""
        process = self._processes[thread]
        with suppress(OSError):
            if process.stdin and process.stdout:
                process.stdin.write(request)
                process.stdin.flush()
                if (answer := process.stdout.readline()).endswith(b"\n"):
                    return answer
        return None

    def _retire(self, thread: int) -> None:
        with self._lock:
            process = self._processes.pop(thread, None)
        if process:
            with suppress(OSError), process:
                process.kill()
