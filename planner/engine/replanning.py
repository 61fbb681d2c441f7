"""Mend a published roster with as few changes as will do."""

from dataclasses import replace

import numpy as np

from planner.engine.calibration import Calibration, calibrate
from planner.engine.programs import program_for
from planner.engine.requirements import Requirements
from planner.evaluation.simulation import SimulatedWeeks
from planner.optimize.search.named import Replan
from planner.problem.control import RunControl
from planner.problem.params import SolveParams
from planner.problem.problem import Problem, ProblemKind
from shifts.calendar import DAY
from shifts.people import Employee, Team
from shifts.roster import Person, Roster


def from_published(
    problem: ProblemKind, roster: Roster, settled_days: int
) -> tuple[ProblemKind, Replan]:
    """Without a team, the roster's own people become one.

    The first `settled_days` are over: their shifts are pinned, and their calls no longer count.
    """
    team = problem.team or Team(tuple(Employee(one.name, one.contract) for one in roster))
    published = {person.name: person for person in roster}
    people = tuple(_settled(one, published[one.name], settled_days) for one in team.people)
    is_ahead = np.arange(problem.calendar.days) >= settled_days
    ahead = problem.with_workload(calls=problem.workload.calls * is_ahead[:, None])
    return replace(ahead, team=replace(team, people=people)), Replan(published, settled_days)


def replanned(
    problem: Problem,
    replan: Replan,
    weeks: SimulatedWeeks,
    params: SolveParams,
    control: RunControl,
) -> tuple[Requirements, Calibration]:
    """Changes are made cheaper until the roster keeps the promise."""
    found: Calibration | None = None
    for price in params.named.change_prices:
        requirements, program = program_for(problem, params, replan=replace(replan, price=price))
        earlier, found = found, calibrate(requirements, program, weeks, params.calibration, control)
        if found.trial is None:
            return requirements, replace(earlier or found, stop=found.stop)
        promised, outcome = found.trial.outcome.promised, found.trial.outcome
        is_even = promised.by_day.min() >= outcome.day_goal - params.named.day_grace
        if found.stop or (is_even and promised.value >= outcome.goal + promised.error):
            break
    assert found is not None
    return requirements, found


def _settled(employee: Employee, person: Person, days: int) -> Employee:
    worked = [one.span for one in person.shifts if one.day < days and employee.is_free(one.span)]
    later = [span for span in employee.pinned if span.start >= days * DAY]
    return replace(employee, pinned=(*worked, *later))
