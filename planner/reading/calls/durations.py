"""How long each call of a log waited and was handled, from its durations or its times."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError
from planner.reading.calls.columns import Column, Holds, Layout, contents, role_of
from planner.reading.calls.hints import column_option
from planner.reading.calls.measures import (
    added_durations,
    added_names,
    handling_columns,
    includes_wait,
    read_durations,
)
from planner.reading.calls.starts import Dated
from planner.reading.tables.cells import MISSING, distinct
from planner.reading.tables.messages import Fault, quoted
from planner.reading.tables.words import Tag, plain, tags_of, words_of
from planner.reading.values.times import parse_clocks, parse_moments
from shifts.calendar import DAY, HOUR, MINUTE

# How logs write a time that never came.
_NEVER = ("0000-00-00", "1900-01-01", "1970-01-01")
_LONGEST_MISSING = max(map(len, MISSING))
_CLOCKS_DISAGREE = 5
_LENGTH = Tag.DURATION | Tag.TALK | Tag.HANDLE
_FIGURES = (Holds.NUMBER, Holds.CLOCK)
_PREFIXED = re.compile(r"([^\W_]+)[\W_]+(.+)")
_AGENTS_TIME = re.compile("agente?(?:time|duration|sec(?:ond)?s)|(?:time|duration)withagent")
_IN_QUEUE = {"in", "en", "em", "queued"}
# Few centres have more numbered queues, and waits soon have more different lengths.
_MOST_NUMBERED_QUEUES = 50

_Seconds = NDArray[np.float64]


def as_log(layout: Layout, warnings: list[str]) -> Layout:
    """The roles that columns have only where each row is one call."""
    layout = _without_prefixes(layout)
    for column in layout.having("queue"):
        if column.holds is Holds.NUMBER and not column.hinted:
            layout = layout.with_role(column, _queue_or_wait(layout, column, warnings))
    for role in ("handle_time", "talk", "duration", "hold", "wrap", "wait"):
        for one, other in combinations(layout.having(role), 2):
            with suppress(InputError):
                ours, theirs = (np.nan_to_num(read_durations(layout, c)) for c in (one, other))
                if not other.hinted and one.tags == other.tags and (ours == theirs).all():
                    layout = layout.with_role(other, None)
    if not layout.having("wait") and len(talks := layout.having("talk")) == 1:
        for part, whole in permutations(layout.having("duration"), 2):
            with suppress(InputError):
                talk, wait, total = (read_durations(layout, c) for c in (talks[0], part, whole))
                adds_up = np.abs(talk + wait - total)[talk > 0] <= 1
                if adds_up.any() and adds_up.mean() > 0.9 and (wait[~(talk > 0)] > 0).any():
                    return layout.with_role(part, "wait")
    return layout


def unused_lengths(rows: Dated) -> list[str]:
    """A warning of columns that may hold the handle time, for a log in which none was found."""
    layout = rows.layout

    def is_length(column: Column) -> bool:
        tags = [tags_of(word) for word in words_of(column.name)]
        if column.role == "time":
            bare = all(map(str.isdecimal, layout.sample(column)))
            return bare and column.tags == Tag.TIME and column.index != rows.clock.index
        if column.holds is Holds.CLOCK or any(own & _LENGTH for own in tags):
            return column.holds in _FIGURES or bool(column.tags & Tag.DURATION)
        return column.holds is Holds.NUMBER and any(own & (Tag.TIME | Tag.SECOND) for own in tags)

    names = [column.name for column in layout.having(None, "time") if is_length(column)]
    return [
        f"{layout.table.origin.at(layout.table.header_line)} no handle time was found, though "
        f"{quoted(names)} may hold durations. If one is the handle time, name it with "
        f"{column_option('handle_time')}."
    ] * bool(names)


def _without_prefixes(layout: Layout) -> Layout:
    """Databases begin names with their table's, as in 'cdr_talk_time'. Known names come first."""
    parted = {c: m for c in layout.columns if (m := _PREFIXED.fullmatch(c.name))}
    prefixes = [match[1] for match in parted.values() if tags_of(match[1]) == Tag.UNKNOWN]
    taken, columns = {column.role for column in layout.columns}, list(layout.columns)
    taken |= {"talk"} if "handle_time" in taken else set()
    for place, column in enumerate(layout.columns):
        prefixed = column in parted and prefixes.count(parted[column][1]) > 1
        name = parted[column][2] if prefixed else column.name
        if _AGENTS_TIME.fullmatch(plain(name)) and column.holds in _FIGURES:
            name = "talk time"
        if column.role is None and name != column.name:
            tags = tags_of(name)
            holds = contents(layout.table.columns[column.index], tags)
            role = role_of(tags, holds)
            if role not in taken and (holds is not Holds.TEXT or not tags & _LENGTH):
                columns[place] = replace(column, tags=tags, holds=holds, role=role, meaning=name)
    return replace(layout, columns=columns)


def _queue_or_wait(layout: Layout, column: Column, warnings: list[str]) -> str | None:
    """Numbers under a name such as 'Queue' may be the seconds spent there."""
    words, sample = set(words_of(column.name)), layout.sample(column)
    values = set(sample)
    if words & _IN_QUEUE:
        return None if values <= {"0", "1"} or layout.having("wait") else "wait"
    varied = len(values) > max(9, min(len(sample) / 2, _MOST_NUMBERED_QUEUES))
    if len(words) > 1 or layout.having("wait") or not varied or len(set(map(len, values))) == 1:
        return "queue"
    warnings.append(
        f"{layout.table.origin.at(layout.table.header_line)} {column.name!r} holds many different "
        f"numbers, and is taken as the wait. If they are queues, name it with "
        f"{column_option('queue')}."
    )
    return "wait"


@dataclass(frozen=True, eq=False)
class Handling:
    """The handle times, where they come from, and whether the wait could not be taken out."""

    seconds: _Seconds
    source: str
    has_wait: bool = False


@dataclass(frozen=True, eq=False)
class Elapsed:
    """Seconds for each row, NaN where unknown. Times are parsed only if no duration will do."""

    rows: Dated
    date_order: str | None
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def answer(self) -> _Seconds | None:
        return self.until("answered")

    @cached_property
    def end(self) -> _Seconds | None:
        return self.until("end")

    @cached_property
    def time_to_abandon(self) -> _Seconds | None:
        """NaN for a caller who stayed. The column may hold durations or times of day."""
        layout = self.rows.layout
        columns = layout.having("time_to_abandon")
        if len(columns) != 1 or columns[0].holds not in (Holds.NUMBER, Holds.CLOCK):
            return None
        seconds = read_durations(layout, columns[0])
        if columns[0].holds is Holds.CLOCK:
            later = (seconds - self.rows.written) % DAY
            if (later[seconds > 0] < HOUR).sum() > (seconds > 0).sum() / 2:
                seconds = np.where(seconds > 0, later, np.nan)
        return np.where(seconds > 0, seconds, np.nan)

    @cached_property
    def handling(self) -> Handling | None:
        layout = self.rows.layout
        filled = [column for column in layout.columns if column.holds is not Holds.NOTHING]
        columns = handling_columns(replace(layout, columns=filled))
        if columns and columns[0].role == "handle_time":
            return Handling(read_durations(layout, columns[0]), added_names(columns))
        # A bare duration may begin with the wait, so the answer and the end say more.
        exact = bool(columns) and columns[0].role != "duration"
        if not exact and self.answer is not None and self.end is not None:
            freed, event = self._freed(self.end)
            first = Handling(np.maximum(freed - self.answer, 0), f"answer to {event}")
            rest = layout.having("wrap")[:1]
        elif columns:
            first = Handling(read_durations(layout, columns[0]), added_names(columns[:1]))
            first = self._less_wait(first) if includes_wait(columns[0]) else first
            rest = columns[1:]
        elif (end := self._if_readable("end")) is not None:
            freed, event = self._freed(end)
            first, rest = self._less_wait(Handling(freed, f"arrival to {event}")), []
        else:
            return None
        parts = {repr(column.name): read_durations(layout, column) for column in rest}
        if not layout.having("wrap") and (done := self._if_readable("wrap_end")) is not None:
            begun = self._if_readable("wrap_start")
            if (begun := self.end if begun is None else begun) is not None:
                parts["the wrap-up's start to its end"] = np.maximum(done - begun, 0)
        seconds = added_durations([first.seconds, *parts.values()])
        return Handling(seconds, " + ".join([first.source, *parts]), first.has_wait)

    def waits(self, answered: NDArray[np.bool_]) -> _Seconds:
        """From joining the queue to leaving it. Zero for a caller who never joined."""
        layout = self.rows.layout
        column = layout.find("wait")
        waits = read_durations(layout, column) if column else np.full(len(answered), np.nan)
        if self.time_to_abandon is not None:
            waits = np.where(answered | np.isnan(self.time_to_abandon), waits, self.time_to_abandon)
        if not answered.all() and not (waits[~answered] > 0).any():
            # Such a column gives the time to answer, and says nothing of the other calls.
            waits[~answered] = np.nan
        if not np.isnan(waits).any():
            return waits
        left = self.until("left")
        if left is None:
            gave_up = self.until("abandoned")
            gave_up = self.end if gave_up is None else gave_up
            if gave_up is None and (whole := layout.find("duration")):
                gave_up = read_durations(layout, whole)
                gave_up[gave_up == 0] = np.nan
            left = np.where(
                answered,
                self._before_talk() if self.answer is None else self.answer,
                np.nan if gave_up is None else gave_up,
            )
        if (joined := self.until("joined")) is not None:
            left = np.where(np.isnan(joined), 0, np.maximum(left - joined, 0))
        return np.where(np.isnan(waits), left, waits)

    def joining(self) -> _Seconds:
        """From each arrival to joining the queue, which a call must not leave beforehand."""
        layout, joined = self.rows.layout, self._signed("joined")
        seconds = np.zeros(len(self.rows.starts)) if joined is None else joined
        # Where the queue keeps its own time of leaving, the agents' clock need not agree with it.
        for role in ("left",) if layout.having("left") else ("answered", "abandoned", "end"):
            column, left = layout.find(role), self._signed(role)
            if column is None or left is None:
                continue
            if early := np.flatnonzero(left < seconds - _CLOCKS_DISAGREE).tolist():
                fault = Fault(
                    "is out of order: the call had not come yet.", "Correct or remove the row."
                )
                raise layout.table.refuse_rows(column.index, ((row, fault) for row in early))
        if self.answer is not None:
            # A call that never queued went straight from the menu to an agent.
            seconds = np.where(np.isnan(seconds), self.answer, seconds)
        return np.nan_to_num(seconds)

    def until(self, role: str) -> _Seconds | None:
        """Seconds from each arrival to the time in this role's column, if there is one."""
        if (seconds := self._signed(role)) is None:
            return None
        # The parts of a phone system can disagree by a second or two.
        return np.where(seconds < -MINUTE, np.nan, np.maximum(seconds, 0))

    def _if_readable(self, role: str) -> _Seconds | None:
        """As `until`, for a column that the handle time can do without."""
        try:
            return self.until(role)
        except InputError as error:
            self.warnings.append(f"The handle time does without a column: {error.issues[0]}")
            return None

    def _freed(self, end: _Seconds) -> tuple[_Seconds, str]:
        """When the agent was rid of each call, and by what. The caller goes on after a transfer."""
        transfer = self._if_readable("transferred")
        if transfer is None:
            return end, "end"
        after_answer = transfer > (0 if self.answer is None else self.answer)
        return np.where(after_answer, np.fmin(transfer, end), end), "transfer or end"

    def _less_wait(self, whole: Handling) -> Handling:
        layout = self.rows.layout
        if wait := layout.find("wait"):
            waited, name = read_durations(layout, wait), repr(wait.name)
        elif self.answer is not None:
            waited, name = self.answer, "the time to answer"
        else:
            return replace(whole, has_wait=True)
        seconds = np.maximum(whole.seconds - np.nan_to_num(waited), 0)
        return Handling(seconds, f"{whole.source}, less {name}")

    def _signed(self, role: str) -> _Seconds | None:
        column = self.rows.layout.find(role)
        if column is None or column.holds not in (Holds.MOMENT, Holds.CLOCK):
            return None
        if column == self.rows.clock:
            return None
        seconds = (
            self._to_moment(column) if column.holds is Holds.MOMENT else self._to_clock(column)
        )
        known = seconds[~np.isnan(seconds)]
        if known.size and not 0 <= np.median(known) <= 2 * HOUR:
            fault = Fault(
                "is not a time shortly after the call's arrival, nor are most in its column.",
                f"If it is the time spent waiting, name it with {column_option('wait')}.",
            )
            row = int(np.nanargmax(np.abs(seconds)))
            raise self.rows.layout.table.refuse_rows(column.index, [(row, fault)])
        return seconds

    def _before_talk(self) -> _Seconds:
        """What a call's duration has beyond its talk and hold, as beside Asterisk's `billsec`."""
        layout = self.rows.layout
        if layout.having("talk") and len(whole := layout.having("duration")) == 1:
            spent = filter(None, map(layout.find, ("talk", "hold")))
            talk = added_durations([read_durations(layout, column) for column in spent])
            rest = read_durations(layout, whole[0]) - talk
            if (rest[talk > 0] > 0).any():
                return np.where(rest >= 0, rest, np.nan)
        return np.full(len(self.rows.starts), np.nan)

    def _to_moment(self, column: Column) -> _Seconds:
        rows, table = self.rows, self.rows.layout.table
        cells = table.columns[column.index]
        texts = cells.astype(np.dtypes.StringDType(), copy=False)
        given = np.strings.str_len(texts) > _LONGEST_MISSING
        words, codes = distinct(cells[~given])
        given[~given] = np.array([w.casefold() not in {*MISSING, "0"} for w in words], bool)[codes]
        for never in _NEVER:
            given &= ~np.strings.startswith(texts, never)
        seconds = np.full(len(cells), np.nan)
        if given.any():
            alone = replace(table, names=[column.name], columns=[cells]).keep(given)
            found = parse_moments(alone, 0, 0, self.date_order)
            seconds[given] = found.seconds - rows.written[given]
            if found.offsets is not None and rows.offsets is not None:
                seconds[given] -= found.offsets - rows.offsets[given]
        return seconds

    def _to_clock(self, column: Column) -> _Seconds:
        clocks = parse_clocks(self.rows.layout.table, column.index)
        seconds: _Seconds = (clocks - self.rows.written + DAY / 2) % DAY - DAY / 2
        # Midnight means never, if it stands beside calls that came at other times of day.
        if (np.abs(seconds[clocks == 0]) > HOUR).any():
            seconds[clocks == 0] = np.nan
        return seconds
