import numpy as np
import pytest
from scipy import stats

from requirements_models.patience import FixedPatience, SampledPatience, UniformPatience
from requirements_models.simulation.simulator import simulate
from requirements_models.steady.random_rate import performance
from requirements_models.terms import DiscreteBusyness, Queue, Target
from requirements_models.time_varying.iterative import iterative_staffing

FACTORS = np.array([1.5, 1, 0.5])
THREE_DAYS = DiscreteBusyness(tuple(FACTORS))
NO_WAIT = Target(0.8, 0)


def wave(interval, duration):
    return 100 - 20 * np.cos(np.arange(interval / 2, duration, interval))


@pytest.mark.parametrize("max_delayed", np.arange(1, 10) / 10)
def test_the_published_wave_is_held_at_its_target(max_delayed):
    result = iterative_staffing(wave(0.1, 24), 0.1, Queue(1, 1), max_delayed, THREE_DAYS)
    # With patience equal to the handle time, the number present is Poisson, as in M/M/inf.
    t = np.arange(0.005, 24, 0.01).reshape(-1, 10)
    load = 100 - 10 * (np.cos(t) + np.sin(t)) - 90 * np.exp(-t)
    by_factor = stats.poisson.sf(result.agents[:, None, None] - 1, load[..., None] * FACTORS)
    delayed = (by_factor @ FACTORS / 3).mean(axis=1)[10:]
    assert result.settled
    assert delayed == pytest.approx(max_delayed, abs=0.022)
    assert result.delayed[10:] == pytest.approx(delayed, abs=0.004)


@pytest.mark.parametrize(
    ("patience", "max_delayed", "error"),
    [
        (None, 0.7, 0.015),
        (0.2, 0.2, 0.025),
        (UniformPatience(0, 1), 0.2, 0.025),
        (FixedPatience(0.3), 0.7, 0.025),
        (SampledPatience((0, 0.1, 0.5, 3)), 0.2, 0.04),
    ],
)
def test_any_patience_is_held_at_its_target_in_simulation(patience, max_delayed, error):
    rates, queue, rng = wave(0.25, 8), Queue(1, patience), np.random.default_rng(1)
    result = iterative_staffing(rates, 0.25, queue, max_delayed, THREE_DAYS)
    calls = rng.poisson(np.tile(FACTORS, 1500)[:, None] * rates * 0.25)
    tally = simulate(calls, np.tile(result.agents, (len(calls), 1)), 8, queue, NO_WAIT, rng)
    delayed = 1 - tally.timely.sum(axis=0) / calls.sum(axis=0)
    assert result.settled
    assert delayed[8:] == pytest.approx(max_delayed, abs=error)


@pytest.mark.parametrize(
    ("patience", "busyness"),
    [
        (None, 0.0),
        (100, 0.0),
        (UniformPatience(0, 600), 0.0),
        (FixedPatience(30), 0.0),
        (600, 0.2),
        (600, DiscreteBusyness(tuple(np.linspace(0.6, 1.5, 100)))),
    ],
)
def test_a_constant_rate_comes_to_the_steady_state_answer(patience, busyness):
    queue = Queue(300, patience)
    result = iterative_staffing([0.1] * 12, 1800, queue, 0.3, busyness)
    exact = (
        1 - performance(0.1, result.agents[-1] - np.array([1, 0]), queue, NO_WAIT, busyness).no_wait
    )
    assert exact[0] > 0.3 >= exact[1]
    assert result.delayed[-1] == pytest.approx(exact[1], abs=0.001)


def test_the_queue_empties_while_no_calls_come():
    rates = [0, 0.1, 0.2, 0, 0, 0, 0, 0.1, 0.2]
    agents = iterative_staffing(rates, 1800, Queue(300), 0.6).agents
    assert (agents > 0).tolist() == [rate > 0 for rate in rates]
    assert agents[-2:].tolist() == agents[1:3].tolist()


def test_running_out_of_rounds_is_reported():
    result = iterative_staffing(wave(0.5, 5), 0.5, Queue(1), 0.5, max_rounds=1)
    assert (result.settled, result.rounds) == (False, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rates": [1, -1]}, "rates"),
        ({"rates": [1, np.nan]}, "rates"),
        ({"interval": 0}, "interval"),
        ({"max_delayed": 0}, "share delayed"),
        ({"max_rounds": 0}, "rounds"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(change, message):
    request = {"rates": [1, 2], "interval": 1, "queue": Queue(1), "max_delayed": 0.5}
    with pytest.raises(ValueError, match=message):
        iterative_staffing(**request | change)
