"""The calls to expect in a scenario's week, and how wrong that may be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.inputs.sources import CallSource
from planner.scenario.schema import Scenario
from requirements_models.demand.busyness import Busyness
from requirements_models.demand.busyness_fit import fit_errors, record_weights
from requirements_models.forecasting.cleaning import cleaned
from requirements_models.forecasting.gaps import calls_around, find_gaps, latest_rows, without_gaps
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
# A gap is named if it has so many days for which the scenario gives no reason.
UNEXPLAINED_DAYS = 2
MOST_NAMED_GAPS = 5
# A level is called new if it is off by this share, and by this many deviations of chance.
NEW_LEVEL_SHARE, NEW_LEVEL_DEVIATIONS = 0.2, 4.0


@dataclass(frozen=True, eq=False)
class Past:
    """The calls before the week, which begins at row `first`. Closed and ignored are NaN.

    `recorded` still has the zeros and stray calls of long gaps, because a replayed forecast must
    find those from its own past. In `calls` they are NaN too.
    """

    recorded: Floats
    first: int
    calendar: SpecialDays

    @cached_property
    def gaps(self) -> list[range]:
        return find_gaps(self.recorded)

    @cached_property
    def calls(self) -> Floats:
        return without_gaps(self.recorded, self.gaps)

    @property
    def ordinary(self) -> Floats:
        return np.where(self._is_holiday[:, None], np.nan, self.calls)

    @cached_property
    def tamed(self) -> Floats:
        return cleaned(self.calls, self._is_holiday).tamed

    @property
    def _is_holiday(self) -> NDArray[np.bool_]:
        return self.calendar.is_holiday(np.arange(len(self.calls)))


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
    calendar = SpecialDays(start, scenario.holiday_names(years), scenario.closed_dates(years))
    unusual = _unusual_days(scenario, years)
    kept = [[day not in unusual] for day in calendar.days(np.arange(len(history.calls)))]
    return Past(np.where(is_open & kept, history.calls, np.nan), history.first, calendar)


def _unusual_days(scenario: Scenario, years: range) -> set[date]:
    campaigns = (one.when for one in scenario.demand.campaigns)
    return scenario.closed_dates(years).union(scenario.demand.ignore, *campaigns)


def unexplained_gaps(
    scenario: Scenario, first_day: date, calls: Floats, gaps: Sequence[range]
) -> dict[range, str]:
    """The gaps for which the scenario gives no reason, each with its first and last open day.

    `calls` has a row for each day from `first_day`, and is NaN in the gaps.
    """
    years = range(first_day.year, (first_day + timedelta(days=len(calls))).year + 1)
    unusual, holidays = _unusual_days(scenario, years), scenario.holiday_names(years)
    weekdays = set((np.flatnonzero(np.nansum(calls, axis=1)) % DAYS).tolist())
    named = {}
    for gap in gaps:
        days = [first_day + timedelta(days=row) for row in gap if row % DAYS in weekdays]
        if len(set(days) - unusual - holidays.keys()) >= UNEXPLAINED_DAYS:
            named[gap] = f"from {days[0]} to {days[-1]}"
    return named


def gaps_in_words(named: dict[range, str]) -> str:
    """A sentence about what `unexplained_gaps` found."""
    *earlier, last = list(named.values())[-MOST_NAMED_GAPS:]
    dates = f"{', '.join(earlier)} and {last}" if earlier else last
    others = ", and in earlier gaps" if len(named) > MOST_NAMED_GAPS else ""
    return f"The history has no calls, or next to none, {dates}{others}."


def gap_warnings(scenario: Scenario, past: Past) -> list[str]:
    named = unexplained_gaps(scenario, past.calendar.first_day, past.calls, past.gaps)
    if not named:
        return []
    last, found = list(named)[-1], gaps_in_words(named)
    found += " Those days are left out of the forecast and of its past errors."
    if not np.nansum(past.calls[last.stop :]):
        return [
            f"{found} Nothing shows whether calls have come back at their old level, which is "
            "assumed. Add newer calls, or give your own `demand.forecast`."
        ]
    after, before = calls_around(past.calls, last)
    chance = NEW_LEVEL_DEVIATIONS * np.sqrt(after + before)
    if before and abs(after - before) > max(NEW_LEVEL_SHARE * before, chance):
        found += (
            f" Calls came back about {abs(after / before - 1):.0%} "
            f"{'higher' if after > before else 'lower'}, which is taken as a new level."
        )
    return [f"{found} Add the calls if you have them, or list the days under `demand.ignore`."]


def built_in(scenario: Scenario, past: Past) -> Expectation:
    week = forecast_week(past.recorded, past.first, past.calendar, scenario.interval)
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
    if not _is_short(past.calls + record):
        earlier = Forecasts(record, np.full(len(record), TYPICAL_DOUBT))
        if own := _fitted(scenario, past, earlier, alike):
            return own
    week = forecast_week(past.recorded, past.first, past.calendar, scenario.interval)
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
    recent = latest_rows(past.recorded, DAYS * REPLAYED_WEEKS)
    for earlier in given:
        rows = np.arange(len(earlier)) + past.first - len(earlier)
        usable = np.isin(rows, recent)
        rows, earlier = rows[usable], earlier[usable]
        record[rows] = np.where(np.isnan(earlier), record[rows], earlier)
    # A day whose forecast is a copy of its calls was not forecast in advance.
    record[np.nansum(np.abs(record - past.calls), axis=1) < 1e-6] = np.nan
    return record


def _is_short(calls: Floats) -> bool:
    """Whether most weekdays were seen fewer than four times."""
    seen = np.bincount(np.flatnonzero(np.nansum(calls, axis=1) > 0) % DAYS)
    return not seen.any() or bool(np.median(seen[seen > 0]) < FEWEST_WEEKS)


def _given(scenario: Scenario, calls: Floats) -> Expectation | None:
    cv = scenario.demand.busyness_cv
    return None if cv is None else Expectation(calls, Busyness.even(calls.shape, cv))


def _replayed(scenario: Scenario, past: Past, week: Forecasts) -> Expectation | None:
    if _is_short(past.calls):
        return None
    record = replayed(past.recorded, past.first, past.calendar, scenario.interval)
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
    age = past.first - len(past.calls) - (scenario.week - scenario.planned_on).days
    if age >= STALE_DAYS:
        last = calendar.first_day + timedelta(days=len(past.calls) - 1)
        doubts.append(
            f"The history ends {age} days before the week, on {last}. Newer calls would help."
        )
    return tuple(doubts)
