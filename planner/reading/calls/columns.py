"""The role of each column, from its name, its contents and the user's hints."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError, Issue
from planner.reading.calls.hints import ROLES, Hints, column_option
from planner.reading.tables.cells import MISSING, Cells, distinct
from planner.reading.tables.forms import Kind, date_readings, kind_of, split_moment
from planner.reading.tables.messages import quoted
from planner.reading.tables.table import TextTable
from planner.reading.tables.words import Tag, plain, tags_of, words_of
from planner.reading.values.times import looks_like_moments, moment
from shifts.calendar import DAY

_SAMPLE_CELLS = 50
_SAMPLE_ROWS = 1000
_BARE = re.compile(r"\d+(?:[.,]\d+)?")
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)$", re.IGNORECASE)
_ON_THE_CLOCK = Tag.TIME | Tag.HOUR | Tag.INTERVAL | Tag.START | Tag.END
_TIMING = _ON_THE_CLOCK | Tag.DATE | Tag.DAY | Tag.MINUTE | Tag.UTC | Tag.LOOSE
_EVENTS = Tag.UNKNOWN | Tag.ANSWERED | Tag.ABANDONED | Tag.QUEUE | Tag.WRAP | Tag.SECOND
_LEAST_SERIAL = 10_000
# Seconds from 1970 have had ten digits since 2001.
_EPOCH_SECONDS = (1e9, 4e9)
_YEARS_APART = 5 * 365 * DAY
# The days from 2000 to 2100, as spreadsheets count them.
_SERIAL_DAYS = (36_526, 73_050)

_SPAN = Tag.TIME | Tag.DURATION | Tag.SECOND | Tag.MILLISECOND
_LABELS = {
    Tag.ZONE: "zone",
    Tag.DIRECTION: "direction",
    Tag.CHANNEL: "channel",
    Tag.OUTCOME: "outcome",
}
_DURATIONS = {
    Tag.WRAP: "wrap",
    Tag.HOLD: "hold",
    Tag.TALK: "talk",
    Tag.HANDLE: "handle_time",
    Tag.WAIT: "wait",
}
_DATE_PARTS = {Tag.YEAR: "year", Tag.MONTH: "month", Tag.DAY: "day", Tag.MINUTE: "minute"}
# What a hint's role says about bare numbers, where the name may say nothing.
_HINTED_TAGS = {"time": Tag.TIME, "date": Tag.DATE}
_VERSIONS = Tag.FORECAST | Tag.ACTUAL
_COUNTS = ("calls", "queued", "answered", "abandoned")
_LENGTHS = (*_DURATIONS.values(), "work", "duration")
_NO_LENGTH = re.compile(r"[^\W\d]|[<>]|\d+ ?(?:-|to|a) ?\d")
_COUNTING = {"holds", "number", "num", "nb", "nr", "no", "nombre", "numero"}
_UNDER_AN_HOUR = re.compile(r"0?0:\d\d:\d\d")
_AGENT = re.compile(
    "(?:agente?|user|operator|operador|atendente|conseiller|mitarbeiter|medewerker|employee)"
    "(?:name|id|login|number|no)?|answeredby|extension"
)


class Holds(Enum):
    """What most cells of a column hold. A moment is a date with a time of day."""

    MOMENT = auto()
    DATE = auto()
    CLOCK = auto()
    NUMBER = auto()
    TEXT = auto()
    NOTHING = auto()


_TIMES = (Holds.MOMENT, Holds.DATE, Holds.CLOCK)


@dataclass(frozen=True)
class Column:
    """`role` is one of `ROLES`, or a finer one such as `talk` or `abandoned`.

    `meaning` is the name in ordinary words, from which the `tags` come.
    """

    index: int
    name: str
    tags: Tag
    holds: Holds
    role: str | None
    hinted: bool = False
    meaning: str = ""


@dataclass(frozen=True, eq=False)
class Layout:
    """A table whose columns have roles."""

    table: TextTable
    columns: Sequence[Column]

    def having(self, *roles: str | None) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def sample(self, column: Column) -> list[str]:
        """The cells of the first rows, without missing ones."""
        cells = self.table.columns[column.index][:_SAMPLE_ROWS].tolist()
        return [cell for cell in cells if cell.casefold() not in MISSING]

    def agent(self) -> Column | None:
        """The column that says who took each row."""
        return next((c for c in self.columns if _AGENT.fullmatch(plain(c.name))), None)

    def with_role(self, column: Column, role: str | None) -> "Layout":
        columns = [replace(c, role=role) if c.index == column.index else c for c in self.columns]
        return replace(self, columns=columns)

    def find(self, role: str) -> Column | None:
        """The one column with this role. A hint wins, then 'offered', then a name known in full."""
        found = self.having(role)

        def rank(column: Column) -> tuple[bool, ...]:
            tags = column.tags
            return (
                not column.hinted,
                column.holds is Holds.NOTHING,
                not tags & Tag.OFFERED,
                bool(tags & Tag.LOOSE),
                not tags & Tag.AVERAGE,
                role == "wait" and bool(tags & Tag.ANSWERED),
                # The time in the queue may end when an agent's phone begins to ring.
                role == "wait" and not tags & Tag.WAIT,
                role == "duration" and bool(tags & Tag.TOTAL),
            )

        best = min(map(rank, found), default=None)
        return self.only([column for column in found if rank(column) == best], role)

    def only(self, found: Sequence[Column], role: str) -> Column | None:
        """Columns that have the same cells give the same answer, so any of them will do."""
        cells = [self.table.columns[column.index] for column in found]
        if not all(np.array_equal(cells[0], other) for other in cells[1:]):
            remedy = f"Choose with {column_option(role)}." if role in ROLES else "Keep only one."
            names = quoted([column.name for column in found])
            raise self.error(f"each of {names} could be the {role.replace('_', ' ')}.", remedy)
        return found[0] if found else None

    def keep(self, wanted: NDArray[np.bool_]) -> "Layout":
        return self if wanted.all() else replace(self, table=self.table.keep(wanted))

    def error(self, message: str, remedy: str) -> InputError:
        """An error in the header."""
        return self.table.origin.error(message, remedy, self.table.header_line)


def describe(table: TextTable, hints: Hints, meanings: Sequence[str]) -> Layout:
    """`meanings` are the columns' names in ordinary words."""
    hinted = {_pointed_at(table, role, name): role for role, name in hints.columns.items()}
    columns = []
    for index, (name, meaning) in enumerate(zip(table.names, meanings, strict=True)):
        tags, given = tags_of(meaning), hinted.get(index)
        if given in _HINTED_TAGS:
            tags = tags & (Tag.UTC | Tag.END) | _HINTED_TAGS[given]
        holds = contents(table.columns[index], tags & ~_VERSIONS)
        role = given or role_of(tags, holds)
        shown = name or f"column {index + 1}"
        columns.append(Column(index, shown, tags, holds, role, given is not None, meaning))
    layout = Layout(table, columns)
    for column in columns:
        if not column.hinted and (role := _by_values(layout, column)) != column.role:
            layout = layout.with_role(column, role)
    return replace(layout, columns=_one_version(list(layout.columns)))


def contents(cells: Cells, tags: Tag) -> Holds:
    """Bare numbers are dates or times only under a name that says so, or as seconds from 1970."""
    given = (cell for cell in filter(None, cells) if cell.casefold() not in MISSING)
    # A spreadsheet's error says nothing of what its column holds.
    given = (cell for cell in given if cell[0] != "#" or kind_of(cell) is not Kind.EMPTY)
    sample = list(islice(given, _SAMPLE_CELLS))
    if not sample:
        return Holds.NOTHING
    if 2 * len(bare := [cell for cell in sample if _BARE.fullmatch(cell)]) > len(sample):
        return _bare_contents(bare, cells, tags)
    kind = Counter(map(kind_of, sample)).most_common(1)[0][0]
    if kind is Kind.DATE:
        timed = any(map(_has_time, sample)) or any(map(_has_time, distinct(cells)[0]))
        return Holds.MOMENT if timed else Holds.DATE
    return {Kind.CLOCK: Holds.CLOCK, Kind.NUMBER: Holds.NUMBER}.get(kind, Holds.TEXT)


def _by_values(layout: Layout, column: Column) -> str | None:
    """The role that a column's name suggests, unless its cells say otherwise."""
    if column.role is None or not (sample := layout.sample(column)[:_SAMPLE_CELLS]):
        return column.role
    if column.role in _LENGTHS:
        worded = 2 * sum(bool(_NO_LENGTH.match(cell)) for cell in sample) > len(sample)
        counted = column.holds is Holds.NUMBER and not _COUNTING.isdisjoint(words_of(column.name))
        if worded or (counted and not column.tags & (Tag.TIME | Tag.DURATION)):
            return None
    if column.holds is Holds.MOMENT and _are_phone_numbers(layout, column, sample):
        return None
    if column.role == "time" and column.holds is Holds.CLOCK and all(map(str.isdecimal, sample)):
        # 'From' may hold a caller's number or extension.
        others = [c for c in layout.having("time") if c.index != column.index]
        written = any(":" in cell for c in others for cell in layout.sample(c)[:1])
        if min(map(len, sample)) > len("hhmmss") or (written and column.tags == Tag.START):
            return None
    if column.role == "time" and _are_lengths(layout, column):
        clocks = [c for c in layout.having("time", "date") if c.holds is not Holds.DATE]
        if any(not _are_lengths(layout, c) for c in clocks):
            return "duration" if column.tags & ~Tag.LOOSE == Tag.TIME else None
    return column.role


def _are_lengths(layout: Layout, column: Column) -> bool:
    """Whether cells look like 0:04:31 throughout, and not only where a day begins."""
    cells = layout.table.columns[column.index]
    spread = cells[:: len(cells) // _SAMPLE_ROWS + 1].tolist()
    sample = [cell for cell in spread if cell.casefold() not in MISSING]
    short = [cell for cell in sample if _UNDER_AN_HOUR.fullmatch(cell)]
    return len(short) > 0.8 * len(sample) and not all(cell.endswith(":00") for cell in short)


def _are_phone_numbers(layout: Layout, column: Column, sample: list[str]) -> bool:
    """Seconds from 1970 lie within years of each other, and of a date that is written out."""
    digits = [cell for cell in sample if cell.isdecimal() and 10 <= len(cell) <= 13]
    if 2 * len(digits) <= len(sample) or date_readings(split_moment(digits[0])[0]):
        return False
    values = [int(cell) // (1000 if len(cell) == 13 else 1) for cell in digits]
    seconds = int(np.median(values))
    if (
        seconds >= _EPOCH_SECONDS[1]
        or np.median(np.abs(np.diff([seconds, *values]))) > _YEARS_APART
    ):
        return True
    if column.tags & (Tag.TIME | Tag.DATE | Tag.UTC):
        return False
    dated = [c for c in layout.having("time", "date") if not c.tags & Tag.UNKNOWN]
    firsts = [split_moment(cell)[0] for c in dated for cell in layout.sample(c)[:1]]
    years = [day.year for text in firsts for day in date_readings(text).values() if day]
    return bool(years) and all(abs(year - moment(seconds).year) > 1 for year in years)


def _has_time(cell: str) -> bool:
    """Databases export a plain date with midnight attached."""
    return looks_like_moments([cell]) and not _MIDNIGHT.search(cell)


def _bare_contents(sample: list[str], cells: Cells, tags: Tag) -> Holds:
    first = [float(cell.replace(",", ".")) for cell in sample]
    if not tags & ~(_TIMING | _EVENTS):
        low, high = _EPOCH_SECONDS
        if low <= max(first) < high or (tags & _TIMING and max(first) >= low):
            return Holds.MOMENT
        low, high = _SERIAL_DAYS
        close = low <= min(first) and max(first) < min(high, min(first) + 365)
        if close and any(len(cell) > len("46000.99") for cell in sample):
            return Holds.MOMENT
    if tags & ~_TIMING or not tags:
        return Holds.NUMBER
    if min(first) > _LEAST_SERIAL and any(value % 1 for value in first):
        return Holds.MOMENT
    if tags & (Tag.DATE | Tag.DAY) and min(map(len, sample)) >= 5:
        return Holds.DATE
    if tags & _ON_THE_CLOCK == Tag.INTERVAL:
        # Under such a name, small numbers count the periods or give their length.
        texts = distinct(cells)[0]
        return Holds.CLOCK if len(texts) > 1 and max(map(len, texts)) > 2 else Holds.NUMBER
    return Holds.CLOCK if tags & _ON_THE_CLOCK else Holds.NUMBER


def _one_version(columns: list[Column]) -> list[Column]:
    """Beside actual calls, a forecast of them is set apart, and other forecasts have no role."""
    figures = [c for c in columns if c.role in (*_COUNTS, *_LENGTHS)]
    planned = [c for c in figures if c.tags & Tag.FORECAST]
    actual = [c for c in figures if c not in planned and c.holds is not Holds.NOTHING]
    chosen = [c for c in figures if c.hinted and c.role == "calls"]
    counts = chosen or [c for c in actual if c.role in ("calls", "queued", "answered")]
    named = any(c.role == "forecast" for c in columns)
    if not named and all(c in planned for c in counts):
        # The file is read as a forecast, so its own figures come before any actual ones.
        roles = {c.role for c in planned}
        unused = [c for c in figures if c not in planned and c.role in roles - {"calls"}]
    elif (
        named or any(c.role == "calls" for c in planned) or any(c.role in _LENGTHS for c in actual)
    ):
        unused = planned
    else:
        # 'Volume' beside 'Forecast AHT' is a forecast too.
        unused = [c for c in planned if c.role in _COUNTS]
    return [
        replace(c, role="forecast" if c.role == "calls" else None)
        if c in unused and not c.hinted
        else c
        for c in columns
    ]


def _pointed_at(table: TextTable, role: str, name: str) -> int:
    if role not in ROLES:
        raise InputError(
            Issue(
                option="columns",
                message=f"{role!r} is not a role of a column.",
                remedy=f"Use one of {', '.join(ROLES)}.",
            )
        )
    exact = [i for i, own in enumerate(table.names) if own == name]
    found = exact or [i for i, own in enumerate(table.names) if plain(own) == plain(name)]
    if len(found) == 1:
        return found[0]
    if name.isdecimal() and 1 <= int(name) <= len(table.names):
        return int(name) - 1
    raise table.origin.error(
        f"{'more than one' if found else 'no'} column is named {name!r}.",
        f"Give one of {quoted(table.names)}, or a column's number, to {column_option(role)}.",
        table.header_line,
    )


def role_of(tags: Tag, holds: Holds) -> str | None:
    """The role that a name's meanings give to a column with such contents."""
    if tags & Tag.TRANSFER and holds in (Holds.MOMENT, Holds.CLOCK):
        return None if tags & (Tag.DURATION | Tag.AVERAGE | Tag.TOTAL) else "transferred"
    if tags & Tag.OTHER or _VERSIONS in tags:
        return None
    if tags & _VERSIONS and tags in _VERSIONS | Tag.TOTAL | Tag.LOOSE:
        return "calls" if holds in (Holds.NUMBER, Holds.NOTHING) else None
    if tags & Tag.ID:
        return "group" if tags & (Tag.QUEUE | Tag.GROUP) else "id"
    if label := next((role for tag, role in _LABELS.items() if tag & tags), None):
        return label
    if tags & (Tag.START | Tag.END) or holds in (Holds.MOMENT, Holds.DATE):
        return _event(tags, holds)
    if tags & Tag.MENU:
        return None
    if tags & Tag.INTERVAL and (tags & Tag.DURATION or holds is Holds.NUMBER):
        return "calls" if tags & (Tag.CALLS | Tag.OFFERED | _VERSIONS) else "length"
    return _measure(tags, holds)


def _event(tags: Tag, holds: Holds) -> str | None:
    """The role of a column that says when something happened."""
    if holds not in _TIMES or tags & Tag.HOLD:
        return None
    if tags & Tag.WRAP:
        return {Tag.START: "wrap_start", Tag.END: "wrap_end"}.get(tags & (Tag.START | Tag.END))
    if holds is Holds.DATE:
        return None if tags & Tag.ANSWERED else "date"
    if tags & Tag.END:
        if tags & Tag.MENU:
            return None
        return "left" if tags & (Tag.QUEUE | Tag.WAIT) else "end"
    if tags & (Tag.ANSWERED | Tag.HANDLE | Tag.TALK):
        return "answered"
    if tags & Tag.ABANDONED:
        return "abandoned"
    return "joined" if tags & (Tag.QUEUE | Tag.WAIT) else "time"


def _measure(tags: Tag, holds: Holds) -> str | None:
    timed = bool(tags & _SPAN) or holds is Holds.CLOCK
    if tags & Tag.ABANDONED and timed and not tags & (Tag.TALK | Tag.HOLD | Tag.WRAP | Tag.HANDLE):
        return "time_to_abandon"
    if duration := next((role for tag, role in _DURATIONS.items() if tag & tags), None):
        counts = tags & (Tag.CALLS | Tag.ANSWERED) and not timed
        return None if counts or tags & Tag.ABANDONED else duration
    if tags & Tag.ABANDONED:
        return "abandoned"
    if tags & Tag.ANSWERED:
        return "wait" if timed and holds is not Holds.CLOCK else "answered"
    if tags & (Tag.QUEUE | Tag.GROUP) and not tags & Tag.OFFERED:
        if Tag.CALLS | Tag.QUEUED in tags and not timed and not tags & Tag.AVERAGE:
            return "queued"
        if timed or tags & Tag.CALLS:
            return "wait" if timed and tags & Tag.QUEUE else None
        return "queue" if tags & Tag.QUEUE else "group"
    if tags & Tag.WORK:
        return "work" if (timed or tags & Tag.AVERAGE) and not tags & Tag.HOUR else None
    if tags & Tag.DURATION or (timed and tags & (Tag.AVERAGE | Tag.TOTAL)):
        return "duration"
    if holds is Holds.CLOCK:
        return "time"
    if tags & (Tag.CALLS | Tag.OFFERED) and not timed:
        return "calls"
    return _DATE_PARTS.get(tags & ~Tag.LOOSE)
