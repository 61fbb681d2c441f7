"""One week of one option: its plan's figures, and each simulated week that they rest on."""

from dataclasses import dataclass

import numpy as np

from planner.evaluation.cost import changes_by_week, expected_change
from planner.evaluation.outcome import Share
from planner.problem.control import RunControl
from planner.problem.params import SolveParams
from planner.result.comparison import Adjustment
from planner.result.plan import Cost, Service, SolverRun, Wishes
from planner.studies.forecasting import typical
from planner.studies.planning import plan_for
from planner.studies.runs.cases import Case


@dataclass(frozen=True)
class WeeklyShare:
    """A `Share` by simulated week, in a form that can be kept."""

    hits: list[int]
    trials: list[int]

    @classmethod
    def of(cls, share: Share) -> "WeeklyShare":
        return cls(share.hits.sum(axis=1).tolist(), share.trials.sum(axis=1).tolist())


def pooled(*tallies: WeeklyShare) -> Share:
    return Share(*np.array([(one.hits, one.trials) for one in tallies]).transpose(1, 2, 0))


@dataclass(frozen=True)
class Figures:
    """`changes` is what overtime and time off cost in each simulated week."""

    week: str
    calls: float
    busyness_cv: float
    people: int
    paid_hours: float
    cost: Cost
    overtime: Adjustment
    time_off: Adjustment
    service: Service
    solver: SolverRun
    wishes: Wishes | None
    warnings: tuple[str, ...]
    obstacles: tuple[str, ...]
    changes: list[float]
    level: WeeklyShare
    probability: WeeklyShare


def figures_of(case: Case, params: SolveParams, time_limit: float) -> Figures:
    scenario, problem = case.problem.scenario, case.problem
    plan, answer = plan_for(problem, params, RunControl(time_limit))
    playbook, workload = answer.solution.playbook, problem.workload
    by_day = workload.busyness.total_cv(workload.calls, problem.calendar.interval)
    return Figures(
        week=scenario.week.isoformat(),
        calls=round(float(workload.calls.sum()), 1),
        busyness_cv=typical(by_day, workload.calls.sum(axis=1)),
        people=plan.people,
        paid_hours=plan.paid_hours,
        cost=plan.cost,
        overtime=expected_change(problem, playbook, "overtime"),
        time_off=expected_change(problem, playbook, "time_off"),
        service=plan.service,
        solver=plan.solver,
        wishes=plan.wishes,
        warnings=plan.warnings,
        obstacles=plan.obstacles,
        changes=changes_by_week(problem, playbook, answer.simulated.outlooks).round(2).tolist(),
        level=WeeklyShare.of(answer.outcome.level),
        probability=WeeklyShare.of(answer.outcome.probability),
    )
