"""Busyness fitted to the errors of past forecasts."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from requirements_models.demand.busyness import Busyness
from requirements_models.forecasting.weeks import FEWEST_DAYS, Forecasts
from requirements_models.terms import Floats

DRIFT_TIMES = 3600.0 * np.array([0.5, 1, 1.5, 2, 3, 4, 6])
# The drift's cv goes as the period's calls to one of these powers, up to a limit.
DRIFT_POWERS = (0.0, -0.25, -0.5)
WIDEST_DRIFT = 3.0
# One freak day counts as an error of this many standard deviations.
WORST_DAY = 3.5
MOST_DAY_CV = 0.75
MOST_CORRELATION = 0.9


@dataclass(frozen=True)
class ErrorModel:
    """Variances, for a day of the typical `doubt` and a period of the typical `calls`.

    `drift_in_total` is what the drift adds to the variance of a day's total.
    """

    doubt: float
    calls: float
    day: float
    day_correlation: float
    lasting: float
    fleeting: float
    drift_time: float
    drift_power: float
    drift_in_total: float

    def busyness(self, forecasts: Forecasts) -> Busyness:
        """The past errors set its size. The forecasts' doubts only share it among the days."""
        total = (self.day + self.drift_in_total) * (forecasts.doubt / self.doubt) ** 2
        day = np.maximum(total - self.drift_in_total, self.day / 2)
        drift = self.lasting + self.fleeting
        widths = _widths(np.nan_to_num(forecasts.calls) / self.calls, self.drift_power)
        return Busyness(
            day_cv=np.minimum(np.sqrt(day), max(MOST_DAY_CV, np.sqrt(self.day))),
            drift_cv=np.sqrt(drift / (1 + self.day)) * widths,
            drift_persistence=self.lasting / drift if drift else 0.0,
            drift_time=self.drift_time,
            day_correlation=self.day_correlation,
        )


def record_weights(calls: Floats) -> Floats:
    """A past forecast counts in proportion to the days that it could learn from."""
    known = np.isfinite(calls).any(axis=1).cumsum()
    return np.asarray(known / max(known[-1], 1))


def fit_errors(calls: Floats, past: Forecasts, interval: float) -> ErrorModel | None:
    """From consecutive days (rows) of periods. None if too few of them were forecast.

    Errors are taken about zero, so a forecast's bias counts as uncertainty.
    """
    known = np.isfinite(calls) & (past.calls > 0)
    scored = known.any(axis=1)
    if scored.sum() < FEWEST_DAYS:
        return None
    doubt = float(np.median(past.doubt[scored]))
    seen, expected = np.where(known, calls, 0.0), np.where(known, past.calls, 0.0)
    scales = np.ones(len(calls))
    scales[scored] = _to_typical(seen[scored], expected[scored], past.doubt[scored], doubt)
    # Scaling a forecast up must not add to its day's weight.
    weights = record_weights(calls) * scored / np.maximum(scales, 1) ** 2
    errors = _Errors(seen, expected * scales[:, None], weights, doubt, interval)
    return min(map(errors.fit, DRIFT_POWERS), key=errors.misfit)


def _to_typical(calls: Floats, forecast: Floats, doubt: Floats, typical: float) -> Floats:
    """Factors on the days' forecasts, so that each errs as it would with the `typical` doubt."""
    actual, total = calls.sum(axis=1), forecast.sum(axis=1)
    scores = (actual / total - 1) / np.sqrt(doubt**2 + 1 / total)
    for _ in range(5):
        limit = WORST_DAY * np.sqrt(np.mean(scores**2))
        scores = scores.clip(-limit, limit)
    ratio = np.maximum(1 + scores * np.sqrt(typical**2 + 1 / total), 0.05)
    return np.asarray(np.where(actual > 0, actual / total / ratio, 1))


@dataclass(frozen=True, eq=False)
class _Errors:
    """`calls` and `forecast` are zero where either is unknown, and `weights` are by day."""

    calls: Floats
    forecast: Floats
    weights: Floats
    doubt: float
    interval: float

    def fit(self, power: float) -> ErrorModel:
        """By moments. For periods s and t of a day, with the forecast f and the drift's width w,

            E[(N_s - f_s)(N_t - f_t)] = f_s f_t (day + w_s w_t lasting e^(-|s - t| / drift_time)),

        plus the fleeting drift and the Poisson variance E[N_t] when s = t. The day's part is at
        least what neighbouring days share, and the whole has the variance of the days' totals.
        """
        total, shared = self._of_totals()
        least_day = min(shared / MOST_CORRELATION, total)
        typical = float((self.forecast**2).sum() / self.forecast.sum())
        sizes, products = self._by_lag(self.forecast), self._by_lag(self.calls - self.forecast)
        widths = self._by_lag(self.forecast * _widths(self.forecast / typical, power))
        products[0] -= self.weights @ self.calls.sum(axis=1)
        lags = np.flatnonzero(sizes)
        root = np.sqrt(sizes[lags])

        def fit_drift(time: float) -> tuple[float, float, Floats, float]:
            drift = widths[lags] * [np.exp(-lags * self.interval / time), lags == 0]
            terms = np.vstack([sizes[lags], drift]) / root
            found, misfit = optimize.nnls(terms.T, (products - least_day * sizes)[lags] / root)
            return misfit, time, found[1:], found[1:] @ drift.sum(axis=1) / sizes.sum()

        _, time, (lasting, fleeting), in_total = min(
            map(fit_drift, DRIFT_TIMES), key=lambda x: x[0]
        )
        days = self.weights.sum() ** 2 / (self.weights @ self.weights)
        total *= _allowance_for_few(days, min(shared / total, MOST_CORRELATION) if total else 0)
        day = max(total - in_total, least_day)
        correlation = min(shared / day, MOST_CORRELATION) if day else 0.0
        figures = typical, day, correlation, lasting, fleeting, time, power, in_total
        return ErrorModel(self.doubt, *map(float, figures))

    def misfit(self, model: ErrorModel) -> float:
        """Minus twice the log likelihood, with a Student's t for each day so that none decides."""
        days, periods = self.weights > 0, self.forecast.any(axis=0)
        forecast = self.forecast[days]
        busyness = model.busyness(Forecasts(forecast, np.full(len(forecast), self.doubt)))
        misfits = []
        for day, (calls, expected) in enumerate(zip(self.calls[days], forecast, strict=True)):
            covariance = busyness.covariance(day, self.interval) * np.outer(expected, expected)
            covariance = (covariance + np.diag(expected + 1))[np.ix_(periods, periods)]
            error = (calls - expected)[periods]
            distance = error @ np.linalg.solve(covariance, error)
            tails = (8 + np.count_nonzero(expected)) * np.log1p(distance / 6)
            misfits.append(np.linalg.slogdet(covariance)[1] + tails)
        return float(self.weights[days] @ misfits)

    def _of_totals(self) -> tuple[float, float]:
        """The variance of a day's busyness as a whole, and its covariance with the next day's."""
        root, calls = np.sqrt(self.weights), self.calls.sum(axis=1)
        totals = root * self.forecast.sum(axis=1)
        misses = root * calls - totals
        variance = (misses @ misses - self.weights @ calls) / (totals @ totals)
        shared = misses[1:] @ misses[:-1] / max(totals[1:] @ totals[:-1], 1e-9)
        return max(float(variance), 0.0), max(float(shared), 0.0)

    def _by_lag(self, values: Floats) -> Floats:
        """The weighted sum of the products of a day's values, by how many periods part them."""
        periods = np.arange(values.shape[1])
        lags = np.abs(periods[:, None] - periods)
        products = (values.T * self.weights) @ values
        return np.asarray(np.bincount(lags.ravel(), products.ravel()), float)


def _widths(size: Floats, power: float) -> Floats:
    return np.asarray(np.minimum(np.maximum(size, 1e-9) ** power, WIDEST_DRIFT))


def _allowance_for_few(days: float, correlation: float) -> float:
    """A variance estimated with n degrees of freedom predicts like Student's t: n / (n - 2)."""
    freedom = max(days * (1 - correlation**2) / (1 + correlation**2), 5)
    return freedom / (freedom - 2)
