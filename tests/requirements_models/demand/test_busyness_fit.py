"""Fitting busyness to made-up history whose true busyness is known."""

import math

import numpy as np
import pytest

from requirements_models.demand.busyness_fit import fit_errors
from requirements_models.forecasting.weeks import Forecasts

HOUR = 3600
PROFILE = 1 + 0.6 * np.sin(np.linspace(0, np.pi, 24))


def wandering(shape, correlation, rng):
    """Standard normals that follow an autoregression along the last axis."""
    values = rng.standard_normal(shape)
    for index in range(1, values.shape[-1]):
        values[..., index] *= math.sqrt(1 - correlation**2)
        values[..., index] += correlation * values[..., index - 1]
    return values


def history(volume, day_cv=0.0, lasting_cv=0.0, fleeting_cv=0.0, correlation=0.0, days=3000):
    """Calls and forecasts by half hour. The lasting drift fades over two hours."""
    rng = np.random.default_rng(1)
    forecast = np.tile(volume * PROFILE, (days, 1))
    day = 1 + day_cv * wandering(days, correlation, rng)
    drift = 1 + lasting_cv * wandering(forecast.shape, math.exp(-0.25), rng)
    drift += fleeting_cv * rng.standard_normal(forecast.shape)
    return rng.poisson(forecast * day[:, None] * drift).astype(float), forecast


def model(calls, forecast, doubt=0.1):
    return fit_errors(calls, Forecasts(forecast, np.broadcast_to(doubt, len(calls))), HOUR / 2)


def fit(calls, forecast):
    """The busyness of one more day like the last."""
    return model(calls, forecast).busyness(Forecasts(forecast[-1:], np.array([0.1])))


def test_known_parameters_are_recovered():
    fitted = fit(*history(200, day_cv=0.1, lasting_cv=0.08, fleeting_cv=0.06, correlation=0.6))
    assert fitted.day_cv == pytest.approx(0.1, abs=0.006)
    assert fitted.drift_cv == pytest.approx(0.1, abs=0.004)
    assert fitted.drift_persistence == pytest.approx(0.64, abs=0.04)
    assert fitted.drift_time == 2 * HOUR
    assert fitted.day_correlation == pytest.approx(0.6, abs=0.05)


@pytest.mark.parametrize("volume", [2, 20, 500])
def test_poisson_noise_is_not_taken_for_busyness(volume):
    fitted, noise = fit(*history(volume)), 1 / math.sqrt(volume * PROFILE.mean())
    assert fitted.day_cv < 0.06 * noise
    assert fitted.drift_cv.mean() < 0.12 * noise


def test_busyness_is_found_beneath_much_larger_noise():
    fitted = fit(*history(3, day_cv=0.15))
    assert fitted.day_cv == pytest.approx(0.15, abs=0.01)
    assert fitted.day_correlation < 0.08


def test_drift_that_is_new_in_each_period_does_not_persist():
    fitted = fit(*history(200, fleeting_cv=0.1))
    assert fitted.day_cv < 0.01
    assert fitted.drift_cv == pytest.approx(0.1, abs=0.003)
    assert fitted.drift_persistence < 0.05


def test_a_biased_forecast_counts_as_uncertain():
    calls, forecast = history(200)
    assert fit(calls, forecast / 1.1).day_cv == pytest.approx(0.1, abs=0.003)


def test_gaps_and_closed_periods_are_left_out():
    calls, forecast = history(200, day_cv=0.1, lasting_cv=0.08, correlation=0.6)
    calls[np.random.default_rng(2).random(calls.shape) < 0.1] = np.nan
    calls[5::7], forecast[6::7], forecast[:, :3] = np.nan, np.nan, 0
    fitted = fit(calls, forecast)
    assert fitted.day_cv == pytest.approx(0.1, abs=0.006)
    assert fitted.drift_cv == pytest.approx(0.08, abs=0.005)
    assert fitted.day_correlation == pytest.approx(0.6, abs=0.06)


@pytest.mark.parametrize("days", [10, 100])
def test_few_days_widen_the_day_factor_like_students_t(days):
    forecast = np.full((days, 24), 1e6)
    calls = forecast * np.resize([1.1, 0.9], days)[:, None]
    # Weights 1, 2, ... n are worth (sum w)^2 / sum w^2 days of equal weight.
    worth = 3 * days * (days + 1) / (2 * (2 * days + 1))
    assert fit(calls, forecast).day_cv == pytest.approx(0.1 * math.sqrt(worth / (worth - 2)), 1e-3)


def test_nine_known_days_are_too_few():
    calls, forecast = history(200, day_cv=0.1, days=30)
    forecast[9:] = np.nan
    assert model(calls, forecast) is None


def test_a_perfect_forecast_has_no_busyness():
    forecast = np.tile(100 * PROFILE, (20, 1))
    fitted = fit(forecast, forecast)
    assert not fitted.cv.any()
    assert fitted.day_correlation == 0


def test_a_drift_that_is_wider_in_quiet_periods_is_found():
    rng = np.random.default_rng(1)
    forecast = np.tile(np.geomspace(300, 1200, 24), (500, 1))
    cv = 2 / np.sqrt(forecast)
    calls = rng.poisson(forecast * (1 + cv * wandering(forecast.shape, math.exp(-0.25), rng)))
    assert fit(calls.astype(float), forecast).drift_cv[0] == pytest.approx(cv[0], rel=0.08)


def test_days_of_greater_doubt_get_their_share_of_the_error():
    rng = np.random.default_rng(1)
    forecast, doubt = np.full((2000, 4), 1e5), np.resize([0.02, 0.02, 0.06], 2000)
    calls = forecast * (1 + 2 * doubt * rng.standard_normal(2000))[:, None]
    coming = Forecasts(forecast[:3], np.array([0.02, 0.03, 0.06]))
    found = model(calls, forecast, doubt).busyness(coming)
    assert found.day_cv == pytest.approx([0.04, 0.06, 0.12], rel=0.06)


def test_one_freak_day_does_not_set_the_uncertainty():
    calls, forecast = history(200, day_cv=0.05, days=150)
    calls[-3] *= 4
    assert fit(calls, forecast).day_cv < 0.065
