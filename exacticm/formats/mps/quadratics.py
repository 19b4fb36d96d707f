"""The quadratic sections of an MPS file. Each gives a symmetric Q, whole or by one triangle."""

from gmpy2 import mpq

from exacticm.arithmetic.numbers import HALF, ONE, ZERO
from exacticm.formats.draft import Draft, Row
from exacticm.formats.mps.records import Field, Record

QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")


class QuadraticSection:
    """The entries of the matrix Q that one quadratic section gives, by pairs of column names."""

    def __init__(self, draft: Draft, header: Record) -> None:
        self.draft, self.source, self.header = draft, draft.source, header
        self.entries: dict[tuple[str, str], mpq] = {}
        self._offsets: dict[tuple[str, str], int] = {}

    def enter(self, pair: tuple[str, str], number: Field) -> None:
        # SCIP writes a square as two halves.
        if pair in self.entries and self.header.header != "QCMATRIX":
            raise self.source.error(number.start, "this entry of the matrix is given twice")
        self.entries[pair] = self.draft.total(self.entries.get(pair, ZERO), self.source.number(*number), number.start)
        self._offsets[pair] = number.start

    def add_to(self, row: Row) -> None:
        """Add the quadratic form to a row: x'Qx for QCMATRIX, and half of that for the other sections."""
        section, _, start = self.header
        if section == "QCMATRIX" and row is self.draft.objective:
            raise self.source.error(start, "QCMATRIX is for constraints: give the objective a QMATRIX")
        if section == "QSECTION" and row is not self.draft.objective:
            self.source.note(section, start, "QSECTION adds half of x'Qx to its row, unlike QCMATRIX")
        whole, factor = section.endswith("MATRIX"), ONE if section == "QCMATRIX" else HALF
        for (x, y), value in self.entries.items():
            if x != y and value and self.entries.get((y, x), ZERO) != (value if whole else ZERO):
                cause = "is not symmetric" if whole else "gives one triangle, and this entry is in both"
                other = "use QUADOBJ or QSECTION for one triangle" if whole else "QMATRIX takes both"
                raise self.source.error(self._offsets[x, y], f"{section} {cause}; {other}")
            self.draft.add(row, (x, y), factor * value * (1 if whole or x == y else 2), start)
