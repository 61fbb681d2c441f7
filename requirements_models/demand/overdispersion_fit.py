"""The exponent and spread of the rate's uncertainty, fitted to history."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from requirements_models.forecasting.weekday_samples import weekday_samples
from requirements_models.steady.overdispersion import Overdispersion
from requirements_models.terms import Floats

FEWEST_PERIODS = 5
# With fewer calls than this a period, the log of the standard deviation is mostly chance.
FEWEST_CALLS = 1.0
# The test of the mixture has classes that expect this many days each, and needs four classes.
DAYS_PER_CLASS = 5
MOST_CLASSES = 10
FALSE_DISCOVERY_RATE = 0.05
MOST_REJECTED = 0.1


@dataclass(frozen=True)
class OverdispersionFit:
    """The model, and the regression over `periods` pairs of weekday and time that it came from.

    Of those periods, `tested` had the days for a test of the gamma-Poisson mixture, about 20 or
    more, and `rejected` failed it.
    """

    overdispersion: Overdispersion
    slope: float
    r_squared: float
    periods: int
    tested: int
    rejected: int

    @property
    def gamma_is_reasonable(self) -> bool | None:
        """Whether at most a tenth of the tests failed; None if there were none."""
        return self.rejected <= MOST_REJECTED * self.tested if self.tested else None


def fit_overdispersion(history: Floats, interval: float) -> OverdispersionFit | None:
    """Learn from past calls how the uncertainty of the rate grows with the rate.

    After Maman (2009), c is the slope in ln(sd) = c ln(mean) + a constant, over each weekday and
    time. The exponent is that slope, at most 1; it is 1/2 where the slope is not two standard
    errors above that, or where the counts vary no more than Poisson's.

    The constant would count Poisson noise as spread: pure Poisson calls would get a spread of 1.
    The queueing formulas add that noise themselves, so here it is taken out, by
    variance = mean + spread^2 mean^(2c), summed over the periods.

    Trend and season count as uncertainty, so the spread is more than the error of a forecast that
    follows them.

    Args:
        history: Counts of calls, with a row for each of consecutive days and a column for each
            period of the day. NaN marks a count that is not known.
        interval: The length of a period, in seconds.

    Returns:
        The model as `overdispersion`, with the regression's `slope` and `r_squared` over `periods`
        pairs of weekday and time. Of those, `tested` were tested against a gamma-Poisson law and
        `rejected` failed. None unless five periods of differing volume have four weeks each.
    """
    samples = [
        calls
        for calls in weekday_samples(history).values()
        if calls.mean() >= FEWEST_CALLS and np.ptp(calls) > 0
    ]
    mean = np.array([calls.mean() for calls in samples])
    variance = np.array([calls.var(ddof=1) for calls in samples])
    # Sums of fractions can differ in their last digits alone.
    if len(np.unique(mean.round(6))) < FEWEST_PERIODS:
        return None
    slope, error, r_squared = _regression(np.log(mean), np.log(variance) / 2)
    excess = max((variance - mean).sum(), 0)
    exponent = min(slope, 1.0) if slope - 2 * error > 0.5 and excess else 0.5
    spread = float(np.sqrt(excess / (mean ** (2 * exponent)).sum()))
    p_values = np.array([p for calls in samples if (p := _mixture_p_value(calls)) is not None])
    return OverdispersionFit(
        Overdispersion(exponent, spread, interval),
        slope,
        r_squared,
        len(samples),
        len(p_values),
        _discoveries(p_values),
    )


def _regression(x: Floats, y: Floats) -> tuple[float, float, float]:
    """The least-squares slope, its standard error, and R squared."""
    x, y = x - x.mean(), y - y.mean()
    slope = x @ y / (x @ x)
    unexplained = ((y - slope * x) ** 2).sum()
    error = np.sqrt(unexplained / (len(x) - 2) / (x @ x))
    return float(slope), float(error), float(1 - unexplained / (y @ y)) if y.any() else 0.0


def _mixture_p_value(calls: Floats) -> float | None:
    """Pearson's test against the negative binomial with the same mean and variance.

    That is the law of Poisson calls at a gamma rate (Jongbloed and Koole, 2001). The classes are
    about equally likely, and two degrees of freedom go to the fitted moments.
    """
    classes = min(len(calls) // DAYS_PER_CLASS, MOST_CLASSES)
    mean = calls.mean()
    variance = max(calls.var(ddof=1), mean * (1 + 1e-6))

    def at_most(counts: Floats) -> Floats:
        return np.asarray(special.betainc(mean**2 / (variance - mean), counts + 1, mean / variance))

    shares = np.arange(1, classes) / classes
    tops = np.unique(_quantiles(at_most, shares, mean + 5 * np.sqrt(variance)))
    if len(tops) < 3:
        return None
    expected = len(calls) * np.diff(at_most(tops), prepend=0, append=1)
    seen = np.bincount(np.searchsorted(tops, np.rint(calls)), minlength=len(expected))
    return float(special.chdtrc(len(expected) - 3, ((seen - expected) ** 2 / expected).sum()))


def _quantiles(at_most: Callable[[Floats], Floats], shares: Floats, limit: float) -> Floats:
    """The least whole numbers, up to `limit`, at which `at_most` reaches the shares."""
    short: Floats = np.full(len(shares), -1.0)
    for power in range(int(limit).bit_length(), -1, -1):
        short += 2**power * (at_most(short + 2**power) < shares)
    return short + 1


def _discoveries(p_values: Floats) -> int:
    """How many hypotheses the rule of Benjamini and Hochberg (1995) rejects."""
    ranks = np.arange(1, len(p_values) + 1)
    small = np.sort(p_values) * len(p_values) <= FALSE_DISCOVERY_RATE * ranks
    return int(ranks[small].max(initial=0))
