"""What the library raises and warns with when the fault is in its input."""

import sys
import warnings


class InputError(ValueError):
    """A ValueError for input that is malformed, not provably convex, or past a stated limit."""


class InputWarning(UserWarning):
    """The input may not mean what its author intends. The message says how it was read."""


class PlacedError(InputError):
    """An error in one field of a problem, which a file reader can turn into a line and a column.

    `place` is the path to the field, such as ("subject_to", 2), and `offset` counts characters into its text.
    """

    def __init__(self, cause: str, place: tuple[str | int, ...] = (), offset: int | None = None) -> None:
        super().__init__(cause, place, offset)
        self.cause, self.place, self.offset = cause, place, offset

    def __str__(self) -> str:
        path = "".join(f"[{key!r}]" if depth else str(key) for depth, key in enumerate(self.place))
        where = [path] if path else []
        if self.offset is not None:
            where.append(f"column {self.offset + 1}")
        return f"{', '.join(where)}: {self.cause}" if where else self.cause


def warn(message: str) -> None:
    """Issue an InputWarning at the line of the user's code that called into the package."""
    frame, level = sys._getframe(), 1
    inner = ("exacticm", "contextlib", "cvxpy")
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in inner:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def excerpt(text: str, length: int = 60) -> str:
    """Return the user's text as a message quotes it: on one line, without control characters, and short."""
    if len(text) > length:
        text = text[: length - 3] + "..."
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)


def suggestion(word: str, known: list[str]) -> str:
    """Return a remark that names the known word nearest to a misspelt one, or "" if none is near."""
    import difflib

    folded = {name.casefold(): name for name in known[:2000] if len(name) <= 100}
    nearest = difflib.get_close_matches(word.casefold()[:100], folded, n=1, cutoff=0.5)
    return f"; did you mean '{excerpt(folded[nearest[0]])}'?" if nearest else ""
