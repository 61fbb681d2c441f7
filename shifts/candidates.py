"""The shifts that a contract allows in a week, with their breaks and their other possible ends."""

import math
from dataclasses import dataclass, replace
from itertools import accumulate

from shifts.calendar import DAY, HOUR, MINUTE, Calendar, Span, runs
from shifts.rules import BreakRule, Contract, WorkRules

FINEST_STEP = 15 * MINUTE
# Each allowance is offered in at most this many lengths; more slow the program and save little.
CHANGE_LENGTHS = 4
# Nobody comes in only to be sent home.
SHORTEST_ATTENDANCE = HOUR


@dataclass(frozen=True, eq=False)
class Candidate:
    """A shift to choose. `breaks` holds the places that each of its breaks may take, and `ends`
    the times to which the review may move its end."""

    contract: Contract
    span: Span
    breaks: tuple[tuple[Span, ...], ...]
    ends: tuple[int, ...]

    @property
    def day(self) -> int:
        return self.span.start // DAY

    @property
    def paid_breaks(self) -> list[bool]:
        return self.contract.paid_breaks(self.span.length, [places[0] for places in self.breaks])

    @property
    def latest_end(self) -> int:
        return max((self.span.end, *self.ends))


def cover_step(calendar: Calendar, rules: WorkRules) -> int:
    """The longest step, down to a quarter hour, on which shifts and breaks begin and end."""
    durations = [calendar.interval]
    for contract in rules.contracts:
        durations += [*contract.lengths, *contract.starts]
        durations += [time for rule in contract.breaks for time in (rule.length, rule.earliest)]
    if rules.recourse:
        durations += [allowance.up_to for allowance in rules.recourse.allowances().values()]
    common = math.gcd(*durations)
    return FINEST_STEP if common % FINEST_STEP else common


def candidates(
    calendar: Calendar, rules: WorkRules, contract: Contract, step: int, spacing: int
) -> list[Candidate]:
    """Shifts start every `spacing`, at opening, at the contract's first and last start, and so as
    to end at closing. A length whose breaks cannot all be taken has no shifts."""
    stretches = runs(calendar.is_open.ravel(), calendar.interval)
    closings = [end for _, end in stretches if not calendar.is_open_during(Span(end, end + 1))]
    edges = [
        calendar.time_of(day, clock) for day in range(calendar.days) for clock in contract.starts
    ]
    edges += [start for start, _ in stretches]
    regular = range(-calendar.clock(0) % spacing, calendar.length, spacing)
    found = []
    for length in contract.lengths:
        if not _has_room(contract.breaks_in(length), length):
            continue
        to_close = [(closing - length) % calendar.length for closing in closings]
        for start in sorted({*regular, *edges, *to_close}):
            span = Span(start, start + length)
            if contract.may_start_at(calendar.clock(start)) and calendar.is_open_during(span):
                found.append(_candidate(calendar, rules, contract, span, step, None))
    if calendar.change is None:
        return found
    fixed = {
        *closings,
        *(start for start, _ in stretches if not calendar.is_open_during(Span(start - 1, start))),
    }
    return [clear for shift in found if (clear := _clear_of_the_change(shift, calendar, fixed))]


def candidate(
    calendar: Calendar,
    rules: WorkRules,
    contract: Contract,
    span: Span,
    step: int,
    breaks: tuple[Span, ...] | None = None,
) -> Candidate:
    """For a shift that is given, legal or not, and perhaps with its `breaks`."""
    shift = _candidate(calendar, rules, contract, span, step, breaks)
    return _clear_of_the_change(shift, calendar, set(span)) or replace(shift, ends=())


def _candidate(
    calendar: Calendar,
    rules: WorkRules,
    contract: Contract,
    span: Span,
    step: int,
    breaks: tuple[Span, ...] | None,
) -> Candidate:
    due = contract.breaks_in(span.length)
    if breaks is None and _has_room(due, span.length):
        places = _break_places(due, span, step)
    else:
        places = tuple((pause,) for pause in breaks or ())
    shift = Candidate(contract, span, places, ())
    return replace(shift, ends=_other_ends(calendar, rules, shift, step))


def _clear_of_the_change(shift: Candidate, calendar: Calendar, fixed: set[int]) -> Candidate | None:
    """Nobody is given a time that comes twice or never, unless it is when you open or close."""
    breaks = tuple(
        tuple(one for one in places if not calendar.is_unclear(one)) for places in shift.breaks
    )
    edges = (Span(time, time) for time in shift.span if time not in fixed)
    if any(map(calendar.is_unclear, edges)) or not all(breaks):
        return None
    ends = (
        end for end in shift.ends if not calendar.is_unclear(Span(*sorted((end, shift.span.end))))
    )
    return replace(shift, breaks=breaks, ends=tuple(ends))


def _has_room(rules: list[BreakRule], shift_length: int) -> bool:
    """Take each break as early as it may be: if that fails, so does every other choice."""
    free_from = 0
    for rule in rules:
        if free_from > rule.latest:
            return False
        free_from = max(free_from, rule.earliest) + rule.length
    return free_from < shift_length


def _break_places(rules: list[BreakRule], span: Span, step: int) -> tuple[tuple[Span, ...], ...]:
    """Where windows overlap they are cut apart, so that any choice of places is in order."""
    # Leaving out the breaks before it, each break starts no sooner than the one before.
    before = [0, *accumulate(rule.length for rule in rules)]
    soonest = list(accumulate((r.earliest - b for r, b in zip(rules, before, strict=False)), max))
    latest, limit = [], span.length - before[-1] - MINUTE
    for rule, earlier in reversed(list(zip(rules, before, strict=False))):
        limit = min(limit, rule.latest - earlier)
        latest.append(limit)
    latest.reverse()
    places, low = [], 0
    for index, rule in enumerate(rules):
        low, high = max(low, soonest[index]), latest[index]
        if index + 1 < len(rules) and high > soonest[index + 1]:
            high = (max(low, soonest[index + 1]) + high) // (2 * MINUTE) * MINUTE
        first, last = (span.start + before[index] + offset for offset in (low, high))
        starts = range(-(-first // step) * step, last + 1, step) or [first]
        places.append(tuple(Span(start, start + rule.length) for start in starts))
        low = high + MINUTE if index + 1 < len(rules) and high < latest[index + 1] else high
    return tuple(places)


def _other_ends(
    calendar: Calendar, rules: WorkRules, shift: Candidate, step: int
) -> tuple[int, ...]:
    """Overtime leaves room for the same start next day; time off comes after the unpaid breaks."""
    if rules.recourse is None:
        return ()
    span, window = shift.span, rules.recourse.window(calendar, shift.day)
    if not window.start <= span.end <= window.end:
        return ()
    ends = []
    if overtime := rules.recourse.overtime:
        room = min(overtime.up_to, window.end - span.end, (-span.length - rules.min_rest) % DAY)
        while room >= step and not calendar.is_open_during(Span(span.end, span.end + room)):
            room = (room - 1) // step * step
        ends += [span.end + length for length in _lengths(room, step)]
    if time_off := rules.recourse.time_off:
        taken = zip(shift.paid_breaks, shift.breaks, strict=True)
        unpaid = [places[-1].end for is_paid, places in taken if not is_paid]
        soonest = max(window.start, span.start + SHORTEST_ATTENDANCE, *unpaid)
        room = min(time_off.up_to, span.end - soonest)
        ends += [span.end - length for length in _lengths(room, step)]
    return tuple(sorted(ends))


def _lengths(room: int, step: int) -> set[int]:
    steps = max(room, 0) // step
    parts = range(1, CHANGE_LENGTHS + 1) if steps else ()
    return {math.ceil(steps * part / CHANGE_LENGTHS) * step for part in parts}
