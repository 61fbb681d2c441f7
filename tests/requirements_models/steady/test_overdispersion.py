import numpy as np
import pytest

from requirements_models.patience import FixedPatience
from requirements_models.steady.overdispersion import (
    Overdispersion,
    qed_c_performance,
    qed_c_safety,
    qed_c_staffing,
)
from requirements_models.steady.random_rate import performance
from requirements_models.steady.square_root import square_root_performance, square_root_safety
from requirements_models.terms import Queue, Target

QUEUE = Queue(300, 300)


@pytest.mark.parametrize(
    ("load", "safety", "agents"),
    [
        (100, 1, [110, 116, 132, 163]),
        (500, 0.5, [511, 521, 553, 634]),
        (1000, 1.5, [1047, 1095, 1267, 1752]),
    ],
)
def test_staffing_gives_the_published_table(load, safety, agents):
    found = [qed_c_staffing(load / 300, QUEUE, safety, c) for c in (0.5, 0.6, 0.75, 0.9)]
    assert np.rint(found).tolist() == agents


def test_staffing_is_never_negative():
    assert qed_c_staffing([0, 1 / 300], QUEUE, -2, 0.75).tolist() == [0, 0]


def test_sixteen_times_the_calls_halve_the_cv_at_an_exponent_of_three_quarters():
    model = Overdispersion.from_cv(0.75, 0.2, rate=0.5)
    assert model.cv([0, 0.5, 8]) == pytest.approx([0, 0.2, 0.1])


def test_a_spread_in_calls_is_turned_into_erlangs():
    # 256 calls vary by 0.5 x 64 = 32. At a sixteenth of the interval each, 16 Erlangs vary by 2.
    model, queue = Overdispersion(0.75, 0.5, 1600), Queue(100, 100)
    assert model.load_spread(100) == pytest.approx(2 / 16**0.75)
    one_deviation = qed_c_safety(queue, 0.158655, model)
    assert qed_c_staffing(256 / 1600, queue, one_deviation, 0.75) == pytest.approx(18, abs=1e-4)


@pytest.mark.parametrize("max_delayed", [0.2, 0.6])
@pytest.mark.parametrize(
    ("exponent", "spread", "load", "points", "relative"),
    [
        (0.75, 0.5, 100, 0.085, 0.42),
        (0.75, 0.5, 1000, 0.04, 0.2),
        (0.75, 0.5, 100_000, 0.01, 0.045),
        (0.5, 1, 100, 0.03, 0.07),
        (0.5, 1, 10_000, 0.003, 0.01),
    ],
)
def test_the_measures_approach_the_exact_ones_as_the_load_grows(
    max_delayed, exponent, spread, load, points, relative
):
    model, rate = Overdispersion(exponent, spread, 300), load / 300
    safety = qed_c_safety(QUEUE, max_delayed, model)
    agents = np.ceil(qed_c_staffing(rate, QUEUE, safety, exponent))
    near = qed_c_performance(rate, agents, QUEUE, model)
    exact = performance(rate, agents, QUEUE, Target(0.8, 20), spread * load ** (exponent - 1))
    assert near.delayed == pytest.approx(1 - exact.no_wait, abs=points)
    assert max_delayed == pytest.approx(1 - exact.no_wait, abs=points)
    assert near.abandoned == pytest.approx(exact.abandoned, rel=relative)
    assert near.average_wait == pytest.approx(exact.average_wait, rel=relative)
    assert near.occupancy == pytest.approx(exact.occupancy, abs=0.011)


def test_at_an_exponent_of_one_half_the_variances_of_rate_and_queue_add():
    # With patience equal to the handle time, the callers present are normal with variance 5 R.
    assert qed_c_safety(QUEUE, 0.158655, Overdispersion(0.5, 2, 300)) == pytest.approx(
        5**0.5, abs=1e-4
    )


@pytest.mark.parametrize("queue", [Queue(300), Queue(300, 100)])
def test_without_a_spread_it_is_square_root_staffing(queue):
    model = Overdispersion(0.5, 0, 1800)
    assert qed_c_safety(queue, 0.3, model) == pytest.approx(square_root_safety(queue, 0.3))
    wait = qed_c_performance([0, 1 / 3], 108, queue, model).average_wait
    assert wait == pytest.approx(square_root_performance([0, 1 / 3], 108, queue).average_wait)


@pytest.mark.parametrize(("patience", "wait"), [(None, np.inf), (FixedPatience(60), 30)])
def test_staffing_for_the_mean_overloads_half_the_periods(patience, wait):
    model = Overdispersion(0.75, 0.5, 300)
    result = qed_c_performance([10_000 / 300, 0], [10_000, 0], Queue(300, patience), model)
    assert result.delayed == pytest.approx([0.5, 0])
    assert result.average_wait == pytest.approx([wait, 0])
    assert result.occupancy == pytest.approx([1 - 0.05 / np.sqrt(2 * np.pi), 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Overdispersion(1.1, 1, 300), "exponent"),
        (lambda: Overdispersion(0.7, -1, 300), "spread"),
        (lambda: Overdispersion(0.7, 1, 0), "interval"),
        (lambda: Overdispersion.from_cv(0.7, 0.1, 0), "rate"),
        (lambda: qed_c_staffing(1, QUEUE, 1, 0.2), "exponent"),
        (lambda: qed_c_safety(QUEUE, 0.3, Overdispersion(0.7, 0, 300)), "square-root"),
    ],
)
def test_a_model_that_makes_no_sense_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
