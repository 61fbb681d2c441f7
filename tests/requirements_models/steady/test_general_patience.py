"""M/M/n+G against the simulator, closed forms, and the queues that it reduces to."""

from typing import get_args

import numpy as np
import pytest
from scipy import integrate, stats

from requirements_models.patience import FixedPatience, SampledPatience, UniformPatience
from requirements_models.simulation.simulator import simulate
from requirements_models.steady.erlang import steady_state
from requirements_models.terms import Definition, Queue, Target

DEFINITIONS = get_args(Definition)
TARGET = Target(0.8, 20)
LAWS = {
    "uniform": UniformPatience(0, 120),
    "late uniform": UniformPatience(10, 300),
    "fixed": FixedPatience(45),
    "fixed at the target time": FixedPatience(20),
    "sampled": SampledPatience((0, 0, 8, 20, 20, 35, 90, 400)),
}
each_law = pytest.mark.parametrize("patience", LAWS.values(), ids=LAWS)


def measures(state):
    return np.array([state.level, state.no_wait, state.abandoned, state.average_wait])


def windows(load, agents, queue, target, calls, count):
    """One long run, in `count` windows of about `calls` calls: their tally, calls and length."""
    rng = np.random.default_rng(1)
    offered, length = rng.poisson(calls, (1, count)), calls * queue.handle_time / load
    tally = simulate(offered, np.array([[agents]]), count * length, queue, target, rng)
    return tally, offered, length


def deviation_over_simulated(load, agents, queue, target):
    """The ratio of the two standard deviations, whose sampling error is about 1.3%."""
    tally, _, length = windows(load, agents, queue, target, max(1500, 80 * load), 3000)
    variability = steady_state(load / queue.handle_time, agents, queue, target).variability
    return np.sqrt(variability / length) / (tally.timely / tally.counted).std()


@each_law
@pytest.mark.parametrize("definition", DEFINITIONS)
def test_level_and_abandonment_agree_with_the_simulator(patience, definition):
    queue, target = Queue(180, patience), Target(0.8, 20, definition=definition)
    tally, offered, _ = windows(10, 9, queue, target, 1000, 800)
    state = steady_state(10 / 180, 9, queue, target)
    assert state.level == pytest.approx(tally.timely.sum() / tally.counted.sum(), abs=0.004)
    assert state.abandoned == pytest.approx(tally.abandoned.sum() / offered.sum(), abs=0.002)


@pytest.mark.parametrize(
    ("load", "agents", "law", "definition"),
    [
        (10, 9, "uniform", "answered"),
        (10, 12, "late uniform", "offered"),
        (2, 2, "fixed", "virtual"),
        (50, 50, "fixed", "offered"),
        (10, 9, "sampled", "offered_less_quick_abandons"),
        (50, 42, "sampled", "virtual"),
    ],
)
def test_the_levels_deviation_is_within_5_percent_of_the_simulators(load, agents, law, definition):
    target = Target(0.8, 20, definition=definition)
    ratio = deviation_over_simulated(load, agents, Queue(180, LAWS[law]), target)
    assert ratio == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("load", "agents", "patience", "definition"),
    [(10, 13, 300, "offered"), (100, 90, 60, "virtual"), (100, 100, 240, "offered")],
)
def test_erlang_as_deviation_is_within_5_percent_too(load, agents, patience, definition):
    target = Target(0.8, 20, definition=definition)
    assert 0.95 < deviation_over_simulated(load, agents, Queue(180, patience), target) < 1.05


@pytest.mark.parametrize("definition", DEFINITIONS)
@pytest.mark.parametrize("wait", [0, 20])
def test_a_fine_sample_of_an_exponential_gives_erlang_a(definition, wait):
    sample = SampledPatience(tuple(stats.expon.ppf(np.arange(0.5, 5000) / 5000, scale=120)))
    rates, agents = np.array([0.5, 10, 10, 100, 1000]) / 180, [1, 13, 6, 95, 900]
    target = Target(0.8, wait, definition=definition)
    sampled, exact = (steady_state(rates, agents, Queue(180, law), target) for law in (sample, 120))
    assert measures(sampled) == pytest.approx(measures(exact), rel=2e-4, abs=1e-4)
    if wait == 0:
        assert sampled.variability == pytest.approx(exact.variability, rel=0.01, abs=1e-9)


@pytest.mark.parametrize(
    ("load", "agents"), [(0.01, 1), (10, 12), (1000, 900), (1e5, 1), (1e5, 100_100)]
)
def test_callers_who_never_wait_give_erlang_b(load, agents):
    blocked = 1.0
    for count in range(1, agents + 1):
        blocked = load * blocked / (count + load * blocked)
    state = steady_state(load / 180, agents, Queue(180, FixedPatience(0)), TARGET)
    assert measures(state) == pytest.approx([1 - blocked, 1 - blocked, blocked, 0], rel=1e-8)


@pytest.mark.parametrize(
    "patience", [FixedPatience(1e6), UniformPatience(0, 1e13), SampledPatience((1e6, 2e6)), 1e13]
)
def test_very_long_patience_gives_erlang_c(patience):
    rates, agents = np.array([0.01, 10, 1000, 1e5]) / 180, [1, 14, 1010, 100_050]
    patient, endless = (
        measures(steady_state(rates, agents, Queue(180, law), TARGET)) for law in (patience, None)
    )
    assert patient == pytest.approx(endless, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("load", [0.3, 0.999, 2, 1e5])
def test_one_agent_with_fixed_patience_has_its_closed_form(load):
    # The offered wait has an exponential density on either side of the patience.
    t = np.exp((1 - load) * 90 / 180)
    state = steady_state(load / 180, 1, Queue(180, FixedPatience(90)), TARGET)
    assert state.abandoned == pytest.approx((1 - load) * load / (t - load**2), rel=1e-9)
    assert state.no_wait == pytest.approx((1 - load) * t / (t - load**2), rel=1e-9)


def test_a_load_equal_to_the_one_agent_gives_a_flat_offered_wait():
    # The chances of no wait, of a wait up to the patience and of hanging up are 1 : 3 : 1.
    state = steady_state(1 / 60, 1, Queue(60, FixedPatience(180)), Target(0.8, 60))
    assert measures(state) == pytest.approx([2 / 5, 1 / 5, 1 / 5, (3 * 90 + 180) / 5])


@pytest.mark.parametrize(("load", "agents"), [(0.2, 1), (10, 9), (200, 150)])
def test_uniform_patience_agrees_with_plain_quadrature(load, agents):
    def held(x):
        return min(x, 120) - min(x, 120) ** 2 / 240

    def area(weight, end=8000):
        def weighted(x):
            return weight(x) * load / 180 * np.exp((load * held(x) - agents * x) / 180)

        return integrate.quad(weighted, 0, end, points=[20, 60, 120, 200])[0]

    free = stats.poisson.cdf(agents - 1, load) / stats.poisson.pmf(agents - 1, load)
    timely = free + area(lambda x: 1 - x / 120, 20)
    expected = np.array([timely, free, area(lambda x: min(x / 120, 1)), area(held)])
    state = steady_state(load / 180, agents, Queue(180, UniformPatience(0, 120)), TARGET)
    assert measures(state) == pytest.approx(expected / (free + area(lambda x: 1)), rel=1e-8)


def test_a_huge_overloaded_queue_follows_the_fluid_limit():
    # A fifth hang up, so the offered wait is 24 s and the mean wait 24 - 24^2 / 240.
    state = steady_state(1e5 / 180, 80_000, Queue(180, UniformPatience(0, 120)), TARGET)
    assert measures(state) == pytest.approx([0, 0, 0.2, 21.6], abs=0.001)


def test_laws_of_patience_are_simulated_on_the_same_callers():
    # With every patience beyond the longest wait, the law cannot matter.
    timely = [
        windows(10, 12, Queue(180, patience), TARGET, 100, 20)[0].timely.tolist()
        for patience in (1e15, FixedPatience(1e6), UniformPatience(1e6, 2e6))
    ]
    assert timely[0] == timely[1] == timely[2]
