"""What determines the lines of a sweep. The count and the workers do not."""

from dataclasses import dataclass
from typing import Any

from exacticm import limits
from exacticm.arithmetic.numbers import Number, brief, integer, public, rational, to_text
from exacticm.errors import InputError
from exacticm.sweep.instances import GENERATOR

_MOST_DIGITS = 300


@dataclass(frozen=True)
class Settings:
    """The settings that a sweep file records. `time_limit` is in seconds of processor time, for each instance."""

    dim: tuple[int, ...] = (2, 3)
    bound: tuple[int, ...] = (1000, 10**9)
    seed: int = 0
    time_limit: Number = 60
    generator: int = GENERATOR

    def as_json(self) -> dict[str, Any]:
        texts = {"dim": list(self.dim), "bound": list(map(to_text, self.bound)), "time_limit": to_text(self.time_limit)}
        return vars(self) | texts


def read_choices(dim: object, bound: object, seed: object, time_limit: object) -> dict[str, Any]:
    """Check the values that are given, and return them as fields of Settings. A list may be text with commas."""
    choices: dict[str, Any] = {}
    if dim is not None:
        choices["dim"] = _integers(dim, "--dim", limits.POLYTOPE_DIMENSION, str(limits.POLYTOPE_DIMENSION))
    if bound is not None:
        choices["bound"] = _integers(bound, "--bound", 10**_MOST_DIGITS, f"10^{_MOST_DIGITS}")
    if seed is not None:
        choices["seed"] = integer(seed, "--seed")
        # Many JSON readers round larger integers.
        if not 0 <= choices["seed"] < 2**53:
            raise InputError(f"--seed must be at least 0 and below 2^53, not {brief(choices['seed'])}")
    if time_limit is not None:
        choices["time_limit"] = public(rational(time_limit, "--time-limit"))
        if choices["time_limit"] <= 0:
            raise InputError(f"--time-limit must be above 0, not {brief(choices['time_limit'])}")
    return choices


def _integers(given: object, option: str, most: int, most_text: str) -> tuple[int, ...]:
    entries = given if isinstance(given, list) and given else str(given).split(",")
    values = sorted({integer(entry, option) for entry in entries})
    for value in values:
        if not 1 <= value <= most:
            hint = "; commas separate values, so write 1000 or 10^3" if "000" in entries else ""
            raise InputError(f"{option} must be from 1 to {most_text}, not {brief(value)}{hint}")
    return tuple(values)


def as_options(settings: Settings, names: list[str]) -> str:
    """Return the named settings as they are typed on the command line."""
    values = {name: settings.as_json()[name] for name in names}
    texts = {name: ",".join(map(str, v)) if isinstance(v, list) else v for name, v in values.items()}
    return " ".join(f"--{name.replace('_', '-')} {text}" for name, text in texts.items())
