"""Matplotlib's settings, and figures as files. No global state is left changed."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

INK, FAINT = "#1f2933", "#9aa5b1"
BLUE, PALE_BLUE = "#1d5fa8", "#cfe2f6"
RED, GREEN, PURPLE = "#c8401e", "#12805c", "#7b4bb7"

_STYLE: dict[str, Any] = {
    # Names come from users' files, so a dollar sign in them is a dollar sign.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "exacticm",
    "font.size": 9,
    "text.color": INK,
    "axes.edgecolor": FAINT,
    "axes.labelcolor": INK,
    "axes.formatter.useoffset": False,
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
}


@contextmanager
def styled() -> Iterator[None]:
    """A figure must be both made and saved within this. The user's own matplotlibrc is set aside."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def as_file(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    figure.savefig(content, format=kind, dpi=150, metadata=undated, bbox_inches="tight", pad_inches=0.2)
    return content.getvalue()
