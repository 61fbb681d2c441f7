"""Mend a published roster with as few changes as will do."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from planner.engine.calibration import Calibration, calibrate
from planner.engine.programs import named_program
from planner.engine.requirements import Requirements
from planner.errors import InputError
from planner.evaluate.simulation import SimulatedWeeks
from planner.inputs.loading import Problem
from planner.inputs.team.rosters import read_roster
from planner.optimize.search.named import Replan
from planner.result.plan import ShiftChange
from planner.studies.progress import Progress
from shifts.calendar import DAY, DAYS, Calendar, Span
from shifts.people import Employee, Team
from shifts.roster import Person, Roster

# A changed shift's price, in the dearest shift's wages. At the first, only rules force a change.
CHANGE_PRICES = 60.0, 2.5
# With no change of its own, a day may fall this much further behind the week.
DAY_GRACE = 0.02


def read_published(
    path: Path, start: date | None, problem: Problem, warnings: list[str]
) -> tuple[Problem, Replan]:
    """Without a people file, the roster's own people are the team.

    The days before `start` are over: their shifts are pinned, and their calls no longer count.
    """
    calendar = problem.calendar
    settled = 0 if start is None else (start - calendar.origin.date()).days
    if not 0 <= settled < DAYS:
        raise InputError(
            f"--from {start} is not in the planned week. Use a date from "
            f"{calendar.origin:%Y-%m-%d} to {calendar.moment(6 * DAY):%Y-%m-%d}."
        )
    roster = read_roster(path, calendar, problem.rules, problem.team, warnings)
    team = problem.team or Team(tuple(Employee(one.name, one.contract) for one in roster))
    published = {person.name: person for person in roster}
    people = tuple(_settled(one, published[one.name], settled) for one in team.people)
    calls = problem.demand.calls * (np.arange(DAYS) >= settled)[:, None]
    problem = replace(
        problem, team=replace(team, people=people), demand=replace(problem.demand, calls=calls)
    )
    return problem, Replan(published, settled, CHANGE_PRICES[0])


def _settled(employee: Employee, person: Person, days: int) -> Employee:
    worked = [one.span for one in person.shifts if one.day < days and employee.is_free(one.span)]
    later = [span for span in employee.pinned if span.start >= days * DAY]
    return replace(employee, pinned=(*worked, *later))


def replanned(
    problem: Problem, replan: Replan, weeks: SimulatedWeeks, deadline: float, progress: Progress
) -> tuple[Requirements, Calibration]:
    for price in CHANGE_PRICES:
        requirements, program = named_program(problem, replace(replan, price=price))
        found = calibrate(requirements, program, weeks, deadline, progress)
        if found.stop or found.trial is None:
            break
        outcome = found.trial.outcome
        is_even = outcome.promised.by_day.min() >= outcome.day_goal - DAY_GRACE
        if is_even and outcome.promised.value >= outcome.goal + outcome.promised.error:
            break
    return requirements, found


def changes_between(
    published: Roster, roster: Roster, calendar: Calendar
) -> tuple[ShiftChange, ...]:
    before, after = (
        {(shift.day, one.name): shift.span for one in some for shift in one.shifts}
        for some in (published, roster)
    )

    def times(span: Span | None) -> str | None:
        return "-".join(f"{calendar.moment(time):%H:%M}" for time in span) if span else None

    return tuple(
        ShiftChange(name, f"{calendar.moment(day * DAY):%Y-%m-%d}", times(old), times(new))
        for day, name in sorted({*before, *after})
        if (old := before.get((day, name))) != (new := after.get((day, name)))
    )
