"""Times on the centre's own clock, and the hours that the clocks skip or repeat."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.reading.values.times import moment
from shifts.calendar import DAY, HOUR, MINUTE

_SUNDAY = 6
# Every zone's clocks change on a quarter of an hour.
_QUARTER = 15 * MINUTE


@dataclass(frozen=True, eq=False)
class LocalTimes:
    """`again` marks the times in the second pass through an hour, where offsets show it."""

    seconds: NDArray[np.int64]
    again: NDArray[np.bool_]


def in_zone(instants: NDArray[np.int64], zone: ZoneInfo) -> LocalTimes:
    """From seconds in UTC."""
    quarters, position = _distinct(instants // _QUARTER)
    local = [datetime.fromtimestamp(q * _QUARTER, UTC).astimezone(zone) for q in quarters]
    offsets = np.array([_offset(when) for when in local], dtype=np.int64)
    again = np.array([when.fold for when in local], dtype=np.bool_)
    return LocalTimes(instants + offsets[position], again[position])


def offsets_in(seconds: NDArray[np.int64], zone: ZoneInfo) -> NDArray[np.int64]:
    """The zone's offsets at these times on its own clock."""
    quarters, position = _distinct(seconds // _QUARTER)
    offsets = [_offset(moment(q * _QUARTER).replace(tzinfo=zone)) for q in quarters]
    return np.array(offsets, dtype=np.int64)[position]


def as_written(seconds: NDArray[np.int64], offsets: NDArray[np.int64]) -> LocalTimes:
    """An hour that comes with two offsets is passed the second time under the smaller one."""
    summer = offsets == offsets.max()
    again = ~summer & np.isin(seconds // HOUR, seconds[summer] // HOUR)
    return LocalTimes(seconds, again)


def may_repeat(hour: int, zone: ZoneInfo | None) -> bool:
    """Whether this hour, counted from 1970, is passed twice.

    With no zone, a night hour may be on the last Sunday of October or the first of November or
    of April.
    """
    if zone is not None:
        return _shift(hour, zone) < 0
    # Some countries repeat the hour before midnight, which then counts to the Sunday.
    end = moment((hour + 1) * HOUR)
    return _is_sunday_night(end) and (_is_last(end, 10) or (end.month in (4, 11) and end.day <= 7))


def skipped_starts(starts: NDArray[np.int64], interval: int, zone: ZoneInfo | None) -> list[int]:
    """The intervals between these sorted starts that never were, because clocks went forward.

    With no zone, they fill a gap of just one night hour on the second or last Sunday of March,
    or the first of October.
    """
    skipped: list[int] = []
    for row in np.flatnonzero(np.diff(starts) == HOUR + interval).tolist():
        first = int(starts[row]) + interval
        if zone is not None:
            forward = _shift(first // HOUR, zone) > 0
        else:
            when = moment(first)
            week = (when.month, (when.day + 6) // 7)
            usual = _is_last(when, 3) or week in ((3, 2), (10, 1))
            forward = usual and _is_sunday_night(when) and first % DAY in (HOUR, 2 * HOUR)
        if forward:
            skipped += range(first, first + HOUR, interval)
    return skipped


def _distinct(values: NDArray[np.int64]) -> tuple[list[int], NDArray[np.intp]]:
    position, distinct = pd.factorize(values)
    return distinct.tolist(), position


def _offset(when: datetime) -> int:
    return int((when.utcoffset() or timedelta()).total_seconds())


def _shift(hour: int, zone: ZoneInfo) -> int:
    """How far the clocks move in this hour."""
    when = moment(hour * HOUR).replace(tzinfo=zone)
    return _offset(when.replace(fold=1)) - _offset(when)


def _is_sunday_night(when: datetime) -> bool:
    return when.weekday() == _SUNDAY and when.hour <= 4


def _is_last(when: datetime, month: int) -> bool:
    return when.month == month != (when + timedelta(weeks=1)).month
