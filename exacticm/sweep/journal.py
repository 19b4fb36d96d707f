"""The sweep file on disk: read in one pass, written by one sweep at a time, and only ever added to."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any

from exacticm import limits
from exacticm.errors import InputError
from exacticm.formats.text import file_name
from exacticm.sweep import lines
from exacticm.sweep.instances import GENERATOR
from exacticm.sweep.lines import SweepLine
from exacticm.sweep.settings import Settings, as_options


class _Reader:
    """Reads a sweep file line by line.

    `end` is the offset after the last sound line, and `ended` says whether that line has its line feed.
    """

    def __init__(self, file: IO[bytes], path: str) -> None:
        self.file, self.name = file, file_name(path)
        self.number, self.end, self.ended = 0, 0, True
        self._texts = self._nonblank()

    def _nonblank(self) -> Iterator[bytes]:
        while text := self.file.readline(limits.FILE_BYTES):
            self.number += 1
            if text.strip():
                yield text

    def _parsed(self, read: Callable[[bytes], Any], text: bytes) -> Any:
        try:
            value = read(text)
        except InputError as error:
            raise self.fault(str(error)) from None
        self.end, self.ended = self.file.tell(), text.endswith(b"\n")
        return value

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.name}:{max(self.number, 1)}: {cause}")

    def settings(self) -> Settings:
        found: Settings = self._parsed(lines.read_header, next(self._texts, b""))
        return found

    def __iter__(self) -> Iterator[SweepLine]:
        for index, text in enumerate(self._texts):
            if not _is_torn(text, index):
                yield self._parsed(lines.read_line, text)


def _is_torn(text: bytes, index: int) -> bool:
    """Say whether the text is what an interrupted write of the instance's line leaves. A power cut may add zeros."""
    if text.endswith(b"\n") or len(text) == limits.FILE_BYTES or lines.decode(text) is not None:
        return False
    opening = lines.opening(index)
    return opening.startswith(text.rstrip(b"\0")[: len(opening)])


@contextmanager
def _failing_as_input(action: str, path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {action} {file_name(path)}: {error.strerror}") from None


def find_line(path: str, index: int) -> SweepLine:
    """Return the line of one instance. It takes no lock, so an instance can be replayed while its sweep goes on."""
    with _failing_as_input("read", path), open(path, "rb") as file:
        reader = _Reader(file, path)
        reader.settings()
        for line in reader:
            if line["index"] == index:
                return line
    raise InputError(f"{reader.name} has no instance {index}")


class Journal:
    """A sweep file that holds the instances 0 to `done` - 1. Nothing is changed before `append`."""

    def __init__(self, file: IO[bytes], path: str, choices: dict[str, Any], each: Callable[[SweepLine], None]) -> None:
        self._file, self._path = file, path
        self.settings, self.done = Settings(**choices), 0
        self._end, self._prefix = 0, lines.header(self.settings)
        file.seek(0)
        start = file.read(len(self._prefix))
        if len(start) < len(self._prefix) and self._prefix.startswith(start):
            return
        file.seek(0)
        reader = _Reader(file, path)
        self.settings = reader.settings()
        _require_same(self.settings, choices, reader.name)
        for line in reader:
            if line["index"] != self.done:
                raise reader.fault(f"expected instance {self.done}: lines have been removed, repeated or reordered")
            self.done += 1
            each(line)
        self._end, self._prefix = reader.end, b"" if reader.ended else b"\n"

    def require_extendable(self) -> None:
        if self.settings.generator != GENERATOR:
            raise InputError(
                f"{file_name(self._path)} was made by a version of exacticm that draws other instances: it still "
                f"replays, and --count {self.done} sums it up, but more instances need another --out"
            )

    def append(self, line: SweepLine) -> None:
        """Add a line, after dropping a torn one. The write is unbuffered, so a kill loses no counted line."""
        rest = self._prefix + lines.encode(line)
        end = self._end + len(rest)
        with _failing_as_input("write", self._path):
            os.truncate(self._file.fileno(), self._end)
            while rest:
                rest = rest[os.write(self._file.fileno(), rest) :]
        self._end, self._prefix, self.done = end, b"", self.done + 1


def _require_same(stored: Settings, choices: dict[str, Any], name: str) -> None:
    if differing := [key for key, value in choices.items() if getattr(stored, key) != value]:
        theirs, ours = (as_options(settings, differing) for settings in (stored, replace(stored, **choices)))
        raise InputError(f"{name} holds a sweep with {theirs}, not {ours}: use its settings, or another --out")


@contextmanager
def open_journal(path: str, choices: dict[str, Any], each: Callable[[SweepLine], None]) -> Iterator[Journal]:
    """Open and lock a sweep file for appending, and call `each` with the lines that are already there.

    A setting that is not among the `choices` is taken from the file.
    """
    with _failing_as_input("write", path):
        file = open(path, "a+b")  # noqa: SIM115
    with file:
        with _failing_as_input("read", path):
            _lock(file, path)
            journal = Journal(file, path, choices, each)
        yield journal


def read_journal(path: str, choices: dict[str, Any], each: Callable[[SweepLine], None]) -> Settings:
    """Call `each` with the lines of a sweep file, and return its settings.

    The file is neither created nor locked, so another sweep may be writing to it.
    """
    with _failing_as_input("read", path), open(path, "rb") as file:
        return Journal(file, path, choices, each).settings


def _lock(file: IO[bytes], path: str) -> None:
    """Lock the file against other sweeps. The system releases the lock when the process ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            # Windows keeps readers out of a locked range, so the range lies beyond any real end.
            file.seek(2**31 - 2)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(f"another sweep is writing to {file_name(path)}: wait for it, or use another --out") from None
