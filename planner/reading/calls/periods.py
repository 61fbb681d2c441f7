"""A table of calls regrouped into the days and periods of a plan."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from planner.reading.calls.call_table import CallTable
from planner.reading.values.times import moment
from shifts.calendar import DAY, MINUTE


@dataclass(frozen=True, eq=False)
class PeriodTable:
    """Calls by day and period, NaN where unknown. `whole` marks the periods that rows fill."""

    first_day: date
    calls: NDArray[np.float64]
    whole: NDArray[np.bool_]
    warnings: tuple[str, ...]


def by_period(table: CallTable, interval: int, day_start: int) -> PeriodTable:
    """Regroup into periods of `interval` seconds, in days from `day_start` after midnight.

    A day without rows is NaN. In other days an omitted row is zero, unless other days usually
    have a row then and it lies before the first row, after the last, or on a date without rows.
    """
    starts = table.calls.index.to_numpy().astype("datetime64[s]").astype(np.int64)
    origin = (int(starts[0]) - day_start) // DAY * DAY + day_start
    offsets = starts - origin
    days = math.ceil((offsets[-1] + table.interval) / DAY)

    # Rows and periods both consist of whole slices, so one sum serves finer and coarser rows.
    slice_length = math.gcd(table.interval, interval, int(np.gcd.reduce(offsets)))
    per_row = table.interval // slice_length
    filled = (offsets // slice_length)[:, None] + np.arange(per_row)
    times = np.arange(origin, origin + days * DAY, slice_length).reshape(days, -1)
    calls = np.zeros(times.size)
    calls[filled] = table.calls.to_numpy(dtype=np.float64)[:, None] / per_row
    covered = np.zeros(times.size, dtype=np.bool_)
    covered[filled] = True
    calls, covered = calls.reshape(times.shape), covered.reshape(times.shape)

    has_rows = np.isin(np.arange(days), offsets // DAY)
    other_days = max(int(has_rows.sum()) - 1, 1)
    omitted = ~covered & has_rows[:, None] & (2 * covered.sum(axis=0) >= other_days)
    # When days do not begin at midnight, a lost date takes a part from each of two days.
    unexported = (times < starts[0]) | (times > starts[-1]) | ~np.isin(times // DAY, starts // DAY)
    calls[(omitted & unexported) | (~covered & ~has_rows[:, None])] = np.nan

    warnings = []
    if table.interval > interval:
        warnings.append(
            f"The calls are in {table.interval / MINUTE:g}-minute intervals and are spread evenly "
            f"over {interval / MINUTE:g}-minute periods, which hides any peak within an interval."
        )
    if (holes := times[omitted & ~unexported & _between_rows(covered)]).size:
        warnings.append(
            f"The calls have no row for {moment(holes[0]):%Y-%m-%d %H:%M}, though most days have "
            f"one then. Such gaps ({holes.size * slice_length / MINUTE:,.0f} minutes in all) count "
            "as zero calls. If the data was lost, add the rows with an empty count."
        )
    shape = (days, DAY // interval, interval // slice_length)
    return PeriodTable(
        first_day=moment(origin - day_start).date(),
        calls=calls.reshape(shape).sum(axis=2),
        whole=np.asarray(covered.reshape(shape).all(axis=2)),
        warnings=tuple(warnings),
    )


def _between_rows(covered: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """From each day's first row to its last, so that a short day is not taken for a gap."""
    begun = np.logical_or.accumulate(covered, axis=1)
    unfinished = np.logical_or.accumulate(covered[:, ::-1], axis=1)[:, ::-1]
    return begun & unfinished
