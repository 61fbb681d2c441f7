"""Dates, with the order of day and month decided for the whole column."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError, option
from planner.reading.tables.forms import CERTAIN, Readings, date_readings
from planner.reading.tables.messages import Fault
from planner.reading.tables.table import TextTable

_ORDER_NOTES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_REMEDY = "Write dates as year-month-day, such as 2026-01-05."
# A working week of dates, none more than a long weekend from the next.
_RUN_DAYS, _RUN_GAP = 5, 4
_SHORTEST_MONTH = 28

_Dates = Mapping[str, date]


def parse_dates(
    table: TextTable, column: int, texts: Sequence[str], codes: NDArray[np.intp], order: str | None
) -> tuple[list[date], tuple[str, ...]]:
    """The date of each text, and a note of the order. Row `i` holds `texts[codes[i]]`."""
    readings = {text: date_readings(text) for text in texts}
    offered = list(dict.fromkeys(key for found in readings.values() for key in found))
    given = order if order in offered else None
    by_order = {
        key: {text: day for text, found in readings.items() if (day := found.get(key))}
        for key in ([given] if given else offered or [CERTAIN])
    }
    # A spreadsheet that rewrote only some dates has often swapped their day and month,
    # so one reading must fit them all.
    best = max(by_order, key=lambda key: len(by_order[key]))
    dates = by_order[best]
    if len(dates) < len(readings):
        faults = {t: _fault(t, readings[t], dates, given) for t in readings if t not in dates}
        rows = np.flatnonzero(np.array([text in faults for text in texts])[codes])
        raise table.refuse_rows(column, ((int(row), faults[texts[codes[row]]]) for row in rows))

    rivals = {
        key: other
        for key, other in by_order.items()
        if len(other) == len(dates) and (key == best or _is_rival(best, key, dates, other))
    }
    if len(rivals) > 1:
        runs = [key for key in rivals if is_run(rivals[key])]
        if len(runs) != 1 or not all(_is_scattered(rivals[k]) for k in rivals if k not in runs):
            raise _undecided(table, column, texts, codes, dict(list(rivals.items())[:2]))
        best = runs[0]
    notes = () if best == CERTAIN else (_ORDER_NOTES[best],)
    return [by_order[best][text] for text in texts], notes


def _is_rival(usual: str, order: str, dates: _Dates, other: _Dates) -> bool:
    """Day first and month first are equals. A rarer order must bring the dates closer together."""
    return other != dates and ({usual, order} == {"dmy", "mdy"} or _span(other) < _span(dates))


def is_run(dates: _Dates) -> bool:
    gaps = _gaps(dates)
    return len(gaps) + 1 >= _RUN_DAYS and max(gaps) <= _RUN_GAP


def _is_scattered(dates: _Dates) -> bool:
    """Whether these are lone days a month or more apart, which nobody exports by interval."""
    return min(_gaps(dates), default=0) >= _SHORTEST_MONTH


def _gaps(dates: _Dates) -> list[int]:
    return [(later - day).days for day, later in pairwise(sorted(set(dates.values())))]


def _span(dates: _Dates) -> int:
    return sum(_gaps(dates))


def _undecided(
    table: TextTable,
    column: int,
    texts: Sequence[str],
    codes: NDArray[np.intp],
    rivals: Mapping[str, _Dates],
) -> InputError:
    (order, one), (other_order, other) = rivals.items()
    row = int(np.array([one[text] != other[text] for text in texts])[codes].argmax())
    text = texts[codes[row]]
    fault = Fault(
        f"could be {_spelled(one[text])} or {_spelled(other[text])}, and no other row settles it.",
        f"Give {option('date_order', order)} or {other_order} (demand.date_order in a scenario).",
    )
    return table.refuse_rows(column, [(row, fault)])


def _fault(text: str, readings: Readings, dates: _Dates, given: str | None) -> Fault:
    if any(readings.values()):
        if given:
            return Fault(
                f"is not a date in the order {given}.",
                f"Change {option('date_order')} (demand.date_order).",
            )
        return Fault(f"has its date in another order than {next(iter(dates))!r}.", _REMEDY)
    if re.search(r"\d", text):
        return Fault("does not give a valid date in a form that is read.", _REMEDY)
    return Fault("does not begin with a date.", f"{_REMEDY} Delete any row of notes.")


def _spelled(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
