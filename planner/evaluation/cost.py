"""What a roster and its playbook cost."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.problem.problem import Problem
from planner.result.comparison import Adjustment
from planner.result.plan import Cost
from requirements_models.terms import Counts, Floats
from shifts.calendar import HOUR
from shifts.pay import Pay, paid_time
from shifts.roster import Change, Playbook, Roster
from shifts.rules import Action


def cost_of(problem: Problem, roster: Roster, playbook: Playbook) -> Cost:
    chances = [outlooks.probability for outlooks in problem.outlooks]
    by_day = cost_by_day(problem, roster, playbook, chances)
    wages, recourse = (round(float(part.sum()), 2) for part in by_day)
    return Cost(wages, recourse, round(wages + recourse, 2))


def paid_hours(problem: Problem, roster: Roster) -> float:
    return round(sum(paid_time(problem.calendar, person) for person in roster) / HOUR, 2)


def cost_by_day(
    problem: Problem, roster: Roster, playbook: Playbook, chances: Sequence[Floats]
) -> tuple[Floats, Floats]:
    """Wages, and the changes of each outlook weighted by its chance."""
    pay, wages = Pay(problem.calendar, problem.rules), np.zeros(problem.calendar.days)
    for person in roster:
        for shift in person.shifts:
            wages[shift.day] += pay.wages(person.contract, shift)
    changes = np.zeros(problem.calendar.days)
    for day, outlook, _, cost in _priced(problem, playbook):
        changes[day] += chances[day][outlook] * cost
    return wages, changes


def changes_by_week(problem: Problem, playbook: Playbook, outlooks: Counts) -> Floats:
    """What the changes cost in simulated weeks, which brought these outlooks day by day."""
    table = np.zeros((problem.calendar.days, max(len(day.probability) for day in problem.outlooks)))
    for day, outlook, _, cost in _priced(problem, playbook):
        table[day, outlook] += cost
    return np.asarray(table[np.arange(problem.calendar.days), outlooks].sum(axis=1))


def expected_change(problem: Problem, playbook: Playbook, action: Action) -> Adjustment:
    hours = total = 0.0
    for day, outlook, change, cost in _priced(problem, playbook):
        chance = float(problem.outlooks[day].probability[outlook]) * (change.action == action)
        hours += chance * problem.calendar.true_length(change.span) / HOUR
        total += chance * cost
    return Adjustment(round(hours, 2), round(total, 2))


def _priced(problem: Problem, playbook: Playbook) -> Iterator[tuple[int, int, Change, float]]:
    """Each change with its day, its outlook and its cost."""
    pay = Pay(problem.calendar, problem.rules)
    for day, by_outlook in enumerate(playbook):
        for outlook, asked in enumerate(by_outlook):
            for one in asked:
                cost = pay.for_change(one.person.contract, one.shift.span.end, one.end)
                yield day, outlook, one, cost
