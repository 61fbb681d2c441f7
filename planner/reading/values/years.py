"""Dates without a year, which is settled by their weekdays or by the week that is planned."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import groupby, pairwise

import numpy as np

from planner.errors import InputError, option
from planner.reading.tables.cells import distinct
from planner.reading.tables.forms import CERTAIN, Readings, date_readings, weekdays_named
from planner.reading.tables.messages import Fault
from planner.reading.tables.table import TextTable
from planner.reading.tables.words import Tag, tags_of
from planner.reading.values.dates import is_run

# In a leap year, every day and month make a date.
_LEAP_YEAR, _LEAP_DAYS = 2024, 366
# A date has the same weekday again after five years or more, so no two of these years fit.
_YEARS_BEFORE, _YEARS_AFTER = timedelta(days=4 * 365), timedelta(days=365)
_RECENT, _REST_OF_WEEK = timedelta(weeks=8), timedelta(days=6)
_LONGEST_STEP, _SHORTEST_MONTH = 200, 28
_SAMPLE_ROWS = 50
_CLOCK_AFTER = re.compile(r",? +(?=\d\d?:\d\d)")
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_LETTERS = re.compile(r"[^\W\d]+")
_IN_FULL = "Write dates in full, such as 2026-01-05"

_Dates = dict[str, date]


@dataclass(frozen=True)
class PlannedWeek:
    """A history leads up to the week from `start`. In a forecast, the week `is_in_file`."""

    start: date
    is_in_file: bool = False


def yearless_readings(text: str) -> Readings:
    """What a day and month, perhaps with a weekday, would be in a leap year."""
    if date_readings(text):
        return {}
    whole = (date_readings(f"{text.rstrip('.')}{mark}{_LEAP_YEAR}") for mark in " /")
    return next((found for found in whole if any(found.values())), {})


def with_years(
    table: TextTable, column: int, order: str | None, week: PlannedWeek | None
) -> TextTable:
    """The table with this column's dates in full and a warning of their year, or a refusal."""
    texts, codes = distinct(table.columns[column])
    parts = [(*_CLOCK_AFTER.split(text, maxsplit=1), "")[:2] for text in texts]
    days, day_codes = distinct(np.array([day for day, _ in parts], dtype=object)[codes])
    readings = {day: found for day in days if (found := yearless_readings(day))}
    sequence = [days[code] for code, _ in groupby(day_codes.tolist()) if days[code] in readings]
    weekdays = _weekdays(table, column, days, day_codes.tolist())
    if not sequence or not (weekdays or week):
        saving = "" if table.origin.is_frame else ", and save the file again"
        raise _refusal(table, column, "has no year.", f"{_IN_FULL}, or add weekdays{saving}.")

    fitting: list[_Dates] = []
    for key in (order,) if order in ("dmy", "mdy") else ("dmy", "mdy"):
        leap = {t: day for t, r in readings.items() if (day := r.get(CERTAIN) or r.get(key))}
        if len(leap) == len(readings):
            near = week.start if week else date.today()
            options = list(_placements(leap, sequence, near))
            by_week = _by_week(options, week) if week and not weekdays else None
            if (fit := by_week or _by_weekdays(options, weekdays, near)) and fit not in fitting:
                fitting.append(fit)
    if len(fitting) > 1:
        fitting = [dates for dates in fitting if is_run(dates)] or fitting
    if len(fitting) > 1:
        raise _refusal(
            table,
            column,
            "has no year, and the dates could be day first or month first.",
            f"Give {option('date_order', 'dmy')} or mdy (demand.date_order in a scenario).",
        )
    if not fitting:
        cause = "the weekdays fit no recent one" if weekdays else "the week does not settle it"
        raise _refusal(table, column, f"has no year, and {cause}.", f"{_IN_FULL}.")

    (dates,) = fitting
    stated = _stated_years(table)
    if stated and not weekdays and stated.isdisjoint(day.year for day in dates.values()):
        message = f"has no year, and the file speaks of {min(stated)}, which the week does not fit."
        raise _refusal(table, column, message, f"{_IN_FULL}.")
    whole = [f"{dates.get(day, day)} {clock}".strip() for day, clock in parts]
    columns = list(table.columns)
    columns[column] = np.array(whole, dtype=object)[codes]
    reason = "their weekdays" if weekdays or not week else f"the week from {week.start}"
    warning = (
        f"{table.origin}: the dates have no year. By {reason}, they are taken to run from "
        f"{min(dates.values())} to {max(dates.values())}. If they do not, write them in full."
    )
    return replace(table, columns=columns, skipped=(*table.skipped, warning))


def _refusal(table: TextTable, column: int, message: str, remedy: str) -> InputError:
    return table.refuse_rows(column, [(0, Fault(message, remedy))])


def _stated_years(table: TextTable) -> set[int]:
    """The years in the titles, in the sheet's name, and in a column of years."""
    texts = [table.sheet, *(text for line, text in table.margins if line < table.header_line)]
    for name, cells in zip(table.names, table.columns, strict=True):
        texts += distinct(cells)[0] if tags_of(name) == Tag.YEAR else []
    return {int(year) for text in texts for year in _YEAR.findall(text)}


def _weekdays(
    table: TextTable, column: int, days: Sequence[str], codes: Sequence[int]
) -> list[tuple[str, set[int]]]:
    """The dates' texts, each with the weekdays that a word in it or beside it may name."""
    named = {
        (day, word)
        for day in days
        for word in _LETTERS.findall(day)
        # 'Mar' is a Tuesday only where the date can do without it.
        if yearless_readings(day.replace(word, "", 1).strip(" ,.-()"))
    }
    for other, cells in enumerate(table.columns):
        sample = set(cells[:_SAMPLE_ROWS].tolist()) - {""}
        if other != column and sample and all(map(weekdays_named, sample)):
            pairs = set(zip(codes, cells.tolist(), strict=True))
            named |= {(days[code], word) for code, word in pairs}
    return [
        (d, found) for d, word in named if (found := weekdays_named(word)) and yearless_readings(d)
    ]


def _placements(leap: Mapping[str, date], sequence: Sequence[str], near: date) -> Iterator[_Dates]:
    """The dates as they would be in each year around this day, latest first."""
    if (first := _first_day([leap[text] for text in sequence])) is None:
        return
    for year in range(near.year + 1, near.year - 6, -1):
        try:
            yield {text: day.replace(year=year + (day < first)) for text, day in leap.items()}
        except ValueError:
            # The year has no 29 February.
            continue


def _first_day(days: Sequence[date]) -> date | None:
    """Where dates that may pass New Year begin: by the rows' order, or after the longest gap."""
    for ordered in (days, days[::-1]):
        steps = [(later - day).days % _LEAP_DAYS for day, later in pairwise(ordered)]
        if sum(steps) < _LEAP_DAYS and max(steps, default=0) <= _LONGEST_STEP:
            return ordered[0]
    different = sorted(set(days))
    gap, first = max(
        ((later - day).days % _LEAP_DAYS, later)
        for day, later in pairwise(different[-1:] + different)
    )
    return first if gap >= _SHORTEST_MONTH else None


def _by_weekdays(
    options: Sequence[_Dates], weekdays: Sequence[tuple[str, set[int]]], near: date
) -> _Dates | None:
    for dates in options if weekdays else ():
        is_recent = near - _YEARS_BEFORE < min(dates.values()) <= near + _YEARS_AFTER
        if is_recent and all(dates[text].weekday() in named for text, named in weekdays):
            return dates
    return None


def _by_week(options: Sequence[_Dates], week: PlannedWeek) -> _Dates | None:
    """A history that may as well run through the week as end months before it is not settled."""
    end, runs_through = week.start + _REST_OF_WEEK, False
    for dates in options:
        first, last = min(dates.values()), max(dates.values())
        if week.is_in_file:
            if any(week.start <= day <= end for day in dates.values()):
                return dates
        elif first < week.start and last <= end:
            return (
                dates if week.start - last <= (_RECENT if runs_through else _YEARS_AFTER) else None
            )
        runs_through = first <= end
    return None
