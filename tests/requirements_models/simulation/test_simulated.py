import numpy as np
import pytest
from scipy import stats

from requirements_models.simulation.simulated import simulated_performance, simulated_staffing
from requirements_models.steady.erlang import steady_state
from requirements_models.steady.sizing import requirement
from requirements_models.terms import DiscreteBusyness, Queue, Target

HOUR = 3600
RATE = 500 / HOUR
QUEUE = Queue(300, 300)
HOURLY = Target(0.8, 20, window=HOUR)
ESTIMATORS = ["plain", "control_variate", "stratified"]
# Roubos, Koole and Stolletz (2012), Table 4 in brackets: by calls a minute and window in minutes,
# the optimal agents for 50/80/20, 90/80/20 and 95/80/20.
OPTIMA = {
    (40, 30): [208, 217, 220],
    (40, 60): [208, 216, 219],
    (40, 120): [209, 215, 217],
    (40, 180): [210, 215, 216],
    (40, 360): [210, 214, 214],
    (40, 720): [210, 213, 213],
    (40, 1440): [210, 212, 213],
    (3, 30): [18, 22, 23],
    (3, 60): [19, 21, 22],
    (3, 120): [19, 21, 22],
    (3, 180): [19, 21, 21],
    (3, 360): [19, 20, 21],
    (3, 720): [19, 20, 20],
    (3, 1440): [19, 20, 20],
}


def rng(seed=1):
    return np.random.default_rng(seed)


def agrees(estimate, exact):
    return abs(estimate.value - exact) < 3 * estimate.error < 0.06


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_each_estimator_gives_the_published_long_run_figures(estimator):
    result = simulated_performance(
        RATE, 45, QUEUE, HOURLY, 0.2, rng(), estimator=estimator, call_budget=2_000_000
    )
    assert agrees(result.level, 0.6690)
    assert agrees(result.no_wait, 0.5694)
    assert agrees(result.abandoned, 0.0676)


@pytest.mark.parametrize(("minutes", "level"), [(60, 0.578), (1440, 0.760)])
def test_nine_windows_in_ten_reach_the_published_lowest_tenth(minutes, level):
    # Roubos, Koole and Stolletz (2012), Table 3: the simulated 0.1-quantiles of the small system.
    target = Target(level, 20, window=minutes * 60)
    result = simulated_performance(0.05, 19, Queue(300), target, 0.0, rng(), call_budget=2_000_000)
    assert agrees(result.probability, 0.9)


def test_discrete_busyness_is_weighted_by_calls():
    busyness = DiscreteBusyness((1.5, 1, 0.5))
    result = simulated_performance(1 / 3, 106, QUEUE, HOURLY, busyness, rng(), call_budget=10**6)
    assert agrees(result.no_wait, 1 - 0.5957)


def test_absence_gives_a_binomial_mixture_of_head_counts():
    present = np.arange(1, 13)
    levels = steady_state(0.03, present, QUEUE, HOURLY).level
    result = simulated_performance(
        0.03, 12, QUEUE, HOURLY, 0.0, rng(), absence=0.2, call_budget=10**6
    )
    assert agrees(result.level, stats.binom.pmf(present, 12, 0.8) @ levels)


def test_the_errors_are_honest_and_fall_with_a_control_variate_and_again_with_strata():
    scatter = []
    for estimator in ESTIMATORS:
        options = {"estimator": estimator, "call_budget": 60_000}
        levels = [
            simulated_performance(0.03, 11, QUEUE, HOURLY, 0.4, rng(seed), **options).level
            for seed in range(60)
        ]
        scatter.append(np.std([level.value for level in levels]))
        assert np.mean([level.error for level in levels]) == pytest.approx(scatter[-1], rel=0.3)
    assert scatter[0] > 2 * scatter[1] > 2 * scatter[2]


def test_a_period_without_calls_is_perfect():
    result = simulated_performance(0, 0, QUEUE, HOURLY, 0.2, rng())
    assert (result.level.value, result.probability.value, result.abandoned.value) == (1, 1, 0)


def test_with_no_agents_every_caller_hangs_up():
    result = simulated_performance(0.03, 0, QUEUE, HOURLY, 0.2, rng(), call_budget=50_000)
    assert (result.level.value, result.abandoned.value) == (0, 1)


@pytest.mark.parametrize(("calls", "minutes"), [(40, 30), (3, 30), (3, 1440)])
def test_staffing_is_within_one_agent_of_the_published_optimum(calls, minutes):
    target = Target(0.8, 20, 0.9, minutes * 60)
    agents = simulated_staffing(calls / 60, Queue(300), target, 0.0, rng(), call_budget=2_000_000)
    assert abs(agents - OPTIMA[calls, minutes][1]) <= 1


@pytest.mark.real_data
@pytest.mark.parametrize(("calls", "minutes"), OPTIMA)
def test_staffing_is_within_one_agent_of_the_whole_published_table(calls, minutes):
    for confidence, optimum in zip((0.5, 0.9, 0.95), OPTIMA[calls, minutes], strict=True):
        period = calls / 60, Queue(300), Target(0.8, 20, confidence, minutes * 60)
        agents = simulated_staffing(*period, 0.0, rng(), guess=requirement(*period).agents())
        assert abs(agents - optimum) <= 1


@pytest.mark.parametrize("guess", [None, 0, 50, 200])
def test_a_long_run_target_takes_the_published_agents_from_any_guess(guess):
    agents = simulated_staffing(
        [0, RATE, RATE], QUEUE, HOURLY, 0.2, rng(), guess=guess, call_budget=500_000
    )
    assert agents.tolist() == [0, 50, 50]


def test_a_target_beyond_any_plausible_head_count_ends_the_search():
    with pytest.raises(ValueError, match="up to 200 reaches"):
        simulated_staffing(
            1 / 300, QUEUE, HOURLY, DiscreteBusyness((1000,)), rng(), guess=199, call_budget=2000
        )


@pytest.mark.parametrize("target", [Target(1, 20), Target(0.8, 20, 1)])
def test_certainty_is_out_of_reach(target):
    with pytest.raises(ValueError, match="less than 100%"):
        simulated_staffing(RATE, QUEUE, target, 0.0, rng())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"call_budget": 1000}, "the budget is 1,000"),
        ({"absence": 1}, "Absence"),
        ({"estimator": "best"}, "estimator"),
    ],
)
def test_options_that_cannot_work_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        simulated_performance(RATE, 45, QUEUE, HOURLY, 0.2, rng(), **options)
