"""The calls of one or more logs, each with its place in time, its wait and its priority."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import pandas as pd

from planner.errors import InputError, Issue, option
from planner.reading.calls.arrivals import distinct_calls
from planner.reading.calls.call_table import how_read, with_rows
from planner.reading.calls.files import read_files
from planner.reading.calls.hints import Hints
from planner.reading.calls.logs import NUMBER, priority_value
from planner.reading.calls.outcomes import Disposition
from planner.reading.calls.rows import FileRows
from planner.reading.tables.frames import TableSource
from planner.reading.tables.messages import quoted
from shifts.calendar import MINUTE

# Classes from the first served to the last, each with the values that belong to it.
Order: TypeAlias = Sequence[Sequence[str]]

_SCALE = ("vip", "top", "urgent", "high", "medium", "normal", "standard", "low")


@dataclass(frozen=True, eq=False)
class WaitLog:
    """`calls` has `start` on the local clock, `joined`, `wait`, `answered`, `queue` and `priority`.

    `priority` is a place in `classes`, whose last is served first.
    """

    calls: pd.DataFrame
    classes: tuple[str, ...]
    decisions: tuple[str, ...]
    warnings: tuple[str, ...]


def read_waits(
    sources: Sequence[TableSource], hints: Hints, priorities: Order | None = None
) -> WaitLog:
    every = read_files(sources, math.inf, replace(hints, for_replay=True))
    warnings = [warning for file in every for warning in file.warnings]
    files = [_with_waits(file, warnings) for file in with_rows(every, None, hints.queue)]
    calls, _, repeats = distinct_calls(files)
    order = _serving_order(calls["priority"].unique().tolist(), priorities)[::-1]
    ranks = {value: rank for rank, members in enumerate(order) for value in members}
    classes = tuple("+".join(filter(None, members)) for members in order)
    names = sorted({name for file in files for name in file.queues})
    calls = calls[["start", "joined", "wait"]].assign(
        answered=calls["outcome"] == Disposition.ANSWERED,
        queue=calls["queue"].map(dict(enumerate(names))),
        priority=calls["priority"].map(ranks),
    )
    decisions = how_read(every)
    if len(classes) > 1:
        decisions.append(f"Priorities are served in the order {quoted(classes[::-1])}.")
    if len(queues := sorted(calls["queue"].unique())) > 1:
        decisions.append(f"{len(queues)} queues are each replayed alone: {quoted(queues)}.")
    return WaitLog(calls, classes, tuple(decisions), (*warnings, *repeats))


def _with_waits(file: FileRows, warnings: list[str]) -> FileRows:
    """The calls whose waits are known, which must include some that were answered."""
    frame, origin = file.frame, file.table.origin
    known = frame["wait"].notna().to_numpy()
    if (frame["outcome"] != Disposition.ANSWERED).all():
        unknown = frame["outcome"] == Disposition.UNKNOWN
        frame = frame.assign(outcome=frame["outcome"].mask(unknown, Disposition.ANSWERED))
        if unknown.any():
            warnings.append(
                f"{origin}: no call is marked as answered, so all with no known outcome are taken "
                "as such. If a column says who hung up, name it with "
                f"{option('columns', 'outcome=NAME')}."
            )
    if not known[frame["outcome"] == Disposition.ANSWERED].any():
        raise origin.error(
            "no answered call has a waiting time.",
            f"Name the column of waits with {option('columns', 'wait=NAME')}, or of answer times "
            f"with {option('columns', 'answered=NAME')}.",
            file.table.header_line,
        )
    if not (frame["start"] % MINUTE).any():
        warnings.append(
            f"{origin}: the times have no seconds, so who was ahead of whom is only roughly known. "
            "Export them with seconds if you can."
        )
    if not known.all():
        warnings.append(
            f"{file.place(int(known.argmin()))} has no waiting time. Such calls are left out, "
            f"though others may have waited behind them ({(~known).sum():,} of {known.size:,})."
        )
    return replace(file, table=file.table.keep(known), frame=frame[known].reset_index(drop=True))


def _serving_order(values: Sequence[str], given: Order | None) -> list[list[str]]:
    """The values that occur, in classes from the first served to the last.

    Calls without a value join the last class. An empty order makes one class of all calls.
    """
    present = sorted(set(values) - {""})
    if given is None:
        order = [[value] for value in _evident_order(present)]
    else:
        order = _checked(present, given) if given else [present]
    order = [members for members in order if members] or [[]]
    order[-1] += [""] * ("" in values)
    return order


def _evident_order(values: list[str]) -> list[str]:
    if all(NUMBER.fullmatch(value) for value in values):
        return sorted(values, key=float, reverse=True)
    if len(values) == 1 or all(re.fullmatch("[a-e]", value) for value in values):
        return values
    if set(values) <= set(_SCALE):
        return sorted(values, key=_SCALE.index)
    raise _order_error(
        f"the log has the priorities {quoted(values)}, which do not show who is served first.",
        f"List them from first to last, as in {option('priorities', 'gold,silver')}, or give none.",
    )


def _checked(values: list[str], given: Order) -> list[list[str]]:
    order = [[priority_value(name) for name in members] for members in given]
    listed = [value for members in order for value in members]
    if not values:
        raise _order_error(
            "the log gives no priorities.",
            f"Name their column with {option('columns', 'priority=NAME')}, or leave this out.",
        )
    if unclear := [value for value in values if listed.count(value) != 1]:
        raise _order_error(
            f"the log has {quoted(unclear)}, which must be listed once.",
            f"Give each of {quoted(values)}, from the first served to the last.",
        )
    return [[value for value in members if value in values] for members in order]


def _order_error(message: str, remedy: str) -> InputError:
    return InputError(Issue(option="priorities", message=message, remedy=remedy))
