"""Logs whose rows are agents' states, events or all kinds of work, cut down to their calls."""

import re
from dataclasses import replace
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.reading.calls.columns import Column, Holds, Layout
from planner.reading.calls.durations import Elapsed
from planner.reading.calls.hints import QUEUE_OPTION, column_option
from planner.reading.calls.outcomes import Disposition, read_outcomes
from planner.reading.calls.starts import Dated
from planner.reading.tables.cells import distinct
from planner.reading.tables.messages import Fault, quoted
from planner.reading.tables.words import Tag, plain, words_of


class _State(IntEnum):
    UNKNOWN = 0
    FREE = 1
    TALKING = 2
    HOLDING = 3
    WRAPPING = 4


_STATES = {
    _State.FREE: "(?:not?|un|in|nao|non|pas|nicht|niet)?(?:ready|available|disponi[bv](?:le|el)"
    "|pret|bereit|verfugbar|beschikbaar|gereed|listo)|idle|away|off?line|online|aux.*|break|lunch"
    "|pau[sz][ae]d?|(?:log|sign)(?:ged|ed)?(?:in|on|out|off)|libre|livre|frei|vrij|descanso"
    "|almoco|almuerzo|a[nb]gemeldet|reserved|ringing",
    _State.TALKING: "talk(?:ing)?|(?:on|in)a?(?:call|contact)|acd(?:in|call)?|connected|engaged"
    "|interacting|inbound(?:call|contact)?|hablando|enllamada|falando|em(?:atendimento|chamada)"
    "|en(?:appel|communication|conversation)|(?:im)?gesprach|ingesprek",
    _State.HOLDING: "(?:on)?hold|held|retenida|e[nm]espera|enattente|gehalten|indewacht",
    _State.WRAPPING: "work(?:ing)?|wrap(?:ping)?(?:up)?|acw|after(?:call|contact)(?:work)?"
    "|post(?:llamada|appel)|posatendimento|nach(?:bearbeitung|arbeit)|nawerk",
}
_PHONE = re.compile(
    "(?:tele)?phone|calls?|voice|llamadas?|chamadas?|ligacao|appels?|anrufe?|telefo+n[eo]?|gesprek"
)
_OTHER_WORK = re.compile(
    "e?mails?|sms|chats?|fax|letter|notes?|orders?|meetings?|tasks?|visits?|correo|courriel"
    "|pedido|commande|bestellung|bestelling|reunion|reuniao|tarea|tarefa|tache|aufgabe|notiz|nota"
)
_NAMES_WORK = re.compile("activ|aktiv|atividad|action|accion|acao|aktion|actie|^(type|tipo|kind)$")
_NAMES_STATE = re.compile("stat[eu]|activ|aktiv|atividad|presen[cz]|estado|etat|zustand|toestand")
# The events that a call has once, before any other. The first kind that occurs is counted.
_OPENINGS = (
    "(?:call)?(?:(?:en)?queued?|(?:enter|join)(?:ed)?queue|queue(?:enter|join)(?:ed)?|offered)",
    "(?:call)?(?:start(?:ed)?|initiated|created|arrived|arrival)|newcall|chanstart",
)
_MOST_KINDS = 30
_ROWS_THAT_SHOW_A_CHAIN = 10
_OF_A_CALL = ("wait", "talk", "answered", "abandoned")


def only_calls(rows: Dated, date_order: str | None, warnings: list[str]) -> Dated:
    """Rows that are each a call, or a leg of one. Anything else is left out or refused."""
    layout = rows.layout
    worded = [
        (column, texts)
        for column in layout.having(None, "outcome")
        if column.holds is Holds.TEXT and len(set(texts := layout.sample(column))) <= _MOST_KINDS
    ]
    for column, texts in worded:
        if not layout.having(*_OF_A_CALL) and _are_states(layout, column, texts):
            return _from_states(rows, column, date_order, warnings)
    if not layout.having(*_OF_A_CALL, "handle_time"):
        _refuse_unbroken_days(rows, date_order)
    for column, texts in worded:
        if opening := _opening_event(texts):
            return _from_events(rows, column, opening, warnings)
    for column, _ in worded:
        if column.role is None and _NAMES_WORK.search(plain(column.name)):
            return _without_other_work(rows, column, warnings)
    return rows


def _state(text: str) -> _State:
    found = (state for state, words in _STATES.items() if re.fullmatch(words, plain(text)))
    return next(found, _State.UNKNOWN)


def _are_states(layout: Layout, column: Column, texts: list[str]) -> bool:
    """Most are states, many of them not of a call, and nothing in the row tells of a hang-up."""
    states = {text: _state(text) for text in set(texts)}
    known = [text for text in texts if states[text]]
    # 'Ringing' is also an event of a call.
    free = [text for text in known if states[text] is _State.FREE and plain(text) != "ringing"]
    if column.hinted or len(set(known)) < 2 or len(known) < max(len(texts) / 2, 1):
        return False
    endings = (layout.sample(own) for own in [column, *layout.having("outcome")])
    if any(Disposition.HUNG_UP in read_outcomes(np.array(own, dtype=object)) for own in endings):
        return False
    talks = _State.TALKING in states.values()
    named = _NAMES_STATE.search(plain(column.name)) and not layout.having("id", "direction")
    return len(free) > len(texts) / 5 and bool(talks or (named and layout.agent()))


def _by_agent(rows: Dated) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """The rows by agent and time, and which of them follow one of the same agent."""
    agent = rows.layout.agent()
    cells = rows.layout.table.columns[agent.index] if agent else np.full(len(rows.starts), "")
    codes = distinct(cells)[1]
    order = np.lexsort((rows.starts, codes))
    return order, np.diff(codes[order], prepend=-1) == 0


def _from_states(rows: Dated, column: Column, date_order: str | None, warnings: list[str]) -> Dated:
    """A call is a spell of talk, with the holds and the wrap-up that follow it."""
    table = rows.layout.table
    texts, codes = distinct(table.columns[column.index])
    order, follows = _by_agent(rows)
    states = np.array([_state(text) for text in texts])[codes][order]
    begins = (states == _State.TALKING) & ~(follows & (np.roll(states, 1) == _State.HOLDING))
    if not begins.any() or rows.layout.agent() is None:
        raise rows.layout.error(
            f"{column.name!r} holds {quoted(texts)}, so the rows are agents' states and not calls.",
            "Export a log with one row a call, or the calls of each interval.",
        )
    if handling := Elapsed(rows, date_order).handling:
        seconds = handling.seconds[order]
    else:
        seconds = np.roll(np.where(follows, np.diff(rows.starts[order], prepend=0), np.nan), -1)
    spells = np.cumsum(begins | ~follows | (states < _State.TALKING))
    lengths = np.empty(len(order))
    lengths[order] = np.bincount(spells, seconds)[spells]
    kept = np.isin(np.arange(len(order)), order[begins])
    warnings.append(
        f"{table.origin.at(table.header_line)} the rows are agent states, so each spell of talk in "
        f"{column.name!r} is taken as a call, with its holds and wrap-up ({kept.sum():,} of "
        f"{kept.size:,} rows). Callers who hung up are missing, and outbound calls may be among "
        "them. Export a log of calls if you can."
    )
    rows = rows.keep(kept)
    cells = np.array([f"{n:.2f}" for n in lengths[kept]], dtype=object)
    name, table = "talk, hold and wrap-up", rows.layout.table
    columns = [c for c in rows.layout.columns if c.role in ("queue", "channel", "direction")]
    columns.append(Column(len(table.names), name, Tag.SECOND, Holds.NUMBER, "handle_time"))
    table = replace(table, names=[*table.names, name], columns=[*table.columns, cells])
    return replace(rows, layout=Layout(table, columns))


def _opening_event(texts: list[str]) -> str | None:
    """A word such as 'queued', if there is one for each 'answered', as only among events."""
    cells = np.array(texts, dtype=object)
    words, codes = distinct(cells)
    counts = np.bincount(codes)
    answers = counts[read_outcomes(np.array(words, dtype=object)) == Disposition.ANSWERED]
    for pattern in _OPENINGS if answers.size else ():
        for word, count in zip(words, counts, strict=True):
            if re.fullmatch(pattern, plain(word)) and 0.9 * answers.max() <= count < 0.6 * len(
                texts
            ):
                return word
    return None


def _from_events(rows: Dated, column: Column, opening: str, warnings: list[str]) -> Dated:
    """An id that the events share joins them later. Without one, each opening event is a call."""
    layout = rows.layout
    for own in layout.having("id"):
        ids = layout.sample(own)
        if 0.1 * len(ids) < len(set(ids)) < 0.6 * len(ids):
            columns = [replace(c, meaning="linkedid") if c == own else c for c in layout.columns]
            return replace(rows, layout=replace(layout, columns=columns))
    kept = layout.table.columns[column.index] == opening
    warnings.append(
        f"{layout.table.cell(column.index, int(kept.argmax()))} rows are taken as the calls, and "
        f"the others as their later events ({kept.sum():,} of {kept.size:,} rows). For handle time "
        "and patience, export one row a call."
    )
    columns = layout.having("queue", "group", "channel", "direction")
    return replace(rows, layout=replace(layout, columns=columns)).keep(kept)


def _refuse_unbroken_days(rows: Dated, date_order: str | None) -> None:
    """An agent's calls have gaps between them, and an agent's states have none."""
    agent = rows.layout.agent()
    if agent is None or (handling := Elapsed(rows, date_order).handling) is None:
        return
    order, follows = _by_agent(rows)
    starts = rows.starts[order]
    gaps = (starts - np.roll(starts + handling.seconds[order], 1))[follows]
    if gaps.size >= _ROWS_THAT_SHOW_A_CHAIN and np.mean(np.abs(gaps) <= 1) > 0.8:
        fault = Fault(
            "has rows that each begin as the last one ends, so they are agents' states and not "
            "calls.",
            "Export a log with one row a call. If these are calls, name their length with "
            f"{column_option('handle_time')}.",
        )
        raise rows.layout.table.refuse_rows(agent.index, [(int(order[follows][0]), fault)])


def _without_other_work(rows: Dated, column: Column, warnings: list[str]) -> Dated:
    """Where some rows are named as calls and some as other work, only the former are calls."""
    table = rows.layout.table
    texts, codes = distinct(table.columns[column.index])
    words = pd.Series(texts).map(words_of)
    phoned = words.map(lambda own: any(map(_PHONE.fullmatch, own))).to_numpy(dtype=np.bool_)
    other = words.map(lambda own: any(map(_OTHER_WORK.fullmatch, own))).to_numpy(dtype=np.bool_)
    # 'Call back' beside 'Send email' says what was done about a call.
    later = np.array(["back" in plain(text) for text in texts])
    if not (phoned & ~later).any() or not (other & ~phoned).any():
        return rows
    ended = read_outcomes(np.array(texts, dtype=object)) != Disposition.UNKNOWN
    calls = phoned | (ended & ~other)
    kept = calls[codes]
    names = [text for text, is_call in zip(texts, calls, strict=True) if not is_call]
    warnings.append(
        f"{table.origin.at(table.lines[kept.argmin()])} rows whose {column.name!r} is "
        f"{quoted(names)} are not calls, and are left out ({(~kept).sum():,} of {kept.size:,} "
        f"rows). To read one such kind, name that column with {column_option('queue')}, and "
        f"choose it with {QUEUE_OPTION}."
    )
    return rows.keep(kept)
