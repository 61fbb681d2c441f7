"""A week's forecast, and the same forecast replayed on past weeks to learn how wrong it is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from requirements_models.forecasting.cleaning import cleaned
from requirements_models.forecasting.gaps import (
    calls_around,
    find_gaps,
    in_gaps,
    stretches_between,
    with_shorter_gaps,
    without_gaps,
)
from requirements_models.forecasting.levels import LEAST_STEP, PROVEN_DAYS, Levels, Pattern
from requirements_models.forecasting.shapes import weekday_shapes
from requirements_models.forecasting.special_days import Effect, SpecialDays
from requirements_models.terms import Counts, Floats

REPLAYED_WEEKS = 26
# Replays begin after so many days of history, and a long lead is shortened to leave some.
FIRST_REPLAY, FEWEST_REPLAYED_DAYS = 12, 56
# A level that moved in a gap is not forecast until it has been seen for so many days.
NEW_LEVEL_DAYS = 5
# The fewest days with calls from which errors can be measured.
FEWEST_DAYS = 10
# In replays the pattern is learnt again once the history has grown by this share.
GROWTH = 0.1
AVERAGED_WEEKS = 6
# A gap ages the shapes before it by so many weeks at most, so that they are never forgotten.
SHAPE_GAP_WEEKS = 26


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
    None is made for a week that starts in a gap, or across a gap in which the level moved.
    """
    gaps = find_gaps(history[: max(first, 0)])
    past = without_gaps(history[: max(first, 0)], gaps)
    known = np.flatnonzero(np.isfinite(past).any(axis=1))
    calls, doubt = np.full(history.shape, np.nan), np.full(len(history), np.nan)
    if not len(known):
        return Forecasts(calls, doubt)
    end = known[-1] + 1
    moved = [gap for gap in gaps if not _kept_its_level(past, gap)]
    spans = [
        range(max(rows.start + NEW_LEVEL_DAYS, known[0] + FIRST_REPLAY), rows.stop)
        for rows in stretches_between(moved, end)
    ]
    is_real = ~in_gaps(end, gaps)
    lead = _longest_lead(spans, is_real, first - end)
    weeks = [
        np.arange(start, min(start + 7, span.stop))
        for span in spans
        for start in span[lead:]
        if (start - first) % 7 == 0 and is_real[start]
    ]
    pattern = None
    for coming in _recent(weeks, past):
        start, cut = coming[0], coming[0] - lead
        if pattern is not None and coming[-1] > pattern.rows[-1]:
            pattern = None
        later = np.arange(cut, start + 7 + min(int(GROWTH * (cut - known[0])), 7 * REPLAYED_WEEKS))
        week, pattern = _forecast(history[:cut], coming, calendar, interval, pattern, later)
        calls[coming], doubt[coming] = week.calls, week.doubt
    return Forecasts(calls, doubt)


def _kept_its_level(past: Floats, gap: range) -> bool:
    after, before = calls_around(past, gap)
    return abs(after - before) < LEAST_STEP * before


def _recent(weeks: list[Counts], past: Floats) -> list[Counts]:
    """Those of the last half year. If a gap leaves too few of them, older ones stand in."""
    recent = [rows for rows in weeks if rows[0] > weeks[-1][0] - 7 * REPLAYED_WEEKS]
    days = sum(np.count_nonzero(np.nansum(past[rows], axis=1)) for rows in recent)
    return recent if days >= FEWEST_DAYS else weeks[-REPLAYED_WEEKS:]


def _longest_lead(spans: list[range], is_real: NDArray[np.bool_], wanted: int) -> int:
    """In days, up to the `wanted` one, that leaves enough of the `spans` to be replayed."""
    for lead in range(min(wanted, len(is_real)), 0, -1):
        days = sum(is_real[span.start + lead : span.stop].sum() for span in spans)
        if days >= FEWEST_REPLAYED_DAYS:
            return lead
    return 0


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
    gaps = find_gaps(past)
    past = without_gaps(past, gaps)[: stretches_between(gaps, len(past))[-1].stop]
    rows = np.arange(len(past))
    holiday = calendar.is_holiday(rows)[:, None]
    calls = cleaned(past, holiday[:, 0]).ordinary
    calls = calls if np.nansum(calls) else past
    # A period that was only ever seen on a holiday, or in an outage, is better than none.
    shaping = np.where(holiday, np.nan, calls)
    for weekday in range(7):
        lacking = ~np.isfinite(shaping[weekday::7]).any(axis=0)
        shaping[weekday::7, lacking] = past[weekday::7, lacking]
    shapes = weekday_shapes(with_shorter_gaps(shaping, gaps, SHAPE_GAP_WEEKS), interval)
    known = np.isfinite(calls + shapes[rows % 7])
    share, total = (np.where(known, one, 0).sum(axis=1) for one in (shapes[rows % 7], calls))
    # Once the old level has been seen again for long enough, a gap is only some missing days.
    steps = [g for g in gaps if len(past) - g.stop < PROVEN_DAYS or not _kept_its_level(past, g)]
    levels = Levels(total / np.maximum(share, 1e-9), share, calendar, steps)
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
