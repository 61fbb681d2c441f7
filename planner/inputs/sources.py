"""A scenario's history and forecast, read and laid out by day and period."""

from dataclasses import dataclass, replace
from datetime import datetime, time

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.errors import InputError
from planner.reading.calls.call_table import CallTable, read_calls
from planner.reading.calls.hints import Hints, in_scenario_words
from planner.reading.calls.periods import by_period
from planner.reading.values.years import PlannedWeek
from planner.scenario.schema import Scenario
from requirements_models.terms import Floats
from shifts.calendar import DAYS


@dataclass(frozen=True, eq=False)
class CallSource:
    """A file's calls by day and period. The planned week begins at row `first`.

    `timed` are the calls whose handle time is known, and `work` is the seconds that they took.
    `earlier_forecasts` are the user's own of past days, and end on the day before the week.
    """

    key: str
    calls: Floats
    whole: NDArray[np.bool_]
    timed: Floats
    work: Floats
    first: int
    handle_time: float | None
    decisions: tuple[str, ...]
    earlier_forecasts: Floats


def read_history(scenario: Scenario, warnings: list[str]) -> CallSource | None:
    if not scenario.demand.history:
        return None
    before = datetime.combine(scenario.planned_on, time())
    table = read_calls(scenario.demand.history, before, hints=hints_of(scenario))
    return laid_out("history", table, scenario, warnings)


def read_forecast(scenario: Scenario, warnings: list[str]) -> CallSource | None:
    """Beside a history, a forecast has its own columns, and needs a queue only among several."""
    path, hints = scenario.demand.forecast, hints_of(scenario)
    if path is None:
        return None
    hints = replace(hints, week=PlannedWeek(scenario.week, is_in_file=True))
    own = replace(hints, columns={}, queue=None) if scenario.demand.history else hints
    table = read_calls([path], hints=own)
    if own.queue != hints.queue:
        try:
            table = read_calls([path], hints=replace(own, queue=hints.queue))
        except InputError:
            if len(table.queues) > 1:
                raise
    if table.forecasts is not None:
        table = replace(table, calls=pd.Series(table.forecasts, table.calls.index))
    table = replace(table, forecasts=table.calls.to_numpy(np.float64))
    source = laid_out("forecast", table, scenario, warnings)
    rows = source.first + np.arange(DAYS)
    given = ((rows >= 0) & (rows < len(source.calls)))[:, None]
    if not given.any():
        raise InputError(
            scenario.issue(
                "demand.forecast",
                f"{path.name} runs from {table.calls.index[0]:%Y-%m-%d} to "
                f"{table.calls.index[-1]:%Y-%m-%d}, and misses the week from {scenario.week}.",
                "Change `week`, or give that week's forecast.",
            )
        )
    calls, timed, work = (
        np.where(given, values.take(rows, axis=0, mode="clip"), np.nan)
        for values in (source.calls, source.timed, source.work)
    )
    whole = given & source.whole.take(rows, axis=0, mode="clip")
    return replace(source, calls=calls, whole=whole, timed=timed, work=work, first=0)


def hints_of(scenario: Scenario) -> Hints:
    demand = scenario.demand
    hints = Hints(demand.columns, demand.queue, scenario.timezone, demand.date_order)
    return replace(hints, encoding=demand.encoding, week=PlannedWeek(scenario.week))


def laid_out(key: str, table: CallTable, scenario: Scenario, warnings: list[str]) -> CallSource:
    periods = by_period(table, scenario.interval, scenario.day_start)
    warnings += map(in_scenario_words, (*table.warnings, *periods.warnings))
    each = np.full(len(table.calls), np.nan) if table.handle_times is None else table.handle_times
    timed, work = (
        by_period(
            replace(table, calls=values.fillna(0)), scenario.interval, scenario.day_start
        ).calls
        for values in (table.calls * np.isfinite(each), table.calls * each)
    )
    first = (scenario.week - periods.first_day).days
    earlier = np.full((max(first, 0), periods.calls.shape[1]), np.nan)
    if table.forecasts is not None:
        own = replace(table, calls=pd.Series(table.forecasts, table.calls.index))
        known = by_period(own, scenario.interval, scenario.day_start).calls[: len(earlier)]
        earlier[: len(known)] = known
    return CallSource(
        key,
        periods.calls,
        periods.whole,
        timed,
        work,
        first,
        table.handle_time,
        tuple(map(in_scenario_words, table.decisions)),
        earlier,
    )
