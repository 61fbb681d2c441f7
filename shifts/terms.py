"""What one person's days must add up to, over a horizon of any length."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile

from shifts.calendar import DAY, DAYS, MINUTE, Calendar, Span
from shifts.people import Employee, Limits, Team, weekend_of
from shifts.rules import Contract

FINEST_START = 15 * MINUTE


@dataclass(frozen=True)
class Duty:
    """A shift as the personal rules see it."""

    span: Span
    paid: int
    kinds: frozenset[str]

    @property
    def day(self) -> int:
        return self.span.start // DAY


@dataclass(frozen=True)
class Horizon:
    """If it `wraps`, the last day's rest runs into the first day."""

    days: int
    first_weekday: int
    min_rest: int = 0
    wraps: bool = False


@dataclass(frozen=True)
class Terms:
    """People with equal terms can take each other's place.

    `run` counts the days worked in a row before day 0: below zero for days off, and 0 if unknown.
    `banned` are the kinds that yesterday's shift rules out on day 0, and `weekends` the numbers of
    the weekends already worked that count against the limit.
    """

    limits: Limits
    min_days: int
    max_days: int
    leave: frozenset[int] = frozenset()
    pinned: tuple[Span, ...] = ()
    run: int = 0
    banned: frozenset[str] = frozenset()
    weekends: frozenset[int] = frozenset()

    def banned_after(self, kinds: frozenset[str]) -> frozenset[str]:
        return frozenset(then for first, then in self.limits.forbidden if first in kinds)


def horizon_of(calendar: Calendar, min_rest: int) -> Horizon:
    return Horizon(calendar.days, calendar.origin.weekday(), min_rest, calendar.carried is None)


def terms_of(employee: Employee, calendar: Calendar, team: Team) -> Terms:
    """People work their contract's days less their leave, as far as their other limits allow."""
    contract, limits = employee.contract, employee.limits
    on_leave = sum(
        bool(calendar.is_open[day].any()) for day in employee.leave if 0 <= day < calendar.days
    )
    fewest, most = (max(days - on_leave, 0) for days in contract.days_in(calendar.open_days))
    paid = [contract.paid_time(length) for length in contract.lengths]
    if most < contract.max_days:
        share = fewest / contract.min_days if contract.min_days else most / contract.max_days
        limits = replace(limits, min_time=min(int(share * limits.min_time), most * max(paid)))
    if limits.max_time is not None:
        fewest = min(fewest, limits.max_time // min(paid))
    possible = _possible_shifts(calendar, replace(contract, wage=0))
    fewest = min(fewest, sum(any(map(employee.is_free, spans)) for spans in possible))
    terms = Terms(
        limits, fewest, most, employee.leave.intersection(range(calendar.days)), employee.pinned
    )
    return _after(employee, terms, calendar, team) if team.known_days else terms


@lru_cache(maxsize=64)
def _possible_shifts(calendar: Calendar, contract: Contract) -> list[list[Span]]:
    spans = (
        [
            Span(start, start + min(contract.lengths))
            for start in range(day, day + DAY, FINEST_START)
        ]
        for day in range(0, calendar.length, DAY)
    )
    return [
        [
            one
            for one in day
            if contract.may_start_at(calendar.clock(one.start)) and calendar.is_open_during(one)
        ]
        for day in spans
    ]


def _after(employee: Employee, terms: Terms, calendar: Calendar, team: Team) -> Terms:
    """Only what a rule can tell apart is kept, so that more people have equal terms."""
    limits, worked = terms.limits, {span.start // DAY: span for span in employee.earlier}
    is_working = -1 in worked
    before = range(-1, -1 - team.known_days, -1)
    run = len(list(takewhile(lambda day: (day in worked) == is_working, before)))
    if is_working:
        run = min(run, limits.max_days_in_a_row or limits.min_days_in_a_row)
    else:
        run = -min(run, limits.days_off_together)
    has_runs = (
        limits.max_days_in_a_row or max(limits.min_days_in_a_row, limits.days_off_together) > 1
    )
    weekends = set()
    if limits.max_weekends:
        recent = (day for day in worked if day >= -DAYS * (limits.max_weekends.weeks - 1))
        weekends = {weekend_of(calendar.origin.weekday(), day) for day in recent}
    return replace(
        terms,
        run=run if has_runs and -1 not in employee.leave else 0,
        banned=terms.banned_after(
            team.kinds_of(calendar, worked[-1]) if is_working else frozenset()
        ),
        weekends=frozenset(number for number in weekends if number is not None),
    )
