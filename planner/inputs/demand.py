"""From a scenario's files to the week's opening hours, its forecast and how wrong that may be."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError
from planner.explain.phrases import stretches
from planner.inputs.expectation import Expectation, Past, built_in, gap_warnings, past_of, users_own
from planner.inputs.sources import CallSource, read_forecast, read_history
from planner.scenario.schema import Scenario
from requirements_models.demand.busyness import Busyness
from requirements_models.demand.handle_times import forecast_handle_times
from requirements_models.forecasting.gaps import latest_rows
from requirements_models.terms import Floats, Queue
from shifts.calendar import DAYS, HOUR, MINUTE, Calendar, clock_change, runs, within

RECENT_WEEKS = 12
# A lull stays open if it is this short, or has this share of the calls of a regular period.
SHORT_LULL = HOUR
QUIET_SHARE = 0.1


class ClosedWeekError(InputError):
    """No day of the week is open."""


@dataclass(frozen=True, eq=False)
class Demand:
    """`calls` is the forecast by day and period, and zero while closed. It includes `scales`.

    `expected` is what that and `busyness` came from, and `decisions` say how the files were read.
    """

    calls: Floats
    busyness: Busyness
    queue: Queue
    handle_times: Floats
    file_warnings: tuple[str, ...]
    warnings: tuple[str, ...]
    decisions: tuple[str, ...]
    past: Past | None
    expected: Expectation
    scales: Floats


def calendar_and_demand(scenario: Scenario) -> tuple[Calendar, Demand]:
    file_warnings: list[str] = []
    warnings: list[str] = []
    origin = datetime.combine(scenario.week, time()) + timedelta(seconds=scenario.day_start)
    history = read_history(scenario, file_warnings)
    source = read_forecast(scenario, file_warnings) or history
    assert source is not None
    usual = _usual_week(scenario, origin, source, warnings)
    days = _dates(scenario)
    closed = scenario.closed_dates({day.year for day in days})
    is_open = usual.is_open & np.array([[day not in closed] for day in days])
    calendar = Calendar(origin, is_open, clock_change(origin, scenario.timezone))
    warnings += _clock_news(calendar) + _overlooked_holidays(scenario, calendar)
    if not calendar.open_days:
        raise ClosedWeekError(
            scenario.issue(
                "week",
                f"every day of the week from {scenario.week} is closed.",
                "Choose another week, or change `open` or `closed`.",
            )
        )
    past = past_of(scenario, history, _open_by_row(usual, history)) if history else None
    if past and source is history:
        expected = built_in(scenario, past)
        if np.isfinite(source.earlier_forecasts).any():
            warnings.append(
                "The history has your own forecasts, but the built-in one is used. To use yours, "
                "with their errors, name the file with this week's under `demand.forecast`."
            )
    else:
        expected = users_own(scenario, source, history, past)
    if past:
        warnings += gap_warnings(scenario, past)
    _refuse_unknown_periods(scenario, source, calendar, expected.calls)
    queue, handle_times = _queue(scenario, source, history)
    decisions = dict.fromkeys(line for one in (history, source) if one for line in one.decisions)
    return calendar, Demand(
        calls=_scaled(scenario, calendar, expected),
        busyness=expected.busyness,
        queue=queue,
        handle_times=handle_times,
        file_warnings=tuple(file_warnings),
        warnings=(*warnings, *expected.warnings),
        decisions=tuple(decisions),
        past=past,
        expected=expected,
        scales=_scales(scenario),
    )


def rescaled(scenario: Scenario, calendar: Calendar, demand: Demand) -> Demand:
    """The demand of a scenario that differs from that of `demand` in its `scale` alone."""
    return replace(
        demand, calls=_scaled(scenario, calendar, demand.expected), scales=_scales(scenario)
    )


def _scaled(scenario: Scenario, calendar: Calendar, expected: Expectation) -> Floats:
    return np.where(calendar.passes > 0, expected.calls, 0) * _scales(scenario)


def _scales(scenario: Scenario) -> Floats:
    """A column with what each day of the week is multiplied by. Campaigns that meet multiply."""
    by_day = np.full((DAYS, 1), scenario.demand.scale)
    for campaign in scenario.demand.campaigns:
        by_day[[day in campaign.when for day in _dates(scenario)]] *= campaign.scale
    return by_day


def _dates(scenario: Scenario) -> list[date]:
    return [scenario.week + timedelta(days=day) for day in range(DAYS)]


def _overlooked_holidays(scenario: Scenario, calendar: Calendar) -> list[str]:
    """Without a calendar, only the days that most of the world keeps can be pointed out."""
    if scenario.demand.holidays or scenario.demand.forecast:
        return []
    return [
        f"{day:%A} {day} is planned as an ordinary day. If it is a holiday for you, set "
        "`demand.holidays`, or list it under `closed`."
        for day, is_open in zip(_dates(scenario), calendar.is_open, strict=True)
        if (day.month, day.day) in ((12, 25), (1, 1)) and is_open.any()
    ]


def _usual_week(
    scenario: Scenario, origin: datetime, source: CallSource, warnings: list[str]
) -> Calendar:
    """The week as it would be open without closed dates."""
    if scenario.open is not None:
        calendar = Calendar(
            origin, within(scenario.open, origin, scenario.interval).reshape(DAYS, -1)
        )
    else:
        covered = np.where(source.whole, source.calls, np.nan)
        calendar = Calendar(origin, regular_hours(covered, source.first, scenario.interval))
        if not calendar.open_days:
            raise InputError(
                scenario.issue(
                    f"demand.{source.key}",
                    "no period has calls in most weeks, so the opening hours cannot be told.",
                    "Give them under `open`.",
                )
            )
        hours = stretches(calendar, calendar.is_open, limit=2 * DAYS)
        warnings.append(f"Opening hours were taken from the calls: {hours}. `open` sets others.")
    outside = np.nansum(source.calls[~_open_by_row(calendar, source)])
    if outside >= 0.5:
        warnings.append(
            f"{outside:,.0f} calls in the {source.key} ({outside / np.nansum(source.calls):.1%}) "
            "lie outside opening hours and are left out."
        )
    return calendar


def _open_by_row(calendar: Calendar, source: CallSource) -> NDArray[np.bool_]:
    return calendar.is_open[(np.arange(len(source.calls)) - source.first) % DAYS]


def _refuse_unknown_periods(
    scenario: Scenario, source: CallSource, calendar: Calendar, forecast: Floats
) -> None:
    unknown = (calendar.passes > 0) & np.isnan(forecast)
    if unknown.any():
        raise InputError(
            scenario.issue(
                f"demand.{source.key}",
                f"the {source.key} says nothing about {stretches(calendar, unknown)}, when you "
                "are open.",
                "Add those calls (0 if there are none), or change `open` or `closed`.",
            )
        )


def _queue(
    scenario: Scenario, source: CallSource, history: CallSource | None
) -> tuple[Queue, Floats]:
    """The queue, and each period's handle time: the scenario's, the forecast's or the history's."""
    demand = scenario.demand
    mean = demand.handle_time or source.handle_time or (history and history.handle_time)
    if not mean:
        raise InputError(
            scenario.issue(
                "demand",
                f"there is no handle time here or in the {source.key}.",
                "Add one, such as `handle_time: 4min`.",
            )
        )
    each = np.full((DAYS, source.calls.shape[1]), float(mean))
    if demand.handle_time is None and source is not history and source.handle_time:
        np.divide(source.work, source.timed, out=each, where=source.timed > 0)
    elif demand.handle_time is None and history:
        each = forecast_handle_times(history.work, history.timed, history.first, mean)
    return Queue(mean, demand.patience, demand.handle_time_cv), each


def _clock_news(calendar: Calendar) -> list[str]:
    """A word about a change of the clocks that some shift may span."""
    if calendar.change is None or not calendar.is_open_during(calendar.change.span):
        return []
    span, goes_back = calendar.change
    return [
        f"The clocks go {'back' if goes_back else 'forward'} on "
        f"{calendar.moment(span.start):%A %Y-%m-%d}. Shifts across that change are "
        f"{span.length // MINUTE} minutes {'longer' if goes_back else 'shorter'} than their times "
        "suggest, and are paid for their true length."
    ]


def regular_hours(calls: Floats, first: int, interval: int) -> NDArray[np.bool_]:
    """By day from row `first`: the periods with calls in at least half of the recent weeks.

    `calls` has a row for each consecutive day, and NaN where the file does not cover a period.
    """
    rows = latest_rows(calls, RECENT_WEEKS * DAYS)
    often, mean = np.zeros((2, DAYS, calls.shape[1]))
    for day in range(DAYS):
        same = np.nan_to_num(calls[rows[(rows - first) % DAYS == day]])
        if len(same):
            often[day], mean[day] = (same > 0).mean(axis=0), same.mean(axis=0)
    regular = often >= 0.5
    if not regular.any():
        return regular
    # Starting at a regular period keeps a lull across the week's end in one piece.
    turn = int(regular.argmax())
    is_open, level = np.roll(regular.ravel(), -turn), np.roll(mean.ravel(), -turn)
    for start, end in runs(~is_open, 1):
        short = (end - start) * interval <= SHORT_LULL
        if short or level[start:end].mean() >= QUIET_SHARE * mean[regular].mean():
            is_open[start:end] = True
    return np.roll(is_open, turn).reshape(regular.shape)
