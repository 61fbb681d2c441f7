"""Published and independently recomputed values of the queueing models."""

import numpy as np
import pytest
from scipy import stats

from requirements_models.steady.erlang import steady_state
from requirements_models.steady.random_rate import performance
from requirements_models.steady.sizing import requirement, scheduled
from requirements_models.terms import Queue, Target

HOUR = 3600


@pytest.mark.parametrize(
    ("rate", "queue", "target", "agents", "level"),
    [
        (100 / 1800, Queue(180), Target(0.8, 20), 14, 0.88835),
        (100 / 1800, Queue(180, 300), Target(0.8, 20), 13, 0.858178),
        (250 / HOUR, Queue(330), Target(0.8, 30), 28, 0.85685),
        (1000 / HOUR, Queue(120), Target(0.8, 20, max_occupancy=0.85), 40, 0.93721),
        (1000 / 1800, Queue(180, 60), Target(0.8, 20), 90, 0.807317),
        (6000 / 1800, Queue(300, 300), Target(0.8, 20), 965, 0.805286),
    ],
)
def test_erlang_staffing_and_its_level(rate, queue, target, agents, level):
    assert requirement(rate, queue, target).agents() == agents
    assert performance(rate, agents, queue, target).level == pytest.approx(level, abs=5e-6)


@pytest.mark.parametrize(
    ("rate", "handle_time", "agents"),
    [(4620 / (12 * HOUR), 308, 39), (120_000 / 1800, 300, 20_022), (0, 300, 0)],
)
def test_erlang_c_staffing_from_no_calls_to_very_many(rate, handle_time, agents):
    assert requirement(rate, Queue(handle_time), Target(0.8, 20)).agents() == agents


def test_no_calls_have_a_perfect_level_with_no_agents():
    result = performance(0, 0, Queue(180, 300), Target(0.8, 20), 0.1)
    measures = [result.level, result.probability, result.abandoned, result.occupancy]
    assert measures == pytest.approx([1, 1, 0, 0])


def test_other_erlang_measures():
    target = Target(0.8, 20)
    assert performance(100 / 1800, 13, Queue(180, 300), target).abandoned == pytest.approx(
        0.024963, abs=5e-7
    )
    assert performance(48 / 60, 50, Queue(60, 120), target).abandoned == pytest.approx(
        0.030912, abs=5e-7
    )
    assert performance(1000 / HOUR, 40, Queue(120), target).average_wait == pytest.approx(
        3.43, abs=5e-3
    )
    slow = performance(120 / HOUR, 60, Queue(1800, 1800), Target(0.8, 4 * HOUR))
    assert slow.level == pytest.approx(0.948568, abs=5e-7)


def test_shrinkage_is_rounded_up_once():
    assert scheduled(np.array([14, 21, 0]), 0.3).tolist() == [20, 30, 0]


@pytest.mark.parametrize(
    ("patience", "agents", "cv", "no_wait", "virtual", "abandoned", "level"),
    [
        (None, 48, 0, 0.7482, 0.8349, 0, 0.8349),
        (None, 48, 0.2, 0.5377, 0.5757, 0, 0.5757),
        (600, 46, 0, 0.6923, 0.8101, 0.0175, 0.8082),
        (600, 46, 0.2, 0.5613, 0.6396, 0.0543, 0.6383),
        (300, 45, 0, 0.6771, 0.8134, 0.0305, 0.8092),
        (300, 45, 0.2, 0.5694, 0.6723, 0.0676, 0.6690),
    ],
)
def test_table_1_of_steckley_henderson_and_mehrotra(
    patience, agents, cv, no_wait, virtual, abandoned, level
):
    queue = Queue(300, patience)
    offered = performance(500 / HOUR, agents, queue, Target(0.8, 20), cv)
    patient = performance(500 / HOUR, agents, queue, Target(0.8, 20, definition="virtual"), cv)
    assert [offered.no_wait, patient.level, offered.abandoned, offered.level] == pytest.approx(
        [no_wait, virtual, abandoned, level], abs=1e-4
    )


@pytest.mark.parametrize(
    ("patience", "agents", "level"), [(None, 48, 0.647), (600, 46, 0.700), (300, 45, 0.726)]
)
def test_level_at_a_rate_that_is_unknown_but_fixed(patience, agents, level):
    rates = 500 / HOUR * stats.gamma(25, scale=1 / 25).ppf((np.arange(4000) + 0.5) / 4000)
    state = steady_state(rates, agents, Queue(300, patience), Target(0.8, 20, definition="virtual"))
    assert state.level.mean() == pytest.approx(level, abs=5e-4)


@pytest.mark.parametrize(("patience", "agents"), [(None, 55), (600, 52), (300, 50)])
def test_long_run_staffing_under_random_busyness(patience, agents):
    assert requirement(500 / HOUR, Queue(300, patience), Target(0.8, 20), 0.2).agents() == agents


@pytest.mark.parametrize(
    ("hours", "large", "small"),
    [
        (0.5, [210, 219, 220, 223], [19, 22, 23, 23]),
        (1, [210, 217, 218, 220], [19, 22, 22, 23]),
        (2, [210, 216, 217, 218], [19, 21, 21, 22]),
        (3, [210, 215, 216, 217], [19, 21, 21, 22]),
        (6, [210, 214, 214, 216], [19, 20, 21, 21]),
        (12, [210, 213, 213, 214], [19, 20, 20, 21]),
        (24, [210, 212, 213, 213], [19, 20, 20, 20]),
    ],
)
def test_table_4_of_roubos_koole_and_stolletz(hours, large, small):
    found = [
        requirement([40 / 60, 3 / 60], Queue(300), Target(0.8, 20, x, hours * HOUR)).agents()
        for x in (0.5, 0.9, 0.95, 0.99)
    ]
    assert np.transpose(found).tolist() == [large, small]


def test_table_2_standard_deviations_of_the_service_level():
    state = steady_state([40 / 60, 3 / 60], [210, 19], Queue(300), Target(0.8, 20))
    assert np.sqrt(state.variability / 1800) == pytest.approx([0.372, 0.278], abs=5e-4)
    assert np.sqrt(state.variability / (24 * HOUR)) == pytest.approx([0.054, 0.040], abs=5e-4)


def test_staffing_for_the_mean_meets_it_on_little_over_half_of_days():
    result = performance([40 / 60, 3 / 60], [210, 19], Queue(300), Target(0.8, 20))
    assert result.probability == pytest.approx([0.553, 0.626], abs=5e-4)


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("column", "confidence", "hours", "agent_hours"),
    [(1, None, 12, 1566.5), (2, 0.9, 0.5, 1627.5), (3, 0.9, 6, 1590.5), (4, 0.9, 12, 1584)],
)
def test_the_published_bank_day_is_staffed_as_in_the_paper(
    public_data, column, confidence, hours, agent_hours
):
    read = {"delimiter": ",", "skiprows": 1}
    calls = np.loadtxt(public_data / "reference/bank_day.csv", usecols=1, **read)
    published = np.loadtxt(public_data / "reference/bank_day_agents.csv", usecols=column, **read)
    agents = requirement(
        calls / 1800, Queue(150), Target(0.8, 20, confidence, hours * HOUR)
    ).agents()
    assert agents.tolist() == published.tolist()
    assert agents.sum() / 2 == agent_hours
