import math

import numpy as np
import pytest
from scipy import stats

from requirements_models.demand.diagnostics import (
    Link,
    brown_zhao,
    link_between_days,
    link_within_days,
    shape_about_forecasts,
    shape_about_means,
    standardized_errors,
)


def rates(weeks, low=50, high=400, periods=24):
    return np.tile([1.5, 1, 1, 1, 1, 1, 1], weeks)[:, None] * np.linspace(low, high, periods)


def drawn(rate, shape=None):
    rng = np.random.default_rng(1)
    busyness = 1 if shape is None else rng.gamma(shape, 1 / shape, rate.shape)
    return rng.poisson(rate * busyness).astype(float)


def test_errors_by_hand():
    # Four weeks of Z = 2 on one weekday (S = 4), Z = -1 on another (S = -2), and 0 on the rest.
    history = np.tile([120.0, 90, 100, 100, 100, 100, 100], 4)[:, None]
    test = standardized_errors(history, np.full((28, 1), 100.0))
    assert test.mean == pytest.approx(4 / 28)
    assert test.sd == pytest.approx(math.sqrt((20 - 4**2 / 28) / 27))
    assert (test.tested, test.rejected) == (7, 1)
    filled = {edge: count for edge, count in zip(test.edges, test.counts, strict=False) if count}
    assert filled == {-1: 4, 0: 20, 2: 4}


def test_errors_leave_out_closed_days_and_small_or_missing_forecasts():
    forecasts = np.tile([100, 100, 4.9, np.nan], (28, 1))
    history = np.full((28, 4), 110.0)
    history[3], history[4, 0] = 0, np.nan
    test = standardized_errors(history, forecasts)
    assert (test.mean, test.sd, test.tested, test.counts.sum()) == (1, 0, 14, 53)


def test_the_histogram_widens_for_wide_errors_but_not_for_one_outlier():
    forecasts = np.full((100, 2), 100.0)
    history = forecasts + np.array([100, -100])
    history[0, 0] = 10_000
    test = standardized_errors(history, forecasts)
    assert test.edges.tolist() == list(range(-12, 13))
    assert (test.counts.sum(), test.counts[-1]) == (200, 1)


@pytest.mark.parametrize(("low", "high", "weeks"), [(5, 8, 4), (50, 400, 30)])
def test_pure_poisson_calls_fail_each_test_about_once_in_a_hundred(low, high, weeks):
    rate = rates(weeks, low, high, periods=1000)
    history = drawn(rate)
    errors = standardized_errors(history, rate)
    assert (errors.mean, errors.sd) == pytest.approx((0, 1), abs=0.02)
    assert errors.rejected / errors.tested == pytest.approx(0.01, abs=0.004)
    rejected = [test.statistic > test.critical_value for test in brown_zhao(history)]
    assert np.mean(rejected) == pytest.approx(0.01, abs=0.006)


def test_brown_zhao_by_hand():
    # The roots are 2, 3, 4 and 7, whose squares about their mean add to 14.
    history = np.full((28, 2), np.nan)
    history[3::7, 1] = np.array([4, 9, 16, 49]) - 3 / 8
    (test,) = brown_zhao(history)
    assert (test.row, test.period, test.days) == (3, 1, 4)
    assert (test.statistic, test.critical_value) == pytest.approx((56, 11.345), abs=0.001)


def test_brown_zhao_finds_a_rate_that_varies():
    assert all(one.statistic > one.critical_value for one in brown_zhao(drawn(rates(50), 15)))


def test_the_shape_by_moments_by_hand():
    # Z is 2 or -2 twenty times, so its sample variance is 80 / 19.
    fit = shape_about_forecasts(np.tile([120.0, 80], (10, 1)), np.full((10, 2), 100.0))
    assert fit.by_moments == pytest.approx(100 / (80 / 19 - 1))


def test_the_likeliest_shape_is_the_best_negative_binomial_on_a_grid():
    rate = rates(1)
    history, shapes = drawn(rate, 25), np.arange(10, 50, 0.05)
    likelihoods = [stats.nbinom.logpmf(history, a, a / (a + rate)).sum() for a in shapes]
    fit = shape_about_forecasts(history, rate)
    assert fit.by_likelihood == pytest.approx(shapes[np.argmax(likelihoods)], abs=0.05)


@pytest.mark.parametrize("shape", [2, 25, 400])
def test_both_estimates_find_the_shape_that_made_the_calls(shape):
    rate = rates(200)
    history = drawn(rate, shape)
    for fit in shape_about_forecasts(history, rate), shape_about_means(history):
        assert (fit.by_likelihood, fit.by_moments) == pytest.approx((shape, shape), rel=0.07)


def test_poisson_calls_have_next_to_no_busyness():
    assert shape_about_forecasts(drawn(rates(100)), rates(100)).cv < 0.015


def test_calls_steadier_than_poisson_have_an_endless_shape():
    fit = shape_about_means(rates(4))
    assert (fit.by_likelihood, fit.by_moments, fit.cv) == (math.inf, math.inf, 0)


def test_links_by_hand():
    # About their means, the errors go as (1, -1, 0) and (1, 0, -1), which correlate at 1/2.
    history = np.tile([[110.0, 240], [90, 220], [100, 200]], (4, 1))
    link = link_within_days(history, np.tile([100.0, 200], (12, 1)), 1)
    assert (link.correlation, link.pairs) == pytest.approx((0.5, 12))


def test_days_on_either_side_of_a_closed_one_are_no_pair():
    history = np.tile([110, 90, 110, 90, 110, np.nan, np.nan], 3)[:, None]
    link = link_between_days(history, np.full((21, 1), 100.0))
    assert (link.correlation, link.pairs) == pytest.approx((-1, 12))


def test_the_links_find_the_correlations_that_made_the_calls():
    rng = np.random.default_rng(3)
    rate = rates(500, 5000, 9000)
    day = rng.normal(size=len(rate))
    for row in range(1, len(day)):
        day[row] = 0.6 * day[row - 1] + 0.8 * day[row]
    halves = day[:, None] + 0.5 * rng.normal(size=(len(day), 2))
    history = drawn(rate * (1 + 0.1 * halves.repeat(12, axis=1)))
    # Each half adds a variance of 1/4 to the day's 1, and the two together about 1/8.
    assert link_within_days(history, rate, 12).correlation == pytest.approx(1 / 1.25, abs=0.02)
    assert link_between_days(history, rate).correlation == pytest.approx(0.6 / 1.125, abs=0.04)


def test_a_link_is_significant_past_the_tabled_value():
    # Tables of Pearson's r give 0.463 for 30 pairs at 1%.
    assert [Link(r, 30).is_significant for r in (0.45, 0.47, -0.47)] == [False, True, True]
