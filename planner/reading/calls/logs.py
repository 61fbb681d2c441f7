"""One file's rows of single calls, as arrivals with their waits and handle times."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.reading.calls.columns import Column, Holds, Layout
from planner.reading.calls.durations import Elapsed
from planner.reading.calls.hints import Hints, column_option
from planner.reading.calls.measures import unnamed_numbers
from planner.reading.calls.outcomes import Disposition, read_outcomes, says_yes
from planner.reading.calls.priorities import read_priorities
from planner.reading.calls.queues import find_queues
from planner.reading.calls.rows import FileRows, like_arrivals, on_a_grid
from planner.reading.calls.starts import Dated
from planner.reading.tables.cells import MISSING, Cells, distinct
from planner.reading.tables.messages import quoted
from planner.reading.tables.words import Tag

NO_ID = 0

_Mask = NDArray[np.bool_]


def is_log(rows: Dated, expected: bool) -> bool:
    """Whether each row is one call: nothing counts more, and the columns or times suggest it.

    Where a log is `expected`, the times need not suggest it.
    """
    layout = rows.layout

    def only(column: Column, *values: str) -> bool:
        cells = layout.table.columns[column.index]
        return bool(np.any([cells == value for value in values], axis=0).all())

    if counts := layout.having("calls") or layout.having("queued"):
        return all(only(column, "1") for column in counts) and (
            expected or like_arrivals(rows.starts)
        )
    endings = layout.having("answered", "abandoned")
    if tallies := [column for column in endings if column.holds is Holds.NUMBER]:
        flags = all(only(column, "0", "1", "") for column in tallies)
        return flags and (expected or bool(layout.having("id")) or like_arrivals(rows.starts))
    if expected or any(column.holds in (Holds.MOMENT, Holds.TEXT) for column in endings):
        return True
    if layout.having("id", "outcome") and not unnamed_numbers(layout):
        return not on_a_grid(rows.starts) or bool(pd.Series(rows.starts).duplicated().any())
    return like_arrivals(rows.starts)


def read_log(rows: Dated, cut_off: float, hints: Hints) -> FileRows:
    """The frame adds `outcome`, `wait` and `handle_time`, and `id` if the calls have one.

    For a replay it also adds `joined`, in seconds that clock changes leave alone, and `priority`.
    """
    queues = find_queues(rows.layout, hints.queue)
    rows = rows.keep(queues.kept)
    layout, warnings = rows.layout, queues.warnings
    frame = pd.DataFrame(
        {"start": rows.starts, "again": rows.again, "queue": queues.codes[queues.kept]}
    )
    if frame.empty:
        return FileRows(layout.table, frame, queues.names, [], warnings, is_log=True)

    elapsed = Elapsed(rows, hints.date_order)
    outcomes = _outcomes(layout, elapsed, warnings)
    answered = outcomes == Disposition.ANSWERED
    waits = elapsed.waits(answered)
    handling = elapsed.handling
    handle_times = np.where(answered, handling.seconds if handling else np.nan, np.nan)
    if handling and handling.has_wait and not hints.for_replay:
        warnings.append(
            f"{layout.table.origin}: no column says when calls were answered, so the handle time "
            f"includes the wait. If one does, name it with {column_option('answered')}."
        )

    unwanted = {
        "phantom calls or calls that ended in the menu": outcomes == Disposition.NOT_OFFERED,
        "callers who left before joining the queue": (outcomes == Disposition.HUNG_UP)
        & (waits == 0),
    }
    offered = ~np.any(list(unwanted.values()), axis=0)
    warnings += [
        f"{layout.table.origin.at(layout.table.lines[mask.argmax()])} {kind} "
        f"are not counted as offered ({mask.sum():,} of {mask.size:,} rows)."
        for kind, mask in unwanted.items()
        if mask.any()
    ]

    # Of a call in progress at the cut-off, only the wait so far was known by then.
    remaining = cut_off - rows.starts
    handle_times[np.nan_to_num(waits) + handle_times >= remaining] = np.nan
    outcomes[waits >= remaining] = Disposition.UNKNOWN
    frame = frame.assign(
        outcome=outcomes, wait=np.minimum(waits, remaining), handle_time=handle_times
    )
    if ids := layout.having("id"):
        frame["id"] = _hashed(layout.table.columns[ids[0].index])
    sources = [f"handle time from {handling.source}"] if handling else []
    if hints.for_replay:
        priorities, sources = read_priorities(layout)
        joined = rows.written - (0 if rows.offsets is None else rows.offsets) + elapsed.joining()
        frame = frame.assign(joined=joined, priority=priorities)
    # The cells have served, and there can be tens of millions of them.
    lines = replace(layout.table, columns=[]).keep(offered)
    frame = frame[offered].reset_index(drop=True)
    return FileRows(lines, frame, queues.names, sources, warnings, is_log=True)


def _hashed(cells: Cells) -> NDArray[np.uint64]:
    hashes = np.fromiter(map(hash, cells), np.int64, len(cells))
    blanks = [hash(form(text)) for text in MISSING for form in (str, str.upper, str.title)]
    hashes[np.isin(hashes, blanks)] = NO_ID
    return hashes.view(np.uint64)


def _outcomes(layout: Layout, elapsed: Elapsed, warnings: list[str]) -> NDArray[np.int8]:
    """By the outcome's words. Where they say nothing, by whether the call was handled."""
    table = layout.table
    column = _outcome_column(layout)
    if column is None:
        answered = _was_answered(layout, elapsed)
        if answered is None:
            return np.full(len(table.lines), Disposition.UNKNOWN, dtype=np.int8)
        return np.where(answered, Disposition.ANSWERED, Disposition.HUNG_UP).astype(np.int8)
    cells = table.columns[column.index]
    outcomes = read_outcomes(cells)
    if layout.having("talk", "handle_time") and elapsed.handling is not None:
        # Some systems write 'hangup' for the ordinary end of a conversation.
        words, codes = distinct(cells)
        talked = elapsed.handling.seconds > 0
        hung_up = outcomes == Disposition.HUNG_UP
        usual = 2 * np.bincount(codes[talked & hung_up], minlength=len(words)) > np.bincount(codes)
        if (served := usual[codes] & talked).any():
            outcomes[served] = Disposition.ANSWERED
            warnings.append(
                f"{table.cell(column.index, int(served.argmax()))} is taken as answered where the "
                f"call has a handle time, as most such have ({served.sum():,} rows)."
            )
    if (unknown := outcomes == Disposition.UNKNOWN).any():
        warnings.append(
            f"{table.origin.at(table.lines[unknown.argmax()])} calls whose {column.name!r} is "
            f"{quoted(distinct(cells[unknown])[0])} are counted as offered and not as "
            f"hang-ups ({unknown.sum():,} of {unknown.size:,} rows). If that is wrong, write "
            "'answered' or 'abandoned'."
        )
        if (answered := _was_answered(layout, elapsed)) is not None:
            outcomes[unknown & answered] = Disposition.ANSWERED
    return outcomes


def _outcome_column(layout: Layout) -> Column | None:
    """By its name, or else a column of words that tell answered calls from abandoned ones."""

    def said(column: Column) -> set[int]:
        return set(read_outcomes(layout.table.columns[column.index][:1000]).tolist())

    named = layout.having("outcome")
    if hinted := [column for column in named if column.hinted]:
        return hinted[0]
    unnamed = [c for c in layout.having(None) if c.holds is Holds.TEXT and not c.tags & Tag.OTHER]
    for column in named + unnamed:
        found = said(column)
        if {Disposition.ANSWERED, Disposition.HUNG_UP} <= found and (
            column in named or Disposition.UNKNOWN not in found
        ):
            return column
    return max(named, key=lambda column: len(said(column) - {Disposition.UNKNOWN}), default=None)


def _was_answered(layout: Layout, elapsed: Elapsed) -> _Mask | None:
    for role in ("answered", "abandoned"):
        column = layout.find(role)
        if column is None or column.holds is Holds.NOTHING:
            continue
        times = elapsed.answer if role == "answered" else elapsed.until(role)
        marked = says_yes(layout.table.columns[column.index]) if times is None else ~np.isnan(times)
        return marked if role == "answered" else ~marked
    handled = None if elapsed.handling is None else elapsed.handling.seconds > 0
    if elapsed.time_to_abandon is None:
        return handled
    stayed = np.isnan(elapsed.time_to_abandon)
    return stayed if handled is None else stayed & handled
