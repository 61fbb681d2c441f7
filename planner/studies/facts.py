"""What a report shows beyond a study's result. It is worked out only where one is written."""

import numpy as np

from planner.engine.solve import Answer
from planner.evaluation.cost import changes_by_week, cost_of
from planner.evaluation.outcome import SimulatedCalls, reach
from planner.evaluation.tables import on_duty, playbook_table
from planner.explain.assumptions import assumptions
from planner.inputs.loading import LoadedProblem
from planner.problem.problem import Problem
from planner.reports.pages.facts import Calls, Goal, Spread, WeekFacts
from planner.scenario.schema import TargetTerms
from planner.scenario.values import format_duration
from requirements_models.forecasting.ranges import count_range
from requirements_models.terms import Floats
from shifts.calendar import DAY, HOUR, Calendar

SPREAD = 0.025, 0.1, 0.5, 0.9, 0.975
LIKELY = 0.1, 0.9


def goal_of(target: TargetTerms) -> Goal:
    (level, wait), per = target.service_level, target.per
    window = f"{format_duration(per)} window" if isinstance(per, int) else per
    return Goal(level, format_duration(wait), target.confidence, window)


def calls_of(calendar: Calendar, calls: Floats, cv: Floats, days_over: int = 0) -> Calls:
    low, high = count_range(calls, cv)
    ahead = np.arange(calendar.days)[:, None] >= days_over
    return Calls(calendar, (calendar.passes > 0) & ahead, calls, low, high)


def week_facts(problem: LoadedProblem, answer: Answer, days_over: int = 0) -> WeekFacts:
    """A replan's first `days_over` have no calls left, so the pictures leave them out."""
    calendar, workload, demand = problem.calendar, problem.workload, problem.demand
    roster, playbook, played = answer.solution.roster, answer.solution.playbook, answer.simulated
    changes = changes_by_week(problem, playbook, played.outlooks)
    low, high = cost_of(problem, roster, playbook).wages + np.quantile(changes, LIKELY)
    weeks, cv = len(played.calls), workload.busyness.cv * demand.expected.widening
    return WeekFacts(
        weeks=weeks,
        goal=goal_of(problem.scenario.target),
        calls=calls_of(calendar, workload.calls, cv, days_over),
        required=answer.required,
        scheduled=on_duty(calendar, roster).reshape(calendar.days, -1),
        roster=roster,
        spreads=spreads_by_day(played),
        risks=risks_by_hour(problem, played),
        cost_range=(low, high),
        review=f"{calendar.moment(problem.review_time):%H:%M}" if problem.rules.recourse else None,
        playbook=playbook_table(problem, playbook),
        assumptions=assumptions(problem.scenario, problem, demand.scales, weeks, days_over),
    )


def spreads_by_day(played: SimulatedCalls) -> dict[int, Spread]:
    """A simulated day without calls has no service level."""
    has_calls = played.calls.sum(axis=2) > 0
    levels = played.timely.sum(axis=2) / np.maximum(played.counted.sum(axis=2), 1)
    return {
        day: Spread(*np.quantile(levels[has_calls[:, day], day], SPREAD).tolist())
        for day in np.flatnonzero(has_calls.any(axis=0)).tolist()
    }


def risks_by_hour(problem: Problem, played: SimulatedCalls) -> dict[tuple[int, int], float]:
    """An hour without calls does not fall short. One that never has any is left out."""
    calendar = problem.calendar
    hours = (calendar.clock(0) + np.arange(0, DAY, calendar.interval)) // HOUR
    starts = np.flatnonzero(np.diff(hours, prepend=-1))
    calls, timely, counted = (
        np.add.reduceat(some, starts, axis=2)
        for some in (played.calls, played.timely, played.counted)
    )
    risks = ((calls > 0) & ~reach(problem.workload.target.level, timely, counted)).mean(axis=0)
    return {
        (day, int(hours[starts[at]])): float(risks[day, at])
        for day, at in np.argwhere(calls.any(axis=0)).tolist()
    }
