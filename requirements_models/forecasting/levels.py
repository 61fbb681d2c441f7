"""Each day's total of calls, from the days before it and the calendar."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import get_args

import numpy as np

from requirements_models.forecasting import process
from requirements_models.forecasting.cleaning import MEDIAN_TO_DEVIATION
from requirements_models.forecasting.gaps import COMPARED_DAYS, in_gaps
from requirements_models.forecasting.special_days import Effect, SpecialDays, likenesses
from requirements_models.terms import Counts, Floats

# Two years show every date twice, and the work grows with the cube of the days.
MOST_DAYS = 750
DAYS_FOR_A_YEAR = 380
VALIDATED_DAYS = 400
LEAST_SPREAD = 0.02
# A weekday with this share of the busiest one's calls belongs to the working week.
WORKING_SHARE = 0.5
# A doubt about a holiday may be vast, and must not blow its mean up.
MOST_LOG_VARIANCE = 0.25
# A jump in the level is believed in full once it has lasted this many days.
PROVEN_DAYS = 12
# Even where no change shows, the level may have moved by about this share during a gap.
LEAST_STEP = 0.1
# The size of the days between two gaps is pulled to the usual one, as if by so many calls.
CREDIBLE_CALLS = 20


@dataclass(frozen=True, eq=False)
class Pattern:
    """The `covariance` of the days in `rows`, as learnt from history, and the `effects` in it."""

    rows: Counts
    covariance: Floats
    effects: tuple[Effect, ...]


class Levels:
    """Day totals N on the scale y = log((N + c) / (m + c)) (m + c) / m, for a weekday's mean m.

    That is the logarithm where calls are many, and a straight line where they are few. Poisson
    noise has the variance 1 / m throughout. `seen` is the share of each day that is known.
    The level may take a step in each of the `gaps`.
    """

    def __init__(
        self, totals: Floats, seen: Floats, calendar: SpecialDays, gaps: Sequence[range]
    ) -> None:
        rows = np.flatnonzero(seen > 0)
        places = (~in_gaps(len(seen), gaps)).cumsum()[rows]
        rows = rows[places > places[-1] - MOST_DAYS]
        weights = seen[rows] * np.where(calendar.is_holiday(rows), 1e-3, 1)
        calls, days = (np.bincount(rows % 7, one, 7) for one in (weights * totals[rows], weights))
        self._calendar, self._means = calendar, calls / np.maximum(days, 1e-12)
        self._rows = rows = rows[self._means[rows % 7] > 0]
        mean, cushion, gain = self._scale(rows)
        cuts = sorted({0, *rows.searchsorted([gap.stop for gap in gaps]).tolist(), len(rows)})
        self._stretches = [slice(*ends) for ends in pairwise(cuts)]
        self._seen = process.Observed(
            np.log((totals[rows] + cushion) / (mean + cushion)) / gain,
            1 / (mean * seen[rows] * self._sizes(totals[rows], mean)),
            rows % 7,
            calendar.is_holiday(rows),
        )

    def _scale(self, rows: Counts) -> tuple[Floats, Floats, Floats]:
        mean = np.maximum(self._means[rows % 7], 1e-9)
        cushion = 3 + 0.05 * mean
        return mean, cushion, mean / (mean + cushion)

    def _sizes(self, totals: Floats, mean: Floats) -> Floats:
        """How each day's stretch compares with the whole history, which sets its Poisson noise."""
        sizes = np.ones(len(totals))
        if len(self._stretches) > 1:
            for days in self._stretches:
                calls, usual = totals[days].sum(), mean[days].sum()
                sizes[days] = (calls + CREDIBLE_CALLS) / (usual + CREDIBLE_CALLS)
        return sizes

    def _steps(self, rows: Counts) -> Floats:
        """The covariance of the steps in the gaps. Each is allowed the size that it seems to have.

        So a new level is not blamed on a restless trend, and a level that has hardly been seen
        yet keeps its doubt.
        """
        values, covariance = self._seen.values, np.zeros((len(rows), len(rows)))
        for before, after in pairwise(self._stretches):
            old, new = values[before][-COMPARED_DAYS:], values[after][:COMPARED_DAYS]
            since = rows >= self._rows[after.start]
            variance = LEAST_STEP**2 + (np.median(new) - np.median(old)) ** 2
            covariance += variance * np.outer(since, since)
        return covariance

    def learn(self, later: Counts) -> Pattern:
        """The pattern of the known days, carried on to the `later` rows."""
        count, rows = len(self._rows), np.concatenate([self._rows, later])
        found = likenesses(self._calendar, rows, self._means >= WORKING_SHARE * self._means.max())
        if np.ptp(self._rows) < DAYS_FOR_A_YEAR:
            found = [one for one in found if one.effect != "time_of_year"]
        parts = np.array([one.correlation for one in found])
        # Each weekday's own mean is left to the data.
        weekdays = 1.0 + (rows[:, None] % 7 == rows % 7)
        fixed = weekdays[:count, :count] + self._steps(self._rows)
        past = parts[:, :count, :count].copy()
        usual = (self._spread() * np.array([one.usual for one in found])) ** 2
        variances = process.fit_variances(self._seen, fixed, past, usual)
        odd = process.surprises_in(self._seen, fixed + np.tensordot(variances, past, 1))
        fixed = fixed + odd.covariance(self._rows % 7) + np.diag(self._seen.noise)

        def miss(variances: Floats) -> float:
            return self._weekly_miss(fixed + np.tensordot(variances, past, 1))

        effects, least = [], miss(variances)
        for effect in get_args(Effect):
            without = variances * [one.effect != effect for one in found]
            if (without != variances).any() and (other := miss(without)) < least:
                variances, least = without, other
            elif past[without != variances].any():
                effects.append(effect)
        return Pattern(rows, weekdays + np.tensordot(variances, parts, 1), tuple(effects))

    def _spread(self) -> float:
        """How far an ordinary day strays from its weekday's mean, beyond chance."""
        values, noise = self._seen.values, np.median(self._seen.noise)
        errors = np.concatenate([values[one] - np.median(values[one]) for one in self._stretches])
        variance = (MEDIAN_TO_DEVIATION * np.median(np.abs(errors))) ** 2
        return float(np.sqrt(max(variance - noise, noise / 4, LEAST_SPREAD**2)))

    def _weekly_miss(self, covariance: Floats) -> float:
        """About how many calls were missed, forecasting each past week from those before it."""
        rows, end = self._rows, self._rows[-1] + 1
        starts = end + (rows - end) // 7 * 7
        errors = process.rolling_errors(self._seen.values, covariance, rows.searchsorted(starts))
        counted = (starts >= rows[0] + 14) & (rows >= end - VALIDATED_DAYS)
        return float((np.abs(errors).clip(0, 1) * self._means[rows % 7])[counted].sum())

    def forecast(self, pattern: Pattern, coming: Counts) -> tuple[Floats, Floats]:
        """The `coming` rows' totals, and the standard deviations of their logarithms."""
        # A weekday that had no calls when the pattern was learnt has no past days in it.
        kept = np.isin(self._rows, pattern.rows)
        rows, seen = self._rows[kept], self._seen
        seen = process.Observed(seen.values[kept], seen.noise[kept], rows % 7, seen.trusted[kept])
        at = pattern.rows.searchsorted(np.concatenate([rows, coming]))
        covariance = pattern.covariance[np.ix_(at, at)] + self._steps(pattern.rows[at])
        odd = process.surprises_in(seen, covariance[: len(rows), : len(rows)])
        covariance += odd.covariance(pattern.rows[at] % 7)
        middle, variance = process.predict(seen.values, seen.noise, covariance)
        jump, lasts = _unproven_jump(odd.last_jumps(seen.values), rows)
        middle, variance = middle - (1 - lasts) * jump, variance + lasts * (1 - lasts) * jump**2
        mean, cushion, gain = self._scale(coming)
        doubt = np.minimum(variance, MOST_LOG_VARIANCE) + 1 / mean
        totals = (mean + cushion) * np.exp(gain * middle + gain**2 * doubt / 2) - cushion
        return totals.clip(0) * (self._means[coming % 7] > 0), np.sqrt(variance)


def _unproven_jump(jumps: list[tuple[int, float]], rows: Counts) -> tuple[float, float]:
    """The latest jump, less what only undoes the one before, and the chance that it lasts."""
    if not jumps:
        return 0.0, 1.0
    (at, size), (_, before) = [*jumps, (0, 0.0)][:2]
    if size * before < 0:
        size = np.sign(size) * max(abs(size) - abs(before), 0)
    return size, min((rows[-1] + 1 - rows[at]) / PROVEN_DAYS, 1)
