"""A centre's usual week, read from its calls and written as a scenario writes it."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from planner.inputs.demand import regular_hours
from planner.reading.calls.call_table import CallTable
from planner.reading.calls.periods import by_period
from planner.scenario.hours import format_clock, start_of_day
from requirements_models.forecasting.weeks import recent_average
from requirements_models.terms import Floats
from shifts.calendar import DAY, DAYS, HOUR, MINUTE, Hours, Span, runs

NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
# With this share of its calls in periods that rows do not fill, a file leaves out its zeros.
SPARSE = 0.05
# A stretch this short, with this share of the week's calls, is stray calls and not opening hours.
STRAY_LENGTH, STRAY_SHARE = HOUR, 0.005
# A day below this share of a typical open day belongs to the weekend.
QUIET_DAY = 0.7


@dataclass(frozen=True, eq=False)
class UsualWeek:
    """`is_open` runs by period from Monday at midnight. `start` begins the week after the calls."""

    is_open: NDArray[np.bool_]
    interval: int
    start: date

    @property
    def stretches(self) -> list[Span]:
        return _round_runs(self.is_open, self.interval)

    def as_written(self) -> str | dict[str, str]:
        """The value of the key `open`."""
        if self.is_open.all():
            return "always"
        ranges: list[list[str]] = [[] for _ in NAMES]
        for day, start, end in _hours(self.is_open, self.interval):
            ranges[day].append(f"{format_clock(start)}-{format_clock(end)}")
        written = {}
        days = ((self.start.weekday() + day) % DAYS for day in range(DAYS))
        for times, alike in groupby(days, key=ranges.__getitem__):
            first, *others = (NAMES[day] for day in alike)
            if times:
                text = ", ".join(times).replace("-00:00", "-24:00")
                written["-".join([first, *others[-1:]])] = text
        return written


def usual_interval(table: CallTable) -> int:
    return 30 * MINUTE if table.interval <= 30 * MINUTE else HOUR


def usual_week(table: CallTable, interval: int) -> UsualWeek | None:
    """The regular hours that the calls can also forecast; None if there are none."""
    last = table.calls.dropna().index[-1]
    table = replace(table, calls=table.calls.loc[:last])
    after = last.date() + timedelta(days=1)
    monday = after + timedelta(days=-after.weekday() % DAYS)
    periods = by_period(table, interval, 0)
    calls = periods.calls
    if not table.is_log and np.nansum(calls[~periods.whole]) <= SPARSE * np.nansum(calls):
        calls = np.where(periods.whole, calls, np.nan)
    is_open = regular_hours(calls, (monday - periods.first_day).days, interval).ravel()
    # Closing a period may move the start of the day, and with it what can be forecast.
    while is_open.any():
        day_start = start_of_day(_hours(is_open, interval))
        forecast = _forecast(table, is_open, interval, monday, day_start)
        kept = _without_strays(is_open & np.isfinite(forecast), forecast, interval)
        if (kept == is_open).all():
            by_day = np.roll(np.where(is_open, forecast, 0), -day_start // interval)
            weekday = _first_weekday(by_day.reshape(DAYS, -1).sum(axis=1))
            start = after + timedelta(days=(weekday - after.weekday()) % DAYS)
            return UsualWeek(is_open, interval, start)
        is_open = kept
    return None


def _forecast(
    table: CallTable, is_open: NDArray[np.bool_], interval: int, monday: date, day_start: int
) -> Floats:
    """About what a plan with these hours would expect, by period from Monday at midnight."""
    periods = by_period(table, interval, day_start)
    first = (monday - periods.first_day).days
    by_day = np.roll(is_open, -day_start // interval).reshape(DAYS, -1)
    within = by_day[(np.arange(len(periods.calls)) - first) % DAYS]
    forecast = recent_average(np.where(within, periods.calls, np.nan), first)
    return np.roll(forecast.ravel(), day_start // interval)


def _without_strays(is_open: NDArray[np.bool_], calls: Floats, interval: int) -> NDArray[np.bool_]:
    kept, few = is_open.copy(), STRAY_SHARE * calls[is_open].sum()
    for start, end in _round_runs(is_open, 1):
        periods = np.arange(start, end) % len(is_open)
        if len(periods) * interval <= STRAY_LENGTH and calls[periods].sum() < few:
            kept[periods] = False
    return kept


def _first_weekday(totals: Floats) -> int:
    """The day after the longest run of closed or quiet days, and otherwise Monday."""
    typical = np.median(totals[totals > 0]) if totals.any() else 0
    # In a small centre, chance alone makes some days look quiet.
    quiet = (totals == 0) | (totals < min(QUIET_DAY * typical, typical - 2 * np.sqrt(typical)))
    weekends = _round_runs(quiet, 1)
    if not weekends:
        return 0
    return min(weekends, key=lambda run: (-run.length, run.end % DAYS)).end % DAYS


def _hours(is_open: NDArray[np.bool_], interval: int) -> list[Hours]:
    """A night belongs to the day on which it begins. Longer stretches are cut at midnight."""
    hours = []
    for start, end in _round_runs(is_open, interval):
        days = range(start // DAY, -(-end // DAY))
        if end - start < DAY:
            hours.append(Hours(days[0], start % DAY, start % DAY + end - start))
        else:
            hours += [
                Hours(day % DAYS, max(start - day * DAY, 0), min(end - day * DAY, DAY))
                for day in days
            ]
    return sorted(hours)


def _round_runs(marked: NDArray[np.bool_], step: int) -> list[Span]:
    """The unbroken stretches of a week that wraps round, so the last may end in the next week."""
    spans = runs(marked, step)
    if len(spans) > 1 and marked[0] and marked[-1]:
        return [*spans[1:-1], Span(spans[-1].start, spans[-1].end + spans[0].end)]
    return spans
