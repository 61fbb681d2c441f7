"""Named people, with their limits and wishes. Times and days count from the week's start."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from shifts.calendar import DAY, Calendar, Span
from shifts.rules import Contract

WEEKEND = "weekend"
SATURDAY = 5


class ShiftKind(NamedTuple):
    """Shifts that start at a clock time from `starts.start` up to, but not at, `starts.end`."""

    name: str
    starts: Span


class Weekends(NamedTuple):
    """At most `most` weekends with work, in this week and the `weeks` - 1 before it."""

    most: int
    weeks: int


@dataclass(frozen=True)
class Limits:
    """`min_time` and `max_time` are paid seconds. `max_shifts` caps kinds of shift by name, and
    each pair in `forbidden` is a kind and one that may not come on the day after it."""

    min_time: int = 0
    max_time: int | None = None
    min_days_in_a_row: int = 1
    max_days_in_a_row: int | None = None
    days_off_together: int = 1
    max_weekends: Weekends | None = None
    max_shifts: tuple[tuple[str, int], ...] = ()
    forbidden: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Wish:
    """`off` and `work` are for a `day`, a `shift_kind` or both. `words` are the user's own."""

    what: Literal["off", "work", "early", "late", "steady"]
    words: str
    weight: float = 1.0
    day: int | None = None
    shift_kind: str | None = None


@dataclass(frozen=True)
class Employee:
    """`contract` has the person's own wage. They cannot work in the `away` spans, which reach a
    day past the week's end, nor at any time in the days of `leave` (-1 to 7).

    `earlier` are the shifts of the weeks before, in order, and so start below zero.
    """

    name: str
    contract: Contract
    limits: Limits = Limits()
    away: tuple[Span, ...] = ()
    leave: frozenset[int] = frozenset()
    pinned: tuple[Span, ...] = ()
    earlier: tuple[Span, ...] = ()
    wishes: tuple[Wish, ...] = ()

    def is_away(self, span: Span) -> bool:
        return any(one.start < span.end and span.start < one.end for one in self.away)

    def is_on_leave(self, span: Span) -> bool:
        return not self.leave.isdisjoint(range(span.start // DAY, -(-span.end // DAY)))

    def is_free(self, span: Span) -> bool:
        return not self.is_away(span) and not self.is_on_leave(span)


@dataclass(frozen=True)
class Team:
    """`known_days` before the week are covered by the people's `earlier` shifts.

    `wish_worth` is the most money to spend on a wish of weight 1, and `fair` names the kinds of
    shift to spread evenly. `WEEKEND` is a kind of its own.
    """

    people: tuple[Employee, ...]
    kinds: tuple[ShiftKind, ...] = ()
    known_days: int = 0
    wish_worth: float = 0.0
    fair: tuple[str, ...] = ()

    @cached_property
    def by_name(self) -> dict[str, Employee]:
        return {one.name: one for one in self.people}

    def kinds_of(self, calendar: Calendar, span: Span) -> frozenset[str]:
        clock = calendar.clock(span.start)
        names = {name for name, at in self.kinds if (clock - at.start) % DAY < at.length}
        is_weekend = weekend_of(calendar.origin.weekday(), span.start // DAY) is not None
        return frozenset(names | {WEEKEND} if is_weekend else names)


def weekend_of(first_weekday: int, day: int) -> int | None:
    """The number of the weekend that this day belongs to; None from Monday to Friday."""
    number, weekday = divmod(first_weekday + day, 7)
    return number if weekday >= SATURDAY else None
