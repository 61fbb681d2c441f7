"""`steady_state` at the ends of its range, and what must hold for every law of patience."""

import math
from decimal import Decimal
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from requirements_models.patience import FixedPatience, SampledPatience, UniformPatience
from requirements_models.steady.erlang import steady_state
from requirements_models.terms import Definition, Queue, Target

pytestmark = pytest.mark.filterwarnings("error")

DAY, WEEK = 86_400, 604_800
DEFINITIONS = get_args(Definition)
TARGET = Target(0.8, 20)


def magnitudes(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


TIMES = magnitudes(1, WEEK)
PATIENCE = st.one_of(
    st.none(),
    TIMES,
    st.builds(lambda low, width: UniformPatience(low, low + width), st.just(0) | TIMES, TIMES),
    st.builds(FixedPatience, st.just(0) | TIMES),
    st.lists(st.just(0) | TIMES, min_size=1, max_size=30).map(tuple).map(SampledPatience),
)
QUEUES = st.builds(Queue, magnitudes(10, 3600), PATIENCE)
TARGETS = st.builds(
    Target, st.just(0.8), st.just(0) | magnitudes(1, DAY), definition=st.sampled_from(DEFINITIONS)
)
LOADS = magnitudes(0.01, 1e5)
RATIOS = np.array([1e-5, 0.1, 0.5, 0.9, 0.99, 0.999, 1, 1.001, 1.01, 1.1, 2])


def assert_service_never_worsens(state):
    for rising in state.level, state.no_wait, -state.abandoned:
        assert (np.diff(rising) >= -1e-8).all()
    assert (state.average_wait[1:] <= state.average_wait[:-1] * (1 + 1e-8) + 1e-8).all()


def erlang_a_by_states(load, agents, patience, wait, states):
    """Virtual and offered level, no wait and abandonment, over every state; handle time 300 s."""
    present = np.arange(states)
    ahead, ratio = present - agents, agents * patience / 300
    leaving = np.minimum(present, agents) + np.maximum(ahead, 0) * 300 / patience
    log_chance = np.append(0, np.log(load / leaving[1:]).astype(np.longdouble).cumsum())
    chance = special.softmax(log_chance).astype(float)
    assert chance[-1] < 1e-15
    queued = (ahead >= 0) & (chance > 1e-18)
    free, place, gone = chance[:agents].sum(), ahead[queued] + 1, -math.expm1(-wait / patience)
    virtual = special.betainc(place, ratio, gone)
    answered = special.betainc(place, ratio + 1, gone) * ratio / (ratio + place)
    abandoned = chance[queued] @ (place / (ratio + place))
    return free + chance[queued] @ virtual, free + chance[queued] @ answered, free, abandoned


@settings(max_examples=100)
@given(LOADS, QUEUES, TARGETS)
def test_more_agents_never_hurt(load, queue, target):
    agents = np.unique([0, 1, 2, *np.ceil(load * RATIOS), *(math.ceil(load) + np.arange(3))])
    assert_service_never_worsens(steady_state(load / queue.handle_time, agents, queue, target))


@settings(max_examples=100)
@given(LOADS, QUEUES, TARGETS)
def test_more_calls_never_help(size, queue, target):
    agents = math.ceil(size)
    rates = np.append(agents / RATIOS, 0).clip(max=1e5) / queue.handle_time
    assert_service_never_worsens(steady_state(rates, agents, queue, target))


@settings(max_examples=100)
@given(LOADS, QUEUES, TARGETS)
def test_shares_are_shares_and_agents_carry_no_more_than_they_can(load, queue, target):
    agents = np.ceil(load * RATIOS)
    state = steady_state(load / queue.handle_time, agents, queue, target)
    shares = np.array([state.level, state.no_wait, state.abandoned])
    assert ((shares >= 0) & (shares <= 1 + 1e-9)).all()
    assert (state.no_wait <= state.level + 1e-9).all()
    assert (np.isfinite(state.variability) & (state.variability >= 0)).all()
    assert queue.patience is None or (1 - state.abandoned <= agents / load + 1e-9).all()


@pytest.mark.parametrize(
    ("load", "agents", "wait"),
    [(0.01, 1, 0), (0.01, 3, 20), (9.999, 10, DAY), (1e5, 100_001, 20), (1e5, 101_000, 0)],
)
def test_erlang_c_agrees_with_the_recursion_in_28_digits(load, agents, wait):
    offered, blocked = Decimal(load), Decimal(1)
    for count in range(1, agents + 1):
        blocked = offered * blocked / (count + offered * blocked)
    delayed = float(agents * blocked / (agents - offered * (1 - blocked)))
    draining = (agents - load) / 300
    state = steady_state(load / 300, agents, Queue(300), Target(0.8, wait))
    assert state.level == pytest.approx(1 - delayed * math.exp(-draining * wait), abs=1e-9)
    assert state.average_wait == pytest.approx(delayed / draining, rel=1e-8)


@pytest.mark.parametrize(
    ("load", "agents", "patience", "wait", "states"),
    [
        (0.01, 1, 1, 0, 50),
        (0.01, 1, WEEK, DAY, 50),
        (10, 9, WEEK, 64_000, 5000),
        (100, 90, 29_999, 3200, 3000),
        (100, 90, 30_001, 3200, 3000),
        (1e5, 1, 1, 20, 1000),
        (1e5, 1, 300, 3500, 104_000),
        (1e5, 99_000, 1, 0.01, 102_000),
        (1e5, 90_000, 300, 32, 104_000),
        (1e5, 100_000, WEEK, 20, 240_000),
        (1e5, 100_500, WEEK, 0, 110_000),
    ],
)
def test_erlang_a_agrees_with_a_sum_over_every_state(load, agents, patience, wait, states):
    virtual, offered = (
        steady_state(load / 300, agents, Queue(300, patience), Target(0.8, wait, definition=name))
        for name in ("virtual", "offered")
    )
    expected = erlang_a_by_states(load, agents, patience, wait, states)
    found = virtual.level, offered.level, offered.no_wait, offered.abandoned
    assert found == pytest.approx(expected, abs=1e-8)
    assert offered.average_wait == pytest.approx(expected[-1] * patience, rel=1e-7)


def test_one_agent_under_a_flood_of_patient_callers_answers_one_call_a_handle_time():
    state = steady_state(1e5 / 300, 1, Queue(300, WEEK), Target(0.8, DAY))
    assert (state.level, state.no_wait) == (0, 0)
    assert 1 - state.abandoned == pytest.approx(1e-5, rel=1e-6)
    assert state.average_wait == pytest.approx(WEEK * (1 - 1e-5), rel=1e-8)


def test_an_overloaded_erlang_c_has_level_zero_and_an_endless_wait():
    state = steady_state(np.array([1e5, 10, 1]) / 256, [1, 10, 0], Queue(256), TARGET)
    assert state.level.tolist() == state.no_wait.tolist() == state.abandoned.tolist() == [0] * 3
    assert state.average_wait.tolist() == [math.inf] * 3


@pytest.mark.parametrize("definition", DEFINITIONS)
@pytest.mark.parametrize("patience", [15, FixedPatience(15), UniformPatience(0, 30)])
def test_without_agents_everybody_waits_out_their_patience(patience, definition):
    state = steady_state(0.1, 0, Queue(300, patience), Target(0.8, 20, definition=definition))
    assert (state.level, state.no_wait, state.abandoned, state.average_wait) == (0, 0, 1, 15)


@pytest.mark.parametrize("patience", [None, 60, FixedPatience(15)])
def test_without_calls_the_level_is_one_whatever_the_agents(patience):
    state = steady_state([[0], [0.1]], [0, 5, 40], Queue(300, patience), TARGET)
    assert state.level[0].tolist() == state.no_wait[0].tolist() == [1] * 3
    assert state.abandoned[0].tolist() == state.average_wait[0].tolist() == [0] * 3
    assert (state.level[1] < 1).all()


@pytest.mark.parametrize(
    ("rate", "agents", "patience", "message"),
    [
        (-1, 5, 60, "rate"),
        (math.nan, 5, None, "rate"),
        (1, -2, 60, "agents"),
        (1, 5, 0, "patience"),
    ],
)
def test_senseless_values_are_refused(rate, agents, patience, message):
    with pytest.raises(ValueError, match=message):
        steady_state(rate, agents, Queue(300, patience), TARGET)
