"""Ways to plan a past week. Each roster is then played against the calls that really came."""

from dataclasses import replace
from typing import TypedDict

import numpy as np

from planner.engine.calibration import calibrate
from planner.engine.programs import program_for
from planner.evaluation.cost import cost_by_day
from planner.evaluation.simulation import SimulatedWeeks, search_weeks
from planner.optimize.model.needs import VITAL
from planner.optimize.search.program import Solution
from planner.problem.control import RunControl
from planner.problem.params import SolveParams
from planner.problem.problem import Problem
from planner.studies.backtest.past_weeks import PastWeek
from requirements_models.terms import Floats

# Known counts leave little to chance, so a part of the usual weeks settles their roster.
KNOWN_WEEKS = 0.25


class Score(TypedDict):
    """Each list has one figure for each scored day, as the mean of its replays.

    `met` of its `windows` reached the level, and `timely` of its `counted` calls were in time.
    The forecast was `missed` calls off, period by period. `stated` is the plan's own chance.
    """

    cost: list[float]
    met: list[float]
    windows: list[float]
    timely: list[float]
    counted: list[float]
    calls: list[float]
    forecast: list[float]
    missed: list[float]
    stated: float | None
    is_out_of_reach: bool
    is_cut_short: bool


def by_planner(past: PastWeek, params: SolveParams, time_limit: float) -> Score:
    """The roster and playbook that `plan` makes with this seed."""
    problem = past.problem
    solution, is_cut_short = _as_planned(problem, params, time_limit)
    # The stated chance is averaged over the backtest, so each week's check can be short.
    fresh = np.random.SeedSequence([params.seed, 3])
    check = SimulatedWeeks.sampled(problem, search_weeks(problem, params.simulation) // 4, fresh)
    outcome = check.judge(solution.roster, solution.playbook, RunControl())
    score = _played(past, problem, solution, params, is_cut_short)
    score["stated"] = outcome.probability.value
    score["is_out_of_reach"] = not outcome.met and bool(solution.short[VITAL:].any())
    return score


def without_recourse(past: PastWeek, params: SolveParams, time_limit: float) -> Score:
    problem = past.problem.without_recourse()
    solution, is_cut_short = _as_planned(problem, params, time_limit)
    return _played(past, problem, solution, params, is_cut_short)


def by_perfect_forecast(past: PastWeek, params: SolveParams, time_limit: float) -> Score:
    """The real counts are known. The calls' moments and lengths are still left to chance."""
    problem = past.problem.certain_of(past.calls_by_period)
    problem = problem.with_workload(handle_times=past.handle_times)
    count = int(KNOWN_WEEKS * search_weeks(problem, params.simulation))
    weeks = SimulatedWeeks.replayed(
        problem, past.calls, count, np.random.SeedSequence([params.seed, 2])
    )
    solution, is_cut_short = _calibrated(problem, weeks, params, time_limit)
    return _played(past, problem, solution, params, is_cut_short)


def by_erlang_c(past: PastWeek, params: SolveParams, time_limit: float, buffer: float) -> Score:
    """Each period is sized for the target on average, as if the six-week average were exact and
    nobody hung up. The agents get a flat `buffer` on top, and the cheapest roster covers them."""
    control, problem = RunControl(time_limit), past.problem.certain_of(past.average)
    assumed = problem.with_workload(
        queue=replace(problem.workload.queue, patience=None),
        target=replace(problem.workload.target, confidence=None, max_abandoned=None),
    )
    requirements, program = program_for(assumed, params, buffer=buffer)
    needs = requirements.needs(requirements.no_safety)
    solution = program.solve(needs, control, finish_one=True)
    return _played(past, problem, solution, params, solution.stop is not None)


def _as_planned(problem: Problem, params: SolveParams, time_limit: float) -> tuple[Solution, bool]:
    return _calibrated(problem, SimulatedWeeks.for_search(problem, params), params, time_limit)


def _calibrated(
    problem: Problem, weeks: SimulatedWeeks, params: SolveParams, time_limit: float
) -> tuple[Solution, bool]:
    control = RunControl(time_limit)
    found = calibrate(*program_for(problem, params), weeks, params.calibration, control)
    return found.solution, found.stop is not None


def _played(
    past: PastWeek, problem: Problem, solution: Solution, params: SolveParams, is_cut_short: bool
) -> Score:
    """Every policy meets the same callers."""
    real = problem.with_workload(handle_times=past.handle_times)
    sizes = params.simulation
    count = int(np.clip(sizes.replay_calls // max(past.calls.sum(), 1), *sizes.replays))
    weeks = SimulatedWeeks.replayed(
        real, past.calls * past.scored[:, None], count, np.random.SeedSequence([params.seed, 1])
    )
    outcome = weeks.judge(solution.roster, solution.playbook, RunControl())
    chances = [
        np.bincount(came, minlength=len(outlooks.probability)) / count
        for came, outlooks in zip(weeks.outlooks().T, real.outlooks, strict=True)
    ]
    wages, changes = cost_by_day(real, solution.roster, solution.playbook, chances)
    actual, forecast = past.calls_by_period, problem.workload.calls

    def scored(by_day: Floats) -> list[float]:
        return list(by_day[past.scored].tolist())

    return Score(
        cost=scored(wages + changes),
        met=scored(outcome.probability.hits.mean(axis=0)),
        windows=scored(outcome.probability.trials.mean(axis=0)),
        timely=scored(outcome.level.hits.mean(axis=0)),
        counted=scored(outcome.level.trials.mean(axis=0)),
        calls=scored(actual.sum(axis=1)),
        forecast=scored(forecast.sum(axis=1)),
        missed=scored(np.abs(actual - forecast).sum(axis=1)),
        stated=None,
        is_out_of_reach=False,
        is_cut_short=is_cut_short,
    )
