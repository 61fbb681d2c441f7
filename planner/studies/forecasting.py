"""From a scenario file to its week's forecast, with how wrong that may be."""

import os
from collections.abc import Mapping
from datetime import timedelta

import numpy as np

from planner.evaluation.outcome import DIGITS
from planner.inputs.demand import Demand, calendar_and_demand
from planner.problem.control import Progress
from planner.reports.csv_files import check_file
from planner.reports.pages.facts import Calls, PastDay
from planner.reports.studies import PERIODS_FILE, check_out, runs_folder, write_forecast
from planner.result.diagnostics import Diagnostics
from planner.result.forecast import DayForecast, Forecast, PastError, PeriodForecast
from planner.result.plan import TIME_FORMAT
from planner.scenario.loading import ScenarioInput, load_scenario
from planner.studies.arguments import control_for, input_files, output_path
from planner.studies.diagnosis import diagnose
from planner.studies.facts import calls_of
from requirements_models.forecasting.ranges import count_range, poisson_miss
from requirements_models.terms import Counts, Floats
from shifts.calendar import DAY, DAYS, Calendar


def forecast(
    scenario: ScenarioInput,
    *,
    out: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, object] | None = None,
    progress: Progress | None = None,
) -> Forecast:
    """The calls that `plan` would plan for, their likely range, and the history's diagnostics.

    Args:
        scenario: A scenario file's path, or a mapping with the same keys.
        out: A folder for the results, or a CSV file for the periods alone. Without either,
            nothing is written.
        overrides: Changes by dotted key, such as `{"week": "2027-03-08"}`.
        progress: Called with each line of text that says how the files were read.

    Returns:
        The forecast, by day and by period.

    Raises:
        InputError: With each mistake's place and remedy in `issues`.
    """
    control, given = control_for(progress=progress), load_scenario(scenario, overrides)
    path, inputs = output_path(out), input_files(scenario, given)
    check_out(path, inputs)
    if folder := runs_folder(path):
        # The periods may have been edited there, and given back as the scenario's forecast.
        check_file(folder / PERIODS_FILE, inputs)
    # A count of calls needs no handle time, so none is asked for.
    calendar, demand = calendar_and_demand(given.with_demand(handle_time=1.0))
    for decision in demand.decisions:
        control.say(decision)
    busyness, totals = demand.busyness, demand.calls.sum(axis=1)
    day_cv = busyness.total_cv(demand.calls, calendar.interval)
    calls = calls_of(calendar, demand.calls, busyness.cv * demand.expected.widening)
    result = Forecast(
        name=given.name,
        calls=round(float(totals.sum()), 1),
        busyness_cv=typical(day_cv, totals),
        drift_cv=typical(busyness.drift_cv, demand.calls),
        day_correlation=round(busyness.day_correlation, DIGITS),
        effects=demand.expected.effects,
        past_error=_past_error(demand),
        days=_days(calendar, totals, day_cv),
        periods=_periods(calls),
        diagnostics=_diagnostics(calendar, demand),
        warnings=(*given.warnings, *demand.file_warnings, *demand.warnings),
    )
    if path:
        write_forecast(path, result, calls, _past_days(calendar, demand))
    return result


def typical(cv: Floats, calls: Floats) -> float:
    return round(float(np.average(cv, weights=calls + 1e-9)), DIGITS)


def _ranges(calls: Floats, low: Counts, high: Counts) -> list[tuple[float, int, int]]:
    return list(zip(*(one.ravel().tolist() for one in (calls.round(3), low, high)), strict=True))


def _periods(calls: Calls) -> tuple[PeriodForecast, ...]:
    calendar, ranges = calls.calendar, _ranges(calls.mean, calls.low, calls.high)
    return tuple(
        PeriodForecast(
            f"{calendar.moment(period * calendar.interval):{TIME_FORMAT}}", *ranges[period]
        )
        for period in np.flatnonzero(calendar.passes).tolist()
    )


def _days(calendar: Calendar, totals: Floats, cv: Floats) -> tuple[DayForecast, ...]:
    ranges = _ranges(totals, *count_range(totals, cv))
    return tuple(
        DayForecast(
            f"{calendar.moment(day * DAY):%Y-%m-%d}", *ranges[day], round(float(cv[day]), DIGITS)
        )
        for day in np.flatnonzero(calendar.is_open.any(axis=1)).tolist()
    )


def _past_days(calendar: Calendar, demand: Demand) -> list[PastDay]:
    """A day's forecast is given only if it covers every period whose calls are known."""
    past, record = demand.past, demand.expected.record
    if past is None:
        return []
    known = np.isfinite(past.calls)
    forecasts = np.where(known, np.nan if record is None else record, 0).sum(axis=1)
    return [
        PastDay(
            calendar.origin.date() + timedelta(days=row - past.first),
            float(np.nansum(past.calls[row])),
            float(forecasts[row]) if np.isfinite(forecasts[row]) else None,
        )
        for row in np.flatnonzero(known.any(axis=1)).tolist()
    ]


def _past_error(demand: Demand) -> PastError | None:
    if demand.past is None or demand.expected.record is None:
        return None
    known = np.isfinite(demand.past.tamed + demand.expected.record)
    calls, record = demand.past.calls[known], demand.expected.record[known]
    total = max(calls.sum(), 1)
    return PastError(
        days=int(known.any(axis=1).sum()),
        wape=round(float(np.abs(calls - record).sum() / total), DIGITS),
        poisson_wape=round(float(poisson_miss(record).sum() / total), DIGITS),
    )


def _diagnostics(calendar: Calendar, demand: Demand) -> Diagnostics:
    past, unknown = demand.past, np.full((DAYS, calendar.is_open.shape[1]), np.nan)
    if past is None:
        return diagnose(unknown, unknown, calendar.interval, calendar.origin)
    record = np.nan if demand.expected.record is None else demand.expected.record
    record = np.where(np.isnan(past.tamed), np.nan, record)
    return diagnose(
        past.calls, record, calendar.interval, calendar.origin - timedelta(days=past.first)
    )
