"""Days that are missing, and days that are unlike the same weekday in the weeks around them.

Counts are compared by their square roots, in which Poisson noise has a standard deviation of 1/2
whatever the mean. A difference must be both too large for chance and large enough to matter.
"""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from planner.reading.calls.call_table import CallTable
from planner.reading.calls.periods import by_period
from planner.result.history import Kind, SuspiciousDay
from planner.scenario.hours import format_clock
from requirements_models.forecasting.cleaning import MEDIAN_TO_DEVIATION
from requirements_models.terms import Floats
from shifts.calendar import DAY, DAYS, MINUTE, runs

# A weekday with less than this share of the busiest one's calls has only stray calls.
CLOSED_SHARE = 0.01
FEWEST_PEERS, MOST_PEERS = 3, 8
SHORTEST_PERIOD = 15 * MINUTE
# How many times the usual calls matter, and how many standard deviations are not chance.
DAY_FACTOR, DAY_DEVIATIONS = 1.5, 4.0
SPIKE_FACTOR, SPIKE_DEVIATIONS = 2.5, 6.0
OUTAGE_FACTOR, OUTAGE_DEVIATIONS = 10.0, 7.0


def missing_days(table: CallTable) -> list[date]:
    """Dates without data, on weekdays that have calls in at least half of the weeks with any."""
    totals = table.calls.dropna().resample("D").sum(min_count=1)
    days = pd.DatetimeIndex(totals.index)
    calls = totals.fillna(0)
    exported = calls[calls.groupby(days.to_period("W")).transform("sum") > 0]
    weekdays = pd.DatetimeIndex(exported.index).day_of_week
    usual = exported.groupby(weekdays).quantile(0.5, interpolation="higher")
    is_open = days.day_of_week.isin(usual.index[usual > CLOSED_SHARE * usual.max()])
    # A log cannot tell a day without calls from one that was lost.
    absent = calls == 0 if table.is_log else totals.isna()
    return list(days[is_open & absent.to_numpy()].date)


@dataclass(frozen=True, eq=False)
class _DayWithPeers:
    """A day's calls by period, and those of its peers. Both are NaN where its own are unknown."""

    day: date
    calls: Floats
    peers: Floats

    @property
    def total(self) -> float:
        return float(np.nansum(self.calls))

    @property
    def usual_total(self) -> float:
        return float(np.median(np.nansum(self.peers, axis=1)))

    @property
    def usual(self) -> Floats:
        return np.asarray(np.median(self.peers, axis=0))

    @property
    def noise(self) -> float:
        """The Poisson deviation of a root from the median of its peers' roots."""
        return float(0.5 * np.sqrt(1 + np.pi / 2 / len(self.peers)))


def suspicious_days(table: CallTable, zone: ZoneInfo | None = None) -> list[SuspiciousDay]:
    """At most one finding a day. A weekday that is seen fewer than four times is not judged."""
    # The hour that the clocks skip in spring is no outage.
    times = pd.DatetimeIndex(table.calls.index)
    local = times.tz_localize(zone, ambiguous=np.ones(len(times), bool), nonexistent="NaT")
    table = replace(table, calls=table.calls.mask(np.asarray(local.isna())))
    lengths = range(table.interval, DAY + 1, table.interval)
    interval = next(n for n in lengths if n >= SHORTEST_PERIOD and DAY % n == 0)
    days = _with_peers(table, interval)
    if not days:
        return []
    day_spread = _spread(np.array([(day.total, day.usual_total) for day in days]).T)
    period_spread = _spread(np.hstack([(day.calls, day.usual) for day in days]))
    found = (
        _outage(day, interval)
        or _whole_day(day, day_spread)
        or _spike(day, interval, period_spread)
        for day in days
    )
    return [one for one in found if one]


def _with_peers(table: CallTable, interval: int) -> list[_DayWithPeers]:
    periods = by_period(table, interval, 0)
    calls = periods.calls
    has_data = np.nansum(calls, axis=1) > 0 if table.is_log else np.isfinite(calls).any(axis=1)
    rows, days = np.flatnonzero(has_data), []
    for row in rows.tolist():
        same = rows[(rows % DAYS == row % DAYS) & (rows != row)]
        peers = calls[same[np.argsort(abs(same - row), kind="stable")[:MOST_PEERS]]]
        known = np.isfinite(calls[row]) & (np.isfinite(peers).sum(axis=0) >= FEWEST_PEERS)
        if known.any():
            mean = np.nansum(peers, axis=0) / np.maximum(np.isfinite(peers).sum(axis=0), 1)
            own, *others = np.where(known, [calls[row], *np.where(peers >= 0, peers, mean)], np.nan)
            days.append(
                _DayWithPeers(periods.first_day + timedelta(days=row), own, np.array(others))
            )
    return days


def _spread(pairs: Floats) -> float:
    """How far this centre's counts stray from the usual ones beyond chance, as a share."""
    calls, usual = pairs[:, pairs[1] >= 1]
    if not len(usual):
        return 0.0
    variance = (MEDIAN_TO_DEVIATION * np.median(abs(np.sqrt(calls) - np.sqrt(usual)))) ** 2
    return float(np.sqrt(max(4 * variance - 1, 0) / np.median(usual)))


def _deviations(
    calls: Floats | float, usual: Floats | float, noise: float, spread: float
) -> Floats:
    """With Anscombe's 3/8, which keeps the noise of small counts even."""
    difference = np.sqrt(calls + 3 / 8) - np.sqrt(usual + 3 / 8)
    return np.asarray(difference / np.sqrt(noise**2 + spread**2 * usual / 4))


def _whole_day(day: _DayWithPeers, spread: float) -> SuspiciousDay | None:
    calls, usual = day.total, day.usual_total
    matters = max(calls, usual) >= DAY_FACTOR * min(calls, usual)
    # However much days vary, one with next to no calls stands out.
    spread = 0 if calls * OUTAGE_FACTOR <= usual else spread
    if not matters or abs(_deviations(calls, usual, day.noise, spread)) < DAY_DEVIATIONS:
        return None
    kind: Kind = "busy" if calls > usual else "quiet"
    return SuspiciousDay(str(day.day), kind, round(calls, 1), round(usual, 1))


def _outage(day: _DayWithPeers, interval: int) -> SuspiciousDay | None:
    """The largest stretch with next to no calls, in a day that goes on outside it."""
    usual, lost = day.usual, []
    for start, end in runs(day.calls * OUTAGE_FACTOR <= usual, 1):
        calls, sums = day.calls[start:end].sum(), day.peers[:, start:end].sum(axis=1)
        rest, usual_rest = day.total - calls, day.usual_total - np.median(sums)
        # The lower quartile passes over hours that move with the seasons.
        low = np.quantile(sums, 0.25)
        if rest * DAY_FACTOR > usual_rest > 0 and -_deviations(calls, low, day.noise, 0) >= (
            OUTAGE_DEVIATIONS
        ):
            lost.append((low, start, end))
    if not lost:
        return None
    _, start, end = max(lost)
    lively = start + np.flatnonzero(usual[start:end] >= CLOSED_SHARE * usual[start:end].max())
    return _finding(day, "outage", slice(lively[0], lively[-1] + 1), interval)


def _spike(day: _DayWithPeers, interval: int, spread: float) -> SuspiciousDay | None:
    """The largest stretch far above the usual. The upper quartile passes over regular peaks."""
    high = np.quantile(day.peers, 0.75, axis=0)
    spikes = []
    for start, end in runs(day.calls > SPIKE_FACTOR * high, 1):
        calls = day.calls[start:end].sum()
        usual = np.quantile(day.peers[:, start:end].sum(axis=1), 0.75)
        if _deviations(calls, usual, day.noise, spread) >= SPIKE_DEVIATIONS:
            spikes.append((calls - usual, start, end))
    return _finding(day, "spike", slice(*max(spikes)[1:]), interval) if spikes else None


def _finding(day: _DayWithPeers, kind: Kind, periods: slice, interval: int) -> SuspiciousDay:
    calls, usual = day.calls[periods].sum(), np.median(day.peers[:, periods].sum(axis=1))
    start, end = (format_clock(edge * interval) for edge in (periods.start, periods.stop))
    figures = round(float(calls), 1), round(float(usual), 1)
    return SuspiciousDay(str(day.day), kind, *figures, start, end.replace("00:00", "24:00"))
