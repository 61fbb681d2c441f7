"""Ways to plan a past week. Each roster is then played against the calls that really came."""

import time
from dataclasses import replace
from typing import TypedDict

import numpy as np

from planner.engine.calibration import calibrate, search_weeks
from planner.engine.programs import program_for
from planner.engine.solve import Effort
from planner.evaluate.cost import cost_by_day
from planner.evaluate.simulation import SimulatedWeeks
from planner.inputs.loading import Problem
from planner.optimize.model.compiled import Solution
from planner.optimize.model.needs import VITAL
from planner.studies.backtest.past_weeks import PastWeek
from planner.studies.progress import silent
from requirements_models.terms import Floats
from shifts.calendar import DAYS

# A real week is replayed for about this many calls, within these numbers of times.
REPLAY_CALLS = 8_000_000
REPLAYS = 20, 400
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


def by_planner(past: PastWeek, seed: int, time_limit: float) -> Score:
    """The roster and playbook that `plan` makes with this seed."""
    problem = past.problem
    solution, is_cut_short = _as_planned(problem, seed, time_limit)
    # The stated chance is averaged over the backtest, so each week's check can be short.
    fresh = np.random.SeedSequence([seed, 3])
    check = SimulatedWeeks.sampled(problem, search_weeks(problem) // 4, fresh)
    outcome = check.judge(solution.roster, solution.playbook)
    score = _played(past, problem, solution, seed, is_cut_short)
    score["stated"] = outcome.probability.value
    score["is_out_of_reach"] = not outcome.met and bool(solution.short[VITAL:].any())
    return score


def without_recourse(past: PastWeek, seed: int, time_limit: float) -> Score:
    problem = past.problem.without_recourse()
    solution, is_cut_short = _as_planned(problem, seed, time_limit)
    return _played(past, problem, solution, seed, is_cut_short)


def by_perfect_forecast(past: PastWeek, seed: int, time_limit: float) -> Score:
    """The real counts are known. The calls' moments and lengths are still left to chance."""
    problem = past.problem.certain_of(past.calls_by_period)
    problem = replace(problem, demand=replace(problem.demand, handle_times=past.handle_times))
    count = int(KNOWN_WEEKS * search_weeks(problem))
    weeks = SimulatedWeeks.replayed(problem, past.calls, count, np.random.SeedSequence([seed, 2]))
    solution, is_cut_short = _calibrated(problem, weeks, time_limit)
    return _played(past, problem, solution, seed, is_cut_short)


def by_erlang_c(past: PastWeek, seed: int, time_limit: float, buffer: float) -> Score:
    """Each period is sized for the target on average, as if the six-week average were exact and
    nobody hung up. The agents get a flat `buffer` on top, and the cheapest roster covers them."""
    deadline, problem = time.monotonic() + time_limit, past.problem.certain_of(past.average)
    assumed = replace(
        problem,
        demand=replace(problem.demand, queue=replace(problem.demand.queue, patience=None)),
        target=replace(problem.target, confidence=None, max_abandoned=None),
    )
    requirements, program = program_for(assumed, buffer=buffer)
    needs = requirements.needs(np.zeros(DAYS))
    solution = program.solve(needs, deadline, finish_one=True)
    return _played(past, problem, solution, seed, solution.stop is not None)


def _as_planned(problem: Problem, seed: int, time_limit: float) -> tuple[Solution, bool]:
    return _calibrated(problem, Effort(seed, time_limit).weeks(problem), time_limit)


def _calibrated(
    problem: Problem, weeks: SimulatedWeeks, time_limit: float
) -> tuple[Solution, bool]:
    found = calibrate(*program_for(problem), weeks, time.monotonic() + time_limit, silent)
    return found.solution, found.stop is not None


def _played(
    past: PastWeek, problem: Problem, solution: Solution, seed: int, is_cut_short: bool
) -> Score:
    """Every policy meets the same callers."""
    real = replace(problem, demand=replace(problem.demand, handle_times=past.handle_times))
    count = int(np.clip(REPLAY_CALLS // max(past.calls.sum(), 1), *REPLAYS))
    weeks = SimulatedWeeks.replayed(
        real, past.calls * past.scored[:, None], count, np.random.SeedSequence([seed, 1])
    )
    outcome = weeks.judge(solution.roster, solution.playbook)
    chances = [
        np.bincount(came, minlength=len(outlooks.probability)) / count
        for came, outlooks in zip(weeks.outlooks().T, real.outlooks, strict=True)
    ]
    wages, changes = cost_by_day(real, solution.roster, solution.playbook, chances)
    actual, forecast = past.calls_by_period, problem.demand.calls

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
