"""How long each call of a log waited and was handled, from its durations or its times."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.reading.calls.columns import Column, Holds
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
from planner.reading.tables.messages import Fault
from planner.reading.values.times import parse_clocks, parse_moments
from shifts.calendar import DAY, HOUR, MINUTE

# How logs write a time that never came.
_NEVER = ("0000-00-00", "1900-01-01", "1970-01-01")
_LONGEST_MISSING = max(map(len, MISSING))
_CLOCKS_DISAGREE = 5

_Seconds = NDArray[np.float64]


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
        columns = handling_columns(layout)
        # A bare duration may begin with the wait, so the answer and the end say more.
        exact = bool(columns) and columns[0].role != "duration"
        if not exact and self.answer is not None and self.end is not None:
            wrap = layout.having("wrap")[:1]
            parts = [np.maximum(self.end - self.answer, 0)]
            parts += [read_durations(layout, column) for column in wrap]
            source = f"answer to end + {added_names(wrap)}" if wrap else "answer to end"
            return Handling(added_durations(parts), source)
        parts = [read_durations(layout, column) for column in columns]
        if columns and not includes_wait(columns[0]):
            return Handling(added_durations(parts), added_names(columns))
        if columns:
            whole, source = parts[0], added_names(columns)
        elif self.end is not None:
            whole, source = self.end, "arrival to end"
        else:
            return None
        if wait := layout.find("wait"):
            waited = np.nan_to_num(read_durations(layout, wait))
            source += f", less {wait.name!r}"
        elif self.answer is not None:
            waited = np.nan_to_num(self.answer)
            source += ", less the time to answer"
        else:
            return Handling(added_durations([whole, *parts[1:]]), source, has_wait=True)
        return Handling(added_durations([np.maximum(whole - waited, 0), *parts[1:]]), source)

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
