"""Columns of dates and times, in seconds from 1970 as they are written."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from planner.reading.tables.cells import MISSING
from planner.reading.tables.forms import Clock, Kind, kind_of, split_moment
from planner.reading.tables.messages import Fault
from planner.reading.tables.table import TextTable
from planner.reading.values.clocks import read_clocks
from planner.reading.values.dates import parse_dates
from planner.reading.values.stamps import by_hour, counted_moments
from shifts.calendar import DAY, HOUR

EPOCH = datetime(1970, 1, 1)

_SAMPLE_CELLS = 50


@dataclass(frozen=True, eq=False)
class Moments:
    """`seconds` from 1970 as written, and `offsets` east of UTC if the cells give them.

    `is_end` says that the times run up to 24:00 and never from 00:00, so each ends its interval.
    """

    seconds: NDArray[np.int64]
    offsets: NDArray[np.int64] | None
    notes: tuple[str, ...]
    is_end: bool


def parse_moments(
    table: TextTable, date_column: int, clock_column: int, date_order: str | None = None
) -> Moments:
    """The two columns may be one and the same. 24:00 is the next midnight."""
    if date_column != clock_column:
        midnights, notes = _days(table, date_column, date_order)
        times = _clock_texts(table, clock_column)
        clocks, faults = read_clocks(dict.fromkeys(times.texts))
    elif counted := counted_moments(table, date_column):
        seconds, scale = counted
        offsets = np.zeros_like(seconds) if scale.startswith("epoch") else None
        return Moments(seconds, offsets, (scale,), False)
    else:
        midnights, notes, times = _split(table, date_column, date_order)
        clocks, faults = read_clocks(dict.fromkeys(times.texts))
        if "" in faults and _runs_through_midnight(clocks):
            clocks, faults = read_clocks([text for text in set(times.texts) if text])
            clocks[""] = Clock(0, False)
    times.check(faults)
    seconds = _seconds(times, clocks).astype(np.int64)
    is_end = bool((seconds == DAY).any() and not (seconds == 0).any())
    return Moments(midnights + seconds, _offsets(times, clocks), notes, is_end)


def parse_clocks(table: TextTable, column: int) -> NDArray[np.float64]:
    """Seconds after midnight, NaN where the cell is empty or marked as missing."""
    times = _clock_texts(table, column)
    clocks, faults = read_clocks({text for text in times.texts if text.casefold() not in MISSING})
    times.check(faults)
    return _seconds(times, clocks)


def looks_like_moments(cells: Iterable[str]) -> bool:
    """Whether most of the first cells are dates with a time of day."""
    sample = list(islice((cell for cell in cells if cell.casefold() not in MISSING), _SAMPLE_CELLS))
    timed = (kind_of(cell) is Kind.DATE and bool(split_moment(cell)[1]) for cell in sample)
    return 2 * sum(timed) > len(sample)


def moment(start: int) -> datetime:
    return EPOCH + timedelta(seconds=int(start))


@dataclass(frozen=True, eq=False)
class _Texts:
    """Row `i` of a column is `past[i]` seconds after `texts[codes[i]]`."""

    table: TextTable
    column: int
    texts: Sequence[str]
    codes: NDArray[np.intp]
    past: NDArray[np.int16]

    def check(self, faults: Mapping[str, Fault]) -> None:
        if faults:
            rows = np.flatnonzero(np.array([text in faults for text in self.texts])[self.codes])
            found = ((int(row), faults[self.texts[self.codes[row]]]) for row in rows)
            raise self.table.refuse_rows(self.column, found)


def _days(
    table: TextTable, column: int, order: str | None
) -> tuple[NDArray[np.int64], tuple[str, ...]]:
    if counted := counted_moments(table, column):
        return counted[0] // DAY * DAY, (counted[1],)
    return _split(table, column, order)[:2]


def _split(
    table: TextTable, column: int, order: str | None
) -> tuple[NDArray[np.int64], tuple[str, ...], _Texts]:
    """Each row's midnight, notes on the dates, and the texts that follow them."""
    texts, codes, past = by_hour(table.columns[column])
    parts = [split_moment(text) for text in texts]
    dates, notes = parse_dates(table, column, [day for day, _ in parts], codes, order)
    midnights = np.array([(day - EPOCH.date()).days * DAY for day in dates], dtype=np.int64)
    return midnights[codes], notes, _Texts(table, column, [t for _, t in parts], codes, past)


def _clock_texts(table: TextTable, column: int) -> _Texts:
    texts, codes, past = by_hour(table.columns[column])
    # Databases attach a date, often in 1899, to a plain time.
    times = [split_moment(text)[1] or text if ":" in text else text for text in texts]
    return _Texts(table, column, times, codes, past)


def _runs_through_midnight(clocks: Mapping[str, Clock]) -> bool:
    """Spreadsheets drop the time at midnight. Without rows at night, a bare date is a total."""
    times = sorted({clock.seconds for clock in clocks.values()})
    if not times:
        return False
    return times[0] <= HOUR or times[-1] >= DAY - HOUR or times[1:2] == [2 * times[0]]


def _seconds(times: _Texts, clocks: Mapping[str, Clock]) -> NDArray[np.float64]:
    hours = np.array([clocks[text].seconds if text in clocks else np.nan for text in times.texts])
    seconds: NDArray[np.float64] = hours[times.codes].astype(np.float64) + times.past
    if (late := np.flatnonzero(seconds > DAY)).size:
        fault = Fault("is past 24:00.", "Write it as a time of the next day.")
        raise times.table.refuse_rows(times.column, ((int(row), fault) for row in late))
    return seconds


def _offsets(times: _Texts, clocks: Mapping[str, Clock]) -> NDArray[np.int64] | None:
    local = [text for text, clock in clocks.items() if clock.offset is None]
    if len(local) == len(clocks):
        return None
    fault = Fault(
        "has no time zone, though other rows have one.", "Give all rows an offset, or none."
    )
    times.check(dict.fromkeys(local, fault))
    return np.array([clocks[text].offset for text in times.texts], dtype=np.int64)[times.codes]
