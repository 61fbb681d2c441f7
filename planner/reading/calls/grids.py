"""A grid of days by times, or a table with columns for each queue, as one row an interval."""

import re
from dataclasses import replace

import numpy as np

from planner.reading.calls.columns import Column, Holds, Layout, contents
from planner.reading.calls.hints import QUEUE_OPTION, Hints, column_option
from planner.reading.tables.cells import Cells, is_error
from planner.reading.tables.forms import is_weekday
from planner.reading.tables.messages import quoted
from planner.reading.tables.queue_names import is_other_version, is_period, is_total
from planner.reading.tables.table import TextTable
from planner.reading.tables.words import NO_TAG, Tag, plain, says_other_figure, tags_of
from planner.reading.values.years import yearless_readings

_BARE_TIME = re.compile(r"(?:[01]?\d|2[0-4])(?:[0-5]\d)?")
_BARE_DATE = re.compile(r"\d{5,6}|\d{8}")
# Without a year, 9-10 is a range of hours and 8.10 a time.
_LIKE_A_DATE = re.compile(r"[^\W\d]{2}|/|\.$")
_COUNT = Tag.CALLS | Tag.OFFERED | Tag.ANSWERED | Tag.ACTUAL | Tag.FORECAST
_FIGURE = _COUNT | Tag.ABANDONED | Tag.HANDLE | Tag.TALK | Tag.HOLD | Tag.WRAP | Tag.WAIT
_MEASURED = _FIGURE | Tag.AVERAGE | Tag.TIME | Tag.DURATION | Tag.SECOND | Tag.MINUTE
# Elsewhere these words mark a figure, but here they are likelier to name a queue.
_QUEUE_WORDS = re.compile("services?|customers?|phone|priority|retencion|retencao")
_NO_QUEUE = re.compile("n[orb]?|num(?:ber)?|row|holidays?|open|closed")
_TIMING_ROLES = ("time", "date", "end", "year", "month", "day", "minute", "length", "zone")
_LABEL_ROLES = ("group", "channel", "direction", "outcome")


def unfolded(table: TextTable) -> TextTable | None:
    """None if the header is not a row of times or dates."""
    kinds = [_heading(name) for name in table.names]
    times = [i for i, kind in enumerate(kinds) if kind is Holds.CLOCK]
    days = [i for i, kind in enumerate(kinds) if kind in (Holds.DATE, Holds.MOMENT)]
    across = max(times, days, key=len)
    if not table.has_header or len(across) < (2 if across is times else 1) or across[0] == 0:
        return None
    heading, side = ("time", "date") if across is times else ("date", "time")
    # An error among the headings is refused with the dates or times, where it would be passed over.
    across = sorted(
        [*across, *(i for i in range(across[0], len(kinds)) if is_error(table.names[i]))]
    )
    # Labels stand to the left of a grid. What stands to its right sums it up.
    labels = [i for i in range(across[0]) if any(table.columns[i])]
    if not labels:
        return None
    names = [table.names[i] for i in labels]
    if not any(tags_of(name) & (Tag.YEAR | Tag.MONTH) for name in names):
        names = _with_side(table, labels, side)
    skipped = table.skipped
    if rest := [table.names[i] for i in range(across[0], len(kinds)) if i not in across]:
        skipped += (
            f"{table.origin.at(table.header_line)} the grid is read without {quoted(rest)}, "
            f"where the heading is no {heading}.",
        )
    headings = np.array([table.names[i] for i in across], dtype=object)
    weekdays = _weekday_row(table, headings)
    return replace(
        table,
        names=[*names, *["weekday"] * len(weekdays), heading, "calls"],
        columns=[
            *(np.repeat(table.columns[i], len(across)) for i in labels),
            *(np.tile(np.array(row, dtype=object), len(table.lines)) for row in weekdays),
            np.tile(headings, len(table.lines)),
            np.column_stack([table.columns[i] for i in across]).ravel(),
        ],
        lines=np.repeat(table.lines, len(across)),
        notes=(*table.notes, f"a grid with {heading}s across"),
        skipped=skipped,
    )


def by_queue(layout: Layout, hints: Hints) -> TextTable | None:
    """None unless columns such as 'Sales' and 'Support', or 'Sales calls', give the calls.

    A column that is plainly the calls comes before them, unless one of them is asked for.
    """
    table, queues = layout.table, _queue_columns(layout)
    if not table.has_header or layout.having("queue") or "calls" in hints.columns:
        return None
    is_chosen = hints.queue is not None and plain(hints.queue) in map(plain, queues)
    if layout.having("calls", "queued", "answered") and not is_chosen:
        return None
    totals = [name for name in queues if is_total(name)]
    if len(queues) - len(totals) < 2:
        return None
    used = {column.index for own in queues.values() for column in own.values()}
    shared = [column for column in layout.columns if column.index not in used]
    kept = [c for c in shared if _is_shared(c)]
    place, warnings = table.origin.at(table.header_line), []
    if hints.queue is None:
        queues = {name: own for name, own in queues.items() if name not in totals}
        warnings.append(
            f"{place} the columns of {quoted(list(queues))} are taken as queues, and are added up"
            f"{f', without {quoted(totals)}' * bool(totals)}. To keep only one, use "
            f"{QUEUE_OPTION}. If they are other figures, name the calls with "
            f"{column_option('calls')}."
        )
    if unread := [c.name for c in shared if c not in kept and c.holds is not Holds.NOTHING]:
        warnings.append(f"{place} the queues are read without {quoted(unread)}.")
    figures = list(dict.fromkeys(figure for own in queues.values() for figure in own))
    blank = np.full(len(table.lines), "", dtype=object)
    # Shared columns keep their places, by which a hint may name them.
    columns = [table.columns[c.index] if c in kept else blank for c in layout.columns]
    stacked = (
        [table.columns[own[figure].index] if figure in own else blank for own in queues.values()]
        for figure in figures
    )
    return replace(
        _QueueTable(**vars(table)),
        names=[*(c.name if c in kept else "" for c in layout.columns), *figures, "queue"],
        columns=[
            *(np.repeat(cells, len(queues)) for cells in columns),
            *(np.column_stack(cells).ravel() for cells in stacked),
            np.tile(np.array(list(queues), dtype=object), len(table.lines)),
        ],
        lines=np.repeat(table.lines, len(queues)),
        notes=(*table.notes, "a column for each queue"),
        skipped=(*table.skipped, *warnings),
    )


class _QueueTable(TextTable):
    """A place names the queue, which stands in the last column."""

    def cell_name(self, column: int, row: int) -> str:
        return f"{super().cell_name(column, row)} of {self.columns[-1][row]}"


def _is_shared(column: Column) -> bool:
    """Whether a column holds for each queue alike, as a mean does and a count does not."""
    is_mean = bool(column.role and column.tags & Tag.AVERAGE)
    return column.hinted or is_mean or column.role in (*_TIMING_ROLES, *_LABEL_ROLES)


def _queue_columns(layout: Layout) -> dict[str, dict[str, Column]]:
    """Each queue's columns by the figure that they give. Every queue has the same counts."""
    queues: dict[str, dict[str, Column]] = {}
    for column in layout.columns:
        if column.hinted or column.role in (*_TIMING_ROLES, *_LABEL_ROLES):
            continue
        queue, figure = _queue_and_figure(layout.table.names[column.index])
        is_filled = any(layout.table.columns[column.index])
        fits = column.holds in (Holds.NUMBER, Holds.NOTHING) or figure
        if is_filled and fits and _may_be_queue(queue):
            own = queues.setdefault(queue, {})
            if own.setdefault(figure or "calls", column) != column:
                return {}
    counts = {q: {f for f in own if tags_of(f) & _COUNT} for q, own in queues.items()}
    queues = {queue: own for queue, own in queues.items() if counts[queue]}
    kinds = {frozenset(counts[queue]) for queue in queues if not is_total(queue)}
    return queues if len(kinds) == 1 else {}


def _queue_and_figure(name: str) -> tuple[str, str]:
    """'Sales' and 'calls offered', for 'Sales - Calls offered'."""
    words = re.findall(r"[^\s_:|()\[\]]*[^\W_][^\s_:|()\[\]]*|%", name)
    tags = list(map(_word_tags, words))
    if not any(own & _FIGURE for own in tags):
        return name, ""
    # In 'Sales total talk time', unlike in 'Total calls', the total is part of the figure.
    measured = _MEASURED | Tag.TOTAL if any(t & Tag.UNKNOWN for t in tags) else _MEASURED
    marks = [bool(own) and own in measured for own in tags]
    queue = " ".join(word for word, mark in zip(words, marks, strict=True) if not mark)
    return queue, " ".join(word for word, mark in zip(words, marks, strict=True) if mark).lower()


def _word_tags(word: str) -> Tag:
    """The last letter of a name such as 'ES' or 'Lines' is no unit."""
    is_plural = tags_of(word) == Tag.SECOND and not plain(word).startswith("s")
    return NO_TAG if is_plural or _QUEUE_WORDS.fullmatch(plain(word)) else tags_of(word)


def _may_be_queue(name: str) -> bool:
    words = [w for w in map(plain, re.findall(r"[^\W_]+", name)) if not _QUEUE_WORDS.fullmatch(w)]
    if not name or "%" in name or _NO_QUEUE.fullmatch(plain(name)):
        return False
    if says_other_figure(" ".join(words)) or is_other_version(name) or is_period(name):
        return False
    return not any(
        _word_tags(word) & (Tag.OTHER | Tag.ID | _MEASURED) for word in words if word[1:]
    )


def _weekday_row(table: TextTable, headings: Cells) -> list[list[str]]:
    """The weekdays above or under headings without a year, if there are any."""
    if not yearless_readings(headings[0]):
        return []
    beside = (text for line, text in table.margins if abs(line - table.header_line) == 1)
    rows = ([word for word in text.split() if is_weekday(word)] for text in beside)
    return [row for row in rows if len(row) == len(headings)][:1]


def _heading(name: str) -> Holds:
    if _BARE_TIME.fullmatch(name):
        return Holds.CLOCK
    if _BARE_DATE.fullmatch(name) or (_LIKE_A_DATE.search(name) and yearless_readings(name)):
        return Holds.DATE
    return contents(np.array([name], dtype=object), NO_TAG)


def _with_side(table: TextTable, labels: list[int], side: str) -> list[str]:
    """The labels' names. A grid's corner often holds a title in place of the last one's name."""
    names = [table.names[i] for i in labels]
    tag, wanted = (Tag.DATE, Holds.DATE) if side == "date" else (Tag.TIME, Holds.CLOCK)
    fitting = [n for n, i in enumerate(labels) if contents(table.columns[i], tag) is wanted]
    own = Tag.START | Tag.END | Tag.UTC
    if fitting and not any(tags_of(names[n]) & own for n in fitting):
        names[fitting[-1]] = side
    return names
