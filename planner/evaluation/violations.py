"""The checker's findings, with the dates and times that users know."""

from planner.problem.problem import Problem
from planner.result.check import Violation
from planner.result.plan import TIME_FORMAT
from shifts.checker import violations
from shifts.roster import Playbook, Roster


def broken_rules(
    problem: Problem, roster: Roster, playbook: Playbook = ()
) -> tuple[Violation, ...]:
    calendar = problem.calendar
    found = dict.fromkeys(violations(roster, calendar, problem.rules, playbook, problem.team))
    return tuple(
        Violation(
            one.person,
            one.rule,
            None if one.when is None else f"{calendar.moment(one.when):{TIME_FORMAT}}",
            one.message,
        )
        for one in sorted(found, key=lambda one: (one.person or "", one.when or 0))
    )
