"""What contracts and the law allow. Durations are whole minutes, counted in seconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from shifts.calendar import DAY, Calendar, Hours, Span

Action: TypeAlias = Literal["overtime", "time_off"]


@dataclass(frozen=True)
class BreakRule:
    """A break that starts between `earliest` and `latest` into the shift."""

    length: int
    earliest: int
    latest: int
    paid: bool

    def fits(self, shift_length: int) -> bool:
        return self.earliest + self.length < shift_length


@dataclass(frozen=True)
class Contract:
    """Terms of employment. `starts` holds the first and last clock time at which shifts begin."""

    name: str
    wage: float
    lengths: tuple[int, ...]
    min_days: int
    max_days: int
    breaks: tuple[BreakRule, ...] = ()
    starts: Span = Span(0, DAY)  # noqa: RUF009
    max_share: float | None = None
    max_people: int | None = None

    def breaks_in(self, shift_length: int) -> list[BreakRule]:
        """The breaks that a shift of this length is long enough for, in the order taken."""
        fitting = (rule for rule in self.breaks if rule.fits(shift_length))
        return sorted(fitting, key=lambda rule: (rule.earliest, rule.latest))

    def paid_breaks(self, shift_length: int, breaks: Sequence[Span]) -> list[bool]:
        """Which are paid. Where a roster has other breaks than are due, their lengths tell."""
        due = self.breaks_in(shift_length)
        if len(due) == len(breaks):
            return [rule.paid for rule in due]
        return [any(r.paid and r.length == one.length for r in self.breaks) for one in breaks]

    def days_in(self, open_days: int) -> tuple[int, int]:
        """The fewest and the most days to work in a week with so many days open."""
        return min(self.min_days, open_days), min(self.max_days, open_days)

    def may_start_at(self, clock: int) -> bool:
        return (clock - self.starts.start) % DAY <= self.starts.length

    def paid_time(self, shift_length: int) -> int:
        unpaid = (rule.length for rule in self.breaks_in(shift_length) if not rule.paid)
        return shift_length - sum(unpaid)


@dataclass(frozen=True)
class Premium:
    """A share of the wage that is added during some hours. Premiums that overlap add up."""

    when: tuple[Hours, ...]
    extra: float


@dataclass(frozen=True)
class Allowance:
    """How far one person's shift may move in a day, and the share of people who agree to it."""

    up_to: int
    volunteers: float
    premium: float = 0.0


@dataclass(frozen=True)
class Recourse:
    """What may be changed on the day, decided at the clock time `review`."""

    review: int
    notice: int
    overtime: Allowance | None = None
    time_off: Allowance | None = None

    def allowances(self) -> dict[Action, Allowance]:
        both: dict[Action, Allowance | None] = {
            "overtime": self.overtime,
            "time_off": self.time_off,
        }
        return {action: allowance for action, allowance in both.items() if allowance}

    def window(self, calendar: Calendar, day: int) -> Span:
        """The part of the day that the review may change."""
        return Span(calendar.time_of(day, self.review) + self.notice, (day + 1) * DAY)


@dataclass(frozen=True)
class WorkRules:
    contracts: tuple[Contract, ...]
    min_rest: int
    premiums: tuple[Premium, ...] = ()
    recourse: Recourse | None = None
