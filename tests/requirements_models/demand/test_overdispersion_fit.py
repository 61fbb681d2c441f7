import numpy as np
import pandas as pd
import pytest

from requirements_models.demand.overdispersion_fit import fit_overdispersion

MEANS = np.geomspace(100, 3000, 24)


def history(exponent, spread, weeks=50):
    """Poisson calls at a gamma rate, with a busier day each week that must not count as spread."""
    rng = np.random.default_rng(1)
    mean = np.tile([2, 1, 1, 1, 1, 1, 1], weeks)[:, None] * MEANS
    shape = (spread * mean ** (exponent - 1)) ** -2
    return rng.poisson(mean * rng.gamma(shape, 1 / shape)).astype(float)


@pytest.mark.parametrize(("exponent", "spread"), [(0.75, 1.0), (0.95, 0.3)])
def test_the_fit_finds_the_model_that_made_the_calls(exponent, spread):
    fit = fit_overdispersion(history(exponent, spread), 1800)
    assert fit.overdispersion.exponent == pytest.approx(exponent, abs=0.03)
    assert fit.overdispersion.cv(1000 / 1800) == pytest.approx(
        spread * 1000 ** (exponent - 1), rel=0.04
    )
    assert fit.r_squared > 0.95
    assert (fit.periods, fit.tested, fit.gamma_is_reasonable) == (168, 168, True)


@pytest.mark.parametrize(("spread", "error"), [(1e-6, 0.2), (1.0, 0.05)])
def test_poisson_noise_is_not_taken_for_spread(spread, error):
    model = fit_overdispersion(history(0.5, spread), 1800).overdispersion
    assert model.exponent == 0.5
    assert model.spread == pytest.approx(spread, abs=error)


def test_days_of_two_kinds_are_not_a_gamma_mixture():
    rng = np.random.default_rng(2)
    calls = rng.poisson(rng.choice([0.5, 1.5], (350, 1)) * MEANS).astype(float)
    assert fit_overdispersion(calls, 1800).gamma_is_reasonable is False


def test_a_closed_day_counts_as_an_unknown_one():
    closed, unknown = history(0.75, 1), history(0.75, 1)
    closed[10], unknown[10] = 0, np.nan
    assert fit_overdispersion(closed, 1800) == fit_overdispersion(unknown, 1800)


def test_a_few_weeks_give_a_fit_but_no_verdict_on_the_mixture():
    assert fit_overdispersion(history(0.75, 1, weeks=4), 1800).gamma_is_reasonable is None


@pytest.mark.parametrize(
    "calls",
    [history(0.75, 1, weeks=3), np.full((70, 24), np.nan), np.zeros((70, 24)), np.ones((70, 24))],
)
def test_too_little_history_gives_no_fit(calls):
    assert fit_overdispersion(calls, 1800) is None


@pytest.mark.real_data
def test_the_bank_is_overdispersed(public_data):
    calls = pd.read_csv(public_data / "data/bank_calls.csv", parse_dates=[0], index_col=0).Calls
    half_hours = calls.resample("30min").sum(min_count=1)
    days = half_hours.reindex(pd.date_range("2003-03-03", periods=238 * 48, freq="30min"))
    fit = fit_overdispersion(days.to_numpy(float).reshape(-1, 48)[:, 14:42], 1800)
    assert (fit.slope, fit.overdispersion.exponent) == pytest.approx((0.736, 0.736), abs=0.0005)


@pytest.mark.real_data
def test_the_emergency_department_is_close_to_poisson(public_data):
    arrivals = pd.read_csv(public_data / "data/emergency_iowa.csv").Arrivals
    fit = fit_overdispersion(arrivals.to_numpy(float).reshape(-1, 24), 3600)
    assert fit.slope == pytest.approx(0.507, abs=0.0005)
    assert fit.overdispersion.exponent == 0.5
