"""The moments and correlations of sampled busyness."""

import math

import numpy as np
import pytest
from scipy import stats

from requirements_models.demand.busyness import Busyness

HOUR = 3600
MIXED = {"day_cv": 0.2, "drift_cv": 0.1, "drift_persistence": 0.5, "drift_time": 2 * HOUR}


def sample(weeks=20_000, days=1, periods=1, seed=1, **terms):
    busyness = Busyness.even((days, periods), **{"day_cv": 0, **terms})
    return busyness.sample(weeks, HOUR, np.random.default_rng(seed))


def test_the_covariance_multiplies_the_day_and_the_drift():
    same, next_hour, two_hours = (
        1.04 * (1 + 0.01 * correlation) - 1
        for correlation in (1, 0.5 * math.exp(-0.5), 0.5 * math.exp(-1))
    )
    expected = [
        [same, next_hour, two_hours],
        [next_hour, same, next_hour],
        [two_hours, next_hour, same],
    ]
    assert Busyness.even((1, 3), **MIXED).covariance(0, HOUR) == pytest.approx(np.array(expected))


def test_samples_have_mean_one_and_the_stated_covariance():
    drift = np.array([[0.2] * 4, [0.3, 0.1, 0.1, 0.2]])
    busyness = Busyness(np.array([0.1, 0.2]), drift, drift_persistence=0.7, drift_time=2 * HOUR)
    factors = busyness.sample(50_000, HOUR, np.random.default_rng(1))
    assert factors.mean(axis=0) == pytest.approx(1, abs=0.005)
    calls = np.array([[10.0, 40, 30, 20]] * 2)
    totals = (factors * calls).sum(axis=2) / 100
    assert totals.std(axis=0) == pytest.approx(busyness.total_cv(calls, HOUR), rel=0.015)
    for day in range(2):
        assert np.cov(factors[:, day].T) == pytest.approx(busyness.covariance(day, HOUR), abs=0.002)


@pytest.mark.parametrize("cv", [0.02, 0.2, 1])
@pytest.mark.parametrize("factor", ["day", "drift"])
def test_each_factor_is_gamma(factor, cv):
    factors = sample(**{f"{factor}_cv": cv}).ravel()
    assert stats.kstest(factors, stats.gamma(cv**-2, scale=cv**2).cdf).statistic < 0.012


def test_without_drift_a_day_has_one_factor():
    factors = sample(day_cv=0.2, weeks=10, days=7, periods=5)
    assert factors.shape == (10, 7, 5)
    assert (factors == factors[..., :1]).all()


def test_without_uncertainty_the_forecast_is_exact():
    assert (sample(weeks=3, days=7, periods=4) == 1).all()


def test_the_correlation_of_days_fades_geometrically():
    factors = sample(day_cv=0.1, day_correlation=0.6, days=4)[..., 0]
    assert np.corrcoef(factors.T)[0] == pytest.approx([1, 0.6, 0.36, 0.216], abs=0.02)


def test_the_drift_starts_afresh_each_day():
    factors = sample(drift_cv=0.2, days=2, periods=2).reshape(-1, 4)
    expected = [math.exp(-1 / 3), 1, 0, 0]
    assert np.corrcoef(factors.T)[1] == pytest.approx(expected, abs=0.02)


def test_each_day_has_one_week_in_each_equally_likely_range():
    factors = sample(day_cv=0.2, day_correlation=0.6, weeks=20, days=7)[..., 0]
    ranges = (stats.gamma(25, scale=0.04).cdf(factors) * 20).astype(int)
    assert np.sort(ranges, axis=0).T.tolist() == [list(range(20))] * 7


def test_the_seed_decides_the_sample():
    first, again, other = (sample(5, 7, 3, seed, **MIXED).tolist() for seed in (1, 1, 2))
    assert first == again != other
