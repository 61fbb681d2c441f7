"""The options of `planner staff`, checked. Durations are in seconds and shares are fractions."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any, Literal, NamedTuple

import pandas as pd

from planner.errors import BadValueError, InputError
from planner.scenario.fields import (
    HEAD_COUNT,
    SHARE,
    UP_TO_A_DAY,
    Bounds,
    parse_definition,
    parse_method,
)
from planner.scenario.source import is_several, kind_of, option_issues
from planner.scenario.values import (
    parse_duration,
    parse_number,
    parse_percentage,
    parse_wait,
    quoted,
    range_ends,
)
from requirements_models.patience import FixedPatience, Patience, SampledPatience, UniformPatience
from requirements_models.terms import Definition, DiscreteBusyness, Method
from shifts.calendar import DAY, WEEK


class Promise(NamedTuple):
    """X/Y/Z: in a share `confidence` of windows, a share `level` of calls within `wait`."""

    confidence: float | None
    level: float
    wait: float


@dataclass(frozen=True)
class StaffOptions:
    calls: float | None = None
    interval: float | None = None
    handle_time: float | None = None
    handle_time_cv: float = 1.0
    patience: Patience | None = None
    busyness_cv: float | None = None
    busyness: DiscreteBusyness | None = None
    target: Promise | None = None
    per: float | Literal["day", "week"] = "day"
    definition: Definition = "offered"
    agents: int | None = None
    max_abandoned: float | None = None
    max_occupancy: float | None = None
    max_wait: float | None = None
    max_delayed: float | None = None
    shrinkage: float = 0.0
    absence: float = 0.0
    method: Method | None = None
    beta: float | None = None
    exponent: float | None = None
    seed: int = 0


def staff_options(given: Mapping[str, object]) -> StaffOptions:
    """Read text as it is typed, or numbers in seconds and fractions. None is not given."""
    values, issues = {}, []
    for name, value in given.items():
        if value is not None:
            try:
                values[name] = _PARSERS[name](_as_text(value, name in _DURATIONS))
            except ValueError as error:
                issues += option_issues(error, name)
    if issues:
        raise InputError(*issues)
    return StaffOptions(**values)


def _as_text(value: object, is_duration: bool) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, bytes | pd.DataFrame):
        raise BadValueError(f"{kind_of(value)} cannot be used here.", "Give a number or text.")
    if is_several(value):
        return "; ".join(_as_text(item, is_duration) for item in value)
    return f"{value}s" if is_duration else str(value)


def _items(text: str) -> list[str]:
    """A list is split at semicolons if it has any, which leaves decimal commas whole."""
    return [item.strip() for item in text.split(";" if ";" in text else ",")]


def parse_promise(text: str) -> Promise:
    *shares, wait = (part.strip() for part in text.split("/"))
    if len(shares) not in (1, 2) or not all([*shares, wait]):
        raise BadValueError(
            f"{quoted(text)} is not a target.",
            "Write 80/20 for 80% of calls in 20 seconds, or 90/80/20 to reach that in 90% of "
            "windows.",
        )
    *confidence, level = found = [parse_percentage(share) for share in shares]
    for share in found:
        if not 0 < share <= 1:
            raise BadValueError(
                f"{quoted(text)} asks for {share * 100:g}%.",
                "Use a share above 0% and at most 100%.",
            )
    return Promise(confidence[0] if confidence else None, level, parse_wait(wait))


def _patience(text: str) -> Patience | None:
    duration, words = Bounds(0, WEEK).duration, text.lower()
    if words in ("none", "never"):
        return None
    if fixed := re.match(r"(?:exactly|fixed)[ :]*", words):
        return FixedPatience(duration(words[fixed.end() :]))
    # A comma between two digits is a decimal comma, as in 2,5min.
    if len(times := re.split(r";\s*|(?<=\D),\s*|,\s+", words)) > 1:
        return SampledPatience(tuple(map(duration, times)))
    first, last = range_ends(words)
    if first == last:
        return Bounds(0, WEEK, above=True).duration(first)
    shortest, longest = duration(first), duration(last)
    if shortest >= longest:
        raise BadValueError(f"{quoted(text)} does not rise.", "Write the shorter time first.")
    return UniformPatience(shortest, longest)


def _busyness(text: str) -> DiscreteBusyness:
    remedy = "Write factors such as 1.5,1,0.5, or with chances, as in 1.2:25%,0.9:75%."
    pairs = [[part.strip() for part in item.split(":")] for item in _items(text)]
    if len(pairs) < 2 or {len(pair) for pair in pairs} not in ({1}, {2}):
        raise BadValueError(f"{quoted(text)} is not a list of busyness factors.", remedy)
    factor = partial(Bounds(0, 10, above=True).share, largest_bare=10)
    factors = tuple(factor(pair[0]) for pair in pairs)
    chances = tuple(SHARE.share(pair[1]) for pair in pairs if len(pair) == 2)
    if chances and abs(sum(chances) - 1) > 0.011:
        raise BadValueError(f"the chances add up to {sum(chances) * 100:g}%.", "Make that 100%.")
    return DiscreteBusyness(factors, chances or None)


def _window(text: str) -> float | str:
    if text.lower() in ("day", "week"):
        return text.lower()
    if text.isalpha():
        raise BadValueError(
            f"{quoted(text)} is not a window.", "Use day, week, or a time such as 6h."
        )
    return Bounds(0, 366 * DAY, above=True).duration(text)


def _beta(text: str) -> float:
    size = parse_number(text.removeprefix("-"))
    beta = -size if text.startswith("-") else size
    Bounds(-100, 100).check(text, beta, "{:g}".format)
    return beta


_LOSS = Bounds(0, 1, below=True).share
_DURATIONS = {"interval", "handle_time", "patience", "per", "max_wait"}
_PARSERS: dict[str, Callable[[str], Any]] = {
    "calls": parse_number,
    "interval": Bounds(0, 366 * DAY, above=True).duration,
    "handle_time": UP_TO_A_DAY.duration,
    "handle_time_cv": Bounds(0, 10).number,
    "patience": _patience,
    "busyness_cv": SHARE.share,
    "busyness": _busyness,
    "target": parse_promise,
    "per": _window,
    "definition": parse_definition,
    "agents": HEAD_COUNT.count,
    # A bare 1 is far more likely to mean 1% than every caller.
    "max_abandoned": partial(SHARE.share, largest_bare=0.99),
    "max_occupancy": SHARE.share,
    "max_wait": parse_duration,
    "max_delayed": partial(_LOSS, largest_bare=0.99),
    "shrinkage": _LOSS,
    "absence": _LOSS,
    "method": parse_method,
    "beta": _beta,
    "exponent": Bounds(0, 1).number,
    "seed": Bounds(0, 1e9).count,
}
