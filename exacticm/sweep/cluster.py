"""Workers on a Dask cluster, whose scheduler runs a lost worker's instances again elsewhere."""

import logging
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any, Self

import distributed
from distributed.comm.addressing import get_address_host_port

import exacticm
from exacticm.arithmetic.numbers import Number
from exacticm.errors import InputError, excerpt
from exacticm.sweep.instances import Instance
from exacticm.sweep.lines import SweepLine
from exacticm.sweep.trial import crashed, examine

CONNECT_SECONDS = 10


def examine_as(version: str, instance: Instance, time_limit: Number) -> SweepLine:
    if version != exacticm.__version__:
        raise InputError(f"a worker has exacticm {exacticm.__version__}, and this is {version}")
    return examine(instance, time_limit)


class ClusterWorkers:
    def __init__(self, address: str) -> None:
        self._address = excerpt(address, 200)
        connect: Any = distributed.Client
        try:
            # A Client that fails on a malformed address hangs when it is collected.
            get_address_host_port(address)
            self._client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
            self.threads: int = sum(self._client.nthreads().values())
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at '{self._address}': {_cause(error)}") from None
        self.window = max(512, 64 * self.threads)

    def __enter__(self) -> Self:
        # Dask logs a traceback for each connection that it loses, and `_broken` says the same in a line.
        self._muted = logging.root.manager.disable
        logging.disable()
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._client.close()
        finally:
            logging.disable(self._muted)

    def submit(self, instance: Instance, time_limit: Number) -> Callable[[], SweepLine]:
        return partial(self._wait, self._start(instance, time_limit), instance, time_limit, again=True)

    def _start(self, instance: Instance, time_limit: Number) -> Any:
        # Bound beforehand, the arguments are not searched for Dask's own tasks and keys.
        work = partial(examine_as, exacticm.__version__, instance, time_limit)
        try:
            return self._client.submit(work, pure=False, priority=-instance["index"])
        except Exception as error:
            raise self._broken(error) from None

    def _wait(self, future: Any, instance: Instance, time_limit: Number, *, again: bool) -> SweepLine:
        try:
            line: SweepLine = future.result()
        except distributed.KilledWorker:
            # Dask also blames the instances that were queued on a worker when it died.
            if again:
                return self._wait(self._start(instance, time_limit), instance, time_limit, again=False)
            return crashed(instance)
        except Exception as error:
            raise self._broken(error) from None
        return line

    def _broken(self, error: BaseException) -> InputError:
        """Return the error for a failure of the cluster. `examine` raises nothing, so no instance is to blame."""
        if isinstance(error, CancelledError) or self._client.status != "running":
            cause = "the connection to its scheduler was lost"
        else:
            cause = f"{_cause(error)}. Its scheduler and workers need exacticm {exacticm.__version__}"
        return InputError(
            f"the cluster at '{self._address}' failed: {cause}. The same command goes on from the last line written"
        )


def _cause(error: BaseException) -> str:
    return excerpt(str(error) or type(error).__name__, 300).rstrip(".")
