import numpy as np
import pytest
from scipy import stats

from requirements_models.patience import UniformPatience
from requirements_models.steady.efficiency_driven import (
    efficiency_driven_performance,
    efficiency_driven_rule,
)
from requirements_models.steady.random_rate import performance
from requirements_models.terms import DiscreteBusyness, Queue, Target

QUEUE = Queue(300, 300)
THREE_DAYS = DiscreteBusyness((1.5, 1, 0.5))


@pytest.mark.parametrize(
    "busyness",
    [THREE_DAYS, DiscreteBusyness((0.5, 1, 1.5, 1, 0, 9), (2, 1, 2, 1, 3, 0))],
    ids=["as published", "shuffled, repeated, and with days that bring no calls"],
)
def test_the_published_example_takes_106_agents(busyness):
    rule = efficiency_driven_rule(QUEUE, 0.6, busyness)
    assert (rule.rank, rule.factor, rule.safety) == pytest.approx((2, 1, 0.5244), abs=5e-5)
    assert np.ceil(rule.agents([0, 1 / 3], QUEUE)).tolist() == [0, 106]


def test_the_share_delayed_in_the_published_example_is_within_half_a_point():
    delayed = efficiency_driven_performance(1 / 3, [105, 106], QUEUE, THREE_DAYS).delayed
    assert delayed == pytest.approx([0.6072, 0.5957], abs=0.005)


@pytest.mark.parametrize("busyness", [THREE_DAYS, 0.2])
@pytest.mark.parametrize("max_delayed", [0.2, 0.5, 0.6])
@pytest.mark.parametrize(
    ("load", "delayed", "share", "seconds"), [(100, 0.03, 0.011, 3.2), (10_000, 0.001, 0.0012, 0.4)]
)
def test_the_measures_approach_the_exact_ones_as_the_load_grows(
    busyness, max_delayed, load, delayed, share, seconds
):
    rate = load / 300
    agents = np.ceil(efficiency_driven_rule(QUEUE, max_delayed, busyness).agents(rate, QUEUE))
    near = efficiency_driven_performance(rate, agents, QUEUE, busyness)
    exact = performance(rate, agents, QUEUE, Target(0.8, 20), busyness)
    assert near.delayed == pytest.approx(1 - exact.no_wait, abs=delayed)
    assert max_delayed == pytest.approx(1 - exact.no_wait, abs=2 * delayed)
    assert near.abandoned == pytest.approx(exact.abandoned, abs=share)
    assert near.occupancy == pytest.approx(exact.occupancy, abs=share)
    assert near.average_wait == pytest.approx(exact.average_wait, abs=seconds)


def test_only_the_busiest_day_waits_with_agents_for_an_ordinary_one():
    # A third of its calls hang up, so the turn comes at 200 s and the mean wait is 200 x 5 / 6.
    queue = Queue(300, UniformPatience(0, 600))
    result = efficiency_driven_performance([1 / 3, 0], [100, 0], queue, THREE_DAYS)
    assert result.abandoned == pytest.approx([1 / 6, 0])
    assert result.occupancy == pytest.approx([5 / 6, 0])
    assert result.average_wait == pytest.approx([200 * 5 / 6 / 2, 0])


@pytest.mark.parametrize("busyness", [THREE_DAYS, 0.2])
def test_an_overloaded_day_without_patience_waits_for_ever(busyness):
    result = efficiency_driven_performance(1 / 3, 120, Queue(300), busyness)
    assert (result.abandoned, result.average_wait) == (0, np.inf)


def test_without_patience_the_busiest_day_is_just_given_up_when_the_target_allows():
    assert efficiency_driven_rule(Queue(300), 0.5, THREE_DAYS).agents(1 / 3, Queue(300)) == 150


@pytest.mark.parametrize("busyness", [0.0, DiscreteBusyness((1,))])
def test_a_known_rate_gives_square_root_staffing(busyness):
    rule = efficiency_driven_rule(QUEUE, stats.norm.sf(1), busyness)
    assert rule.agents(1 / 3, QUEUE) == pytest.approx(110)
    assert efficiency_driven_performance(1 / 3, 110, QUEUE, busyness).delayed == pytest.approx(
        stats.norm.sf(1)
    )


def test_a_negative_cv_is_refused():
    with pytest.raises(ValueError, match="CV of busyness"):
        efficiency_driven_rule(QUEUE, 0.5, -0.1)
