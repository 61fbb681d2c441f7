"""The planned days as a grid of periods, with any change of the clocks. Times are whole seconds."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR
# The days of a week. Those of a plan are its calendar's `days`.
DAYS = 7
WEEK = DAYS * DAY


class Span(NamedTuple):
    """From `start` up to `end`."""

    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start


class Hours(NamedTuple):
    """Clock times on a weekday (Monday is 0). An `end` above `DAY` lies past midnight."""

    weekday: int
    start: int
    end: int


class ClockChange(NamedTuple):
    """The wall clock's `span`, usually an hour, comes twice if it `goes_back`, or else never."""

    span: Span
    goes_back: bool


@dataclass(frozen=True, eq=False)
class Calendar:
    """Any number of days from `origin`, from which every time in a roster is counted.

    `origin` is midnight, unless opening hours run past midnight: then each day begins when the
    night before it has closed. `is_open` has a row for each day and a column for each period.

    Times are those of the wall clock. One inside a repeated hour means its first pass.

    `carried` is the work of earlier shifts that falls in these days. Where that is not known,
    the calendar wraps round: what runs past its end is worked at its start.
    """

    origin: datetime
    is_open: NDArray[np.bool_]
    change: ClockChange | None = None
    carried: tuple[Span, ...] | None = None

    @property
    def days(self) -> int:
        return len(self.is_open)

    @property
    def length(self) -> int:
        return self.days * DAY

    @property
    def interval(self) -> int:
        return int(DAY // self.is_open.shape[1])

    @property
    def open_days(self) -> int:
        return int(self.is_open.any(axis=1).sum())

    @property
    def passes(self) -> NDArray[np.int64]:
        """How often each period comes while open: 0 or 1, or 2 when the clocks go back."""
        passes = self.is_open.astype(np.int64)
        if self.change:
            (start, end), goes_back = self.change
            if not goes_back or self.is_open_during(self.change.span):
                passes.flat[-(-start // self.interval) : end // self.interval] *= 2 * goes_back
        return passes

    def true_length(self, span: Span) -> int:
        """The time that really goes by."""
        if self.change is None:
            return span.length
        start, end = self.change.span
        if self.change.goes_back:
            return span.length + (end - start) * (span.start < end <= span.end)
        return span.length - max(min(span.end, end) - max(span.start, start), 0)

    def is_unclear(self, span: Span) -> bool:
        """Whether a moment from the span's start to its end is one that comes twice, or never."""
        change = self.change
        return change is not None and span.start < change.span.end and span.end >= change.span.start

    def inside(self, span: Span) -> list[Span]:
        """The parts of a span that are worked within these days."""
        parts = [Span(span.start, min(span.end, self.length))]
        if self.carried is None:
            parts.append(Span(max(span.start - self.length, 0), span.end - self.length))
        return [part for part in parts if part.length > 0]

    def time_of(self, day: int, clock: int) -> int:
        """When the wall clock shows `clock` on this day."""
        return day * DAY + (clock - self.clock(0)) % DAY

    def moment(self, time: int) -> datetime:
        return self.origin + timedelta(seconds=int(time))

    def clock(self, time: int) -> int:
        """Seconds since midnight on the wall clock."""
        return (time + self.origin.hour * HOUR + self.origin.minute * MINUTE) % DAY

    def is_open_during(self, span: Span) -> bool:
        periods = np.arange(span.start // self.interval, -(-span.end // self.interval))
        return bool(self.is_open.take(periods, mode="wrap").all())

    def presence(self, spans: Iterable[Span], step: int) -> NDArray[np.float64]:
        """How many of these spans are under way, averaged over each step. They wrap round."""
        change = np.zeros(2 * self.length // MINUTE + 1)
        for start, end in spans:
            change[start // MINUTE] += 1
            change[end // MINUTE] -= 1
        by_minute = change.cumsum()[:-1].reshape(2, -1).sum(axis=0)
        return np.asarray(by_minute.reshape(-1, step // MINUTE).mean(axis=1))


def within(
    hours: Iterable[Hours], origin: datetime, step: int, days: int = DAYS
) -> NDArray[np.bool_]:
    """For each step of the `days` from `origin`, whether it begins within these hours."""
    since_monday = origin.weekday() * DAY + origin.hour * HOUR + origin.minute * MINUTE
    times = since_monday + np.arange(0, days * DAY, step)
    inside = np.zeros(len(times), dtype=bool)
    for weekday, start, end in hours:
        inside |= (times - weekday * DAY - start) % WEEK < end - start
    return inside


def runs(marked: NDArray[np.bool_], step: int) -> list[Span]:
    """The unbroken stretches of marked steps."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)) * step
    return [Span(int(start), int(end)) for start, end in edges.reshape(-1, 2)]


def clock_change(origin: datetime, zone: tzinfo | None, days: int = DAYS) -> ClockChange | None:
    """The change in the `days` from `origin`, or in the day after, which the last shifts reach."""
    if zone is None:
        return None
    start, step = origin.replace(tzinfo=zone).astimezone(UTC), 15 * MINUTE

    def wall(elapsed: int) -> int:
        moment = (start + timedelta(seconds=elapsed)).astimezone(zone).replace(tzinfo=None)
        return int((moment - origin).total_seconds())

    for elapsed in range(0, (days + 1) * DAY, step):
        expected, shown = wall(elapsed - step) + step, wall(elapsed)
        if shown != expected:
            return ClockChange(Span(*sorted((expected, shown))), goes_back=shown < expected)
    return None
