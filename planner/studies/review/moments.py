"""The day and the moment of a review, as the argument `at` gives them."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta, tzinfo
from typing import NamedTuple

import pandas as pd

from planner.errors import InputError, Issue
from planner.result.plan import TIME_FORMAT
from planner.scenario.dates import parse_date
from planner.scenario.hours import parse_clock
from planner.scenario.values import quoted
from shifts.calendar import DAY, Calendar


class ReviewTime(NamedTuple):
    """A day of the plan and a time on the clock. What is None is left to the defaults."""

    day: int | None = None
    clock: int | None = None


def parse_at(
    at: str | datetime | time | None, calendar: Calendar, zone: tzinfo | None
) -> ReviewTime:
    """A moment with a time zone is put on the centre's clock, whose `zone` that takes."""
    if at is None:
        return ReviewTime()
    if isinstance(at, datetime) and at.tzinfo and zone:
        at = at.astimezone(zone)
    elif isinstance(at, datetime | time) and at.tzinfo and at.utcoffset() == timedelta(0):
        message = f"{at} is in UTC, and the plan cannot put it on the centre's clock."
        raise InputError(Issue(option="at", message=message, remedy="Give the centre's own time."))
    if isinstance(at, datetime | time) and not pd.isna(at):
        at = f"{at:{TIME_FORMAT if isinstance(at, datetime) else '%H:%M'}}"
    text = str(at).strip()
    with suppress(ValueError):
        return ReviewTime(clock=parse_clock(text))
    both = re.fullmatch(r"(.+?)[ T](\d\d?[:.]\d\d ?(?:[ap]m)?)", text, re.IGNORECASE)
    try:
        date = parse_date(both[1] if both else text)
        clock = parse_clock(both[2]) if both else None
    except ValueError:
        message = f"{quoted(text)} is not a time."
        remedy = f'Write it as in 10:30, or with the day, as in "{calendar.origin:%Y-%m-%d} 10:30".'
        raise InputError(Issue(option="at", message=message, remedy=remedy)) from None
    day = (date - calendar.origin.date()).days
    if clock is not None and clock < calendar.clock(0):
        day -= 1
    if not 0 <= day < calendar.days or not calendar.is_open[day].any():
        days = (
            f"{calendar.moment(n * DAY):%Y-%m-%d}"
            for n in range(calendar.days)
            if calendar.is_open[n].any()
        )
        message = f"{quoted(text)} is not on an open day of this plan."
        raise InputError(
            Issue(option="at", message=message, remedy=f"Use one of {', '.join(days)}.")
        )
    return ReviewTime(day, clock)


def time_on(calendar: Calendar, day: int, clock: int) -> int:
    """24:00 is the day's end, not its start."""
    return calendar.time_of(day, clock) + DAY * (clock == DAY and calendar.clock(0) == 0)


def written(calendar: Calendar, moment: int) -> str:
    return f"{calendar.moment(moment):{TIME_FORMAT}}"
