import numpy as np
import pytest
from scipy import special

from planner.evaluation.simulation import SimulatedWeeks
from planner.result.backtest import Policy
from planner.studies.backtest.scoring import matching_buffer, share_met_interval


def smooth(buffer):
    return Policy(1000 * (1 + buffer), float(special.ndtr(0.5 + 10 * buffer)), 0, 0)


@pytest.mark.parametrize("share", [0.3, 0.69, 0.9, 0.99])
def test_the_buffer_is_the_least_that_meets_as_many_days(share):
    exact = (special.ndtri(share) - 0.5) / 10
    assert exact <= matching_buffer(smooth, share) <= exact + 0.006


def test_where_no_buffer_is_enough_the_cheapest_of_the_best_is_taken():
    assert matching_buffer(lambda buffer: smooth(min(buffer, 0.08)), 0.99) == 0.08


def test_days_that_fail_together_count_as_one():
    weeks = [{"met": [float(week >= 10)] * 5, "windows": [1.0] * 5} for week in range(100)]
    # A binomial with 100 trials and a chance of 0.9 has these quantiles.
    assert share_met_interval(weeks, np.random.default_rng(0)) == pytest.approx(
        (0.84, 0.95), abs=0.011
    )


def test_one_good_week_proves_little():
    week = {"met": [1.0] * 5, "windows": [1.0] * 5}
    assert share_met_interval([week], np.random.default_rng(0)) == pytest.approx(
        (0.2065, 1), abs=1e-4
    )


@pytest.mark.parametrize("intervals", [12, 24, 240])
def test_every_replay_has_the_real_counts_in_their_own_intervals(office_problem, intervals):
    actual = np.random.default_rng(0).poisson(9, (7, intervals)).astype(float)
    problem = office_problem({"open.mon-fri": "10:00-16:00"})
    calls = SimulatedWeeks.replayed(problem, actual, 30, np.random.SeedSequence(0)).calls
    is_open = np.zeros((7, 12), bool)
    is_open[:5, 5:8] = True
    expected = actual * is_open.repeat(intervals // 12, axis=1)
    assert (calls.reshape(30, 7, intervals, -1).sum(axis=3) == expected).all()


def test_fractions_of_calls_are_kept_on_average(office_problem):
    calls = SimulatedWeeks.replayed(
        office_problem(), np.full((7, 24), 0.3), 2000, np.random.SeedSequence(0)
    ).calls
    assert calls[:, :5, 9:17].mean(axis=0) == pytest.approx(0.3, abs=0.04)
