"""Parts of the week, targets and warnings, in words."""

from collections.abc import Iterable
from datetime import timedelta
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from planner.scenario.schema import TargetTerms
from planner.scenario.values import format_duration
from requirements_models.terms import Target
from shifts.calendar import DAY, Calendar, runs


def stretches(calendar: Calendar, marked: NDArray[np.bool_], limit: int = 8) -> str:
    """Such as "Mon-Fri 07:00-09:30, Sat 18:00-24:00", for steps that divide the week evenly."""
    by_day = [runs(steps, DAY // len(steps)) for steps in marked.reshape(calendar.days, -1)]
    parts = []
    for spans, alike in groupby(range(calendar.days), key=by_day.__getitem__):
        days = list(alike)
        for span in spans:
            first, last = (calendar.moment(day * DAY + span.start) for day in (days[0], days[-1]))
            end = f"{first + timedelta(seconds=span.length):%H:%M}".replace("00:00", "24:00")
            names = f"{first:%a}" if first == last else f"{first:%a}-{last:%a}"
            parts.append(f"{names} {first:%H:%M}-{end}")
    more = f" and {len(parts) - limit} more" if len(parts) > limit else ""
    return ", ".join(parts[:limit]) + more


def target_in_words(target: TargetTerms) -> str:
    level, wait = target.service_level
    calls = f"{level * 100:g}% of calls within {format_duration(wait)}"
    if target.confidence is None:
        return f"{calls}, on average"
    share, per = f"{target.confidence * 100:g}%", target.per
    if isinstance(per, int):
        return f"{calls}, in {share} of the windows of {format_duration(per)}"
    return f"{calls}, {'on' if per == 'day' else 'in'} {share} of {per}s"


def asked_in_words(target: Target) -> str:
    """A target with its limits, for a window of any length."""
    parts = []
    if target.level:
        per = format_duration(target.window)
        often = f" in {target.confidence * 100:g}% of windows of {per}" if target.confidence else ""
        parts.append(
            f"{target.level * 100:g}% of calls within {format_duration(target.wait)}{often}"
        )
    limits = {
        "hang up": target.max_abandoned,
        "have to wait": target.max_delayed,
        "occupancy": target.max_occupancy,
    }
    parts += [f"at most {n * 100:g}% {what}" for what, n in limits.items() if n is not None]
    if target.max_wait is not None:
        parts.append(f"an average wait of at most {format_duration(target.max_wait)}")
    return "; ".join(parts)


def measure(target: Target) -> str:
    """The figure that the target sets a goal for."""
    return "service level" if target.confidence is None else "chance"


def warnings_once(by_run: Iterable[tuple[str, Iterable[str]]]) -> list[str]:
    """A warning that does not hold for all runs names those that it does hold for."""
    names: dict[str, list[str]] = {}
    runs_by_name = dict(by_run)
    for name, lines in runs_by_name.items():
        for line in dict.fromkeys(lines):
            names.setdefault(line, []).append(name)
    told = []
    for line, (first, *others) in names.items():
        more = f" and {len(others)} more" if others else ""
        told.append(line if len(others) + 1 == len(runs_by_name) else f"{first}{more}: {line}")
    return told
