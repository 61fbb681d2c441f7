"""Call history or a forecast, from files or DataFrames of intervals or of single calls."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.errors import InputError, Issue
from planner.reading.calls.arrivals import CallerTimes, by_interval, callers, distinct_calls
from planner.reading.calls.files import CallFile, read_files
from planner.reading.calls.hints import NO_HINTS, QUEUE_OPTION, Hints, column_option
from planner.reading.calls.repeats import (
    Merged,
    mean_handle_time,
    merge,
    spelt_alike,
    without_subtotals,
)
from planner.reading.calls.rows import FileRows, check_spacing, usual_gap
from planner.reading.calls.starts import DAILY_TOTALS
from planner.reading.tables.frames import TableSource
from planner.reading.tables.messages import Origin, quoted, refusal
from planner.reading.values.times import EPOCH, moment
from planner.reading.values.zones import skipped_starts
from shifts.calendar import HOUR, MINUTE, WEEK

_RECENT = 8 * WEEK
_SHORTEST_USUAL_CALL = 20
_LONGEST_USUAL_CALL = HOUR


@dataclass(frozen=True, eq=False)
class CallTable:
    """Calls by the local start of each interval, NaN where missing. Durations are in seconds.

    `handle_times` has each interval's own mean, NaN where unknown. `handle_time_cv` and `patience`
    come only from a log of single calls. `decisions` says in a line or two how the files were read.
    `repeated_calls` are those of an hour that the clocks repeated, beyond the mean that `calls`
    holds for it, and `duplicates` counts the rows that were given twice and counted once.
    `forecasts` has the user's own forecast of each interval, NaN where unknown, if the files give
    one beside the calls.
    """

    calls: pd.Series
    interval: int
    handle_time: float | None
    warnings: tuple[str, ...]
    handle_times: NDArray[np.float64] | None = None
    handle_time_cv: float | None = None
    patience: float | None = None
    is_log: bool = False
    decisions: tuple[str, ...] = ()
    queues: tuple[str, ...] = ()
    duplicates: int = 0
    repeated_calls: float = 0.0
    forecasts: NDArray[np.float64] | None = None


def read_calls(
    sources: Sequence[TableSource],
    before: datetime | None = None,
    lone_interval: int | None = None,
    hints: Hints = NO_HINTS,
) -> CallTable:
    """Read the rows that start before `before`, a local time without a zone.

    The handle time, its spread and the patience come from the last eight weeks of those rows.
    `lone_interval` is the length of rows that are each alone on their day.
    """
    if not sources:
        raise InputError(
            Issue(message="No file of calls is given.", remedy="Name at least one file.")
        )
    cut_off = math.inf if before is None else (before - EPOCH).total_seconds()
    every = read_files(sources, cut_off, hints)
    files = spelt_alike(with_rows(every, before, hints.queue))
    if files[0].is_log:
        merged, figures = _from_logs(files, cut_off, hints)
    else:
        files, totals = without_subtotals(files)
        merged = merge(files, _shared_interval(files, every, lone_interval), hints.timezone)
        merged = replace(merged, warnings=totals + merged.warnings)
        figures = CallerTimes(mean_handle_time(_recent(merged.rows)), None, None)
        if merged.rows["calls"].isna().all():
            raise InputError(files[0].issue(0, "every count of calls is missing.", "Fill them in."))

    warnings = [warning for file in every for warning in file.warnings] + merged.warnings
    handle_time = figures.handle_time
    warnings += doubt_of_unit(files[-1].table.origin, handle_time)
    rows = merged.rows.set_index("start")
    for start in skipped_starts(rows.index.to_numpy(), merged.interval, hints.timezone):
        rows.loc[start, "calls"] = 0
    rows = rows.sort_index()
    index = pd.DatetimeIndex(rows.index.to_numpy().astype("datetime64[s]")).as_unit("us")
    names = {file.queues[code] for file in files for code in file.frame["queue"].unique()}
    queues = tuple(sorted(names - {""}))
    has_forecast = "forecast" in rows and rows["forecast"].notna().any()
    return CallTable(
        calls=pd.Series(rows["calls"].to_numpy(dtype=np.float64), index=index),
        interval=merged.interval,
        handle_time=handle_time,
        warnings=tuple(warnings),
        handle_times=rows["handle_time"].to_numpy(dtype=np.float64),
        handle_time_cv=figures.handle_time_cv,
        patience=figures.patience,
        is_log=files[0].is_log,
        decisions=_decisions(every, merged.interval, queues),
        queues=queues,
        duplicates=merged.duplicates,
        repeated_calls=merged.repeated_calls,
        forecasts=rows["forecast"].to_numpy(dtype=np.float64) if has_forecast else None,
    )


def doubt_of_unit(origin: Origin, handle_time: float | None) -> list[str]:
    if handle_time is None or _SHORTEST_USUAL_CALL <= handle_time <= _LONGEST_USUAL_CALL:
        return []
    return [
        f"{origin}: the handle time comes to {handle_time:g} seconds, which is unusual. "
        "Put the unit in the column's name, as in 'AHT (min)', and 'total' for a sum."
    ]


def with_rows(
    every: Sequence[CallFile], before: datetime | None, queue: str | None
) -> list[FileRows]:
    """The files that have wanted rows: at least one, and all logs or none."""
    earlier = [file.rows for file in every if file.rows is not None]
    if not earlier:
        raise refusal(
            file.origin.issue(
                f"the rows run from {moment(file.all_starts.min()).date()} to "
                f"{moment(file.all_starts.max()).date()}, so none is before "
                f"{before:%Y-%m-%d %H:%M}.",
                "Choose a later date, or give earlier history.",
            )
            for file in every
        )
    files = [file for file in earlier if len(file.frame)]
    origin = earlier[0].table.origin
    if not files and queue is None:
        raise origin.error("no call was offered to agents.", "Give a log of incoming calls.")
    if unnamed := [file for file in earlier if queue is not None and file.queues == [""]]:
        raise unnamed[0].table.origin.error(
            f"no column names queues, so {queue!r} cannot be chosen.",
            f"Name the column with {column_option('queue')}, or leave out {QUEUE_OPTION}.",
        )
    if not files:
        known = quoted(sorted({name for file in earlier for name in file.queues}))
        raise origin.error(
            f"no calls are in a queue named {queue!r}.", f"Give one of {known} to {QUEUE_OPTION}."
        )
    kinds = {file.is_log: file.table.origin for file in files}
    if len(kinds) > 1:
        raise kinds[True].error(
            f"this has one row a call, and {kinds[False]} one row an interval.",
            f"Give {kinds[True].kind}s of one kind.",
        )
    return files


def how_read(every: Sequence[CallFile], intervals: str = "") -> list[str]:
    """A line for each set of files that were read alike."""
    alike: dict[str, list[Origin]] = {}
    for file in every:
        if file.rows is not None and len(file.rows.frame):
            shape = intervals
            if file.rows.is_log and intervals:
                shape = f"one row a call, counted in {intervals}"
            parts = (", ".join(dict.fromkeys(file.forms)), shape, ", ".join(file.sources))
            alike.setdefault("; ".join(filter(None, parts)), []).append(file.origin)
    lines = []
    for how, origins in alike.items():
        more = len(set(origins)) - 1
        lines.append(f"{Path(origins[0].name).name}{f' and {more} more' * bool(more)}: {how}.")
    return lines


def _recent(rows: pd.DataFrame) -> pd.DataFrame:
    starts = rows["start"]
    return rows[starts > int(starts.max()) - _RECENT]


def _from_logs(
    files: Sequence[FileRows], cut_off: float, hints: Hints
) -> tuple[Merged, CallerTimes]:
    calls, copies, warnings = distinct_calls(files)
    merged = by_interval(calls, hints.timezone, cut_off)
    merged = replace(merged, warnings=warnings + merged.warnings, duplicates=copies)
    return merged, callers(_recent(calls))


def _shared_interval(
    files: Sequence[FileRows], every: Sequence[CallFile], lone_interval: int | None
) -> int:
    spaced = {file.interval: file for file in files if file.interval is not None}
    if lone_interval and not spaced:
        return lone_interval
    for file in files:
        if file.interval is not None:
            check_spacing(file.starts, file.interval, file.issue)
        elif np.unique(file.starts).size > 1:
            raise _daily_totals(file)
    if len(spaced) > 1:
        (length, origin), *others = ((n // MINUTE, file.table.origin) for n, file in spaced.items())
        rest = "".join(f" and {other} has {n}-minute intervals" for n, other in others)
        raise origin.error(
            f"this has {length}-minute intervals{rest}.",
            f"Export every {origin.kind} with the same interval.",
        )
    if spaced:
        return next(iter(spaced))
    # A cut-off just after the first row leaves only later rows to show its length.
    interval = usual_gap(np.concatenate([file.all_starts for file in every if file.rows]))
    first = files[0]
    if interval is None:
        raise _daily_totals(first)
    check_spacing(first.starts, interval, first.issue)
    return interval


def _daily_totals(file: FileRows) -> InputError:
    return InputError(
        file.issue(
            0,
            f"{moment(file.starts[0])} is the only time on its day, and {DAILY_TOTALS}.",
            "Give one row an interval.",
        )
    )


def _decisions(every: Sequence[CallFile], interval: int, queues: Sequence[str]) -> tuple[str, ...]:
    lines = how_read(every, f"{interval // MINUTE}-minute intervals")
    if len(queues) > 1:
        lines.append(f"{len(queues)} queues are added up: {quoted(queues)}.")
    return tuple(lines)
