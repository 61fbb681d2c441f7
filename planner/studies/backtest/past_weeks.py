"""The weeks of a backtest: what was known before each, and what then came."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError, Issue, option
from planner.inputs.demand import ClosedWeekError
from planner.inputs.expectation import FEWEST_WEEKS, gaps_in_words, unexplained_gaps
from planner.inputs.loading import LoadedProblem, problem_for
from planner.inputs.sources import hints_of, laid_out
from planner.reading.calls.call_table import read_calls
from planner.reading.calls.periods import by_period
from planner.scenario.loading import ScenarioInput, load_scenario
from planner.scenario.schema import Scenario
from requirements_models.forecasting.gaps import find_gaps, without_gaps
from requirements_models.forecasting.weekday_samples import without_closed_days
from requirements_models.forecasting.weeks import recent_average
from requirements_models.terms import Floats
from shifts.calendar import DAY, DAYS


@dataclass(frozen=True, eq=False)
class RealCalls:
    """From `first_day` on: `calls` by day and the files' own interval, and `handle_times` by day
    and period. Both are NaN where unknown, or not to be scored."""

    first_day: date
    calls: Floats
    handle_times: Floats

    def week(self, start: date, end: date) -> "RealCalls":
        """The seven days from `start`, of which those after `end` are unknown."""
        rows = (start - self.first_day).days + np.arange(DAYS)
        wanted = (rows <= (end - self.first_day).days)[:, None]
        calls, handle_times = (
            np.where(wanted, one.take(rows, axis=0, mode="clip"), np.nan)
            for one in (self.calls, self.handle_times)
        )
        return RealCalls(start, calls, handle_times)


@dataclass(frozen=True, eq=False)
class PastWeek:
    """`problem` and `average`, the six-week forecast, come from earlier days alone.

    `calls` are the real ones by day and slot, and `handle_times` by day and period. On a day that
    is not `scored`, the forecast stands in for them.
    """

    start: date
    problem: LoadedProblem
    average: Floats
    calls: Floats
    handle_times: Floats
    scored: NDArray[np.bool_]

    @property
    def calls_by_period(self) -> Floats:
        calendar = self.problem.calendar
        return np.where(calendar.passes > 0, _regrouped(self.calls, calendar.is_open.shape[1]), 0)


def read_real_calls(scenario: Scenario, warnings: list[str]) -> RealCalls:
    demand = scenario.demand
    if not demand.history:
        raise InputError(
            scenario.issue(
                "demand",
                "a backtest replays past calls, and there is no `history`.",
                "Add one, such as `history: calls.csv`.",
            )
        )
    table = read_calls(demand.history, hints=hints_of(scenario))
    source = laid_out("history", table, scenario, warnings)
    grain = scenario.interval if DAY % table.interval else table.interval
    periods = by_period(table, grain, scenario.day_start)
    gaps = find_gaps(periods.calls)
    calls = without_closed_days(without_gaps(periods.calls, gaps)) * demand.scale
    if named := unexplained_gaps(scenario, periods.first_day, calls, gaps):
        warnings.append(f"{gaps_in_words(named)} Those days are not scored.")
    days = (periods.first_day + timedelta(days=row) for row in range(len(calls)))
    calls[[day in demand.ignore for day in days]] = np.nan
    handle_times = np.full(source.calls.shape, np.nan)
    if demand.handle_time is None:
        np.divide(source.work, source.timed, out=handle_times, where=source.work > 0)
    return RealCalls(periods.first_day, calls, handle_times)


def week_starts(actuals: RealCalls, start: date, end: date) -> list[date]:
    """Dates that the history cannot serve are refused, with those that it can."""
    rows = np.flatnonzero(np.isfinite(actuals.calls).any(axis=1)).tolist() or [0]
    first, last = (actuals.first_day + timedelta(days=row) for row in (rows[0], rows[-1]))
    earliest = first + timedelta(weeks=FEWEST_WEEKS)
    if earliest > last:
        message = (
            f"The history runs from {first} to {last}. A backtest needs four weeks to learn from, "
            "and then the days to test."
        )
        raise InputError(Issue(message=message, remedy=f"Give calls up to {earliest} at least."))
    faults = []
    for name, day in (("start", start), ("end", end)):
        if not first <= day <= last:
            faults.append(f"{option(name, day)} lies outside the history, {first} to {last}.")
        elif day < earliest:
            faults.append(f"{option(name, day)} has under four weeks of history before it.")
    if not faults and end < start:
        faults.append(f"{option('end', end)} comes before {option('start', start)}.")
    if faults:
        remedy = f"Use dates within {option('start', earliest)} {option('end', last)}."
        raise InputError(*(Issue(message=fault, remedy=remedy) for fault in faults))
    return [start + timedelta(days=day) for day in range(0, (end - start).days + 1, DAYS)]


def past_week(
    scenario: ScenarioInput, overrides: Mapping[str, object], actuals: RealCalls
) -> PastWeek | None:
    """Set up exactly as `plan` would have. None if no day of the week can be scored."""
    if np.isnan(actuals.calls).all():
        return None
    start = actuals.first_day
    try:
        problem = problem_for(load_scenario(scenario, {**overrides, "week": start.isoformat()}))
    except ClosedWeekError:
        return None
    except InputError as error:
        week = f"The week from {start} cannot be planned."
        raise InputError(
            *(replace(one, message=f"{one.message} {week}") for one in error.issues)
        ) from None
    demand, is_open = problem.demand, problem.calendar.passes > 0
    assert demand.past is not None
    slots = actuals.calls.shape[1]
    lacking = is_open & (_regrouped(np.isnan(actuals.calls), is_open.shape[1]) > 0)
    scored = np.asarray(is_open.any(axis=1) & ~lacking.any(axis=1))
    if not scored.any():
        return None
    calls = np.where(scored[:, None], np.nan_to_num(actuals.calls), _regrouped(demand.calls, slots))
    average = np.nan_to_num(recent_average(demand.past.calls, demand.past.first))
    return PastWeek(
        start,
        problem,
        average * is_open * demand.scales,
        calls,
        np.where(np.isnan(actuals.handle_times), demand.handle_times, actuals.handle_times),
        scored,
    )


def _regrouped(calls: Floats | NDArray[np.bool_], count: int) -> Floats:
    """Each day's calls in `count` equal parts."""
    split = math.lcm(calls.shape[1], count) // calls.shape[1]
    return np.asarray((calls.repeat(split, axis=1) / split).reshape(DAYS, count, -1).sum(axis=2))
