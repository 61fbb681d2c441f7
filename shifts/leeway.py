"""What the review may still change in a given roster, within every rule."""

from collections.abc import Set
from dataclasses import replace

from shifts.calendar import Calendar, Span
from shifts.candidates import Candidate, candidate
from shifts.catalogue import ShiftCatalogue
from shifts.checker import rest_after
from shifts.pay import paid_time
from shifts.people import Team
from shifts.roster import Person, Roster, Shift
from shifts.rules import WorkRules
from shifts.terms import terms_of


def leeway(
    roster: Roster,
    calendar: Calendar,
    rules: WorkRules,
    team: Team | None,
    step: int,
    unplaced: Set[tuple[str, Span]] = frozenset(),
) -> tuple[ShiftCatalogue, list[list[Candidate]]]:
    """The roster's shifts as choices, and each person's. Equal shifts share one candidate.

    Breaks stay where they are, but for the shifts that are `unplaced`.
    """
    made: dict[object, Candidate] = {}
    alike: dict[object, Candidate] = {}
    held = []
    for number, person in enumerate(roster):
        own = []
        for shift in person.shifts:
            breaks = None if (person.name, shift.span) in unplaced else shift.breaks
            key = person.contract, shift.span, breaks
            if key not in made:
                made[key] = candidate(calendar, rules, person.contract, shift.span, step, breaks)
            own.append(made[key])
        own = [
            _rested(*pair, person, calendar, rules) for pair in zip(own, person.shifts, strict=True)
        ]
        if team:
            own = _within_limits(own, person, number, calendar, team)
        held.append([alike.setdefault((s.contract, s.span, s.breaks, s.ends), s) for s in own])
    return ShiftCatalogue(calendar, rules, step, list(alike.values())), held


def _rested(
    one: Candidate, shift: Shift, person: Person, calendar: Calendar, rules: WorkRules
) -> Candidate:
    is_alone = sum(other.day == shift.day for other in person.shifts) == 1
    ends = (end for end in one.ends if rest_after(person, shift, end, calendar) >= rules.min_rest)
    return replace(one, ends=tuple(ends) if is_alone else ())


def _within_limits(
    shifts: list[Candidate], person: Person, number: int, calendar: Calendar, team: Team
) -> list[Candidate]:
    """Spare hours go to a few days, and to other days for the next person. So any day's changes
    keep the limits, whatever the other days bring."""
    employee = team.by_name[person.name]
    placed = (Shift(one.span, tuple(places[0] for places in one.breaks)) for one in shifts)
    paid = paid_time(calendar, replace(person, shifts=tuple(placed)))
    limits = terms_of(employee, calendar, team).limits
    more = calendar.length if limits.max_time is None else limits.max_time - paid
    less = paid - limits.min_time
    found = list(shifts)
    for turn in range(len(shifts)):
        place = (number + turn) % len(shifts)
        span = shifts[place].span
        moves = [
            end - span.end
            for end in shifts[place].ends
            if span not in employee.pinned and employee.is_free(Span(span.start, end))
        ]
        moves = [move for move in moves if (move <= more if move > 0 else -move <= less)]
        more, less = more - max([0, *moves]), less + min([0, *moves])
        found[place] = replace(shifts[place], ends=tuple(span.end + move for move in moves))
    return found
