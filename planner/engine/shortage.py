"""The fewest further people who would bring a team to its target."""

from collections import Counter
from dataclasses import replace

import numpy as np

from planner.engine.calibration import calibrate
from planner.engine.programs import program_for
from planner.errors import Issue
from planner.evaluation.simulation import SimulatedWeeks
from planner.evaluation.tables import on_duty
from planner.explain.shortage import short_stretches
from planner.problem.control import RunControl
from planner.problem.params import SolveParams
from planner.problem.problem import Problem
from shifts.people import Employee, Limits, Team
from shifts.roster import Roster


def shortage(
    problem: Problem,
    roster: Roster,
    weeks: SimulatedWeeks,
    params: SolveParams,
    control: RunControl,
) -> list[Issue]:
    """The week is planned again with people to hire, so that the advice is simulated too."""
    team, calendar = problem.team, problem.calendar
    assert team is not None
    if not params.named.seeks_hires:
        return []
    control.say("Finding the fewest further people who would meet the target.")
    models = _newcomers(problem, team)
    larger = replace(problem, team=replace(team, people=team.people + models))
    requirements, program = program_for(larger, params, to_hire=len(models))
    helped = calibrate(requirements, program, weeks, params.calibration, control.aside())
    control.untimed().check()
    hired = Counter(one.contract.name for one in helped.solution.roster[len(team.people) :])
    has_helped = bool(hired and helped.trial and helped.trial.outcome.met)
    wanted = requirements.before_review(requirements.no_safety).ravel().astype(float)
    if has_helped:
        wanted = np.minimum(helped.required.ravel(), on_duty(calendar, helped.solution.roster))
    lines = list(short_stretches(problem, team, wanted, on_duty(calendar, roster)))
    if has_helped:
        more = (f"{n} more {name} {'people' if n > 1 else 'person'}" for name, n in hired.items())
        lines.append(f"{' and '.join(more)} would meet the target.")
    return [Issue(message=line) for line in lines]


def _newcomers(problem: Problem, team: Team) -> tuple[Employee, ...]:
    """One for each contract: always available, and under the team's usual rules."""
    usual = Counter(replace(one.limits, min_time=0, max_time=None) for one in team.people)
    limits: Limits = usual.most_common(1)[0][0]
    # No name in a people file ends in a space.
    return tuple(Employee(f"{one.name} ", one, limits) for one in problem.rules.contracts)
