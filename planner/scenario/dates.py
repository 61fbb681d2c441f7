"""Dates, and the keys that take either dates or a place's public holidays."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Literal, TypeAlias

from planner.errors import BadValueError
from planner.scenario.countries import place_code, public_holidays
from planner.scenario.source import each
from planner.scenario.values import quoted

Holidays: TypeAlias = str | tuple[date, ...]

_YEAR_FIRST = re.compile(r"(\d{4})[-/.\u2013](\d\d?)[-/.\u2013](\d\d?)(?:[ T]0?0:00(?::00)?)?")
_MONTH_IN_WORDS = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")


def parse_date(text: str) -> date:
    """`2026-01-05` or `5 Jan 2026`, but nothing in which day and month could be swapped."""
    day = _written_date(text.strip())
    if not 1900 <= day.year <= 2200:
        raise BadValueError(f"{quoted(text)} lies in the year {day.year}.", "Check the year.")
    return day


def _written_date(text: str) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        try:
            return date(*map(int, match.groups()))
        except ValueError:
            raise BadValueError(
                f"{quoted(text)} is not in the calendar.", "Write year-month-day, as in 2026-01-31."
            ) from None
    for layout in _MONTH_IN_WORDS:
        with suppress(ValueError):
            return datetime.strptime(re.sub(r"[-,\s]+", " ", text), layout).date()
    if match := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", text):
        first, second, year = map(int, match.groups())
        readings = []
        for month, day in ((second, first), (first, second)):
            with suppress(ValueError):
                readings.append(date(year, month, day).isoformat())
        if readings:
            raise BadValueError(
                f"{quoted(text)} does not start with the year, so day and month can be mixed up.",
                f"Write {' or '.join(dict.fromkeys(readings))} (year-month-day).",
            )
    raise BadValueError(f"{quoted(text)} is not a date.", "Write year-month-day, as in 2026-01-31.")


def parse_dates(raw: object) -> tuple[date, ...]:
    """Dates, and ranges of them such as `2026-01-05..2026-01-09`."""

    def parse(text: str) -> list[date]:
        # A comma parts two dates only before a year and its dash: "Jan 5, 2026" stays whole.
        return [day for part in re.split(r"[,;]\s*(?=\d{4}-)", text) for day in _range(part)]

    return tuple(sorted(set(each(raw, parse))))


def _range(text: str) -> list[date]:
    ends = re.split(r"\.{2,}|\u2026|\s(?:to|-|\u2013)\s", text, maxsplit=1)
    first, last = parse_date(ends[0]), parse_date(ends[-1])
    if last < first:
        raise BadValueError(f"{quoted(text)} ends before it starts.", f"Write {last}..{first}.")
    return [first + timedelta(days=day) for day in range((last - first).days + 1)]


def _is_word(raw: object) -> bool:
    return isinstance(raw, str) and raw[:1].isalpha() and not re.search(r"\d{4}", raw)


def parse_closed(raw: object) -> Literal["holidays"] | tuple[date, ...]:
    """The word `holidays`, or dates."""
    if not _is_word(raw):
        return parse_dates(raw)
    if str(raw).lower() != "holidays":
        raise BadValueError(
            f"{quoted(str(raw))} names no dates.",
            "Write holidays, with your country or region under demand.holidays, or a list such "
            "as [2026-12-25, 2026-12-26]. A day that is closed every week is left out of open.",
        )
    return "holidays"


def parse_holidays(raw: object) -> Holidays:
    """A country or a region, which becomes a code such as `GB-ENG`, or dates."""
    return place_code(str(raw)) if _is_word(raw) else parse_dates(raw)


def dates_in(holidays: Holidays, years: Iterable[int]) -> dict[date, str]:
    """The holidays in these years, with their names. A bare date is named by its day."""
    wanted = {int(year) for year in years}
    if not isinstance(holidays, str):
        return {day: f"{day:%m-%d}" for day in holidays if day.year in wanted}
    return public_holidays(holidays, wanted)
