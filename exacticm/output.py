"""Writes output files whole or not at all."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from exacticm.errors import InputError, excerpt


def require_writable(path: str, inputs: Iterable[str] = ()) -> None:
    """Raise InputError if the file cannot be written or is one of the `inputs`, before any work is wasted."""
    target = Path(os.path.realpath(path))
    try:
        if target.is_dir():
            cause = "it is a folder"
        elif not target.parent.is_dir():
            cause = "its folder does not exist"
        elif target.exists() and not target.is_file():
            cause = "it is not a regular file"
        elif target.exists() and any(os.path.exists(source) and target.samefile(source) for source in inputs):
            cause = "it is the input file"
        elif _is_read_only(target):
            cause = "it is read-only"
        elif not os.access(target.parent, os.W_OK):
            cause = "its folder is not writable"
        else:
            return
    except OSError as error:
        cause = str(error.strerror)
    raise InputError(f"cannot write {excerpt(path, 200)}: {cause}")


def output_path(path: object, argument: str, example: str, inputs: Iterable[str] = ()) -> str:
    """Return the full name of the file that a user's `argument` gives, or raise InputError if it cannot be written."""
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str) or not name or "\0" in name:
        given = repr(name[:40]) if isinstance(name, str) else type(path).__name__
        raise InputError(f'{argument} must be the name of a file, such as "{example}", not {given}')
    require_writable(name, inputs)
    # A user's function may change the working directory.
    return os.path.join(os.getcwd(), name)


def _is_read_only(target: Path) -> bool:
    """Say whether an existing file is protected against writing.

    Replacing a file needs no right to write to it, and the superuser has every right, so the mode is read too.
    """
    return target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222)


def _inherit(draft: Path, target: Path) -> None:
    if target.exists():
        old = target.stat()
        if hasattr(os, "chown"):
            with suppress(OSError):
                os.chown(draft, -1, old.st_gid)
                os.chown(draft, old.st_uid, -1)
        draft.chmod(stat.S_IMODE(old.st_mode))


def write_atomically(path: str, content: str | bytes) -> None:
    """Write a file whole or not at all. One that is replaced keeps its mode, and its owner where that is allowed."""
    require_writable(path)
    target = Path(path).resolve()
    draft = target.with_name(f".exacticm-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            _inherit(draft, target)
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {excerpt(path, 200)}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
