"""Which of the people's wishes a roster grants."""

from planner.problem.problem import Problem
from planner.result.plan import Refusal, Wishes
from shifts.eligibility import duty_of, eligibility_for
from shifts.roster import Roster
from shifts.wishes import is_granted


def wishes_of(problem: Problem, roster: Roster, cost: float | None) -> Wishes | None:
    team, calendar = problem.team, problem.calendar
    asked = sum(len(person.wishes) for person in team.people) if team else 0
    if team is None or not asked:
        return None
    eligibility, refused = eligibility_for(calendar, problem.rules, team, {}), []
    for employee, person, allowed in zip(team.people, roster, eligibility.allowed, strict=True):
        worked = [duty_of(shift.span, 0, calendar, team) for shift in person.shifts]
        possible = [eligibility.duties[s] for s in allowed]
        refused += [
            Refusal(person.name, wish.words)
            for wish in employee.wishes
            if not is_granted(wish, worked, possible, calendar)
        ]
    return Wishes(asked, asked - len(refused), cost, tuple(refused))
