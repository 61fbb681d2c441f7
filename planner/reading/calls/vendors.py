"""The layouts of phone systems, built from their published descriptions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from planner.reading.tables.cells import distinct
from planner.reading.tables.table import TextTable
from planner.reading.tables.words import plain

_EVENT = 4
_WIDTH = 9
# An event's outcome, and which of its parameters give the wait and the length of the call.
_ENDINGS = {
    "CONNECT": ("answered", 1, None),
    "COMPLETEAGENT": ("answered", 1, 2),
    "COMPLETECALLER": ("answered", 1, 2),
    "TRANSFER": ("answered", 3, 4),
    "BLINDTRANSFER": ("answered", 3, 4),
    "ATTENDEDTRANSFER": ("answered", 3, 4),
    "ABANDON": ("abandoned", 3, None),
    "EXITWITHTIMEOUT": ("timeout", 3, None),
    "EXITEMPTY": ("overflow", 3, None),
    "EXITWITHKEY": ("overflow", 4, None),
}

_CALABRIO = ("queue", "start", "end", "calls", "average talk time", "average wrap-up", "agents")
_CALABRIO_TIME = re.compile(r"\d{8} \d\d?:\d\d")
_CALABRIO_NAMES = {
    "skillcombination": "queue",
    "tasks": "calls",
    "tasktime": "average talk time",
    "aftertasktime": "average wrap-up",
}
# Every contact for an agent is queued there, even if it does not wait.
_AMAZON = {"contactsqueued": "contacts offered", "averagecustomerholdtime": "average hold time"}
_AVAYA = {
    "acdcalls": "calls answered",
    "acdtime": "total talk time",
    "acwtime": "total wrap-up time",
    "holdtime": "total hold time",
    "abncalls": "calls abandoned",
    "intrvl": "interval length",
}
# The channel is the line that a call came on, not voice or chat.
_ASTERISK = {"channel": "phone"}
_SIGNATURES = {
    "Amazon Connect": {"queuename", "intervalduration", "incomingcontactvolume"},
    "Genesys Cloud": {"intervalstartutcdate", "offered"},
    "Avaya CMS": {"rowdate", "starttime", "acdcalls"},
    "Asterisk CDR": {"duration", "billsec", "disposition"},
    "Amazon Connect metrics": {"contactsqueued"},
    "Calabrio": {"tasks", "tasktime"},
}
_MEANINGS = {
    "Amazon Connect metrics": _AMAZON,
    "Avaya CMS": _AVAYA,
    "Asterisk CDR": _ASTERISK,
    "Calabrio": _CALABRIO_NAMES,
}


@dataclass(frozen=True)
class Vendor:
    """`meanings` names each column in ordinary words. `name` is None for no known layout."""

    name: str | None
    meanings: Sequence[str]


def recognize(table: TextTable) -> Vendor:
    """The phone system that wrote the table, known by its header or else by its first row."""
    if not table.has_header:
        width = len(table.names)
        first = [column[0] for column in table.columns]
        if width in (6, 7) and all(_CALABRIO_TIME.fullmatch(cell) for cell in first[1:3]):
            return Vendor("Calabrio", _CALABRIO[:width])
        return Vendor(None, [""] * width)
    keys = [plain(name) for name in table.names]
    name = next((name for name, needed in _SIGNATURES.items() if needed <= set(keys)), None)
    meanings = _MEANINGS.get(name or "", {})
    return Vendor(name, [meanings.get(plain(own), own) for own in table.names])


def is_queue_log(table: TextTable) -> bool:
    """Whether this is Asterisk's queue_log, which has one row an event."""
    if table.has_header or len(table.columns) <= _EVENT:
        return False
    return not {"ENTERQUEUE", "QUEUESTART", *_ENDINGS}.isdisjoint(table.columns[_EVENT])


def as_calls(table: TextTable) -> TextTable:
    """Each ENTERQUEUE is a call. The last ending before it joins that queue again is its own."""
    blank = np.full(len(table.lines), "", dtype=object)
    cells = [*table.columns, *[blank] * (_WIDTH - len(table.columns))]
    enters = cells[_EVENT] == "ENTERQUEUE"
    if not enters.any():
        raise table.origin.error("no event is ENTERQUEUE.", "Give a queue_log with calls.")
    call = np.where(enters, enters.cumsum() - 1, np.nan)
    same_caller = [distinct(cells[1])[1], distinct(cells[2])[1]]
    owner = pd.Series(call).groupby(same_caller).ffill().to_numpy()
    outcome, wait, talk = (np.full(enters.sum(), "", dtype=object) for _ in range(3))
    used = enters.copy()
    for event, (word, wait_at, talk_at) in _ENDINGS.items():
        rows = (cells[_EVENT] == event) & ~np.isnan(owner)
        calls = owner[rows].astype(np.int64)
        outcome[calls], wait[calls] = word, cells[_EVENT + wait_at][rows]
        if talk_at is not None:
            talk[calls] = cells[_EVENT + talk_at][rows]
        used |= rows
    skipped = table.skipped
    if not used.all():
        row = int(np.argmin(used))
        skipped += (
            f"{table.cell(_EVENT, row)} is passed over, as are all events that neither begin nor "
            f"end a call that is queued in this file ({(~used).sum():,} of {used.size:,} rows).",
        )
    return replace(
        table,
        names=["time", "call id", "queue", "outcome", "wait", "talk time"],
        columns=[*(column[enters] for column in cells[:3]), outcome, wait, talk],
        lines=table.lines[enters],
        notes=(*table.notes, "Asterisk queue_log"),
        skipped=skipped,
        has_header=True,
    )
