"""Numbers and formulas as the report and the table of a polytope's claims print them. A rounded number follows ≈."""

import re
from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exacticm.arithmetic.numbers import Number, brief, brief_vector, decade
from exacticm.audit.log import Entry
from exacticm.report.drawing.view import power_of_ten

FORMULAS = {
    "milp-1": "λ* = min {λ : c + λ(P − c) holds an integer point}",
    "milp-2": "λ* = max {λ : x + λ(P − P) ⊆ P for an integer x}",
    "observation-2": "ω = min {width of P along d : d integer, d ≠ 0}",
    "lemma-3": "a(n)·ωⁿ ≤ vol P",
    "observation-4": "max {h·(y − x*) : the true cut keeps y} ≤ κ",
    "lemma-5": "C/2 ≤ share that the moved cut removes",
    "lemma-5-sharp": "volume of the slab ≤ κ·Bⁿ⁻¹",
    "shifted-cut": "share for a point that is κ/w less deep ≤ share removed",
    "lemma-6": "((1 − λ)·n/(n + 1))ⁿ ≤ share of the smaller side",
    "observation-7": "ω ≤ Flt(n)/λ*",
    "observation-8": "λ* ≤ max {λ : x* + λ(P − P) ⊆ P}",
    "lemma-9": "2ⁿ⁻¹·(λ*)ⁿ ≤ share of the smaller side",
    "lemma-10": "ω ≤ n·Flt(n)/(1 − 2nλ*)",
    "lemma-10-sharp": "ω ≤ Flt(n)/(1 − (n + 1)λ*)",
    "volume-drop": "C/2 ≤ share removed",
    "value-cut": "share promised ≤ share removed",
    "slice-count": "slices ≤ ψ",
    "iteration-count": "cuts ≤ ⌈log(vol P)/−log(1 − C/2)⌉ + 1",
    "theorem-1": "calls ≤ T(n), where T(k) = most cuts + 1 + max(φ, ψ)·T(k − 1)",
}
_VARIANTS = (
    ("lemma-3", "Flt(n)", "ω ≤ Flt(n), as vol P < 1"),
    ("volume-drop", "C/2^n", "C/2ⁿ ≤ share removed"),
    ("value-cut", "16n", "ω ≤ 16n·Flt(n)/λ*"),
    ("slice-count", "φ", "slices ≤ φ"),
)
"""Some claims have a second form, which a word in the check's note gives away."""
_IDENTITIES = ("milp-1", "milp-2", "observation-2")


def formula(entry: Entry) -> str:
    """Return the formula that a check asserts, or an empty string if it has none to show."""
    check = entry.record
    if check.left is None and (check.claim not in _IDENTITIES or check.verdict == "not_applicable"):
        return ""
    variants = (text for claim, word, text in _VARIANTS if claim == check.claim and word in entry.note)
    return next(variants, FORMULAS.get(check.claim, ""))


def sides_text(entry: Entry) -> str:
    """Return the two sides of a check with the relation that was found between them, if it is an inequality."""
    check = entry.record
    if check.left is None or check.right is None:
        return ""
    return f"{short(check.left)} {'>' if check.verdict == 'violated' else '≤'} {short(check.right)}"


def closest(entries: Iterable[Entry]) -> Entry:
    """Return the check that was violated, or else the first that came closest to its bound."""
    order = ("not_applicable", "held", "violated")
    return max(entries, key=lambda entry: (order.index(entry.record.verdict), entry.ratio or 0))


def with_approx(text: str) -> str:
    """Return a message with ≈ for each ~ that marks a rounded number, since in print a ~ reads as a minus sign."""
    return re.sub(r"(?<![^\s(])~(?=-?\d++(?:[.e]|\b(?! =)))", "≈", text).replace("= ≈", "≈ ")


def long(value: mpq | Number) -> str:
    """Return a number as text: exact if it fits on a line, and otherwise 15 digits."""
    return with_approx(brief(value))


def long_vector(values: Iterable[mpq | Number]) -> str:
    return with_approx(brief_vector(values))


def short(value: mpq | Number) -> str:
    """Return a number as text: exact if that is short, and otherwise four digits after a ≈."""
    exact = mpq(value.numerator, value.denominator)
    if abs(exact.numerator) * exact.denominator < (10**12 if exact.denominator == 1 else 10**5):
        return str(exact).replace("-", "−")
    exponent = decade(exact)
    digits = round(abs(exact) / mpq(10) ** (exponent - 3))
    sign = "≈" * (digits * mpq(10) ** (exponent - 3) != abs(exact)) + "−" * (exact < 0)
    if -4 <= exponent < 6:
        return f"{sign}{float(digits * mpq(10) ** (exponent - 3)):g}"
    return f"{sign}{int(digits) / 1000:g}·{power_of_ten(exponent)}"


def stated(name: str, value: mpq | Number) -> str:
    """Return an equation such as λ = 1/2, or λ ≈ 0.3183 if the value is rounded."""
    return f"{name} = {short(value)}".replace("= ≈", "≈ ")


def short_vector(values: Sequence[mpq | Number]) -> str:
    return f"({', '.join(map(short, values))})"
