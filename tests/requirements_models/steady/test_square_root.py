import numpy as np
import pytest
from scipy import stats

from requirements_models.patience import FixedPatience, UniformPatience
from requirements_models.steady.erlang import steady_state
from requirements_models.steady.square_root import (
    square_root_performance,
    square_root_safety,
    square_root_staffing,
)
from requirements_models.terms import Queue, Target

TARGET = Target(0.8, 20)


def test_staffing_is_the_load_plus_so_many_square_roots_and_never_negative():
    rates = np.array([0, 1, 100, 400]) / 300
    assert square_root_staffing(rates, Queue(300), 1.5) == pytest.approx([0, 2.5, 115, 430])
    assert square_root_staffing(rates, Queue(300), -2) == pytest.approx([0, 0, 80, 360])


def test_without_patience_a_safety_of_one_delays_the_share_of_halfin_and_whitt():
    delayed = 1 / (1 + stats.norm.cdf(1) / stats.norm.pdf(1))
    assert square_root_safety(Queue(300), delayed) == pytest.approx(1)


@pytest.mark.parametrize("delayed", [1e-6, 0.3, 0.5, 0.999])
def test_patience_equal_to_the_handle_time_makes_the_safety_a_normal_quantile(delayed):
    assert square_root_safety(Queue(300, 300), delayed) == pytest.approx(stats.norm.isf(delayed))


@pytest.mark.parametrize("patience", [None, 100, 600, UniformPatience(0, 600)])
@pytest.mark.parametrize("max_delayed", [0.2, 0.6])
@pytest.mark.parametrize(
    ("load", "points", "relative"), [(100, 0.023, 0.07), (10_000, 0.003, 0.01)]
)
def test_the_measures_approach_the_exact_ones_as_the_load_grows(
    patience, max_delayed, load, points, relative
):
    queue = Queue(300, patience)
    safety = square_root_safety(queue, max_delayed)
    agents = np.ceil(square_root_staffing(load / 300, queue, safety))
    near = square_root_performance(load / 300, agents, queue)
    exact = steady_state(load / 300, agents, queue, TARGET)
    assert near.delayed == pytest.approx(1 - exact.no_wait, abs=points)
    assert max_delayed == pytest.approx(1 - exact.no_wait, abs=max(points, 0.007))
    assert near.abandoned == pytest.approx(exact.abandoned, rel=relative)
    assert near.average_wait == pytest.approx(exact.average_wait, rel=relative)
    assert near.occupancy == pytest.approx(load * (1 - exact.abandoned) / agents, abs=0.001)


def test_ever_longer_patience_comes_to_no_patience():
    patient = square_root_performance(1 / 3, 110, Queue(300, 1e9))
    endless = square_root_performance(1 / 3, 110, Queue(300))
    assert patient.delayed == pytest.approx(endless.delayed, rel=1e-4)
    assert patient.average_wait == pytest.approx(endless.average_wait, rel=1e-4)


@pytest.mark.parametrize(
    ("patience", "abandoned", "wait"),
    [(None, 0, np.inf), (300, 0.5, 150), (FixedPatience(60), 0.5, 60)],
)
def test_half_the_agents_needed_is_an_overloaded_queue(patience, abandoned, wait):
    result = square_root_performance(1000 / 300, 500, Queue(300, patience))
    assert (result.delayed, result.occupancy) == pytest.approx((1, 1))
    assert (result.abandoned, result.average_wait) == pytest.approx((abandoned, wait))


def test_a_period_without_calls_delays_nobody():
    result = square_root_performance([0, 0], [0, 3], Queue(300))
    assert not np.any([result.delayed, result.abandoned, result.average_wait, result.occupancy])


@pytest.mark.parametrize("max_delayed", [0, 1, np.nan])
def test_a_share_delayed_that_no_safety_gives_is_refused(max_delayed):
    with pytest.raises(ValueError, match="above 0 and below 1"):
        square_root_safety(Queue(300), max_delayed)


def test_callers_who_never_wait_are_refused():
    with pytest.raises(ValueError, match="without waiting"):
        square_root_safety(Queue(300, FixedPatience(0)), 0.5)
