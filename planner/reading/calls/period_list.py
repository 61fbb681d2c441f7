"""A list of periods to staff one by one. Its rows need no dates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.errors import option
from planner.reading.calls.call_table import doubt_of_unit, read_calls
from planner.reading.calls.columns import Holds, Layout
from planner.reading.calls.files import read_layout
from planner.reading.calls.hints import NO_HINTS, QUEUE_OPTION, Hints
from planner.reading.calls.measures import read_measures
from planner.reading.calls.queues import find_queues
from planner.reading.calls.repeats import mean_handle_time
from planner.reading.calls.starts import has_dates
from planner.reading.tables.frames import TableSource, origin_of
from planner.reading.tables.messages import Fault, quoted, refusal
from planner.reading.tables.words import Tag
from planner.reading.values.times import parse_clocks
from shifts.calendar import DAY, MINUTE

_NAMING = Tag.DATE | Tag.DAY | Tag.HOUR | Tag.TIME | Tag.INTERVAL | Tag.START


@dataclass(frozen=True, eq=False)
class PeriodList:
    """`rows` has the columns `time` (text), `start` (seconds), `calls` and `handle_time`."""

    rows: pd.DataFrame
    interval: float
    warnings: tuple[str, ...] = ()
    decisions: tuple[str, ...] = ()


def read_periods(
    source: TableSource, interval: float | None, hints: Hints = NO_HINTS
) -> PeriodList:
    """Rows are as long as their times show. A given `interval` must agree, or add rows up."""
    layout = read_layout(source, hints)
    found = (
        _dated(source, interval, hints) if has_dates(layout) else _undated(layout, interval, hints)
    )
    if interval is None or interval == found.interval:
        return found
    if interval % found.interval:
        raise origin_of(source).error(
            f"its rows are {found.interval / MINUTE:g} minutes apart, so they cannot make periods "
            f"of {interval / MINUTE:g} minutes.",
            f"Leave out {option('interval')}, or give a multiple.",
        )
    return _added_up(found, interval)


def _dated(source: TableSource, interval: float | None, hints: Hints) -> PeriodList:
    table = read_calls([source], lone_interval=int(interval) if interval else None, hints=hints)
    times = pd.DatetimeIndex(table.calls.index)
    rows = {
        "time": times.strftime("%Y-%m-%d %H:%M"),
        "start": (times - times[0].normalize()).total_seconds(),
        "calls": table.calls.to_numpy(),
        "handle_time": table.handle_times,
    }
    return PeriodList(pd.DataFrame(rows), table.interval, table.warnings, table.decisions)


def _undated(layout: Layout, interval: float | None, hints: Hints) -> PeriodList:
    """Rows keep their order and their names. Each time of day is the next such time."""
    warnings = layout.table.skipped
    if hints.queue is not None:
        queues = find_queues(layout, hints.queue)
        if not queues.kept.any():
            raise layout.error(
                f"no row is of a queue named {hints.queue!r}.",
                f"Give one of {quoted(queues.names)} to {QUEUE_OPTION}.",
            )
        layout, warnings = layout.keep(queues.kept), (*warnings, *queues.warnings)
    table, found = layout.table, read_measures(layout)
    calls, handle_times, warnings = found.calls, found.handle_times, (*warnings, *found.warnings)
    names = [
        column.index
        for column in layout.columns
        if column.holds is not Holds.NOTHING
        and (column.role == "time" or (column.tags and column.tags in _NAMING))
    ]
    names = names or [column.index for column in layout.columns if column.holds is Holds.TEXT]
    rows = range(len(calls))
    labels = [" ".join(table.columns[c][row] for c in names) or str(row + 1) for row in rows]
    clocks = _clocks(layout)
    steps, distinct = np.diff(clocks) % DAY, np.unique(clocks)
    if len(distinct) > 1:
        gaps = np.diff(distinct, append=distinct[0] + DAY)
        interval = float(pd.Series(gaps).mode().iloc[0])
        offsets = pd.Series(clocks) % interval
        if stray := np.flatnonzero(offsets != offsets.mode().iloc[0]).tolist():
            raise refusal(
                table.origin.issue(
                    f"{labels[row]!r} is out of step with the {interval / MINUTE:g}-minute rows "
                    "around it.",
                    "Give all rows one length.",
                    table.lines[row],
                )
                for row in stray
            )
    elif interval is None:
        raise table.origin.error(
            "it takes two times of day to show how long a row lasts.",
            f"Give the length, as in {option('interval', '30min')}.",
        )
    if clocks and steps.all():
        starts = clocks[0] + np.concatenate([[0], steps.cumsum()])
    else:
        # Nothing says that such rows follow one another, so each gets a day of its own.
        starts = np.arange(len(calls)) * (DAY + interval)
    frame = {"time": labels, "start": starts, "calls": calls, "handle_time": handle_times}
    doubts = doubt_of_unit(table.origin, mean_handle_time(pd.DataFrame(frame)))
    return PeriodList(pd.DataFrame(frame), interval, (*warnings, *doubts))


def _clocks(layout: Layout) -> list[int]:
    """The rows' times of day, or none if no column holds them."""
    timed = sorted(layout.having("time"), key=lambda column: not column.hinted)
    if not timed:
        return []
    times = parse_clocks(layout.table, timed[0].index)
    if missing := np.flatnonzero(np.isnan(times)).tolist():
        fault = Fault(
            "is not a time of day, as in the other rows.", "Write it as 08:00, or delete the row."
        )
        raise layout.table.refuse_rows(timed[0].index, ((row, fault) for row in missing))
    return [int(time) for time in times]


def _added_up(found: PeriodList, interval: float) -> PeriodList:
    """Periods are counted from the first row after each gap. A short last one keeps its pace."""
    rows, count = found.rows, int(interval // found.interval)
    run = (rows.start.diff() != found.interval).cumsum()
    timed = rows.calls.where(rows.handle_time.notna())
    weighed = rows.assign(work=timed * rows.handle_time, timed=timed)
    groups = weighed.groupby([run, rows.groupby(run).cumcount() // count])
    added = groups[["time", "start"]].first()
    added["calls"] = groups.calls.mean() * count
    added["handle_time"] = groups.work.sum() / groups.timed.sum()
    warnings = found.warnings
    if (short := groups.calls.count().between(1, count - 1)).any():
        warnings += (
            f"The rows do not fill the period from {added.time[short].iloc[0]} ({short.sum()} such "
            "in all). The calls are taken to go on at the same pace.",
        )
    return PeriodList(added.reset_index(drop=True), interval, warnings, found.decisions)
