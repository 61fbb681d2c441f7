"""The calls to expect in a scenario's week, and how wrong that may be."""

from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.inputs.sources import CallSource
from planner.scenario.schema import Scenario
from requirements_models.demand.busyness import Busyness
from requirements_models.demand.busyness_fit import fit_errors, record_weights
from requirements_models.forecasting.cleaning import cleaned
from requirements_models.forecasting.ranges import widening
from requirements_models.forecasting.special_days import Effect, SpecialDays
from requirements_models.forecasting.weeks import (
    REPLAYED_WEEKS,
    Forecasts,
    forecast_week,
    replayed,
)
from requirements_models.terms import Floats
from shifts.calendar import DAYS

CAUTIOUS_DAY, CAUTIOUS_DRIFT, CAUTIOUS_CORRELATION = 0.15, 0.10, 0.5
FEWEST_WEEKS = 4
STALE_DAYS = 14
# Of a forecast that states none: every day alike.
TYPICAL_DOUBT = 0.1


@dataclass(frozen=True, eq=False)
class Past:
    """The calls before the week, which begins at row `first`. Closed and ignored are NaN."""

    calls: Floats
    first: int
    calendar: SpecialDays

    @property
    def ordinary(self) -> Floats:
        return np.where(self._is_holiday[:, None], np.nan, self.calls)

    @cached_property
    def tamed(self) -> Floats:
        return cleaned(self.calls, self._is_holiday).tamed

    @property
    def _is_holiday(self) -> NDArray[np.bool_]:
        return self.calendar.is_holiday(np.arange(len(self.calls)))

    @property
    def is_short(self) -> bool:
        """Whether most weekdays were seen fewer than four times."""
        seen = np.bincount(np.flatnonzero(np.nansum(self.calls, axis=1) > 0) % DAYS)
        return not seen.any() or bool(np.median(seen[seen > 0]) < FEWEST_WEEKS)


@dataclass(frozen=True, eq=False)
class Expectation:
    """`record` holds the forecasts of past days that `busyness` was fitted to, if it was.

    With the busyness times `widening`, 80% ranges held 80% of the periods in the record.
    With `grows_with_lead`, it is the larger the further ahead the week lies.
    """

    calls: Floats
    busyness: Busyness
    effects: tuple[Effect, ...] = ()
    record: Floats | None = None
    widening: float = 1.0
    grows_with_lead: bool = False
    warnings: tuple[str, ...] = ()


def past_of(scenario: Scenario, history: CallSource, is_open: NDArray[np.bool_]) -> Past:
    """A past campaign is left out, since its true size is not known."""
    start = scenario.week - timedelta(days=history.first)
    years = range(start.year - 1, scenario.week.year + 2)
    closed = scenario.closed_dates(years)
    calendar = SpecialDays(start, scenario.holiday_names(years), closed)
    unusual = closed.union(scenario.demand.ignore, *(one.when for one in scenario.demand.campaigns))
    kept = [[day not in unusual] for day in calendar.days(np.arange(len(history.calls)))]
    return Past(np.where(is_open & kept, history.calls, np.nan), history.first, calendar)


def built_in(scenario: Scenario, past: Past) -> Expectation:
    week = forecast_week(past.calls, past.first, past.calendar, scenario.interval)
    found = _given(scenario, week.calls) or _replayed(scenario, past, week)
    found = found or _assumed(week.calls)
    return replace(found, effects=week.effects, warnings=found.warnings + _doubts(scenario, past))


def users_own(
    scenario: Scenario, forecast: CallSource, history: CallSource | None, past: Past | None
) -> Expectation:
    """Its errors are those of the user's past forecasts or, without any, of the built-in one."""
    if given := _given(scenario, forecast.calls):
        return given
    if history is None or past is None:
        return _assumed(forecast.calls)
    record = _own_record(past, history.earlier_forecasts, forecast.earlier_forecasts)
    alike = Forecasts(forecast.calls, np.full(DAYS, TYPICAL_DOUBT))
    if not replace(past, calls=past.calls + record).is_short:
        earlier = Forecasts(record, np.full(len(record), TYPICAL_DOUBT))
        if own := _fitted(scenario, past, earlier, alike):
            return own
    week = forecast_week(past.calls, past.first, past.calendar, scenario.interval)
    borrowed = _replayed(scenario, past, replace(week, calls=forecast.calls))
    if borrowed is None:
        return _assumed(forecast.calls)
    warning = (
        "Your forecast is taken to be as uncertain as the built-in one has been. To measure its "
        "own errors, give four weeks of past forecasts, in its file or in a column of the history."
    )
    return replace(borrowed, warnings=(warning,))


def _own_record(past: Past, *given: Floats) -> Floats:
    """The user's recent forecasts, in the rows of `past`. Each of `given` ends before the week."""
    record = np.full(past.calls.shape, np.nan)
    for earlier in given:
        rows = np.arange(len(earlier)) + past.first - len(earlier)
        usable = (rows >= max(len(record) - DAYS * REPLAYED_WEEKS, 0)) & (rows < len(record))
        rows, earlier = rows[usable], earlier[usable]
        record[rows] = np.where(np.isnan(earlier), record[rows], earlier)
    # A day whose forecast is a copy of its calls was not forecast in advance.
    record[np.nansum(np.abs(record - past.calls), axis=1) < 1e-6] = np.nan
    return record


def _given(scenario: Scenario, calls: Floats) -> Expectation | None:
    cv = scenario.demand.busyness_cv
    return None if cv is None else Expectation(calls, Busyness.even(calls.shape, cv))


def _replayed(scenario: Scenario, past: Past, week: Forecasts) -> Expectation | None:
    if past.is_short:
        return None
    record = replayed(past.calls, past.first, past.calendar, scenario.interval)
    found = _fitted(scenario, past, record, week)
    return found and replace(found, grows_with_lead=True)


def _fitted(
    scenario: Scenario, past: Past, record: Forecasts, week: Forecasts
) -> Expectation | None:
    model = fit_errors(past.tamed, record, scenario.interval)
    if model is None:
        return None
    known = np.isfinite(past.tamed) & (record.calls > 0)
    weights = known * record_weights(past.tamed)[:, None]
    figures = past.tamed, record.calls, model.busyness(record).cv, weights
    factor = widening(*(one[known] for one in figures))
    return Expectation(week.calls, model.busyness(week), record=record.calls, widening=factor)


def _assumed(calls: Floats) -> Expectation:
    warning = (
        "There is too little history to measure how wrong the forecast may be. The plan "
        f"assumes that a day is typically {CAUTIOUS_DAY:.0%} off, and its hours a further "
        f"{CAUTIOUS_DRIFT:.0%}. Give four weeks of `demand.history` or more, or set "
        "`demand.busyness_cv`."
    )
    busyness = Busyness.even(
        calls.shape, CAUTIOUS_DAY, CAUTIOUS_DRIFT, day_correlation=CAUTIOUS_CORRELATION
    )
    return Expectation(calls, busyness, warnings=(warning,))


def _doubts(scenario: Scenario, past: Past) -> tuple[str, ...]:
    """Where the forecast is likely to be further off than its record says."""
    calendar, doubts = past.calendar, []
    worked = np.flatnonzero(np.nansum(past.calls, axis=1) > 0)
    if not calendar.is_holiday(worked).any():
        coming = past.first + np.arange(DAYS)
        coming = coming[np.isin(coming % DAYS, worked % DAYS) & ~calendar.is_closed(coming)]
        doubts += [
            f"{day} is a holiday, and the history has none to learn from. It is forecast as an "
            f"ordinary {day:%A}. List it under `closed`, or scale it in `demand.campaigns`."
            for day in calendar.days(coming[calendar.is_holiday(coming)])
        ]
    gap = past.first - len(past.calls) - (scenario.week - scenario.planned_on).days
    if gap > STALE_DAYS:
        doubts.append(f"The history ends {gap} days before the week. Newer calls would help.")
    return tuple(doubts)
