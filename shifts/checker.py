"""Judge a roster and its playbook against every rule of work, without a solver."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from shifts.calendar import DAY, HOUR, Calendar, Span
from shifts.eligibility import duty_of
from shifts.pay import paid_time
from shifts.people import Employee, Team, weekend_of
from shifts.roster import Change, Person, Playbook, Roster, Shift
from shifts.rules import Recourse, WorkRules
from shifts.terms import Duty, Horizon, Terms, horizon_of, terms_of

# Shares such as 29% of 100 are not exact in floating point.
SLACK = 1e-6


@dataclass(frozen=True)
class Breach:
    """A broken rule. `person` and `when` are None where it concerns the team or the whole week."""

    rule: str
    message: str
    person: str | None = None
    when: int | None = None


def violations(
    roster: Roster,
    calendar: Calendar,
    rules: WorkRules,
    playbook: Playbook = (),
    team: Team | None = None,
) -> list[Breach]:
    found = list(_caps(roster, rules))
    for person in roster:
        terms = terms_of(team.by_name[person.name], calendar, team) if team else None
        days = (
            (terms.min_days, terms.max_days)
            if terms
            else person.contract.days_in(calendar.open_days)
        )
        found += _days(person, *days)
        for shift in person.shifts:
            found += _hours(person, shift, calendar)
            found += break_violations(person, shift)
            found += _rest(person, shift, shift.span.end, calendar, rules.min_rest)
        if team:
            found += _personal(person, calendar, rules, team)
    if team:
        found += _personal_changes(playbook, calendar, team)
    published = {(person.name, shift) for person in roster for shift in person.shifts}
    for day, outlooks in enumerate(playbook):
        rostered = sum(shift.day == day for person in roster for shift in person.shifts)
        for changes in outlooks:
            found += _volunteers(changes, rostered, rules.recourse)
            for change in changes:
                if (change.person.name, change.shift) in published:
                    found += _change(change, day, calendar, rules)
                else:
                    place = change.person.name, change.shift.span.start
                    found.append(Breach("rostered", "This shift is not on the roster.", *place))
    return found


def _caps(roster: Roster, rules: WorkRules) -> Iterator[Breach]:
    total = sum(person.paid_time for person in roster)
    for contract in rules.contracts:
        team = [
            person for person in roster if person.contract.name == contract.name and person.shifts
        ]
        if contract.max_people is not None and len(team) > contract.max_people:
            message = f"{len(team)} people are on {contract.name}; {contract.max_people} may be."
            yield Breach("max_people", message)
        paid = sum(person.paid_time for person in team)
        if contract.max_share is not None and paid > (contract.max_share + SLACK) * total:
            share = f"{paid / total:.1%} of the paid hours; it may have {contract.max_share:.1%}"
            yield Breach("max_share", f"{contract.name} has {share}.")


def _days(person: Person, fewest: int, most: int) -> Iterator[Breach]:
    days = Counter(shift.day for shift in person.shifts)
    if not fewest <= len(days) <= most:
        due = f"{fewest} to {most}" if fewest < most else most
        yield Breach("days", f"Works {len(days)} days, not {due}.", person.name)
    for shift in person.shifts:
        if days[shift.day] > 1:
            yield Breach("days", "Has two shifts in one day.", person.name, shift.span.start)


def _hours(person: Person, shift: Shift, calendar: Calendar) -> Iterator[Breach]:
    place = person.name, shift.span.start
    if shift.span.length not in person.contract.lengths:
        length = shift.span.length / HOUR
        yield Breach("shift", f"The contract has no shift of {length:g} hours.", *place)
    if not person.contract.may_start_at(calendar.clock(shift.span.start)):
        yield Breach("starts", "The contract allows no start at this time.", *place)
    if not calendar.is_open_during(shift.span):
        yield Breach("open", "The shift lies partly outside opening hours.", *place)


def break_violations(person: Person, shift: Shift) -> Iterator[Breach]:
    place = person.name, shift.span.start
    due = person.contract.breaks_in(shift.span.length)
    if len(due) != len(shift.breaks):
        yield Breach("breaks", f"Has {len(shift.breaks)} breaks, not {len(due)}.", *place)
        return
    for number, (rule, pause) in enumerate(zip(due, shift.breaks, strict=True), start=1):
        if pause.length != rule.length:
            yield Breach("breaks", f"Break {number} has the wrong length.", *place)
        if not rule.earliest <= pause.start - shift.span.start <= rule.latest:
            yield Breach("breaks", f"Break {number} starts too early or too late.", *place)
        if pause.end >= shift.span.end:
            yield Breach("breaks", f"Break {number} does not end before the shift.", *place)
    if any(first.end > second.start for first, second in pairwise(shift.breaks)):
        yield Breach("breaks", "Two breaks overlap.", *place)


def rest_after(person: Person, shift: Shift, end: int, calendar: Calendar) -> int:
    """If the shift finished at `end`. In a week that wraps round, the first follows the last."""
    gaps = [other.span.start - shift.span.start for other in person.shifts if other != shift]
    later = [gap % calendar.length for gap in gaps if gap >= 0 or calendar.carried is None]
    return calendar.true_length(Span(end, shift.span.start + min(later, default=calendar.length)))


def _rest(
    person: Person, shift: Shift, end: int, calendar: Calendar, min_rest: int
) -> Iterator[Breach]:
    if (rest := rest_after(person, shift, end, calendar)) < min_rest:
        message = f"Rests {rest / HOUR:g} hours after this shift, not {min_rest / HOUR:g}"
        is_last = shift.span == max(other.span for other in person.shifts)
        message += ", if next week starts like this one." if is_last else "."
        yield Breach("min_rest", message, person.name, shift.span.start)


def _personal(person: Person, calendar: Calendar, rules: WorkRules, team: Team) -> Iterator[Breach]:
    employee, shifts = team.by_name[person.name], sorted(person.shifts, key=lambda one: one.span)
    for shift in shifts:
        yield from _free(employee, shift.span)
    if shifts and employee.earlier:
        rest = calendar.true_length(Span(employee.earlier[-1].end, shifts[0].span.start))
        if rest < rules.min_rest:
            message = (
                f"Rests {rest / HOUR:g} hours before this shift, not {rules.min_rest / HOUR:g}."
            )
            yield Breach("min_rest", message, person.name, shifts[0].span.start)
    duties = [duty_of(one.span, one.paid_time(person.contract), calendar, team) for one in shifts]
    terms, horizon = terms_of(employee, calendar, team), horizon_of(calendar, rules.min_rest)
    for breach in breaches(duties, terms, horizon):
        yield replace(breach, person=person.name)


def _free(employee: Employee, span: Span) -> Iterator[Breach]:
    if employee.is_on_leave(span):
        yield Breach("leave", "Is on leave.", employee.name, span.start)
    elif employee.is_away(span):
        yield Breach("available", "Is not available for all of this.", employee.name, span.start)


def _personal_changes(playbook: Playbook, calendar: Calendar, team: Team) -> Iterator[Breach]:
    """The limits on hours must hold even if every day brings its largest change."""
    moves: dict[Person, dict[int, set[int]]] = defaultdict(lambda: defaultdict(lambda: {0}))
    for change in dict.fromkeys(one for day in playbook for asked in day for one in asked):
        employee, span = team.by_name[change.person.name], change.shift.span
        moves[change.person][span.start].add(change.end - span.end)
        if change.action == "overtime":
            yield from _free(employee, change.span)
        if span in employee.pinned:
            yield Breach("pinned", "A pinned shift is changed.", employee.name, span.start)
    for person, by_shift in moves.items():
        terms, paid = (
            terms_of(team.by_name[person.name], calendar, team),
            paid_time(calendar, person),
        )
        for move in {sum(map(extreme, by_shift.values())) for extreme in (min, max)} - {0}:
            for breach in hours_breaches(paid + move, terms):
                if (breach.rule == "max_hours") == (move > 0):
                    message = f"With changes on the day: {breach.message}"
                    yield Breach(breach.rule, message, person.name)


def _volunteers(
    changes: Sequence[Change], rostered: int, recourse: Recourse | None
) -> Iterator[Breach]:
    allowances = recourse.allowances() if recourse else {}
    for action, asked in Counter(change.action for change in changes).items():
        share = allowances[action].volunteers if action in allowances else 0
        if asked > share * rostered + SLACK:
            yield Breach("volunteers", f"{asked} of {rostered} people are asked for {action}.")
    for name, times in Counter(change.person.name for change in changes).items():
        if times > 1:
            yield Breach("volunteers", "Is asked for two changes in one day.", name)


def _change(change: Change, day: int, calendar: Calendar, rules: WorkRules) -> Iterator[Breach]:
    place = change.person.name, change.shift.span.start
    allowance = rules.recourse.allowances().get(change.action) if rules.recourse else None
    if rules.recourse is None or allowance is None:
        yield Breach(change.action, "This change is not allowed.", *place)
        return
    window = rules.recourse.window(calendar, day)
    if change.span.length > allowance.up_to or change.end <= change.shift.span.start:
        yield Breach(change.action, "The change is too long.", *place)
    if change.shift.day != day or change.span.start < window.start or change.span.end > window.end:
        yield Breach("notice", "The change is not between the notice and the day's end.", *place)
    if not calendar.is_open_during(Span(change.shift.span.start, change.end)):
        yield Breach("open", "The overtime lies partly outside opening hours.", *place)
    yield from _rest(change.person, change.shift, change.end, calendar, rules.min_rest)


def breaches(duties: Sequence[Duty], terms: Terms, horizon: Horizon) -> Iterator[Breach]:
    yield from hours_breaches(sum(duty.paid for duty in duties), terms)
    yield from _runs(duties, terms, horizon)
    yield from _weekends(duties, terms, horizon)
    yield from _kinds(duties, terms)
    yield from _successions(duties, terms)
    for span in terms.pinned:
        if all(duty.span != span for duty in duties):
            yield Breach("pinned", "Does not work this pinned shift.", when=span.start)


def hours_breaches(paid: int, terms: Terms) -> Iterator[Breach]:
    limits, has = terms.limits, f"Has {paid / HOUR:.4g} paid hours"
    if paid < limits.min_time:
        yield Breach("min_hours", f"{has}; the least is {limits.min_time / HOUR:.4g}.")
    if limits.max_time is not None and paid > limits.max_time:
        yield Breach("max_hours", f"{has}; the most is {limits.max_time / HOUR:.4g}.")


def _runs(duties: Sequence[Duty], terms: Terms, horizon: Horizon) -> Iterator[Breach]:
    """A run that touches leave, or a day that is not known, may go on there and is long enough."""
    limits, first = terms.limits, -abs(terms.run)
    worked = {duty.day for duty in duties} | set(range(-terms.run, 0))
    for is_work, run in groupby(range(first, horizon.days), worked.__contains__):
        days = list(run)
        when, most = max(days[0], 0) * DAY, limits.max_days_in_a_row
        if is_work and most is not None and len(days) > most and days[-1] >= 0:
            message = f"Works {len(days)} days in a row; the most is {most}."
            yield Breach("max_days_in_a_row", message, when=when)
        touched = range(days[0] - 1, days[-1] + 2)
        if (
            days[0] == first == 0
            or days[-1] == horizon.days - 1
            or terms.leave.intersection(touched)
        ):
            continue
        count = f"{len(days)} day{'s' * (len(days) > 1)}"
        if is_work and len(days) < limits.min_days_in_a_row:
            message = f"Works only {count} in a row; the least is {limits.min_days_in_a_row}."
            yield Breach("min_days_in_a_row", message, when=when)
        if not is_work and len(days) < limits.days_off_together:
            message = f"Has only {count} off together; the least is {limits.days_off_together}."
            yield Breach("days_off_together", message, when=when)


def _weekends(duties: Sequence[Duty], terms: Terms, horizon: Horizon) -> Iterator[Breach]:
    limit = terms.limits.max_weekends
    new = {weekend_of(horizon.first_weekday, duty.day): duty for duty in reversed(duties)}
    new = {number: duty for number, duty in new.items() if number not in {None, *terms.weekends}}
    count = len(new) + len(terms.weekends)
    if limit and new and count > limit.most:
        message = f"Works {count} of {limit.weeks} weekends; the most is {limit.most}."
        yield Breach("max_weekends", message, when=max(duty.span.start for duty in new.values()))


def _kinds(duties: Sequence[Duty], terms: Terms) -> Iterator[Breach]:
    for kind, most in terms.limits.max_shifts:
        starts = sorted(duty.span.start for duty in duties if kind in duty.kinds)
        if len(starts) > most:
            message = f"Has {len(starts)} {kind} shifts; the most is {most}."
            yield Breach("max_shifts", message, when=starts[most])


def _successions(duties: Sequence[Duty], terms: Terms) -> Iterator[Breach]:
    banned = {0: terms.banned} | {duty.day + 1: terms.banned_after(duty.kinds) for duty in duties}
    for duty in duties:
        if kinds := duty.kinds & banned.get(duty.day, frozenset()):
            message = f"A {min(kinds)} shift may not follow the shift of the day before."
            yield Breach("forbidden", message, when=duty.span.start)
