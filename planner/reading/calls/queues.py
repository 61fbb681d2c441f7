"""The queue and direction of each row, and the rows that are wanted."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.reading.calls.columns import Column, Holds, Layout
from planner.reading.calls.hints import QUEUE_OPTION
from planner.reading.calls.outcomes import says_yes
from planner.reading.calls.starts import filled_down
from planner.reading.tables.cells import MISSING, Cells, distinct
from planner.reading.tables.messages import quoted
from planner.reading.tables.words import Tag, plain, tags_of

_IN = re.compile(
    "inbound|incoming|^received$|entrant|entrada|recibid|recebid|receptiv|eingehend|inkomend"
)
_OUT = re.compile(
    "(?:outbound|outgoing|saliente|sainte|uscent[ei]|efetuada|sortant|a(?:us|b)gehend|uitgaand)e?[rs]?"
)
# Calls between colleagues count too: neither kind waits for an agent.
_INTERNAL = re.compile("intern(?:al|[aeo])?[rs]?")
# Calls that an agent or a dialler makes. Only beside inbound ones can nothing else be meant.
_DIALLED = re.compile(
    "manu[ae]l+e?|preview|predictive|progressive|(?:auto|power|out)?dial(?:l?e[dr])?|placed"
    "|monitor(?:ing)?|realizada|emis|ativ[ao]"
)
_CALL = re.compile(
    "calls?|(?:tele)?phone|telefo+n[eo]?|llamadas?|chamadas?|appels?|anrufe?|gesprek(?:ken)?"
)
# These mean other things too, so they count only beside their opposites.
_PAIRS = {
    "o": "i",
    "out": "in",
    "ob": "ib",
    "salida": "entrada",
    "saida": "entrada",
    "ausgang": "eingang",
    "aus": "ein",
    "uit": "in",
    "uscita": "entrata",
    "originating": "terminating",
}
# Under a name that says direction, nothing else can be meant.
_NAMED_OUT = re.compile("(?:out|saida).*|s|a|u")
_NO = re.compile("n|no|false|f|0|00|nao|non|nein|nee|falsch|onwaar|faux|falso")
_SAMPLE_ROWS = 1000
_MOST_KINDS = 30
_VOICE = re.compile(
    "(?:|voice|voz|voix|sprache|spraak|(?:tele)?phon[ey]|tele[fp]h?o+n[eo]?)(?:calls?)?"
)
_ALL = re.compile(
    "(?:grand|sub)?tota+l(?:s|es|e)?|all(?:queues)?|sum(?:me)?|gesamt|tod[ao]s|tou(?:s|tes)|alle"
)
_MEASURES = (
    Tag.OFFERED | Tag.ANSWERED | Tag.ABANDONED | Tag.HANDLE | Tag.TIME | Tag.FORECAST | Tag.ACTUAL
)


@dataclass(frozen=True, eq=False)
class Queues:
    """`kept` marks the wanted rows, and `codes` gives the place in `names` of each one's queue.

    `names` has every queue in the file: a single empty one if it names none. `parts` are the
    columns that tell apart the rows of one interval.
    """

    names: list[str]
    codes: NDArray[np.intp]
    kept: NDArray[np.bool_]
    parts: list[Cells]
    warnings: list[str]


def find_queues(
    layout: Layout, wanted: str | None, starts: NDArray[np.int64] | None = None
) -> Queues:
    """`starts` are given for rows of intervals, where a blank name repeats the one above it."""
    table, warnings = layout.table, []
    groups = [column for column in layout.having("group") if column.holds is not Holds.NOTHING]
    queue = layout.find("queue") or next(iter(groups), None)
    channel = layout.find("channel")
    if starts is not None and queue is None and channel is None:
        queue = _telling_apart(layout, starts, wanted)
        if queue is not None and wanted is None:
            warnings.append(
                f"{table.origin}: {queue.name!r} is taken to name queues, which are added up. "
                f"To keep only one, use {QUEUE_OPTION}."
            )

    @cache
    def spelt(column: Column) -> tuple[list[str], NDArray[np.intp]]:
        own = table.columns[column.index]
        as_it_is = starts is None or column not in (queue, channel)
        return _whatever_the_case(own if as_it_is else filled_down(own))

    (bases, codes), (channels, channel_codes) = (
        spelt(c) if c else ([""], np.zeros(len(table.lines), np.intp)) for c in (queue, channel)
    )
    codes, pairs = pd.factorize(codes * len(channels) + channel_codes)
    found = [(bases[p // len(channels)], channels[p % len(channels)]) for p in pairs]
    names = [_name(*pair) if queue else pair[1].lower() for pair in found]
    chosen = _chosen(names, found, wanted)
    kept = np.array(chosen, dtype=np.bool_)[codes]
    if not kept.all():
        reason = f"are not of the queue {wanted!r}" if wanted else "add up the other queues"
        warnings.append(
            f"{table.origin.at(table.lines[np.argmin(kept)])} rows that {reason} are left out "
            f"({(~kept).sum():,} of {kept.size:,} rows)."
        )
    directions = _outbound_rows(layout) or (_flagged_rows(layout) if starts is None else None)
    if directions and (outbound := directions[1] & kept).any():
        kept &= ~outbound
        warnings.append(
            f"{table.cell(directions[0].index, int(outbound.argmax()))} and all outbound and "
            f"internal calls are not counted as offered ({outbound.sum():,} of "
            f"{outbound.size:,} rows)."
        )
    elif directions and not directions[1].any():
        warnings += _unknown_directions(layout, directions[0])
    others = [n for n, (_, c), keep in zip(names, found, chosen, strict=True) if keep and _other(c)]
    if others and wanted is None:
        warnings.append(
            f"{table.origin}: channels other than voice are queues of their own, and are added to "
            f"the calls: {quoted(others)}. For calls alone, give 'voice' or a queue's name to "
            f"{QUEUE_OPTION}."
        )
    telling = dict.fromkeys([queue, channel, *groups] if starts is not None else [])
    parts = [np.array(spelt(c)[0], dtype=object)[spelt(c)[1]] for c in telling if c]
    return Queues(names, codes, kept, parts, warnings)


def _whatever_the_case(cells: Cells) -> tuple[list[str], NDArray[np.intp]]:
    """As `distinct`, with the commonest spelling for names that differ only in case or spacing."""
    texts, codes = distinct(cells)
    same = distinct(np.array([" ".join(t.casefold().split()) for t in texts], dtype=object))[1]
    counts = pd.Series(np.bincount(codes))
    return [texts[best] for best in counts.groupby(same).idxmax()], same[codes]


def _outbound_rows(layout: Layout) -> tuple[Column, NDArray[np.bool_]] | None:
    """The column that tells directions, and the rows that it marks as outbound or internal."""
    worded = [c for c in layout.having(None, "outcome", "channel") if c.holds is Holds.TEXT]
    for column in layout.having("direction") + worded:
        cells = layout.table.columns[column.index]
        if len(distinct(cells[:_SAMPLE_ROWS])[0]) > _MOST_KINDS:
            continue
        texts, codes = distinct(cells)
        words = ["" if t.casefold() in MISSING else _CALL.sub("", plain(t)) for t in texts]
        named, kinds = column.role == "direction", set(words) - {""}
        if named or _tells_directions(kinds):
            marked = [_is_outbound(word, kinds, named) for word in words]
            return column, np.array(marked, dtype=np.bool_)[codes]
    return None


def _flagged_rows(layout: Layout) -> tuple[Column, NDArray[np.bool_]] | None:
    """As `_outbound_rows`, for a log with a column such as `is_outbound` that says yes or no."""
    for column in layout.columns:
        name = _CALL.sub("", plain(column.name)).removeprefix("is")
        is_outward = bool(_OUT.fullmatch(name) or _INTERNAL.fullmatch(name))
        if column.hinted or not (is_outward or _IN.fullmatch(name)):
            continue
        texts, codes = distinct(layout.table.columns[column.index])
        if len(texts) > _MOST_KINDS:
            continue
        yes = says_yes(np.array(texts, dtype=object))
        no = np.array([not text or bool(_NO.fullmatch(plain(text))) for text in texts])
        if (yes | no).all() and yes.any() and no.any():
            return column, (yes if is_outward else no)[codes]
    return None


def _unknown_directions(layout: Layout, column: Column) -> list[str]:
    """A warning, if the column has several values and not all of them say inbound."""
    texts = [text for text in distinct(layout.table.columns[column.index])[0] if text]
    words = [_CALL.sub("", plain(text)) for text in texts]
    if len(texts) < 2 or all(_IN.search(word) or word in _PAIRS.values() for word in words):
        return []
    return [
        f"{layout.table.origin}: {column.name!r} holds {quoted(texts)}, and none of these is known "
        "to mean outbound, so every row is counted. If one does, remove those rows, or write "
        "'inbound' and 'outbound'."
    ]


def _tells_directions(words: set[str]) -> bool:
    """A reason such as 'Outgoing mail' among others does not."""
    if any(map(_OUT.fullmatch, words)):
        return True
    inbound = {word for word in words if _IN.search(word)}
    inbound |= {into for out, into in _PAIRS.items() if {out, into} <= words}
    others = {word for word in words if _is_outbound(word, words, named=False)}
    return bool(inbound and others) and 2 * len(inbound | others) >= len(words)


def _is_outbound(word: str, words: set[str], named: bool) -> bool:
    if named and (word in _PAIRS or _NAMED_OUT.fullmatch(word)):
        return True
    if _DIALLED.fullmatch(word):
        return named or any(map(_IN.search, words))
    return bool(_OUT.search(word) or _INTERNAL.fullmatch(word)) or _PAIRS.get(word) in words


def _other(channel: str) -> bool:
    return not _VOICE.fullmatch(plain(channel))


def _name(queue: str, channel: str) -> str:
    return f"{queue} ({channel.lower()})".lstrip() if _other(channel) else queue


def _chosen(names: list[str], found: Sequence[tuple[str, str]], wanted: str | None) -> list[bool]:
    """A queue is chosen by its name, or else by its channel."""
    if wanted is None:
        totals = [any(_ALL.fullmatch(plain(part)) for part in pair) for pair in found]
        # A label that every row has, such as 'All' channels, marks no sum of the others.
        return [all(totals) or not total for total in totals]
    if wanted in names:
        return [name == wanted for name in names]
    by_name = [plain(name) == plain(wanted) for name in names]
    return by_name if any(by_name) else [plain(c) == plain(wanted) for _, c in found]


def _telling_apart(layout: Layout, starts: NDArray[np.int64], wanted: str | None) -> Column | None:
    """A column of words that explains why most intervals have several rows."""
    if 2 * pd.Series(starts).duplicated(keep=False).sum() <= len(starts):
        return None
    for column in layout.having(None):
        names, codes = distinct(filled_down(layout.table.columns[column.index]))
        repeats = pd.DataFrame({"start": starts, "name": codes}).duplicated()
        if column.holds is not Holds.TEXT or len(names) < 2 or repeats.mean() > 0.1:
            continue
        if wanted is None and any(_is_measure(name) for name in names):
            raise layout.error(
                f"{column.name!r} holds {quoted(names)}, which are different figures and cannot be "
                "added up.",
                f"Choose the one that counts the calls with {QUEUE_OPTION}.",
            )
        return column
    return None


def _is_measure(name: str) -> bool:
    return bool(tags_of(name) & _MEASURES) or plain(name).startswith(("forecast", "actual"))
