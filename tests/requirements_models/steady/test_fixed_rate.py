"""The distribution of the long-run level at a rate that is unknown but fixed."""

import numpy as np
import pytest
from scipy import stats

from requirements_models.steady.fixed_rate import LongRunLevel
from requirements_models.terms import DiscreteBusyness, Queue, Target

# One agent answers at once with chance 1 - load, and the forecast load is 0.5.
ONE_AGENT = (0.005, 1, Queue(100), Target(0.8, 0))


def test_one_agent_has_the_gamma_law_turned_round():
    level, load = LongRunLevel(*ONE_AGENT, 0.5), stats.gamma(4, scale=0.5 / 4)
    levels, chances = np.array([0.1, 0.5, 0.9]), np.array([0.1, 0.5, 0.99])
    assert level.cdf(levels) == pytest.approx(load.sf(1 - levels))
    assert level.quantile(chances) == pytest.approx(1 - load.isf(chances))


def test_the_chance_of_overload_rests_on_a_level_of_zero():
    level = LongRunLevel(*ONE_AGENT, 0.5)
    assert level.cdf([-0.1, 0, 1]) == pytest.approx([0, stats.gamma(4).sf(8), 1])
    assert level.quantile([0, 0.04, 1]).tolist() == [0, 0, 1]


def test_discrete_busyness_gives_a_step_for_each_factor():
    level = LongRunLevel(*ONE_AGENT, DiscreteBusyness((1.0, 1.6, 0.4), (0.6, 0.1, 0.3)))
    assert level.cdf([0.1, 0.3, 0.6, 0.9]) == pytest.approx([0, 0.1, 0.7, 1])
    assert level.quantile([0, 0.1, 0.11, 0.7, 0.71, 1]) == pytest.approx(
        [0.2, 0.2, 0.5, 0.5, 0.8, 0.8]
    )


def test_a_known_rate_has_one_level_for_each_period():
    level = LongRunLevel([0.005, 0.002], *ONE_AGENT[1:])
    assert level.quantile([[0.01], [0.99]]) == pytest.approx(np.array([[0.5, 0.8]] * 2))
    assert level.cdf(0.6).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("patience", "agents", "mean"), [(None, 48, 0.647), (600, 46, 0.700), (300, 45, 0.726)]
)
def test_the_quantiles_average_to_the_reference_level(patience, agents, mean):
    target = Target(0.8, 20, definition="virtual")
    level = LongRunLevel(500 / 3600, agents, Queue(300, patience), target, 0.2)
    assert level.quantile((np.arange(2000) + 0.5) / 2000).mean() == pytest.approx(mean, abs=5e-4)
