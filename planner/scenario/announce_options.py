"""The options of `planner announce`, checked. Rates are calls a second."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any

from planner.errors import BadValueError, wrong_type
from planner.scenario.arguments import Arguments
from planner.scenario.fields import UP_TO_A_DAY, Bounds
from planner.scenario.values import parse_duration, parse_number, quoted
from requirements_models.delays.announcer import USUAL_WINDOW
from requirements_models.delays.delay import RULES, USUAL_PENALTY, Rule
from shifts.calendar import WEEK


@dataclass(frozen=True)
class AnnounceOptions:
    ahead: int | None = None
    service_rate: float | None = None
    overtaking_rate: float = 0.0
    under_penalty: float = USUAL_PENALTY
    method: Rule | None = None
    window: float = USUAL_WINDOW
    priorities: tuple[tuple[str, ...], ...] | None = None


def announce_options(given: Mapping[str, object]) -> AnnounceOptions:
    """Read text as it is typed, or numbers in seconds and calls a second. None is not given."""
    if not isinstance(given.get("priorities"), str | Real | None):
        remedy = "Give them as text, first served first, as in 2,1,0."
        raise wrong_type("priorities", given["priorities"], remedy)
    arguments, values = Arguments(), {}
    for name, value in given.items():
        if name in _UNITS and isinstance(value, int | float):
            value = f"{value}{_UNITS[name]}"
        if value is not None:
            values[name] = arguments.one(name, value, _PARSERS[name])
    arguments.close()
    return AnnounceOptions(**values)  # type: ignore[arg-type]


def _rate(text: str) -> float:
    match = re.fullmatch(r"(.+?) *(?:calls *)?(?:/|per ) *(.+)", text.lower())
    if match is None:
        if re.fullmatch(r"0+(?:\.0*)?", text):
            return 0.0
        raise BadValueError(
            f"{quoted(text)} is not a rate.", "Write it as in 10/min, 600/h or 50/5min."
        )
    calls, unit = parse_number(match[1]), match[2]
    try:
        seconds = parse_duration(f"1{unit}" if unit.isalpha() else unit)
        # 0.07/s and 4.2/min must come out equal, or their difference would give a wait of ages.
        rate = Fraction(str(calls)) / Fraction(str(seconds))
    except (ValueError, ZeroDivisionError):
        raise BadValueError(
            f"{quoted(text)} has no length of time after its calls.",
            "Write it as in 10/min or 600/h.",
        ) from None
    if 0 < rate < 1 / WEEK:
        raise BadValueError(
            f"{quoted(text)} is under a call a week.", "Check the number and its unit."
        )
    return float(rate)


def _rule(text: str) -> str:
    if text.lower() not in RULES:
        raise BadValueError(f"{quoted(text)} is not a method.", f"Use one of {', '.join(RULES)}.")
    return text.lower()


def _priorities(text: str) -> tuple[tuple[str, ...], ...]:
    if text.lower() == "none":
        return ()
    order = tuple(tuple(map(str.strip, names.split("+"))) for names in text.split(","))
    if not all(map(all, order)):
        raise BadValueError(
            f"{quoted(text)} is not a list of priorities.",
            "Put the first served first, as in 2,1,0, and join equals as in 2,1+0.",
        )
    return order


_UNITS = {"service_rate": "/s", "overtaking_rate": "/s", "window": "s"}
_PARSERS: dict[str, Callable[[str], Any]] = {
    "ahead": Bounds(0, 1e6).count,
    "service_rate": _rate,
    "overtaking_rate": _rate,
    "under_penalty": Bounds(0.001, 1000).number,
    "method": _rule,
    "window": UP_TO_A_DAY.duration,
    "priorities": _priorities,
}
