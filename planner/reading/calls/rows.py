"""One file's rows of intervals, as starts, counts and handle times."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.errors import InputError, Issue
from planner.reading.calls.columns import Column, Holds, Layout
from planner.reading.calls.hints import QUEUE_OPTION, Hints, column_option
from planner.reading.calls.measures import read_forecasts, read_measures
from planner.reading.calls.outcomes import Disposition, read_outcomes
from planner.reading.calls.queues import find_queues
from planner.reading.calls.starts import DAILY_TOTALS, Dated, localized
from planner.reading.tables.cells import Cells, distinct
from planner.reading.tables.messages import Fault, quoted, refusal
from planner.reading.tables.queue_names import is_total
from planner.reading.tables.table import TextTable
from planner.reading.tables.words import Tag, tags_of
from planner.reading.values.times import moment, parse_moments
from shifts.calendar import DAY, HOUR, MINUTE

# Follows each of the names that make up a row's `part`.
PART_END = "\x1f"

# A few intervals can be uneven by chance.
_ROWS_THAT_SHOW_A_LOG = 5
# Fewer equal gaps in a row could be quiet intervals that were left out.
_GAPS_THAT_SHOW_AN_INTERVAL = 6
_LENGTH = re.compile(r"(\d+) ?(?:m|mins?|minutes)?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class FileRows:
    """A file's wanted rows, in its own order and in step with `table`.

    `frame` has `start`, `again` and `queue` (a place in `queues`). Intervals add `part`, `calls`,
    `forecast` and `handle_time`; for single calls see `logs.read_log`. `interval` is None if it
    does not show.
    """

    table: TextTable
    frame: pd.DataFrame
    queues: list[str]
    sources: list[str]
    warnings: list[str]
    is_log: bool = False
    interval: int | None = None

    @property
    def starts(self) -> NDArray[np.int64]:
        return self.frame["start"].to_numpy()

    def place(self, row: int) -> str:
        return self.table.origin.at(self.table.lines[row])

    def issue(self, row: int, message: str, remedy: str) -> Issue:
        return self.table.origin.issue(message, remedy, self.table.lines[row])


def read_intervals(rows: Dated, hints: Hints) -> FileRows:
    """The wanted queue's rows, from a table with one row an interval."""
    rows, warnings = _without_daily_rows(rows)
    queues = find_queues(rows.layout, hints.queue, rows.starts)
    rows = rows.keep(queues.kept)
    frame = pd.DataFrame(
        {"start": rows.starts, "again": rows.again, "queue": queues.codes[queues.kept], "part": ""}
    )
    if frame.empty:
        return FileRows(rows.layout.table, frame, queues.names, [], warnings + queues.warnings)
    for cells in queues.parts:
        frame["part"] = _with_part(frame, cells[queues.kept])
    outcomes = []
    for column in _outcome_columns(rows.layout, frame):
        cells = rows.layout.table.columns[column.index]
        frame["part"] = _with_part(frame, cells)
        outcomes.append(f"added up over {column.name!r}")
        if (unoffered := read_outcomes(cells) == Disposition.NOT_OFFERED).any():
            warnings.append(
                f"{rows.layout.table.cell(column.index, int(unoffered.argmax()))} calls did not "
                f"wait for an agent, and are left out ({unoffered.sum():,} of {len(cells):,} rows)."
            )
            rows, frame = rows.keep(~unoffered), frame[~unoffered].reset_index(drop=True)
    found = read_measures(rows.layout)
    forecasts, source, doubts = read_forecasts(rows.layout)
    return FileRows(
        rows.layout.table,
        frame.assign(calls=found.calls, forecast=forecasts, handle_time=found.handle_times),
        queues.names,
        found.sources + outcomes + source,
        warnings + queues.warnings + found.warnings + doubts,
        interval=_stated_length(rows, hints) or usual_gap(rows.starts),
    )


def from_ends(rows: Dated, cut_off: float, hints: Hints) -> Dated:
    """Move each label from the end of its interval to the start."""
    # A label such as 08:29:59 names the last second.
    ends = rows.written + (rows.written % MINUTE == MINUTE - 1)
    length = usual_gap(ends[rows.starts <= cut_off]) or usual_gap(ends) or 0
    return localized(replace(rows, written=ends - length), hints.timezone)


def usual_gap(starts: NDArray[np.int64]) -> int | None:
    """The commonest step between starts, if any is shorter than a day."""
    gaps = np.diff(np.unique(starts)).astype(np.int64)
    gaps = gaps[gaps < DAY]
    return _commonest(gaps) if gaps.size else None


def like_arrivals(starts: NDArray[np.int64]) -> bool:
    """Whether the times are uneven or repeated, as those of single calls are."""
    ordered = np.sort(starts)
    gaps = np.diff(ordered)[np.diff(ordered // DAY) == 0]
    to_the_second = bool((starts % MINUTE).any())
    if not gaps.size or len(starts) < _ROWS_THAT_SHOW_A_LOG:
        return to_the_second and not (gaps.size > 1 and _steady(gaps))
    if on_a_grid(starts):
        return False
    return not _steady(gaps) and (to_the_second or np.mean(gaps == MINUTE) < 0.75)


def on_a_grid(starts: NDArray[np.int64]) -> bool:
    """Whether every time is a multiple of some interval of five minutes or more."""
    return bool(np.gcd.reduce(starts, initial=HOUR) >= 5 * MINUTE)


def check_spacing(
    starts: NDArray[np.int64], interval: int, issue: Callable[[int, str, str], Issue]
) -> None:
    """Refuse rows that are not intervals of this length. `issue` is as `FileRows.issue`."""
    if interval % MINUTE or DAY % interval:
        raise InputError(
            issue(
                0,
                f"the rows from {moment(starts[0])} are mostly {interval} seconds apart, which is "
                "no interval.",
                "Give one row an interval, or one row a call with no count.",
            )
        )
    offsets = starts % interval
    if (stray := np.flatnonzero(offsets != _commonest(offsets))).size:
        raise refusal(
            issue(
                row,
                f"{moment(starts[row])} is out of step with the {interval // MINUTE}-minute "
                "intervals of other rows.",
                "Correct the time, and give all intervals one length.",
            )
            for row in stray.tolist()
        )
    distinct = np.unique(starts)
    for day in np.split(distinct, np.flatnonzero(np.diff(distinct // DAY)) + 1):
        gaps = np.diff(day)
        if gaps.size < _GAPS_THAT_SHOW_AN_INTERVAL or (step := int(gaps.min())) == interval:
            continue
        if np.mean(gaps == step) > 0.75:
            raise InputError(
                issue(
                    int(np.argmax(starts == day[0])),
                    f"the rows of {moment(day[0]).date()} are {step // MINUTE} minutes apart, and "
                    f"those of other days {interval // MINUTE}.",
                    "Use one interval throughout.",
                )
            )


def _with_part(frame: pd.DataFrame, cells: Cells) -> Cells:
    parts: Cells = frame["part"].to_numpy(dtype=object) + cells.astype(object) + PART_END
    return parts


def _outcome_columns(layout: Layout, frame: pd.DataFrame) -> list[Column]:
    """The columns that explain why an interval has several rows: one for each outcome."""
    key, found = ["start", "again", "part"], []
    for column in layout.having("outcome"):
        cells = layout.table.columns[column.index]
        parted = frame.assign(part=_with_part(frame, cells))
        # A status such as 'provisional' is no outcome, and tells apart versions of the same calls.
        if (
            parted.duplicated(key).sum() < frame.duplicated(key).sum()
            and read_outcomes(cells).any()
        ):
            names = distinct(cells)[0]
            if sums := [name for name in names if is_total(name) or tags_of(name) & Tag.OFFERED]:
                raise layout.error(
                    f"{column.name!r} holds {quoted(names)}, and {sums[0]!r} may include the rest.",
                    f"Name the column with {column_option('queue')}, and choose the rows that "
                    f"count the calls with {QUEUE_OPTION}.",
                )
            frame = parted
            found.append(column)
    return found


def _steady(gaps: NDArray[np.int64]) -> bool:
    """Whether most gaps are one interval, give or take the seconds by which a report runs late."""
    minutes = np.round(gaps / MINUTE)
    usual = np.median(minutes)
    return bool(usual >= 5 and np.mean(minutes == usual) >= 0.75)


def _commonest(values: NDArray[np.int64]) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def _without_daily_rows(rows: Dated) -> tuple[Dated, list[str]]:
    """Rows that are marked `daily` cover the same calls as the intervals beside them."""
    table = rows.layout.table
    for column in rows.layout.having("length"):
        daily = np.array([cell.casefold() == "daily" for cell in table.columns[column.index]])
        if daily.all():
            fault = Fault(
                f"is the length of every row, and {DAILY_TOTALS}.", "Export 15 or 30 minutes."
            )
            raise table.refuse_rows(column.index, [(0, fault)])
        if daily.any():
            return rows.keep(~daily), [
                f"{table.cell(column.index, int(daily.argmax()))} rows are left out, because "
                f"{DAILY_TOTALS} ({daily.sum():,} of {daily.size:,} rows)."
            ]
    return rows, []


def _stated_length(rows: Dated, hints: Hints) -> int | None:
    """The length that the rows give themselves. Their spacing misleads if many are left out."""
    layout = rows.layout
    if stated := _length_column(layout):
        return stated
    ends = [c for c in layout.having("end") if c.holds is Holds.MOMENT and c != rows.clock]
    if len(ends) != 1:
        return None
    end = parse_moments(layout.table, ends[0].index, ends[0].index, hints.date_order)
    lengths = np.unique(-((rows.written - end.seconds) // MINUTE) * MINUTE)
    return int(lengths[0]) if len(lengths) == 1 and 0 < lengths[0] < DAY else None


def _length_column(layout: Layout) -> int | None:
    for column in layout.having("length"):
        cells = layout.table.columns[column.index]
        matches = {cell: _LENGTH.fullmatch(cell) for cell in distinct(cells)[0]}
        minutes = {cell: int(match[1]) for cell, match in matches.items() if match}
        if len(minutes) < len(matches) or not set(minutes.values()) <= {5, 10, 15, 20, 30, 60}:
            continue
        first = minutes[cells[0]]
        fault = Fault(
            f"differs from the {first} minutes of the first row.", "Export one length of interval."
        )
        if others := {cell: fault for cell, length in minutes.items() if length != first}:
            raise layout.table.refuse_values(column.index, others)
        return first * MINUTE
    return None
