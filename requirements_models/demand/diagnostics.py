"""Whether arrivals vary as Poisson calls at a known rate would, and how they depart from that.

History is an array of consecutive days (rows) of periods, with NaN where nothing is known, and
forecasts have the same shape. Each function gives None where there is too little to go on.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from requirements_models.forecasting.weekday_samples import weekday_samples, without_closed_days
from requirements_models.terms import Counts, Floats

SIGNIFICANCE = 0.01
# Under this forecast an error is far from normal, and one stray call can outweigh a week.
SMALLEST_FORECAST = 5.0
FEWEST_ERRORS = 20
FEWEST_PAIRS = 10
BINS = 24
# Past the largest shape the rate varies by under 0.1%, and the likelihood is flat to rounding.
SMALLEST_SHAPE, LARGEST_SHAPE = 1e-3, 1e6


@dataclass(frozen=True, eq=False)
class ErrorTest:
    """Of `tested` pairs of weekday and time, `rejected` had errors too far to one side.

    `counts` are the errors between neighbouring `edges`; the outer two include all beyond.
    """

    mean: float
    sd: float
    tested: int
    rejected: int
    edges: Floats
    counts: Counts


@dataclass(frozen=True)
class ShapeFit:
    """A shape is infinite where calls vary no more than Poisson's. `mean` is of expected calls."""

    by_likelihood: float
    by_moments: float
    mean: float

    @property
    def cv(self) -> float:
        return 1 / math.sqrt(self.by_likelihood)


@dataclass(frozen=True)
class PoissonTest:
    """Of one period in the rows `row`, `row` + 7 and so on, of which `days` were known."""

    row: int
    period: int
    days: int
    statistic: float
    critical_value: float


@dataclass(frozen=True)
class Link:
    """Pearson's correlation of the forecast's relative errors, over some pairs of spans."""

    correlation: float
    pairs: int

    @property
    def is_significant(self) -> bool:
        """By Fisher's rule: unlinked pairs give artanh(r) a variance of 1 / (pairs - 3)."""
        limit = special.ndtri(1 - SIGNIFICANCE / 2) / math.sqrt(self.pairs - 3)
        return abs(self.correlation) > math.tanh(limit)


def standardized_errors(history: Floats, forecasts: Floats) -> ErrorTest | None:
    """Z = (N - λ) / sqrt(λ), for N calls and a forecast λ (Steckley, Henderson, Mehrotra, 2009).

    Poisson calls at the forecast rate give Z a mean of 0 and a variance of 1. Then the n errors of
    one weekday and time have a nearly standard normal S = sum(Z) / sqrt(n), tested on both sides.

    The authors keep forecasts from about 50 calls. That would leave nothing of a small centre, and
    the test holds its level from 5.
    """
    calls, expected = _matched(history, forecasts, SMALLEST_FORECAST)
    known = expected > 0
    if known.sum() < FEWEST_ERRORS:
        return None
    errors = (calls - expected)[known] / np.sqrt(expected[known])
    place_in_week = np.flatnonzero(known) % (7 * history.shape[1])
    weeks = np.bincount(place_in_week)
    sums = np.bincount(place_in_week, errors)[weeks > 0] / np.sqrt(weeks[weeks > 0])
    rejected = int((np.abs(sums) > special.ndtri(1 - SIGNIFICANCE / 2)).sum())
    return ErrorTest(
        float(errors.mean()), float(errors.std(ddof=1)), len(sums), rejected, *_histogram(errors)
    )


def shape_about_forecasts(history: Floats, forecasts: Floats) -> ShapeFit | None:
    """The gamma shape of the busyness that the forecasts missed."""
    calls, expected = _matched(history, forecasts, SMALLEST_FORECAST)
    return _shape(calls[expected > 0], expected[expected > 0])


def shape_about_means(history: Floats) -> ShapeFit | None:
    """The gamma shape of busyness about the mean of each weekday and time.

    A mean of n weeks absorbs 1/n of their variance, so a short history overstates the shape.
    """
    samples = weekday_samples(history).values()
    if not samples:
        return None
    means = [np.full(len(calls), calls.mean()) for calls in samples]
    return _shape(np.concatenate(list(samples)), np.concatenate(means))


def brown_zhao(history: Floats) -> tuple[PoissonTest, ...]:
    """Test each weekday and time for one Poisson rate in all n weeks (Brown and Zhao, 2002).

    With Y = sqrt(N + 3/8), T = 4 sum((Y - mean Y)^2) is then chi-squared with n - 1 degrees of
    freedom. Under about four calls a period, the test rejects less often than its level allows.
    """
    return tuple(
        PoissonTest(
            row,
            period,
            len(calls),
            float(4 * len(calls) * np.sqrt(calls + 3 / 8).var()),
            float(special.chdtri(len(calls) - 1, SIGNIFICANCE)),
        )
        for (row, period), calls in weekday_samples(history).items()
    )


def link_within_days(history: Floats, forecasts: Floats, split: int) -> Link | None:
    """Between the periods of a day before `split` and the rest of that day."""
    calls, expected = _matched(history, forecasts)
    early, late = (
        _relative_errors(calls[:, part], expected[:, part])
        for part in (slice(split), slice(split, None))
    )
    return _link(early, late)


def link_between_days(history: Floats, forecasts: Floats) -> Link | None:
    """Between each day and the next. Days on either side of a closed one are not a pair."""
    errors = _relative_errors(*_matched(history, forecasts))
    return _link(errors[:-1], errors[1:])


def _matched(history: Floats, forecasts: Floats, smallest: float = 0) -> tuple[Floats, Floats]:
    """Calls and forecasts, both zero where either is unknown or the forecast is too small."""
    calls = without_closed_days(history)
    known = np.isfinite(calls) & (forecasts >= smallest)
    return np.where(known, calls, 0.0), np.where(known, forecasts, 0.0)


def _histogram(errors: Floats) -> tuple[Floats, Counts]:
    """Bins about zero, half a unit wide, or a multiple of that to span 99% of the errors."""
    steps = np.arange(-BINS // 2, BINS // 2 + 1) / 2
    edges = steps * max(math.ceil(np.quantile(np.abs(errors), 0.99) / steps[-1]), 1)
    return edges, np.histogram(errors.clip(edges[0], edges[-1]), edges)[0]


def _shape(calls: Floats, expected: Floats) -> ShapeFit | None:
    """Fit N ~ Poisson(λ B), where B is gamma with mean 1 and shape a (Steckley et al., 2009).

    The likelihood is the product of a^a Γ(a + N) / (Γ(a) (a + λ)^(a + N)). By moments,
    a = mean(λ) / (s^2 - 1), where s^2 is the sample variance of (N - λ) / sqrt(λ). That variance
    is about the errors' own mean, so only the likelihood counts a forecast's bias as busyness.
    """
    if len(calls) < FEWEST_ERRORS or not calls.any():
        return None
    mean = float(expected.mean())
    excess = float(((calls - expected) / np.sqrt(expected)).var(ddof=1)) - 1
    return ShapeFit(
        _likeliest_shape(calls, expected), mean / excess if excess > 0 else math.inf, mean
    )


def _likeliest_shape(calls: Floats, expected: Floats) -> float:
    def slope(log_shape: float) -> float:
        shape = math.exp(log_shape)
        gain = special.digamma(shape + calls) - special.digamma(shape)
        loss = np.log1p(expected / shape) + (calls - expected) / (shape + expected)
        return float(shape * (gain - loss).sum())

    low, high = math.log(SMALLEST_SHAPE), math.log(LARGEST_SHAPE)
    if slope(high) >= 0:
        return math.inf
    if slope(low) <= 0:
        return SMALLEST_SHAPE
    return math.exp(optimize.brentq(slope, low, high, xtol=1e-6))


def _relative_errors(calls: Floats, expected: Floats) -> Floats:
    """Of each row's total; NaN where too few calls were expected."""
    totals = expected.sum(axis=1)
    return np.asarray(calls.sum(axis=1) / np.where(totals >= SMALLEST_FORECAST, totals, np.nan) - 1)


def _link(first: Floats, second: Floats) -> Link | None:
    pairs = np.array([first, second])[:, np.isfinite(first + second)]
    # Errors that differ only by rounding have no correlation to speak of.
    if pairs.shape[1] < FEWEST_PAIRS or np.ptp(pairs, axis=1).min() < 1e-9:
        return None
    return Link(float(np.corrcoef(pairs)[0, 1]), pairs.shape[1])
