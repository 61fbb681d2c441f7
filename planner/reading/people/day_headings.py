"""The headings of a grid that has names down its side and days across its top."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial

from planner.errors import InputError
from planner.reading.people.list_file import ListFile, ListLayout
from planner.reading.people.shift_times import dates_between
from planner.reading.tables.forms import date_readings, is_weekday, split_moment
from planner.reading.tables.table import TextTable

# Without a heading for the names, it takes this many days to tell a grid from another table.
_DAYS_THAT_TELL = 3
_SERIAL = re.compile(r"[3-6]\d{4}")
_SERIAL_ZERO = date(1899, 12, 30)
_REMEDY = "Write dates as year-month-day, such as 2026-01-05."


@dataclass(frozen=True)
class DayHeadings:
    """The sheet's `row` of headings, and the text of each date in it by column."""

    sheet: str
    row: int
    texts: dict[int, str]


def find_headings(
    file: ListFile, sheet: str, layout: ListLayout, dates: tuple[date, date], week: Sequence[date]
) -> DayHeadings | None:
    """A date without a year is one near `dates`. A bare weekday is the one in `week`."""
    rows = file.top(sheet)
    for read in (partial(_date, *dates), partial(_weekday, week)):
        found = []
        for row, cells in rows.items():
            texts = {c: day for c, cell in enumerate(cells) if c and (day := read(cell))}
            has_names = "name" in map(layout.role_of, cells)
            if len(set(texts.values())) >= (1 if has_names else _DAYS_THAT_TELL):
                found.append(DayHeadings(sheet, row, texts))
        if found:
            return max(found, key=lambda one: len(one.texts))
    return None


def grid_table(
    file: ListFile, headings: DayHeadings, layout: ListLayout, dates: tuple[date, date]
) -> tuple[TextTable, dict[str, date]]:
    """The table with its days' columns renamed alike, and the date of each new name."""
    table, rows = file.table(headings.sheet, headings.row), file.top(headings.sheet)
    names = list(table.names)
    for row in (headings.row - 1, headings.row + 1):
        if row in rows and all(is_weekday(rows[row][column]) for column in headings.texts):
            names = [name or other for name, other in zip(names, rows[row], strict=False)]
            table = table.keep(table.lines != file.sheets[headings.sheet].lines[row])
    if "name" not in map(layout.role_of, names):
        before = range(min(headings.texts))
        names[next((column for column in before if any(table.columns[column])), 0)] = "name"
    days = _days(table, headings.texts, dates)
    for column, day in days.items():
        names[column] = f"{day:%a %Y-%m-%d}"
    return replace(table, names=names), {names[column]: day for column, day in days.items()}


def _days(table: TextTable, texts: Mapping[int, str], dates: tuple[date, date]) -> dict[int, date]:
    found, rivals = dates_between(set(texts.values()), *dates)
    days, issues = {}, []
    for column, text in texts.items():
        if (day := found[text]) is None:
            fault = "is no date, or has another order than the rest."
        elif (other := rivals.get(text, day)) != day:
            fault = f"could be {day} or {other}."
        else:
            days[column] = day
            continue
        message = f"the heading {table.names[column]!r} {fault}"
        issues.append(table.origin.issue(message, _REMEDY, table.header_line))
    if issues:
        raise InputError(*issues)
    return days


def _date(first: date, last: date, cell: str) -> str | None:
    """The cell as the text of a whole date."""
    if _SERIAL.fullmatch(cell):
        return str(_SERIAL_ZERO + timedelta(days=int(cell)))
    text, clock = split_moment(" ".join(cell.split()))
    if clock.strip("0:"):
        return None
    if date_readings(text):
        return text
    gap = " " if re.search(r"\d[ -]?[^\W\d]|[^\W\d]\.?[ -]\d+$", text) else "/"
    # Figures with a dash, such as 9-17, are a shift.
    if gap == "/" and not re.search(r"\d[./]\d", text):
        return None
    whole = [f"{text.rstrip('.')}{gap}{year}" for year in (first.year, last.year)]
    for one in whole:
        if any(day and first <= day <= last for day in date_readings(one).values()):
            return one
    return whole[0] if date_readings(whole[0]) else None


def _weekday(week: Sequence[date], cell: str) -> str | None:
    word = cell.casefold().rstrip(".")
    named = (day for day in week if len(word) >= 3 and f"{day:%A}".casefold().startswith(word))
    return next(map(str, named), None)
