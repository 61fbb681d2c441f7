"""The layouts of phone systems. Each is one entry, which puts its export into ordinary words."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.reading.tables.cells import MISSING, Cells, distinct
from planner.reading.tables.table import TextTable
from planner.reading.tables.words import plain

_UNUSED = "unnamed"
_ANY = ".*"
_SAMPLE_ROWS = 50


@dataclass(frozen=True)
class _Rule:
    """What holds for rows whose cells match all of `when`, in a file that has those columns.

    Such rows get the texts in `write`, or have cells moved from one column to another, or are
    `left_out` under that description. A column that is written to is added if the file lacks it.
    """

    when: Mapping[str, str]
    write: Mapping[str, str] = field(default_factory=dict)
    move: Mapping[str, str] = field(default_factory=dict)
    left_out: str = ""


@dataclass(frozen=True)
class _Vendor:
    """Columns are named as `plain` spells them, and a file must have all those in `signature`.

    A `|` parts two signatures. `meanings` renames columns in ordinary words. A file without a
    header has its columns in one of the `orders`, and is known by the patterns in `cells`.
    """

    name: str
    signature: str
    meanings: Mapping[str, str] = field(default_factory=dict)
    rules: Sequence[_Rule] = ()
    orders: Sequence[str] = ()
    cells: Mapping[str, str] = field(default_factory=dict)


_STAMP = r"\d.*\d[ T]\d\d?:\d\d.*|\d{5}[.,]\d+"
_EXTENSION, _OUTSIDE_NUMBER = r"\d{2,5}", r"\+?\d{7,}"
_OUTBOUND = {"direction": "outbound"}

# The first entry that fits is used.
_VENDORS = (
    _Vendor("Amazon Connect", "queuename intervalduration incomingcontactvolume"),
    _Vendor(
        "Amazon Connect metrics",
        "contactsqueued | startinterval endinterval",
        {
            # Every contact for an agent is queued there, even if it does not wait.
            "contactsqueued": "contacts offered",
            "averagecustomerholdtime": "average hold time",
            "averagecustomerholdtimeallcontacts": "average hold time",
            "averageagentinteractionandcustomerholdtime": "average talk and hold time",
            "agentinteractionandholdtime": "total talk and hold time",
            "agentinteractiontime": "total talk time",
            "customerholdtime": "total hold time",
            "aftercontactworktime": "total wrap-up time",
            "contacthandletime": "total handle time",
        },
    ),
    _Vendor(
        "Amazon Connect contact search",
        "initiationtimestamp",
        {"contactduration": "total duration", "customerholdduration": "hold time"},
        # The interaction leaves out the time on hold, which these two times take in.
        [
            _Rule(
                dict.fromkeys(["connectedtoagenttimestamp", "disconnecttimestamp"], _ANY),
                {"agentinteractionduration": ""},
            )
        ],
    ),
    _Vendor("Genesys Cloud", "intervalstartutcdate offered"),
    _Vendor(
        "Avaya CMS",
        "rowdate starttime acdcalls",
        {
            "acdcalls": "calls answered",
            "acdtime": "total talk time",
            "acwtime": "total wrap-up time",
            "holdtime": "total hold time",
            "abncalls": "calls abandoned",
            "intrvl": "interval length",
        },
    ),
    _Vendor(
        "Calabrio",
        "tasks tasktime",
        {
            "skillcombination": "queue",
            "tasks": "calls",
            "tasktime": "average talk time",
            "aftertasktime": "average wrap-up",
        },
        orders=["skillcombination start end tasks tasktime aftertasktime agents"],
        cells=dict.fromkeys(["start", "end"], r"\d{8} \d\d?:\d\d"),
    ),
    _Vendor(
        "FreeSWITCH CDR",
        "startstamp billsec hangupcause",
        dict.fromkeys(["calleridnumber", "destinationnumber", "hangupcause"], _UNUSED),
        [_Rule({"destinationnumber": _OUTSIDE_NUMBER, "calleridnumber": _EXTENSION}, _OUTBOUND)],
        orders=[
            "calleridname calleridnumber destinationnumber context startstamp answerstamp endstamp "
            "duration billsec hangupcause uuid"
        ],
        cells={"startstamp": _STAMP, "endstamp": _STAMP, "hangupcause": "[a-z]+(_[a-z]+)+"},
    ),
    _Vendor(
        "Asterisk CDR",
        "duration billsec disposition",
        # The channel is the line that a call came on, not voice or chat. All its legs share it.
        dict.fromkeys(["src", "dst", "clid", "userfield"], _UNUSED) | {"channel": "session id"},
        [
            _Rule(
                {"dcontext": "from-queue.*|from-internal", "channel": "local/.*@from-queue.*"},
                left_out="a queue's calls to its agents",
            ),
            # Such a channel's name serves one call after another.
            _Rule({"channel": "(dahdi|zap|misdn|dongle|iax2)/.*"}, {"channel": ""}),
            _Rule({"dst": _OUTSIDE_NUMBER, "src": _EXTENSION}, _OUTBOUND),
            _Rule({"dcontext": "from-internal", "lastapp": "dial"}, _OUTBOUND),
            # Asterisk calls a line answered as soon as it plays music or a message.
            _Rule(
                {"lastapp": "queue", "disposition": "answered", "dstchannel": ""},
                {"disposition": "abandoned"},
            ),
            _Rule({"lastapp": "voicemail"}, {"disposition": "voicemail"}),
            _Rule(
                {"lastapp": "background|playback|waitexten|read", "dstchannel": ""},
                {"disposition": "ivr"},
            ),
        ],
        orders=[
            "accountcode src dst dcontext clid channel dstchannel lastapp lastdata start answer "
            "end duration billsec disposition amaflags",
            "clid src dst dcontext channel dstchannel lastapp lastdata start answer end duration "
            "billsec disposition amaflags",
        ],
        cells={"start": _STAMP, "end": _STAMP, "billsec": r"\d+", "disposition": "[a-z_ ]+"},
    ),
    _Vendor(
        "3CX",
        "callid direction status ringing talking",
        {"from": _UNUSED, "to": _UNUSED},
        [
            # A queue 'talks' to its caller until an agent's own row begins.
            _Rule({"direction": "inbound queue"}, move={"talking": "wait"}),
            _Rule({"status": "waiting"}, {"status": "redirected"}),
            _Rule({"to": r".*\b(ivr|receptionist)\b.*"}, {"status": "ivr"}),
            _Rule({"to": "voice ?mail.*"}, {"status": "voicemail"}),
        ],
    ),
    _Vendor(
        "Aircall",
        "durationtotal durationincall",
        {
            "line": "queue",
            "datetimetzoffsetincl": "start time",
            "callstarttime": "time",
            "durationincall": "talk time",
        }
        | dict.fromkeys(["from", "to", "incallduration"], _UNUSED),
        [
            _Rule({"missedcallreason": "abandonn?ed_in_ivr"}, left_out="calls ended in the menu"),
            _Rule({"missedcallreason": "out_of_opening_hours"}, left_out="calls while closed"),
        ],
    ),
    _Vendor(
        "Five9",
        "callid timestamp campaign calltype",
        # The talk time has the time on hold in it.
        {"calltype": "direction", "calltime": "total duration", "holdtime": _UNUSED},
        [_Rule({"calltype": "3rd party.*|test"}, left_out="tests and calls to third parties")],
    ),
    _Vendor(
        "Microsoft Teams",
        "callqueuecallresult",
        {"callqueueidentity": "queue"},
        [_Rule({"callqueuecallresult": "disconnected"}, {"callqueuecallresult": "abandoned"})],
    ),
    _Vendor(
        "NICE CXone",
        "prequeue inqueue agenttime",
        # The agent's time has the time on hold in it.
        dict.fromkeys(["prequeue", "postqueue", "holdtime", "totaltime"], _UNUSED)
        | {"inqueue": "wait", "agenttime": "talk", "skillname": "queue", "medianame": "channel"},
        [
            _Rule({}, {"outcome": "answered"}),
            _Rule({"agenttime": "0?"}, {"outcome": "abandoned"}),
            _Rule({"agenttime": "0?", "abandon": "n"}, {"outcome": "overflow"}),
            _Rule({"agenttime": "0?", "inqueue": "0?"}, {"outcome": "ivr"}),
        ],
    ),
    _Vendor(
        "RingCentral",
        "actionresult resultdescription",
        dict.fromkeys(["from", "to"], _UNUSED) | {"actionresult": "outcome"},
        [
            _Rule({"type": ""}, left_out="legs of the call above them"),
            _Rule({"type": "fax"}, left_out="faxes"),
            # The short export has one phone number, and no direction.
            _Rule({"phonenumber": _ANY, "actionresult": "call connected"}, _OUTBOUND),
        ],
    ),
    _Vendor(
        "Talkdesk",
        "calltype talktime waitingtime holdingtime",
        {"calltype": "direction"},
        [
            _Rule({}, {"outcome": "answered"}),
            _Rule({"calltype": "missed|.*abandoned"}, {"outcome": "abandoned"}),
            _Rule({"calltype": "voicemail"}, {"outcome": "voicemail"}),
        ],
    ),
    _Vendor(
        "Twilio Flex",
        "conversation kind",
        {"conversation": "call id"},
        [_Rule({"kind": "(?!conversation).+"}, left_out="segments that are no conversation")],
    ),
)

# In Asterisk's queue_log: an event's outcome, and which of its parameters give the wait and the
# length of the call.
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
# Its fields in the file's order, by the names that they have in a database.
_QUEUE_LOG = (
    "time|created|timestamp|datetime|date|timeid",
    "callid|uniqueid",
    "queuename|queue|qname",
    "agent",
    "event|verb",
    *(f"data{number}|arg{number}|info{number}" for number in range(1, 5)),
)
_EVENT = 4


def in_ordinary_words(table: TextTable) -> tuple[TextTable, list[str]]:
    """The table after its vendor's rules, if it has a known layout, and what each column means."""
    for vendor in _VENDORS:
        keys = list(map(plain, table.names)) if table.has_header else _keys_by_cells(vendor, table)
        if any(set(needed.split()) <= set(keys) for needed in vendor.signature.split("|")):
            table = replace(table, notes=(*table.notes, f"{vendor.name} layout"))
            for rule in vendor.rules:
                table, keys = _after(rule, table, keys)
            names = table.names if table.has_header else keys
            return table, [vendor.meanings.get(*pair) for pair in zip(keys, names, strict=True)]
    return table, list(table.names) if table.has_header else [""] * len(table.names)


def queue_log_calls(table: TextTable) -> TextTable | None:
    """The calls, if this is Asterisk's queue_log, which has one row an event.

    Each ENTERQUEUE is a call. The last ending before it joins that queue again is its own.
    """
    places = _queue_log_places(table)
    if places is None:
        return None
    blank = np.full(len(table.lines), "", dtype=object)
    cells = [blank if place is None else table.columns[place] for place in places]
    if table.has_header and places[-1] is None and "data" in (keys := [*map(plain, table.names)]):
        joined = pd.Series(table.columns[keys.index("data")], dtype=object)
        cells[_EVENT + 1 :] = [joined.str.split("|").str[n].fillna("").to_numpy() for n in range(4)]
    enters = cells[_EVENT] == "ENTERQUEUE"
    if not enters.any():
        raise table.origin.error("no event is ENTERQUEUE.", "Give a queue_log with calls.")
    call = pd.Series(np.where(enters, enters.cumsum() - 1, np.nan))
    names, queues = distinct(cells[2])
    alike = distinct(np.array([name.casefold() for name in names], dtype=object))[1]
    same_caller = call.groupby([distinct(cells[1])[1], alike[queues]])
    # A database may list the newest event first.
    owner = max(same_caller.ffill(), same_caller.bfill(), key=pd.Series.count).to_numpy()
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
        skipped += (
            f"{table.cell(places[_EVENT] or 0, int(np.argmin(used)))} is passed over, as are all "
            "events that neither begin nor end a call that is queued in this file "
            f"({(~used).sum():,} of {used.size:,} rows).",
        )
    time, caller, queue = (column[enters].astype(object) for column in cells[:3])
    return replace(
        table,
        names=["time", "call id", "queue", "outcome", "wait", "talk time"],
        # A caller who joins a queue again is a new call there, and no leg of the last.
        columns=[time, caller + " " + time, queue, outcome, wait, talk],
        lines=table.lines[enters],
        notes=(*table.notes, "Asterisk queue_log"),
        skipped=skipped,
        has_header=True,
    )


def _queue_log_places(table: TextTable) -> list[int | None] | None:
    """The column of each of a queue_log's fields, or None if the table is something else."""
    keys = list(map(plain, table.names))
    places: list[int | None] = [n if n < len(keys) else None for n in range(len(_QUEUE_LOG))]
    events = {"ENTERQUEUE", "QUEUESTART"}
    if table.has_header:
        for number, names in enumerate(_QUEUE_LOG):
            found = (n for name in names.split("|") for n, key in enumerate(keys) if key == name)
            places[number] = next(found, None)
    else:
        events |= set(_ENDINGS)
    if (event := places[_EVENT]) is None or None in places[:3]:
        return None
    return None if events.isdisjoint(table.columns[event]) else places


def _keys_by_cells(vendor: _Vendor, table: TextTable) -> list[str]:
    """The names that a table without a header would have, or none if it is not this vendor's."""
    width = len(table.names)
    for order in vendor.orders:
        keys = [*order.split(), *[_UNUSED] * width][:width]
        if set(vendor.cells) <= set(keys) and all(
            _matching(table.columns[keys.index(key)][:_SAMPLE_ROWS], pattern).mean() > 0.5
            for key, pattern in vendor.cells.items()
        ):
            return keys
    return []


def _matching(cells: Cells, pattern: str) -> NDArray[np.bool_]:
    """A missing cell matches as an empty one does, and a whole number may end in `.0`."""
    fits = re.compile(rf"(?:{pattern})(?:\.0)?", re.IGNORECASE).fullmatch
    if cells.dtype != object:
        # Nearly all such cells differ, so looking for repeats would only cost time.
        short = np.strings.str_len(cells) <= max(map(len, MISSING))
        matches = np.fromiter(map(bool, map(fits, cells.tolist())), np.bool_, len(cells))
        matches[short] = _matching(cells[short].astype(object), pattern)
        return matches
    texts, codes = distinct(cells)
    found = [bool(fits("" if text.casefold() in MISSING else text)) for text in texts]
    return np.array(found, dtype=np.bool_)[codes]


def _after(rule: _Rule, table: TextTable, keys: list[str]) -> tuple[TextTable, list[str]]:
    if not set(rule.when) <= set(keys):
        return table, keys
    rows = np.ones(len(table.lines), dtype=np.bool_)
    for key, pattern in rule.when.items():
        if pattern != _ANY:
            rows[rows] = _matching(table.columns[keys.index(key)][rows], pattern)
    if not rows.any():
        return table, keys
    if rule.left_out:
        if rows.all():
            raise table.origin.error(
                f"all rows are {rule.left_out}.", "Give a log of incoming calls.", table.lines[0]
            )
        warning = (
            f"{table.origin.at(table.lines[rows.argmax()])} {rule.left_out} are not counted as "
            f"offered ({rows.sum():,} of {rows.size:,} rows)."
        )
        return replace(table.keep(~rows), skipped=(*table.skipped, warning)), keys
    texts: dict[str, str | Cells] = dict(rule.write)
    for source, target in rule.move.items():
        texts |= {target: table.columns[keys.index(source)][rows], source: ""}
    added = [key for key in texts if key not in keys]
    keys = keys + added
    columns = [*table.columns, *(np.full(len(rows), "", dtype=object) for _ in added)]
    for key, text in texts.items():
        columns[keys.index(key)] = cells = columns[keys.index(key)].copy()
        cells[rows] = text
    return replace(table, names=[*table.names, *added], columns=columns), keys
