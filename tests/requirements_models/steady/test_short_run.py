"""The distribution of one window's service level and abandonment."""

import numpy as np
import pytest
from scipy import stats

from requirements_models.patience import FixedPatience, UniformPatience
from requirements_models.simulation.simulator import simulate
from requirements_models.steady.normal_mixture import WindowShare
from requirements_models.steady.random_rate import performance
from requirements_models.steady.short_run import window_abandonment, window_level
from requirements_models.terms import DiscreteBusyness, Queue, Target

HOUR = 3600
LARGE_AND_SMALL = ([40 / 60, 3 / 60], [210, 19], Queue(300))
SHARES = np.arange(1000) / 1000 + 1e-7


def gamma_sample(size):
    return stats.gamma(25).ppf((np.arange(size) + 0.5) / size) / 25


def simulated_shares(calls_an_hour, agents, queue, target, warm_up):
    """Each run's level and abandonment in the window that follows `warm_up` hours."""
    rng = np.random.default_rng(1)
    hours = warm_up + int(target.window / HOUR)
    calls = rng.poisson(calls_an_hour[:, None], (len(calls_an_hour), hours))
    tally = simulate(calls, np.full((len(calls), 1), agents), hours * HOUR, queue, target, rng)
    offered = calls[:, warm_up:].sum(axis=1)
    return {
        window_level: tally.timely[:, warm_up:].sum(axis=1) / offered,
        window_abandonment: tally.abandoned[:, warm_up:].sum(axis=1) / offered,
    }


@pytest.mark.parametrize(
    ("minutes", "sd", "lowest_tenth"),
    [
        (30, [0.372, 0.278], [0.330, 0.456]),
        (60, [0.263, 0.197], [0.470, 0.561]),
        (120, [0.186, 0.139], [0.569, 0.635]),
        (180, [0.152, 0.114], [0.613, 0.667]),
        (360, [0.107, 0.080], [0.670, 0.710]),
        (720, [0.076, 0.057], [0.710, 0.740]),
        (1440, [0.054, 0.040], [0.738, 0.761]),
    ],
)
def test_tables_2_and_3_of_roubos_koole_and_stolletz(minutes, sd, lowest_tenth):
    level = window_level(*LARGE_AND_SMALL, Target(0.8, 20, window=minutes * 60))
    assert level.sd == pytest.approx(sd, abs=5e-4)
    assert level.quantile(0.1) == pytest.approx(lowest_tenth, abs=5e-4)


def test_staffing_for_the_mean_meets_it_on_the_published_share_of_days():
    level = window_level(*LARGE_AND_SMALL, Target(0.8, 20))
    assert level.chance_of_at_least(0.8) == pytest.approx([0.553, 0.626], abs=5e-4)


@pytest.mark.parametrize("queue", [Queue(300), Queue(300, 300)])
@pytest.mark.parametrize("wait", [0, 20])
def test_the_window_and_the_long_run_report_one_probability(queue, wait):
    period = (500 / HOUR, [42, 48, 60], queue, Target(0.8, wait, window=3 * HOUR), 0.2)
    assert window_level(*period, absence=0.1).chance_of_at_least(0.8) == pytest.approx(
        performance(*period, absence=0.1).probability
    )


def test_the_variance_splits_into_that_of_the_rate_and_that_of_the_process():
    # One agent at a load of 0.2 or 0.6 answers 0.8 or 0.4 at once, with variance (1 + load) / 100.
    busyness = DiscreteBusyness((0.5, 1.5))
    level = window_level(0.004, 1, Queue(100), Target(0.8, 0, window=10_000), busyness)
    found = [level.mean, level.rate_variance, level.process_variance, level.sd**2]
    assert found == pytest.approx([0.6, 0.04, 0.014, 0.054])


def test_a_mixture_adds_the_chances_of_its_normals():
    share = WindowShare(np.array([0.25, 0.75]), np.array([0.4, 0.7]), np.array([0.01, 0.0025]))
    below = 0.25 * stats.norm.cdf(2) + 0.75 * stats.norm.cdf(-2)
    found = [share.cdf(0.6), share.chance_of_at_least(0.6), share.quantile(below)]
    assert found == pytest.approx([below, 1 - below, 0.6])


def test_what_a_normal_puts_beyond_the_ends_rests_on_them():
    share = WindowShare(np.array([0.5, 0.5]), np.array([0.1, 0.9]), np.array([0.01, 0.01]))
    end = stats.norm.cdf(-1) / 2
    assert share.cdf([-0.1, 0, 1]) == pytest.approx([0, end, 1])
    assert share.chance_of_at_least([0, 1, 1.1]) == pytest.approx([1, end, 0])
    assert share.quantile([0, 0.05, 0.95, 1]).tolist() == [0, 0, 1, 1]


def test_near_overload_the_chance_is_at_most_the_mean_over_the_target():
    level = window_level(209.7 / 300, 210, Queue(300), Target(0.8, 20, window=1800))
    assert stats.norm.sf(0.8, level.mean, level.sd) > 0.1
    assert level.chance_of_at_least(0.8) == pytest.approx(level.mean / 0.8)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("window", "rate", "agents", "patience", "share"),
    [
        (window_level, 0, 0, 300, 1),
        (window_level, 1, 10, None, 0),
        (window_abandonment, 0, 5, 300, 0),
        (window_abandonment, 1, 10, None, 0),
        (window_abandonment, 1, 0, 300, 1),
    ],
)
def test_a_share_that_cannot_vary_is_certain(window, rate, agents, patience, share):
    found = window(rate, agents, Queue(300, patience), Target(0.8, 20), 0.1)
    assert [found.mean, found.sd, found.quantile(0.5)] == pytest.approx([share, 0, share], abs=1e-9)
    assert [found.cdf(share), found.chance_of_at_least(share)] == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("window", "agents", "error"),
    [(window_level, 45, 0.004), (window_level, 1000, 0.03), (window_abandonment, 1000, 0.002)],
)
def test_the_gamma_quadrature_follows_a_fine_sample_over_a_day(window, agents, error):
    period = (agents / 300, agents, Queue(300, 300), Target(0.8, 20))
    fine = window(*period, DiscreteBusyness(tuple(gamma_sample(2000))))
    assert window(*period, 0.2).cdf(SHARES[::5]) == pytest.approx(fine.cdf(SHARES[::5]), abs=error)


@pytest.mark.parametrize(
    ("window", "agents", "patience", "warm_up", "errors"),
    [
        pytest.param(window_level, 48, None, 5, (0.008, 0.027, 0.045), id="figure 3"),
        pytest.param(window_level, 45, 300, 1, (0.004, 0.003, 0.036), id="figure 4"),
        pytest.param(window_abandonment, 45, 300, 1, (0.001, 0.001, 0.095), id="figure 5"),
    ],
)
def test_the_mixture_follows_simulation_in_the_figures_of_steckley_henderson_and_mehrotra(
    window, agents, patience, warm_up, errors
):
    queue, target = Queue(300, patience), Target(0.8, 0, window=HOUR)
    shares = simulated_shares(500 * gamma_sample(4000), agents, queue, target, warm_up)[window]
    mixture = window(500 / HOUR, agents, queue, target, 0.2)
    distance = np.abs(mixture.cdf(SHARES) - (shares[:, None] <= SHARES).mean(axis=0)).max()
    assert mixture.mean == pytest.approx(shares.mean(), abs=errors[0])
    assert mixture.sd == pytest.approx(shares.std(), abs=errors[1])
    assert distance < errors[2]


@pytest.mark.parametrize(("calls_an_hour", "agents"), [(3.6, 1), (24, 5), (84, 10)])
def test_a_day_s_no_wait_share_varies_as_in_simulation(calls_an_hour, agents):
    queue, target = Queue(300), Target(0.8, 0)
    shares = simulated_shares(np.full(2000, calls_an_hour), agents, queue, target, 3)[window_level]
    level = window_level(calls_an_hour / HOUR, agents, queue, target)
    assert level.sd == pytest.approx(shares.std(), rel=0.05)


@pytest.mark.parametrize("patience", [120, UniformPatience(0, 240), FixedPatience(120)])
def test_abandonment_varies_as_in_simulation_for_each_law_of_patience(patience):
    queue, target = Queue(300, patience), Target(0.8, 20, window=12 * HOUR)
    shares = simulated_shares(np.full(2000, 120), 14, queue, target, 1)[window_abandonment]
    abandonment = window_abandonment(120 / HOUR, 14, queue, target)
    assert abandonment.sd == pytest.approx(shares.std(), rel=0.03)
