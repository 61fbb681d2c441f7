"""A person's hours, availability, leave and wishes, as the people file words them."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date
from itertools import pairwise
from typing import Literal

import numpy as np

from planner.errors import BadValueError
from planner.reading.tables.forms import date_readings
from planner.scenario.dates import parse_dates
from planner.scenario.fields import Bounds
from planner.scenario.hours import parse_weekdays, parse_when
from planner.scenario.source import each
from planner.scenario.team import find_kind
from planner.scenario.values import quoted
from shifts.calendar import DAY, DAYS, MINUTE, WEEK, Calendar, Span, runs, within
from shifts.people import WEEKEND, Wish

_DAY_GROUPS = {r"\bweekdays?\b": "mon-fri", r"\bweekends?\b": "sat-sun", r"^always$": "mon-sun"}
_YEAR_LAST = re.compile(r"(?<![\d/])(?<!\d[-.])\d\d?([-/.])\d\d?\1(?:\d{4}|\d\d)(?!\d)")
_STYLES: tuple[Literal["early", "late", "steady"], ...] = ("early", "late", "steady")
_WEIGHT = re.compile(r"\s+[x\u00d7] ?(\d[\d.,]*)$", re.IGNORECASE)
_WEIGHTS = Bounds(0, 100, above=True)


def parse_hours(text: str) -> int:
    """A week's paid time: `37.5`, `37:30` or a duration with its unit."""
    with_unit = re.sub(r"^(\d+):(\d\d)$", r"\1h\2", re.sub(r"^([-\d.,]+)$", r"\1h", text))
    return Bounds(0, WEEK).whole_minutes(with_unit)


def parse_away(text: str, calendar: Calendar) -> tuple[Span, ...]:
    """The time outside these hours of availability, up to a day past the week's end."""
    # A comma begins a new entry only between a time and a day.
    parts = _parts(re.sub(r"(\d|[\d ][aApP][mM]),\s*(?=[^\W\d])", r"\1;", text))
    for before, part in pairwise(parts):
        if part[0].isdigit() and re.match(r"\D.*\d", before):
            raise BadValueError(
                f"{quoted(part)} could be for the days before it, or for every day.",
                "Put a comma before it for the same days, or name its days.",
            )
    hours = each([_spell_out_days(part) for part in parts or [text]], parse_when)
    away = ~within(hours, calendar.origin, MINUTE)
    return tuple(runs(np.resize(away, (WEEK + DAY) // MINUTE), MINUTE))


def date_order(cells: Iterable[str]) -> str | None:
    """`dmy` or `mdy`, if only one of them fits all the dates that end in their year."""
    found = [date_readings(match[0]) for cell in cells for match in _YEAR_LAST.finditer(cell)]
    orders = [order for order in ("dmy", "mdy") if all(one.get(order) for one in found)]
    return orders[0] if len(orders) == 1 else None


def parse_leave(text: str, calendar: Calendar, order: str | None) -> frozenset[int]:
    """The days of leave in the week, and on either side of it."""
    if text.lower() == "none":
        return frozenset()
    if order:
        text = _YEAR_LAST.sub(lambda match: str(date_readings(match[0])[order]), text)
    days = (_day_of(calendar, day) for day in parse_dates(_parts(text)))
    return frozenset(day for day in days if -1 <= day <= DAYS)


def parse_wishes(text: str, calendar: Calendar, kinds: Collection[str]) -> tuple[Wish, ...]:
    if text.lower() == "none":
        return ()
    wishes = each(_entries(text), lambda entry: _wishes(entry, calendar, kinds))
    return tuple(dict.fromkeys(wishes))


def _spell_out_days(text: str) -> str:
    for word, days in _DAY_GROUPS.items():
        text = re.sub(word, days, text, flags=re.IGNORECASE)
    return text


def _day_of(calendar: Calendar, day: date) -> int:
    return (day - calendar.origin.date()).days


def _parts(text: str) -> list[str]:
    return [part.strip() for part in re.split(r"[;\n]", text) if part.strip()]


def _entries(text: str) -> list[str]:
    """A comma ends a wish, unless it stands among days, as in `off sat,sun`."""
    entries: list[str] = []
    for group in re.split(r"[;\n]", text):
        first, *others = group.split(",")
        entries.append(first)
        for part in others:
            if _is_days(entries[-1]) or _is_days(part):
                entries[-1] += f",{part}"
            else:
                entries.append(part)
    return [entry.strip() for entry in entries if entry.strip()]


def _is_days(text: str) -> bool:
    bare = _WEIGHT.sub("", text).strip()
    with suppress(ValueError):
        return bool(re.fullmatch(r"\d[-\d./]*", bare) or parse_weekdays(bare))
    return False


def _wishes(entry: str, calendar: Calendar, kinds: Collection[str]) -> list[Wish]:
    weighted = _WEIGHT.search(entry)
    weight = _WEIGHTS.number(weighted[1]) if weighted else 1.0
    # A day off is free of every shift, not only of the kind `day`.
    text = re.sub(r"\bdays? off\b", "off", _WEIGHT.sub("", entry).lower())
    for style in _STYLES:
        if text == style:
            return [Wish(style, entry, weight)]

    words = [word for word in text.split() if word not in ("on", "shift", "shifts")]
    verb = None
    if words and words[0] in ("off", "no", "work"):
        verb = words.pop(0)
    elif words and words[-1] == "off":
        verb = words.pop()
    what: Literal["off", "work"] = "off" if verb in ("off", "no") else "work"
    kind = find_kind(words[0], kinds) if words else None
    if kind == WEEKEND and verb == "off":
        kind = None
    when = " ".join(words[bool(kind) :])
    if kind and not when:
        return [Wish(what, entry, weight, shift_kind=kind)]
    if (verb or kind) and (days := _days(when, calendar)) is not None:
        return [Wish(what, entry, weight, day, kind) for day in days if 0 <= day < DAYS]
    raise BadValueError(
        f"{quoted(entry)} is not a wish.",
        "Write early, late, steady, off wed, off 2026-01-07, off sat-sun, weekends off, no nights, "
        "nights, night wed or work wed, with a weight such as x3 after it if you like. The kinds "
        f"of shift are {', '.join(kinds)}.",
    )


def _days(text: str, calendar: Calendar) -> list[int] | None:
    if text[:1].isdigit():
        return [_day_of(calendar, day) for day in parse_dates(text)]
    with suppress(ValueError):
        weekdays = parse_weekdays(_spell_out_days(text).replace(" and ", ","))
        return sorted({(weekday - calendar.origin.weekday()) % DAYS for weekday in weekdays})
    return None
