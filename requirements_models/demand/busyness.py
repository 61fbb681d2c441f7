"""How far the true arrival rates stray from their forecast."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from requirements_models.terms import Floats


@dataclass(frozen=True, eq=False)
class Busyness:
    """The rate is the forecast x a factor for the day x a factor that drifts within the day.

    Both are gamma with mean 1. `day_cv` has one figure for each day, and `drift_cv` one for each
    day and period. Day factors h days apart correlate at `day_correlation`^h. Drifts h seconds
    apart correlate at `drift_persistence` x exp(-h / `drift_time`): the rest of the drift is new
    in each period.
    """

    day_cv: Floats
    drift_cv: Floats
    drift_persistence: float = 1.0
    drift_time: float = 10_800.0
    day_correlation: float = 0.0

    @classmethod
    def even(
        cls, shape: tuple[int, ...], day_cv: float, drift_cv: float = 0, **rest: float
    ) -> Self:
        """The same on each of `shape`'s days and periods."""
        return cls(np.full(shape[0], float(day_cv)), np.full(shape, float(drift_cv)), **rest)

    @property
    def cv(self) -> Floats:
        """Of the combined factor, by day and period."""
        return np.asarray(np.sqrt((1 + self.day_cv[:, None] ** 2) * (1 + self.drift_cv**2) - 1))

    def covariance(self, day: int, interval: float) -> Floats:
        """Between the combined factors of a day's periods."""
        cv = self.drift_cv[day]
        drift = np.outer(cv, cv) * self._drift_correlation(len(cv), interval)
        return np.asarray((1 + self.day_cv[day] ** 2) * (1 + drift) - 1)

    def total_cv(self, calls: Floats, interval: float) -> Floats:
        """Of each day's total rate, where the forecast is `calls`."""
        shares = calls / np.maximum(calls.sum(axis=1, keepdims=True), 1e-9)
        return np.sqrt(
            [one @ self.covariance(day, interval) @ one for day, one in enumerate(shares)]
        )

    def sample(self, weeks: int, interval: float, rng: np.random.Generator) -> Floats:
        """Combined factors by week, day and period, with each day's factor stratified over weeks.

        The gamma factors are joined by a normal copula.
        """
        days, periods = self.drift_cv.shape
        between_days = self.day_correlation ** _lags(days)
        ranks = _normals(between_days, (weeks,), rng).argsort(axis=0).argsort(axis=0)
        day = _gamma(special.ndtri((ranks + rng.random(ranks.shape)) / weeks), self.day_cv)
        drift = _normals(self._drift_correlation(periods, interval), (weeks, days), rng)
        return np.asarray(day[..., None] * _gamma(drift, self.drift_cv))

    def _drift_correlation(self, periods: int, interval: float) -> Floats:
        lags = _lags(periods)
        lasting = self.drift_persistence * np.exp(-lags * interval / self.drift_time)
        return np.where(lags == 0, 1.0, lasting)


def _lags(size: int) -> Floats:
    steps = np.arange(size, dtype=float)
    return np.abs(steps[:, None] - steps)


def _normals(correlation: Floats, size: tuple[int, ...], rng: np.random.Generator) -> Floats:
    return rng.multivariate_normal(np.zeros(len(correlation)), correlation, size, method="cholesky")


def _gamma(scores: Floats, cvs: Floats) -> Floats:
    """The gamma quantiles at these normal scores, through tables: the inverse is slow."""
    factors, table = np.ones_like(scores), np.linspace(-6, 6, 241)
    for cv in np.unique(cvs[cvs > 1e-6]):
        quantiles = special.gammaincinv(cv**-2, special.ndtr(table)) * cv**2
        factors[:, cvs == cv] = np.interp(scores[:, cvs == cv], table, quantiles)
    return factors
