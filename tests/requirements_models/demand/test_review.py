"""Outlooks at the review, against the gamma-Poisson posterior and against simulation."""

import numpy as np
import pytest
from scipy import stats

from requirements_models.demand.busyness import Busyness
from requirements_models.demand.review import outlooks, update

HOUR = 3600


def without_drift(expected, cv, count):
    """Outlooks for a day of three periods, reviewed after the second."""
    return outlooks(expected * np.array([0.4, 0.6, 0]), np.full((3, 3), cv**2), count)


@pytest.mark.parametrize(("expected", "cv"), [(0.5, 0.3), (12, 0.2), (800, 0.07), (60, 0.7)])
def test_without_drift_each_range_has_its_gamma_poisson_posterior(expected, cv):
    found, shape = without_drift(expected, cv, 7), cv**-2
    for index, calls in enumerate(np.split(np.arange(4000), found.calls_from[1:])):
        chance = stats.nbinom.pmf(calls, shape, shape / (shape + expected))
        posterior = stats.gamma(shape + calls, scale=1 / (shape + expected))
        mean = np.average(posterior.mean(), weights=chance)
        variance = np.average(posterior.var() + (posterior.mean() - mean) ** 2, weights=chance)
        assert found.probability[index] == pytest.approx(chance.sum(), abs=1e-5)
        assert found.busyness[index] == pytest.approx(mean, rel=1e-3)
        assert found.busyness_cv[index] == pytest.approx(variance**0.5 / mean, rel=2e-3)


@pytest.mark.parametrize("volume", [15, 300])
def test_with_drift_the_outlooks_agree_with_simulated_days(volume):
    busyness = Busyness.even((1, 8), 0.08, 0.1, drift_persistence=0.8, drift_time=2 * HOUR)
    rng = np.random.default_rng(1)
    expected_seen = volume * np.array([0.6, 1, 0.5, 0, 0, 0, 0, 0])
    found = outlooks(expected_seen, busyness.covariance(0, HOUR), 7)
    factors = busyness.sample(140_000, HOUR, rng)[:, 0]
    which = found.which(rng.poisson(factors @ expected_seen))
    assert found.probability == pytest.approx(np.bincount(which) / len(which), abs=0.004)
    for index in range(7):
        later = factors[which == index, 2:]
        spread = (found.busyness * found.busyness_cv)[index, 2:]
        assert found.busyness[index, 2:] == pytest.approx(later.mean(axis=0), abs=0.007)
        assert spread == pytest.approx(later.std(axis=0), rel=0.06)


def test_the_outlooks_together_keep_the_mean_and_variance_of_the_day():
    covariance = Busyness.even((1, 6), 0.1, 0.15, drift_persistence=0.7).covariance(0, HOUR)
    found = outlooks(np.array([80.0, 120, 0, 0, 0, 0]), covariance, 9)
    second_moment = found.busyness**2 * (1 + found.busyness_cv**2)
    assert found.probability @ found.busyness == pytest.approx(1)
    assert found.probability @ second_moment == pytest.approx(1.01 * 1.0225)


@pytest.mark.parametrize("count", [1, 7, 10])
def test_many_calls_give_ranges_that_are_equally_likely_under_a_wider_law(count):
    cuts = stats.norm.ppf(np.linspace(0, 1, count + 1), scale=3**0.5)
    assert without_drift(5000, 0.1, count).probability == pytest.approx(
        np.diff(stats.norm.cdf(cuts)), abs=0.001
    )


def test_few_calls_give_fewer_ranges():
    # No call comes with a chance of (25 / 25.05)^25.
    found = without_drift(0.05, 0.2, 7)
    assert found.calls_from.tolist() == [0, 1]
    assert found.probability == pytest.approx([0.95128, 0.04872], abs=1e-5)


def test_every_count_of_calls_falls_in_a_range():
    found = without_drift(5000, 0.02, 3)
    _, second, third = found.calls_from
    seen = np.array([0, second - 1, second, third - 1, third, 10**9])
    assert found.which(seen).tolist() == [0, 0, 1, 1, 2, 2]


@pytest.mark.parametrize(("expected", "cv"), [(0, 0.2), (500, 0)])
def test_with_nothing_to_learn_there_is_one_outlook(expected, cv):
    found = without_drift(expected, cv, 7)
    assert (found.calls_from.tolist(), found.probability.tolist()) == ([0], [1])
    assert found.busyness.tolist() == [[1, 1, 1]]
    assert found.busyness_cv == pytest.approx(np.full((1, 3), cv))


@pytest.mark.parametrize(
    ("expected", "cv", "calls"), [(0.5, 0.3, 0), (0.5, 1, 4), (800, 0.07, 8000), (800, 0.07, 0)]
)
def test_without_drift_an_update_is_the_gamma_poisson_posterior(expected, cv, calls):
    found = update(expected * np.array([0.4, 0.6, 0]), np.full((3, 3), cv**2), calls)
    posterior = stats.gamma(cv**-2 + calls, scale=1 / (cv**-2 + expected))
    drawn = found.sample(2000, np.ones(3), np.random.default_rng(1))[:, 2]
    assert found.mean == pytest.approx(posterior.mean())
    assert stats.kstest(drawn, posterior.cdf).statistic < 0.02


@pytest.mark.parametrize(
    ("volume", "day_cv", "drift_cv", "factor"),
    [(300, 0.08, 0.1, 1.2), (300, 0.08, 0.1, 0.8), (15, 0.2, 0.2, 1.5), (1, 0.3, 0.3, 0)],
)
def test_an_update_agrees_with_the_simulated_days_that_had_those_calls(
    volume, day_cv, drift_cv, factor
):
    busyness = Busyness.even((1, 8), day_cv, drift_cv, drift_persistence=0.8, drift_time=2 * HOUR)
    rng = np.random.default_rng(2)
    seen, rest = volume * np.array([0.6, 1, 0.4, 0, 0, 0, 0, 0]), np.arange(8) >= 3
    calls = round(factor * seen.sum())
    factors = busyness.sample(400_000, HOUR, rng)[:, 0]
    kept = factors[abs(rng.poisson(factors @ seen) - calls) <= calls // 150]
    found = update(seen, busyness.covariance(0, HOUR), calls)
    drawn = found.sample(5000, rest, rng)
    assert found.mean == pytest.approx(kept.mean(axis=0), rel=0.025)
    assert drawn.std(axis=0) == pytest.approx(kept.std(axis=0), rel=0.08)
    tails = [0.1, 0.5, 0.9]
    assert np.quantile(drawn @ rest, tails) == pytest.approx(
        np.quantile(kept @ rest, tails), rel=0.025
    )


def test_an_update_agrees_with_the_outlooks_and_stays_sensible_beyond_them():
    covariance = Busyness.even((1, 8), 0.07, 0.06).covariance(0, HOUR)
    seen = np.array([2000.0, 3000, 3000, 0, 0, 0, 0, 0])
    ranges = outlooks(seen, covariance, 8)
    for row in range(1, 7):
        middle = ranges.calls_from[row : row + 2].mean()
        assert update(seen, covariance, middle).mean == pytest.approx(ranges.busyness[row], 0.01)
    for factor in 0, 0.1, 5:
        later = update(seen, covariance, factor * 8000).mean[3:]
        assert np.all((min(factor, 1) < later) & (later < max(factor, 1)))


@pytest.mark.parametrize(("expected", "cv", "calls"), [(0, 0.2, 0), (0, 0.2, 3), (50, 0, 90)])
def test_nothing_is_learnt_without_a_forecast_so_far_or_without_doubt(expected, cv, calls):
    found = update(np.array([expected, 0.0]), np.full((2, 2), cv**2), calls)
    drawn = found.sample(2000, np.ones(2), np.random.default_rng(1))
    assert found.mean == pytest.approx(1)
    assert drawn.std(axis=0) == pytest.approx(cv, abs=0.01)
