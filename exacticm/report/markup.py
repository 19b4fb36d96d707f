"""HTML and SVG in which all text is escaped, because it can only get in through `tag`."""

from collections.abc import Iterable
from html import escape


class Markup(str):
    """Text that is already HTML."""


def joined(children: Iterable[str]) -> Markup:
    """Return the children as one piece of markup, escaping those that are plain text."""
    return Markup("".join(child if isinstance(child, Markup) else _escaped(child) for child in children))


def tag(name: str, /, *children: str, **attributes: object) -> Markup:
    """Return an element with the given children and attributes.

    `class_` is written class, and `aria_label` aria-label. An attribute that is None is left out.
    """
    opening = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{opening}>{'' if name in ('input', 'meta') else f'{joined(children)}</{name}>'}")


def _escaped(text: str) -> str:
    """Escape text for HTML. Lone surrogates, which a file's name may hold, are spelled out with backslashes."""
    return escape(text.encode(errors="backslashreplace").decode())
