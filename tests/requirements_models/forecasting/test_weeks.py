"""The forecast, on made-up histories whose true rates are known."""

from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from requirements_models.forecasting.special_days import SpecialDays
from requirements_models.forecasting.weeks import forecast_week, recent_average, replayed

HOUR, NAN = 3600, np.nan
MONDAY = date(2024, 1, 1)
PLAIN = SpecialDays(MONDAY)
SHAPE = np.array([2, 5, 9, 10, 8, 7, 8, 6, 3, 2]) / 60
WEEKDAYS = np.array([1.3, 1.1, 1, 1, 0.9, 0.3, 0.2])


def dates(days):
    return [MONDAY + timedelta(days=day) for day in range(days)]


def rates(days, total=3000, factor=lambda day: 1):
    return np.outer([total * WEEKDAYS[day.weekday()] * factor(day) for day in dates(days)], SHAPE)


def drawn(true, seed=1):
    return np.random.default_rng(seed).poisson(true).astype(float)


def last_week(history, calendar=PLAIN):
    return forecast_week(history, len(history) - 7, calendar, HOUR)


def assert_totals(found, true, rel):
    assert found.calls.sum(axis=1) == pytest.approx(true[-7:].sum(axis=1), rel=rel)


@pytest.mark.parametrize("first", [59, 63, 80])
def test_each_day_follows_its_own_weekday(first):
    true = rates(first + 7)
    assert_allclose(forecast_week(true[:59], first, PLAIN, HOUR).calls, true[-7:], rtol=0.005)


def test_weekdays_borrow_their_shape_from_each_other():
    true = rates(49, total=150)
    errors = [
        [
            np.abs(one - true[-7:]).sum()
            for one in (last_week(calls).calls, recent_average(calls, 42))
        ]
        for calls in (drawn(true, seed) for seed in range(5))
    ]
    ours, average = np.sum(errors, axis=0)
    assert ours < 0.65 * average


def test_a_weekday_with_a_shape_of_its_own_keeps_it():
    true = rates(84)
    true[5::7] = true[5::7, ::-1]
    assert_allclose(last_week(drawn(true)).calls[5], true[-2], rtol=0.12)


@pytest.mark.parametrize("step", [0.6, 1.5, 3])
def test_a_new_level_is_followed_within_two_weeks(step):
    true = rates(119, factor=lambda day: step if day >= MONDAY + timedelta(days=98) else 1)
    assert_totals(last_week(drawn(true)), true, rel=0.08)


@pytest.mark.parametrize("step", [0.5, 2])
def test_one_odd_week_is_half_believed_and_the_range_holds_both_levels(step):
    true = rates(98, factor=lambda day: step if day >= MONDAY + timedelta(days=84) else 1)
    found = last_week(drawn(true))
    off = np.log(found.calls.sum(axis=1) / rates(7).sum(axis=1))
    assert (np.abs(off) < 1.5 * found.doubt).all()
    assert (np.abs(off - np.log(step)) < 1.5 * found.doubt).all()
    assert (found.doubt < 0.5).all()


@pytest.mark.parametrize(("first", "last"), [(70, 84), (76, 87), (80, 84)])
def test_a_lull_that_has_ended_is_not_carried_on(first, last):
    true = rates(98, factor=lambda day: 0.5 if first <= (day - MONDAY).days < last else 1)
    assert_totals(last_week(drawn(true)), true, rel=0.07)


@pytest.mark.parametrize("closed", [np.s_[5:98:7], np.s_[:98, 8:], np.s_[:98]])
def test_hours_that_have_only_lately_opened_are_forecast_in_full(closed):
    true = rates(119)
    calls = drawn(true)
    calls[closed] = 0
    assert_totals(last_week(calls), true, rel=0.1)


@pytest.mark.parametrize(("weeks", "is_lasting"), [(2, False), (3, True)])
def test_one_weekday_has_a_new_level_once_it_is_seen_three_times(weeks, is_lasting):
    usual, true = rates(140), rates(140)
    true[133 - 7 * weeks :: 7] /= 2
    assert_totals(last_week(drawn(true)), true if is_lasting else usual, rel=0.07)


def test_a_history_whose_only_calls_are_a_spike_has_a_forecast():
    calls = np.zeros((63, 10))
    calls[20, 4] = 500
    assert 0 <= last_week(calls).calls.sum() < 500


def test_steady_growth_is_carried_on():
    true = rates(140, factor=lambda day: 1.03 ** ((day - MONDAY).days / 7))
    assert last_week(drawn(true)).calls.sum() == pytest.approx(true[-7:].sum(), rel=0.015)


@pytest.mark.parametrize(
    ("periods", "factor"),
    [(slice(None), 0), (slice(None), 0.1), (slice(None), 4), (slice(0, 5), 0), (slice(3, 4), 9)],
)
@pytest.mark.parametrize("day", [-8, -10, -14, np.s_[-9:-7]])
def test_an_outage_or_a_spike_is_passed_over(day, periods, factor):
    true = rates(84)
    calls = drawn(true)
    clean = last_week(calls).calls
    calls[day, periods] *= factor
    assert_allclose(last_week(calls).calls, clean, rtol=0.04)


def test_a_busy_start_of_the_month_is_learnt():
    true = rates(217, factor=lambda day: 1.3 if day.day <= 3 else 1)
    found = last_week(drawn(true))
    assert "day_of_month" in found.effects
    assert_totals(found, true, rel=0.08)


def test_an_effect_that_is_not_there_adds_little_noise():
    true = rates(217)
    assert_totals(last_week(drawn(true)), true, rel=0.02)


def test_holidays_and_the_days_after_them_are_learnt():
    holidays = {MONDAY + timedelta(weeks=week): f"Day {week}" for week in (3, 7, 12, 16, 20)}

    def factor(day):
        return 0.3 if day in holidays else 1.25 if day - timedelta(days=1) in holidays else 1

    true = rates(147, factor=factor)
    found = last_week(drawn(true), SpecialDays(MONDAY, holidays))
    assert {"holidays", "around_holidays"} <= set(found.effects)
    assert_totals(found, true, rel=0.07)


def test_a_first_holiday_is_an_ordinary_day_with_more_doubt():
    true = rates(70)
    found = last_week(drawn(true), SpecialDays(MONDAY, {MONDAY + timedelta(days=65): "Feast"}))
    assert_totals(found, true, rel=0.03)
    assert found.doubt.argmax() == 2


def test_a_yearly_peak_is_foreseen_once_it_has_been_seen():
    true = rates(889, factor=lambda day: 1.4 if day.month == 6 else 1)
    found = last_week(drawn(true))
    assert "time_of_year" in found.effects
    assert found.calls[1:].sum() == pytest.approx(true[-6:].sum(), rel=0.06)


def test_doubt_grows_with_the_lead():
    wander = np.exp(np.random.default_rng(1).normal(0, 0.02, 150).cumsum())
    calls = drawn(rates(150) * wander[:, None])
    near, far = (forecast_week(calls, first, PLAIN, HOUR).doubt for first in (150, 178))
    assert near[0] < near[-1] < far[0]


@pytest.mark.parametrize("total", [0.5, 3, 20])
def test_few_calls_are_forecast_without_bias(total):
    true = rates(112, total)
    found = [last_week(drawn(true, seed)).calls.sum() for seed in range(12)]
    seen = [drawn(true, seed)[:-7].sum() / 15 for seed in range(12)]
    assert np.mean(found) == pytest.approx(np.mean(seen), rel=0.08)


def test_what_was_never_seen_has_no_forecast_and_what_was_silent_has_none_to_come():
    calls = rates(35)
    calls[5::7], calls[6::7], calls[:, 0] = 0, NAN, NAN
    found = last_week(calls).calls
    assert np.isnan(found[:, 0]).all()
    assert np.isnan(found[6]).all()
    assert (found[5, 1:] == 0).all()
    assert np.isnan(forecast_week(calls, -7, PLAIN, HOUR).calls).all()


@pytest.mark.parametrize("gap", [0, 3, 12])
def test_a_replayed_forecast_never_sees_its_own_future(gap):
    history = drawn(rates(100))
    first = len(history) + gap
    record = replayed(history, first, PLAIN, HOUR).calls
    for start in (first - 21, first - 35):
        changed, week = history.copy(), slice(start, start + 7)
        changed[start - gap :] *= 3
        assert np.isfinite(record[week]).all()
        assert_array_equal(replayed(changed, first, PLAIN, HOUR).calls[week], record[week])


def test_only_the_last_half_year_is_replayed():
    known = np.isfinite(replayed(rates(217), 217, PLAIN, HOUR).calls).all(axis=1)
    assert np.flatnonzero(known).tolist() == list(range(217 - 26 * 7, 217))


@settings(max_examples=40)
@given(
    days=st.integers(1, 50),
    total=st.sampled_from([0, 0.2, 5, 1e6]),
    missing=st.sampled_from([0, 0.3, 0.95]),
    gap=st.sampled_from([0, 4, 400]),
    seed=st.integers(0, 99),
)
def test_any_history_gives_a_forecast_of_each_period_that_was_seen(days, total, missing, gap, seed):
    rng = np.random.default_rng(seed)
    calls = drawn(rates(days, total) * rng.gamma(1, 1, (days, 1)), seed)
    calls[rng.random(calls.shape) < missing] = NAN
    calendar = SpecialDays(MONDAY, {day: "Feast" for day in dates(days + 7) if rng.random() < 0.2})
    found = forecast_week(calls, days + gap, calendar, HOUR)
    assert (np.isnan(found.calls) == np.isnan(recent_average(calls, days + gap))).all()
    assert 0 <= np.nansum(found.calls) <= 100 * np.nansum(calls) + 1
    assert np.isfinite(found.doubt).all()
    assert not (replayed(calls, days + gap, calendar, HOUR).calls < 0).any()


def test_the_usual_forecast_is_the_mean_of_the_last_six_that_are_known():
    weeks = np.array([[900, 70, NAN], *[[10, 10, NAN]] * 5, [40, NAN, NAN], [999, 999, 999]])
    assert_allclose(recent_average(weeks.repeat(7, axis=0), 49), [[15, 20, NAN]] * 7)
