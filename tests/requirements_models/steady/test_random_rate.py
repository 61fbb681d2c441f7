"""Long-run performance under random busyness and absence."""

from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from requirements_models.simulation.simulator import simulate
from requirements_models.steady.erlang import steady_state
from requirements_models.steady.random_rate import performance
from requirements_models.terms import DiscreteBusyness, Queue, Target

HOUR = 3600
RATE = 500 / HOUR
TARGET = Target(0.8, 20)
QUEUES = [Queue(300), Queue(300, 300)]
THREE_DAYS = DiscreteBusyness((1.5, 1.0, 0.5))


def measures(result):
    return np.array(astuple(result))


@pytest.mark.parametrize(
    ("patience", "agents", "level"), [(None, 48, 0.647), (600, 46, 0.700), (300, 45, 0.726)]
)
def test_a_fixed_rate_gives_the_reference_levels(patience, agents, level):
    target = Target(0.8, 20, definition="virtual")
    result = performance(RATE, agents, Queue(300, patience), target, 0.2, rate_is_fixed=True)
    assert result.level == pytest.approx(level, abs=5e-4)


@pytest.mark.parametrize(
    ("rate_is_fixed", "no_wait", "wait"),
    [(False, 9.6 / 27, 8175 / 27), (True, 6.6 / 12, 2175 / 12)],
)
def test_busy_days_count_for_more_only_when_the_rate_varies(rate_is_fixed, no_wait, wait):
    # One agent is busy 20% or 80% of the time; the mean waits are 25 s and 400 s. The quiet day
    # has 7/12 of the chance and 7/27 of the calls.
    busyness = DiscreteBusyness((0.5, 2.0), (7, 5))
    result = performance(0.004, 1, Queue(100), TARGET, busyness, rate_is_fixed=rate_is_fixed)
    assert [result.no_wait, result.average_wait] == pytest.approx([no_wait, wait])
    assert result.occupancy == pytest.approx(0.45)


@pytest.mark.parametrize(("agents", "delayed"), [(105, 0.6072), (106, 0.5957)])
def test_three_kinds_of_day_give_the_reference_share_delayed(agents, delayed):
    result = performance(1, agents, Queue(100, 100), TARGET, THREE_DAYS)
    assert 1 - result.no_wait == pytest.approx(delayed, abs=5e-5)


def test_absence_mixes_the_teams_that_may_turn_up():
    # At half an Erlang, two agents answer 9 calls in 10 at once, one agent half, and none none.
    result = performance(0.005, 2, Queue(100), TARGET, absence=0.1)
    assert result.no_wait == pytest.approx(0.81 * 0.9 + 0.18 * 0.5)
    assert result.occupancy == pytest.approx(0.99 * 0.5 / 1.8)
    assert result.average_wait == np.inf


@pytest.mark.parametrize("queue", QUEUES)
@pytest.mark.parametrize("cv", [0, 0.02, 0.2])
@pytest.mark.parametrize("team", [60, 1000])
def test_a_large_team_with_absence_matches_the_whole_binomial_sum(team, cv, queue):
    rate = (0.85 * team - 0.7 * team**0.5) / 300
    chance = stats.binom.pmf(np.arange(team + 1), team, 0.85)
    (present,) = np.nonzero(chance > 1e-10)
    each = performance(rate, present, queue, TARGET, cv)
    mixed = performance(rate, team, queue, TARGET, cv, absence=0.15)
    for name in "level", "probability", "no_wait", "abandoned":
        whole = chance[present] @ getattr(each, name)
        assert getattr(mixed, name) == pytest.approx(whole, abs=5e-4)


@pytest.mark.parametrize("definition", ["offered", "answered"])
def test_discrete_busyness_with_absence_matches_simulation(definition):
    rng = np.random.default_rng(1)
    queue, target = Queue(300, 200), Target(0.8, 20, definition=definition)
    calls = rng.poisson(100 * np.tile(THREE_DAYS.factors, 2000)[:, None], (6000, 4))
    tally = simulate(calls, rng.binomial(12, 0.8, (6000, 1)), 4 * HOUR, queue, target, rng)
    result = performance(100 / HOUR, 12, queue, target, THREE_DAYS, absence=0.2)
    level = tally.timely[:, 1:].sum() / tally.counted[:, 1:].sum()
    abandoned = tally.abandoned[:, 1:].sum() / calls[:, 1:].sum()
    assert [result.level, result.abandoned] == pytest.approx([level, abandoned], abs=0.005)


@pytest.mark.parametrize("queue", QUEUES)
@pytest.mark.parametrize("rate_is_fixed", [False, True])
def test_a_large_gamma_sample_behaves_as_the_gamma(queue, rate_is_fixed):
    sample = DiscreteBusyness(tuple(stats.gamma(25).ppf((np.arange(4000) + 0.5) / 4000) / 25))
    sampled, gamma = (
        measures(performance(RATE, 48, queue, TARGET, law, rate_is_fixed=rate_is_fixed))
        for law in (sample, 0.2)
    )
    assert sampled == pytest.approx(gamma, rel=1e-3)


@pytest.mark.parametrize("queue", QUEUES)
@pytest.mark.parametrize(
    "options",
    [
        {"busyness": 1e-4},
        {"busyness": DiscreteBusyness((1.0, 3.0), (1, 0))},
        {"absence": 1e-7},
        {"rate_is_fixed": True},
    ],
)
def test_vanishing_uncertainty_leaves_the_erlang_model(queue, options):
    result = performance(RATE, 48, queue, TARGET, **options)
    plain = steady_state(RATE, 48, queue, TARGET)
    for name in "level", "no_wait", "abandoned", "average_wait":
        assert getattr(result, name) == pytest.approx(getattr(plain, name), rel=1e-4)


def test_the_mean_wait_is_infinite_while_overload_has_a_chance():
    # 41.7 Erlangs overload 100 agents on 4 days in 100 million, and 110 on 7 in 10 billion.
    waits = performance(RATE, [48, 100, 110], Queue(300), TARGET, 0.2).average_wait
    assert np.isinf(waits).tolist() == [True, True, False]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("queue", "abandoned", "wait"), [(QUEUES[0], 0, np.inf), (QUEUES[1], 1, 300)]
)
@pytest.mark.parametrize("busyness", [0, 0.2, DiscreteBusyness((0.0, 2.0))])
@pytest.mark.parametrize(("agents", "absence"), [(0, 0), (0, 0.1), (5, 1)])
def test_nobody_on_the_phones_answers_no_call(agents, absence, busyness, queue, abandoned, wait):
    result = performance(RATE, agents, queue, TARGET, busyness, absence=absence)
    found = [result.level, result.no_wait, result.abandoned, result.average_wait, result.occupancy]
    assert found == pytest.approx([0, 0, abandoned, wait, 1])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("queue", QUEUES)
def test_no_calls_are_served_perfectly_whoever_is_away(queue):
    result = performance(0, [0, 3], queue, TARGET, 0.2, absence=0.5)
    assert measures(result) == pytest.approx(np.outer([1, 1, 1, 0, 0, 0], [1, 1]))


@pytest.mark.filterwarnings("error")
def test_a_level_of_zero_is_always_reached():
    assert performance(RATE, [0, 30], Queue(300), Target(0, 20)).probability.tolist() == [1, 1]


def test_periods_judged_together_match_those_judged_alone():
    rates, teams, cvs = np.array([[0.01], [0.14], [3.0]]), np.array([[5], [55], [1100]]), [0.1, 0.3]
    together = measures(performance(rates, teams, QUEUES[1], TARGET, cvs, absence=0.1))
    for row, column in np.ndindex(3, 2):
        alone = performance(
            rates[row, 0], teams[row, 0], QUEUES[1], TARGET, cvs[column], absence=0.1
        )
        assert together[:, row, column] == pytest.approx(measures(alone))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rate": -1}, "rate"),
        ({"rate": np.nan, "busyness": 0.2}, "rate"),
        ({"agents": -1, "absence": 0.1}, "number of agents"),
        ({"busyness": -0.2}, "busyness"),
        ({"absence": 10}, "absence"),
    ],
)
def test_a_senseless_value_is_refused_by_name(options, message):
    with pytest.raises(ValueError, match=message):
        performance(**{"rate": RATE, "agents": 48, "queue": QUEUES[0], "target": TARGET} | options)


def test_a_level_of_answered_calls_can_fall_as_agents_are_added():
    # The quiet day's 10 Erlangs are all answered at once. On the other, each agent answers late.
    target, busyness = Target(0.8, 20, definition="answered"), DiscreteBusyness((0.1, 10))
    result = performance(1, [40, 90], Queue(100, 100), target, busyness)
    assert result.level == pytest.approx([10 / 50, 10 / 100])


# The level of answered calls is left out, for the reason above.
models = st.fixed_dictionaries(
    {
        "queue": st.builds(Queue, st.just(300), st.none() | st.floats(20, 2000)),
        "target": st.builds(
            Target,
            st.floats(0.3, 0.95),
            st.sampled_from([0, 20, 120]),
            window=st.sampled_from([1800, 3 * HOUR, 24 * HOUR]),
            definition=st.sampled_from(["offered", "offered_less_quick_abandons", "virtual"]),
        ),
        "busyness": st.sampled_from([0, 0.05, 0.3, THREE_DAYS]),
        "absence": st.sampled_from([0, 0.15]),
        "rate_is_fixed": st.booleans(),
    }
)


def assert_no_worse_along_the_periods(result):
    for name in "level", "no_wait", "probability":
        assert np.diff(getattr(result, name)).min() >= -1e-6, name
    for name in "abandoned", "average_wait":
        values = getattr(result, name)
        assert (values[1:] <= values[:-1] + 1e-6).all(), name


@given(st.floats(0.05, 100), st.floats(0, 1.5), models)
def test_more_agents_never_hurt(load, agents_per_erlang, model):
    agents = int(load * agents_per_erlang) + np.arange(6)
    assert_no_worse_along_the_periods(performance(load / 300, agents, **model))


@given(st.integers(1, 100), st.floats(0.2, 1.5), models)
def test_more_calls_never_help(agents, load_per_agent, model):
    falling = agents * load_per_agent / 300 * np.array([1.2, 1.05, 1.01, 1, 0.8, 0])
    assert_no_worse_along_the_periods(performance(falling, agents, **model))
