"""The calls of one or more logs, each with its place in time, its wait and its priority."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from planner.errors import option
from planner.reading.calls.arrivals import distinct_calls
from planner.reading.calls.call_table import how_read, with_rows
from planner.reading.calls.files import read_files
from planner.reading.calls.hints import Hints
from planner.reading.calls.outcomes import Disposition
from planner.reading.calls.priorities import Order, serving_order
from planner.reading.calls.rows import FileRows
from planner.reading.tables.frames import TableSource
from planner.reading.tables.messages import quoted
from shifts.calendar import MINUTE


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
    order = serving_order(calls["priority"].unique().tolist(), priorities)[::-1]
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
