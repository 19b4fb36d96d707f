"""The totals of a sweep and each claim's tightest case, in memory that does not grow with the sweep."""

import shlex
from collections import Counter
from dataclasses import dataclass
from typing import Any

from exacticm.arithmetic.numbers import Number, from_text, public, to_text
from exacticm.audit.checks import CLAIMS
from exacticm.sweep.lines import OUTCOMES, SweepLine
from exacticm.sweep.settings import Settings

LISTED = 10
"""The summary names this many instances of each outcome other than "held"."""


@dataclass
class ClaimTotal:
    """The checks of one claim, summed over a sweep.

    `instance` and `method` are the first run that came as close as `tightest`, and likewise for `closest`.
    """

    held: int = 0
    violated: int = 0
    not_applicable: int = 0
    tightest: Number | None = None
    instance: int | None = None
    method: str | None = None
    closest: Number | None = None
    closest_instance: int | None = None
    closest_method: str | None = None


class Summary:
    def __init__(self, path: str) -> None:
        self.path = path
        self.outcomes = dict.fromkeys(OUTCOMES, 0)
        self.inexact = 0
        self.work: Counter[str] = Counter(runs=0, oracle_calls=0, cuts=0, milp_calls=0)
        self.claims = {name: ClaimTotal() for name in CLAIMS}
        self.troubles: list[tuple[int, str, str]] = []

    @property
    def instances(self) -> int:
        return sum(self.outcomes.values())

    @property
    def is_clean(self) -> bool:
        return not self.outcomes["violated"] and not self.outcomes["error"]

    def add(self, line: SweepLine) -> None:
        outcome = line["outcome"]
        self.outcomes[outcome] += 1
        self.inexact += line["noise"] is not None
        if outcome != "held" and self.outcomes[outcome] <= LISTED:
            self.troubles.append((line["index"], outcome, line["message"]))
        for method, run in sorted(line["runs"].items()):
            self.work.update(
                runs=1, oracle_calls=run["oracle_calls"], cuts=run["cuts"], milp_calls=run.get("milp_calls", 0)
            )
            for name, (held, violated, not_applicable, tightest) in run["claims"].items():
                total = self.claims.setdefault(name, ClaimTotal())
                total.held += held
                total.violated += violated
                total.not_applicable += not_applicable
                ratio = None if tightest is None else public(from_text(tightest))
                if ratio is not None and (total.tightest is None or ratio > total.tightest):
                    total.tightest, total.instance, total.method = ratio, line["index"], method
            for name, text in run.get("closest", {}).items():
                total, near = self.claims.setdefault(name, ClaimTotal()), public(from_text(text))
                if total.closest is None or near > total.closest:
                    total.closest, total.closest_instance, total.closest_method = near, line["index"], method

    def replay(self, index: int | None, *options: str) -> str:
        path = f"./{self.path}" if self.path.startswith("-") else self.path
        return shlex.join(["exacticm", "verify", path, "--instance", str(index), *options])

    def as_json(self, settings: Settings) -> dict[str, Any]:
        claims = {name: vars(total) | {"replay": None, "closest_replay": None} for name, total in self.claims.items()}
        for name, total in self.claims.items():
            if total.tightest is not None:
                replay = self.replay(total.instance, "--method", str(total.method))
                claims[name] |= {"tightest": to_text(total.tightest), "replay": replay}
            if total.closest is not None:
                replay = self.replay(total.closest_instance, "--method", str(total.closest_method))
                claims[name] |= {"closest": to_text(total.closest), "closest_replay": replay}
        limit = {"slow": ["--time-limit", to_text(settings.time_limit)]}
        troubles = [
            {"instance": i, "outcome": outcome, "message": message, "replay": self.replay(i, *limit.get(outcome, []))}
            for i, outcome, message in self.troubles
        ]
        totals = {"instances": self.instances, "inexact": self.inexact, "outcomes": self.outcomes, **self.work}
        return {"settings": settings.as_json(), **totals, "claims": claims, "troubles": troubles}
