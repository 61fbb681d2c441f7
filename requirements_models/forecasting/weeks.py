"""A week's forecast, and the same forecast replayed on past weeks to learn how wrong it is."""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from requirements_models.forecasting.cleaning import cleaned
from requirements_models.forecasting.levels import Levels, Pattern
from requirements_models.forecasting.shapes import weekday_shapes
from requirements_models.forecasting.special_days import Effect, SpecialDays
from requirements_models.terms import Counts, Floats

REPLAYED_WEEKS = 26
# Replays begin after so many days of history, and a long lead is shortened to leave some.
FIRST_REPLAY, FEWEST_REPLAYED_DAYS = 12, 56
# In replays the pattern is learnt again once the history has grown by this share.
GROWTH = 0.1
AVERAGED_WEEKS = 6


@dataclass(frozen=True, eq=False)
class Forecasts:
    """`calls` by day and period, NaN where there is no forecast. `doubt` is the model's own
    standard deviation of each day's total, as a share: it tells harder days from easier ones."""

    calls: Floats
    doubt: Floats
    effects: tuple[Effect, ...] = ()


def forecast_week(history: Floats, first: int, calendar: SpecialDays, interval: float) -> Forecasts:
    """The seven days from row `first`, from earlier rows alone."""
    past, coming = history[: max(first, 0)], first + np.arange(7)
    return _forecast(past, coming, calendar, interval, None, coming)[0]


def replayed(history: Floats, first: int, calendar: SpecialDays, interval: float) -> Forecasts:
    """What `forecast_week` would have said of history's last weeks before row `first`.

    Each is made as far ahead of its data as the week from row `first` is, where history allows.
    """
    known = np.flatnonzero(np.isfinite(history[: max(first, 0)]).any(axis=1))
    calls, doubt = np.full(history.shape, np.nan), np.full(len(history), np.nan)
    if not len(known):
        return Forecasts(calls, doubt)
    begin, end = known[0] + FIRST_REPLAY, known[-1] + 1
    gap = min(first - end, max(end - begin - FEWEST_REPLAYED_DAYS, 0))
    starts = [row for row in range(first % 7, end, 7) if row - gap >= begin][-REPLAYED_WEEKS:]
    pattern = None
    for start in starts:
        cut, coming = start - gap, np.arange(start, min(start + 7, end))
        if pattern is not None and coming[-1] > pattern.rows[-1]:
            pattern = None
        later = np.arange(cut, start + 7 + min(int(GROWTH * (cut - known[0])), 7 * REPLAYED_WEEKS))
        week, pattern = _forecast(history[:cut], coming, calendar, interval, pattern, later)
        calls[coming], doubt[coming] = week.calls, week.doubt
    return Forecasts(calls, doubt)


def _forecast(
    past: Floats,
    coming: Counts,
    calendar: SpecialDays,
    interval: float,
    pattern: Pattern | None,
    later: Counts,
) -> tuple[Forecasts, Pattern | None]:
    """Without a `pattern`, one is learnt that reaches the `later` rows."""
    if not np.nansum(past):
        seen = [np.isfinite(past[row % 7 :: 7]).any(axis=0) for row in coming]
        return Forecasts(np.where(seen, 0.0, np.nan), np.ones(len(coming))), None
    rows = np.arange(len(past))
    holiday = calendar.is_holiday(rows)[:, None]
    calls = cleaned(past, holiday[:, 0]).ordinary
    calls = calls if np.nansum(calls) else past
    # A period that was only ever seen on a holiday, or in an outage, is better than none.
    shaping = np.where(holiday, np.nan, calls)
    for weekday in range(7):
        lacking = ~np.isfinite(shaping[weekday::7]).any(axis=0)
        shaping[weekday::7, lacking] = past[weekday::7, lacking]
    shapes = weekday_shapes(shaping, interval)
    known = np.isfinite(calls + shapes[rows % 7])
    share, total = (np.where(known, one, 0).sum(axis=1) for one in (shapes[rows % 7], calls))
    levels = Levels(total / np.maximum(share, 1e-9), share, calendar)
    # On matrices of this size threads only get in each other's way, and they change last digits.
    with threadpool_limits(1):
        pattern = pattern or levels.learn(later)
        totals, doubt = levels.forecast(pattern, coming)
    return Forecasts(shapes[coming % 7] * totals[:, None], doubt, pattern.effects), pattern


def recent_average(history: Floats, first: int) -> Floats:
    """The usual forecast for the seven days from row `first`: each period's last six known."""
    week = np.full((7, history.shape[1]), np.nan)
    for day in range(7):
        newest_first = history[: max(first, 0)][(first + day) % 7 :: 7][::-1]
        known = np.isfinite(newest_first)
        known &= known.cumsum(axis=0) <= AVERAGED_WEEKS
        total, count = np.where(known, newest_first, 0).sum(axis=0), known.sum(axis=0)
        np.divide(total, count, out=week[day], where=count > 0)
    return week
