"""Histories begin on a Monday, and have eight periods a day."""

from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from requirements_models.forecasting.gaps import find_gaps
from requirements_models.forecasting.special_days import SpecialDays
from requirements_models.forecasting.weeks import forecast_week, replayed

PLAIN, HOUR = SpecialDays(date(2024, 1, 1)), 3600
EVERY_DAY, OFFICE = [1] * 7, [1, 1, 1, 1, 1, 0, 0]


def drawn(days, daily=240, week=EVERY_DAY, seed=0):
    rates = np.resize(week, days) * daily / 8
    return np.random.default_rng(seed).poisson(rates[:, None], (days, 8)).astype(float)


@pytest.mark.parametrize("filling", [0, np.nan])
@pytest.mark.parametrize(
    "gaps",
    [
        [range(30, 44)],
        [range(45, 410)],
        [range(100)],
        [range(300, 420)],
        [range(20), range(80, 130), range(137, 200)],
    ],
)
def test_gaps_are_found_to_the_day_despite_stray_calls(gaps, filling):
    calls = drawn(420)
    for gap in gaps:
        calls[gap] = filling
        calls[[gap[0], gap[5], gap[6], gap[-2]], 3] = 2, 12, 1, 4
    assert find_gaps(calls) == gaps


def test_a_daily_test_call_does_not_hide_a_gap():
    calls = drawn(100)
    calls[40:70] = np.eye(8)[0]
    assert find_gaps(calls) == [range(40, 70)]


def test_the_days_on_which_the_calls_stop_and_resume_belong_to_the_gap():
    calls = drawn(100)
    calls.ravel()[40 * 8 + 3 : 70 * 8 + 5] = 0
    assert find_gaps(calls) == [range(40, 71)]


def test_a_tiny_queue_can_have_a_gap_too():
    calls = drawn(400, daily=1.5, week=OFFICE)
    calls[100:280] = 0
    (gap,) = find_gaps(calls)
    assert (gap.start, gap.stop) == pytest.approx((100, 280), abs=10)


@pytest.mark.parametrize("week", [OFFICE, [0, 0, 0, 0, 0, 1, 0]])
def test_closed_weekdays_and_a_closed_week_are_no_gap(week):
    calls = drawn(140, week=week)
    calls[70:77] = 0
    assert not find_gaps(calls)


def test_a_low_season_is_no_gap():
    calls = np.vstack([drawn(70, 2000, OFFICE), drawn(140, 40, OFFICE)])
    calls[150] = 0
    assert not find_gaps(calls)


@pytest.mark.parametrize("daily", [0.05, 0.2, 0.5, 1, 3])
def test_a_tiny_queues_silence_is_no_gap(daily):
    assert not any(find_gaps(drawn(730, daily, OFFICE, seed)) for seed in range(30))


def test_calls_in_rare_bursts_leave_no_gaps():
    bursts = np.random.default_rng(0).random((730, 1)) < 0.2
    assert not find_gaps(drawn(730, 30) * bursts)


@pytest.mark.parametrize("level", [0.3, 1, 2.5])
@pytest.mark.parametrize(("length", "after"), [(14, 7), (179, 3), (365, 17), (800, 5), (60, 66)])
def test_the_forecast_and_its_replays_follow_the_level_after_a_gap(level, length, after):
    calls = np.vstack([drawn(70, 4000), np.zeros((length, 8)), drawn(after, 4000 * level, seed=1)])
    week = forecast_week(calls, len(calls), PLAIN, HOUR)
    assert_allclose(week.calls.sum(axis=1), 4000 * level, rtol=0.06)
    record = replayed(calls, len(calls), PLAIN, HOUR).calls.sum(axis=1)
    made = np.isfinite(record)
    assert made.sum() >= 10
    assert_allclose(record[made], calls.sum(axis=1)[made], rtol=0.1)


def test_one_day_after_a_gap_leaves_more_doubt_than_three_weeks():
    calls = drawn(140) * np.random.default_rng(1).gamma(100, 0.01, (140, 1))
    calls[70:119] = 0
    early, late = (forecast_week(calls, first, PLAIN, HOUR).doubt for first in (120, 140))
    assert early.mean() > 1.15 * late.mean()


def test_a_replay_is_the_same_whether_or_not_a_gap_follows():
    calls = drawn(140)
    lost = calls.copy()
    lost[80:110] = 0
    whole, broken = (replayed(one, 140, PLAIN, HOUR).calls for one in (calls, lost))
    assert_array_equal(whole[:77], broken[:77])
