"""Plain SVG: a frame with ticks, and marks in it. A mark's kind is its class in page.css, and its entry in the key."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from exacticm.report.markup import Markup, joined, tag

Spot = tuple[float, float]
Ticks = Iterable[tuple[float, str]]
"""Each is a share of its side of the frame, with a label."""

_LEFT, _RIGHT, _TOP, _BOTTOM = 84, 36, 12, 36


def round_numbers(low: float, high: float, *, whole: bool) -> Iterator[tuple[float, float]]:
    """Yield up to six round numbers for ticks, each after its share of the way from `low` to `high`."""
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = max(next(power * m for m in (1, 2, 5, 10) if 6 * power * m > high - low), whole)
    for count in range(math.ceil(low / step), math.floor(high / step) + 1):
        yield (count * step - low) / (high - low), count * step


class Sketch:
    """An SVG picture of the unit square, with the origin at the bottom left. What lies outside it is cut off.

    `styles` gives the CSS for each kind of mark, for a picture that is shown without page.css.
    """

    def __init__(self, width: int, height: int, styles: Mapping[str, str] | None = None) -> None:
        self.width, self.height, self._styles = width, height, styles or {}
        self.key: dict[str, str] = {}
        self._marks: list[Markup] = []

    def _at(self, spot: Spot) -> str:
        return f"{round(spot[0] * self.width)} {round((1 - spot[1]) * self.height)}"

    def _styled(self, name: str, kind: str, *children: str, **attributes: object) -> Markup:
        return tag(name, *children, class_=kind, style=self._styles.get(kind), **attributes)

    def _path(self, kind: str, meaning: str, parts: Iterable[str], dashes: str | None = None) -> None:
        if data := "".join(dict.fromkeys(parts)):
            self._marks.append(self._styled("path", kind, d=data, stroke_dasharray=dashes))
            if meaning:
                self.key[kind] = meaning

    def area(self, kind: str, meaning: str, *polygons: Sequence[Spot]) -> None:
        self._path(kind, meaning, (f"M{' '.join(map(self._at, spots))}Z" for spots in polygons if spots))

    def lines(self, kind: str, meaning: str, *lines: Sequence[Spot]) -> None:
        self._path(kind, meaning, (f"M{' '.join(map(self._at, spots))}h0" for spots in lines if spots))

    def dots(self, kind: str, meaning: str, spots: Iterable[Spot]) -> None:
        """Draw a dot at each spot, as a stroke of length 0 with round ends."""
        self.lines(f"dot {kind}", meaning, *([spot] for spot in spots if all(0 <= t <= 1 for t in spot)))

    def rows(self, kind: str, meaning: str, spots: Iterable[Spot], pitch: float) -> None:
        """Draw dots that lie `pitch` apart in unbroken rows. Each row is one dashed stroke, to save space."""
        rows: dict[float, list[float]] = {}
        for x, y in spots:
            rows.setdefault(y, []).append(x)
        strokes = (f"M{self._at((min(xs), y))}H{round((max(xs) + pitch / 2) * self.width)}" for y, xs in rows.items())
        self._path(f"dot {kind}", meaning, strokes, f"0 {min(pitch, 9) * self.width:.2f}")

    def svg(self, description: str, across: Ticks, up: Ticks) -> Markup:
        width, height = self.width, self.height
        xs = [(round(share * width), label) for share, label in across]
        ys = [(round((1 - share) * height), label) for share, label in up]
        ticks = "".join([*(f"M{x} {height}v7" for x, _ in xs), *(f"M0 {y}h-7" for y, _ in ys)])
        return tag(
            "svg",
            tag("svg", *self._marks, width=width, height=height),
            self._styled("path", "frame", d=f"M0 0H{width}V{height}H0Z{ticks}"),
            self._styled("g", "across", *(tag("text", label, x=x, y=height + 29) for x, label in xs)),
            self._styled("g", "up", *(tag("text", label, x=-12, y=y + 7) for y, label in ys)),
            viewBox=f"{-_LEFT} {-_TOP} {width + _LEFT + _RIGHT} {height + _TOP + _BOTTOM}",
            role="img",
            aria_label=description,
        )

    def legend(self) -> Markup:
        entries = (tag("span", tag("i", class_=kind), meaning) for kind, meaning in self.key.items())
        return tag("p", joined(entries), class_="key")
