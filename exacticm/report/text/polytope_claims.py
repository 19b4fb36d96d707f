"""The claims on one polytope, as a mapping that shows itself as a table of each claim's two sides."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from exacticm.audit.checks import CLAIMS
from exacticm.audit.log import Entry
from exacticm.check_rows import Checks
from exacticm.report.markup import tag
from exacticm.report.text.symbols import closest, formula, sides_text
from exacticm.result import Claim

_HEAD = ("claim", "checks", "left ≤ right", "what it asserts")
_NOTE = """\
The sides are those of the check nearest to its bound. ≈ marks a rounded number.
n counts the coordinates, and ω is the lattice width of P. x* and λ* are the
optimal point and value of MILP-1 or MILP-2, and lemma-6 has λ = λ*. a(n) is the
least volume at width 1, and Flt(n) the most width with no integer point inside,
or bounds on these. docs/glossary.md defines every symbol."""
_LINE, _LEAST_ROOM = 80, 30


class PolytopeClaims(dict[str, Claim]):
    """The `Claim` for each claim that was reached, by its name. `checks` has the rows, as in a `Result`."""

    _entries: Sequence[Entry] = ()

    @staticmethod
    def of(claims: dict[str, Claim], entries: Sequence[Entry]) -> "PolytopeClaims":
        reached = PolytopeClaims({name: claim for name, claim in claims.items() if claim != Claim()})
        reached._entries = entries
        return reached

    @property
    def checks(self) -> Checks:
        return Checks("polytope", (entry.record for entry in self._entries))

    def _rows(self) -> Iterator[tuple[str, str, str, str]]:
        for name, claim in self.items():
            if not (entries := [entry for entry in self._entries if entry.record.claim == name]):
                continue
            entry = closest(entries)
            if entry.record.verdict == "not_applicable":
                yield name, "n/a", "", f"does not apply: {entry.note}"
                continue
            counts = f"{claim.held:,} held" + f", {claim.not_applicable:,} n/a" * bool(claim.not_applicable)
            is_attained = entry.record.left is not None and entry.record.left == entry.record.right
            says = formula(entry) if entry.record.left is not None else CLAIMS[name]
            yield name, "VIOLATED" if claim.violated else counts, sides_text(entry) + ", equal" * is_attained, says

    def __repr__(self) -> str:
        rows = [_HEAD, *self._rows()]
        widths = [max(len(row[j]) for row in rows) + 2 for j in range(3)]
        lines = []
        for *cells, says in rows:
            start = "".join(map(str.ljust, cells, widths))
            parts = textwrap.wrap(says, max(_LINE - len(start), _LEAST_ROOM), break_on_hyphens=False)
            lines.append(start + f"\n{' ' * (len(start) + 2)}".join(parts))
        return "\n".join([*lines, _NOTE])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        left = "text-align:left"
        head = tag("tr", *(tag("th", word, style=left) for word in _HEAD))
        rows = (tag("tr", *(tag("td", cell, style=left) for cell in row)) for row in self._rows())
        return str(tag("div", tag("table", head, *rows), tag("small", _NOTE)))
