"""One file's rows of single calls, as arrivals with their waits and handle times."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.errors import InputError
from planner.reading.calls.activities import only_calls
from planner.reading.calls.columns import Column, Holds, Layout
from planner.reading.calls.durations import Elapsed, as_log, unused_lengths
from planner.reading.calls.hints import Hints, column_option
from planner.reading.calls.measures import read_durations, unnamed_numbers
from planner.reading.calls.outcomes import (
    Disposition,
    may_follow_talk,
    read_outcomes,
    says_menu,
    says_only_ended,
    says_yes,
)
from planner.reading.calls.queues import find_queues
from planner.reading.calls.rows import FileRows, like_arrivals, on_a_grid
from planner.reading.calls.starts import Dated
from planner.reading.tables.cells import MISSING, Cells, distinct
from planner.reading.tables.messages import quoted
from planner.reading.tables.words import Tag, plain

NO_ID = 0
NUMBER = re.compile(r"[-+]?\d{1,9}(?:[.,]\d+)?(?:[eE][-+]?\d{1,2})?")

_PRIORITY = re.compile(
    "(?:call|caller|customer|queue|routing)?"
    "prio(?:rity|ridade?|rite|ritat|ritaet|riteit)?(?:class|level)?"
)
_PARENT_ID = (
    "(master|parent|initial|root|original)(contact|call|interaction|conversation|session)(id|sid)"
)
# Ids that are one call's alone, the widest first. Any other may be a person's or a case's.
_CALL_IDS = (
    "linkedid",
    _PARENT_ID,
    "ucid|callref(erence)?|(u?u?id|identifier)?(de|da)?"
    "(call|llamada|chamada|ligacao|appel|anruf|oproep|gespreks?|interaction|conversation)"
    "(u?u?id|sid|identifier)?",
    "uniqueid|uuid",
    "sessionid",
)
_KINDS = Tag.OUTCOME | Tag.CHANNEL | Tag.DIRECTION | Tag.MENU | Tag.DATE | Tag.TIME | Tag.WRAP
_KIND = re.compile("type|kind|tipo|typ$")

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

    With an id comes `own_id`, which says whether its name shows it to be one call's alone. For a
    replay the frame adds `joined`, in seconds that clock changes leave alone, and `priority`.
    """
    warnings: list[str] = []
    layout = as_log(rows.layout, warnings)
    if hints.queue is None and not hints.for_replay and "queue" not in hints.columns:
        # All queues are added up, so it does not matter which column names them.
        for column in [c for c in layout.having("queue") if c.holds is not Holds.NOTHING][1:]:
            layout = layout.with_role(column, "group")
    rows = only_calls(replace(rows, layout=layout), hints.date_order, warnings)
    queues = find_queues(rows.layout, hints.queue)
    rows = rows.keep(queues.kept)
    layout, warnings = rows.layout, warnings + queues.warnings
    frame = pd.DataFrame(
        {"start": rows.starts, "again": rows.again, "queue": queues.codes[queues.kept]}
    )
    if frame.empty:
        return FileRows(layout.table, frame, queues.names, [], warnings, is_log=True)

    elapsed = Elapsed(rows, hints.date_order, warnings)
    outcomes = _outcomes(layout, elapsed, warnings)
    answered = outcomes == Disposition.ANSWERED
    waits = _waits(elapsed, answered, hints)
    handling = elapsed.handling
    handle_times = np.where(answered, handling.seconds if handling else np.nan, np.nan)
    if handling and handling.has_wait and not hints.for_replay:
        warnings.append(
            f"{layout.table.origin}: no column says when calls were answered, so the handle time "
            "includes the wait, and any time in the menu. If one does, name it with "
            f"{column_option('answered')}."
        )
    if handling is None and not hints.for_replay:
        warnings += unused_lengths(rows)
    unqueued = np.array([not name for name in queues.names])[frame["queue"]]
    outcomes[_in_the_menu(layout, outcomes, waits, unqueued)] = Disposition.NOT_OFFERED

    unwanted = {
        "phantom calls or calls that ended in the menu": outcomes == Disposition.NOT_OFFERED,
        "rings of calls that were answered elsewhere": outcomes == Disposition.ELSEWHERE,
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
    if found := _id_column(layout):
        frame = frame.assign(id=_ids(layout, found[0]), own_id=found[1])
    sources = [f"handle time from {handling.source}"] if handling else []
    if len(layout.having("wait")) > 1 and not np.isnan(waits).all():
        sources += [f"wait from {column.name!r}" for column in filter(None, [layout.find("wait")])]
    if hints.for_replay:
        priorities, sources = _priorities(layout)
        joined = rows.written - (0 if rows.offsets is None else rows.offsets) + elapsed.joining()
        frame = frame.assign(joined=joined, priority=priorities)
    # The cells have served, and there can be tens of millions of them.
    lines = replace(layout.table, columns=[]).keep(offered)
    frame = frame[offered].reset_index(drop=True)
    return FileRows(lines, frame, queues.names, sources, warnings, is_log=True)


def priority_value(text: str) -> str:
    """One spelling for `2` and `2.0`, and for `VIP` and `vip`."""
    if NUMBER.fullmatch(text):
        return f"{float(text.replace(',', '.')):.12g}"
    return "" if text.casefold() in MISSING else text.casefold()


def _priorities(layout: Layout) -> tuple[Cells, list[str]]:
    """Each row's value, empty if it has none, and where the values come from."""
    named = [column for column in layout.having(None) if _PRIORITY.fullmatch(plain(column.name))]
    column = layout.only(layout.having("priority") or named, "priority")
    if column is None:
        return np.full(len(layout.table.lines), "", dtype=object), []
    texts, codes = distinct(layout.table.columns[column.index])
    values = np.array([priority_value(text) for text in texts], dtype=object)
    return values[codes], [f"priority from {column.name!r}"]


def _waits(elapsed: Elapsed, answered: _Mask, hints: Hints) -> NDArray[np.float64]:
    """Only a replay needs the waits, so elsewhere a fault in them costs no more than patience."""
    layout = elapsed.rows.layout
    try:
        waits = elapsed.waits(answered)
    except InputError as error:
        if hints.for_replay or "wait" in hints.columns:
            raise
        elapsed.warnings.append(f"Waits and patience are not read: {error.issues[0]}")
        return np.full(len(answered), np.nan)
    billed = [column for column in layout.having("talk") if column.tags & Tag.BILLED]
    if billed and answered.any() and not layout.having("wait", "handle_time"):
        at_once = layout.having("answered", "duration") and np.mean(waits[answered] > 1) < 0.2
        on_line = read_durations(layout, billed[0])[~answered] > 0
        if at_once or 2 * on_line.sum() > on_line.size:
            elapsed.warnings.append(
                f"{layout.table.origin}: the system answers calls before an agent does, so "
                f"the billed seconds in {billed[0].name!r} hold the wait and any time in the menu. "
                "The handle time from billsec is too long by that much, and patience is unknown. "
                "The queue's own log, such as queue_log, has them apart."
            )
            waits[answered] = np.nan
    return waits


def _in_the_menu(
    layout: Layout, outcomes: NDArray[np.int8], waits: NDArray[np.float64], unqueued: _Mask
) -> _Mask:
    """The calls whose type says so, and hang-ups that lack the queue which other calls have."""
    found = np.zeros(len(outcomes), dtype=np.bool_)
    answered, hung_up = outcomes == Disposition.ANSWERED, outcomes == Disposition.HUNG_UP
    if layout.having("queue") and (hung_up & ~unqueued).any() and not (answered & unqueued).any():
        found = hung_up & unqueued & ~((waits > 0) & bool(layout.having("wait")))
    talked = answered & bool(layout.having("talk", "handle_time"))
    for column in layout.having(None, "direction"):
        if column.holds is Holds.TEXT and _KIND.search(plain(column.name)):
            menu = says_menu(layout.table.columns[column.index])
            # If agents talk to such callers, the word only says how they came.
            found |= menu & (not menu.all() and 2 * (menu & talked).sum() <= menu.sum())
    return found


def _id_column(layout: Layout) -> tuple[Column, bool] | None:
    """The id that legs of a call would share, and whether its name says that it is a call's."""
    parents = [c for c in layout.having(None) if re.fullmatch(_PARENT_ID, plain(c.meaning))]
    # A spreadsheet that saves long ids as 1.77E+09 makes many of them alike.
    ids = [
        c
        for c in parents + layout.having("id")
        if not any("E+" in cell for cell in layout.sample(c))
    ]
    named = (c for words in _CALL_IDS for c in ids if re.fullmatch(words, plain(c.meaning)))
    # Where no call has a second leg, the column of parents may be empty.
    if own := next((c for c in named if any(layout.table.columns[c.index])), None):
        return own, True
    # 'Status ID' and the like stand for a few kinds of call.
    plainly = (c for c in ids if c.role and not c.tags & _KINDS and not _KIND.search(plain(c.name)))
    return next(((column, False) for column in plainly), None)


def _ids(layout: Layout, column: Column) -> NDArray[np.uint64]:
    """A first leg may have no parent's id. Its own is then the one that the later legs name."""
    ids = _hashed(layout.table.columns[column.index])
    if re.fullmatch(_PARENT_ID, plain(column.meaning)) and (ids == NO_ID).any():
        for own in layout.having("id"):
            others = _hashed(layout.table.columns[own.index])
            if own != column and np.isin(ids[ids != NO_ID], others).any():
                return np.where(ids == NO_ID, others, ids)
    return ids


def _hashed(cells: Cells) -> NDArray[np.uint64]:
    hashes = np.fromiter(map(hash, cells), np.int64, len(cells))
    blanks = [hash(form(text)) for text in MISSING for form in (str, str.upper, str.title)]
    hashes[np.isin(hashes, blanks)] = NO_ID
    return hashes.view(np.uint64)


def _outcomes(layout: Layout, elapsed: Elapsed, warnings: list[str]) -> NDArray[np.int8]:
    """By the outcome's words. Where they say nothing, by whether the call was handled."""
    table = layout.table
    column = _outcome_column(layout, elapsed)
    if column is None:
        answered = _was_answered(layout, elapsed)
        if answered is None:
            return np.full(len(table.lines), Disposition.UNKNOWN, dtype=np.int8)
        return np.where(answered, Disposition.ANSWERED, Disposition.HUNG_UP).astype(np.int8)
    cells = table.columns[column.index]
    outcomes = read_outcomes(cells)
    words, codes = distinct(cells)
    ended = np.array([says_only_ended(word) for word in words])[codes]
    silent = ended.any() and not (outcomes == Disposition.HUNG_UP).any()
    if silent and (taken := _was_taken(layout, elapsed)) is not None:
        outcomes[ended] = np.where(taken[ended], Disposition.ANSWERED, Disposition.HUNG_UP)
    if layout.having("talk", "handle_time") and elapsed.handling is not None:
        # Some systems write 'hangup' for the ordinary end of a conversation.
        talked = (elapsed.handling.seconds > 0) & np.array([*map(may_follow_talk, words)])[codes]
        outcomes[talked & (outcomes == Disposition.DIVERTED)] = Disposition.ANSWERED
        talked &= outcomes == Disposition.HUNG_UP
        usual = 2 * np.bincount(codes[talked], minlength=len(words)) > np.bincount(codes)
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


def _outcome_column(layout: Layout, elapsed: Elapsed) -> Column | None:
    """By its name, or else a column of words that tell answered calls from abandoned ones."""

    def said(column: Column) -> set[int]:
        return set(read_outcomes(layout.table.columns[column.index][:1000]).tolist())

    def agrees(column: Column) -> bool:
        """Whether the words that are known say of their calls what the other columns do."""
        if (answered := _was_answered(layout, elapsed)) is None:
            return False
        told = read_outcomes(layout.table.columns[column.index])
        right = answered[told == Disposition.ANSWERED], ~answered[told == Disposition.HUNG_UP]
        return all(own.mean() > 0.9 for own in right)

    named = layout.having("outcome")
    if hinted := [column for column in named if column.hinted]:
        return hinted[0]
    unnamed = [c for c in layout.having(None) if c.holds is Holds.TEXT and not c.tags & Tag.OTHER]
    for column in named + unnamed:
        found = said(column)
        if {Disposition.ANSWERED, Disposition.HUNG_UP} <= found and (
            column in named or Disposition.UNKNOWN not in found or agrees(column)
        ):
            return column
    return max(named, key=lambda column: len(said(column) - {Disposition.UNKNOWN}), default=None)


def _was_taken(layout: Layout, elapsed: Elapsed) -> _Mask | None:
    """As `_was_answered`, or by an agent's name. The length of a whole call shows nothing."""
    if layout.having("answered", "abandoned", "talk", "handle_time"):
        taken = _was_answered(layout, elapsed)
    elif agent := layout.agent():
        names, codes = distinct(layout.table.columns[agent.index])
        taken = np.array([name.casefold() not in MISSING for name in names])[codes]
    else:
        return None
    return taken if taken is not None and taken.any() else None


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
