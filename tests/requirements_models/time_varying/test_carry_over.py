"""The steady state's error after a change of rate: by hand, by dense algebra and in time."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from requirements_models.patience import UniformPatience
from requirements_models.terms import Queue, Target
from requirements_models.time_varying.carry_over import carry_over_error, diffusion_carry_over_error
from requirements_models.time_varying.transient import TooLargeError, transient_day

HALF_HOUR = 1800
NO_WAIT = Target(0.8, 0)
BOTH = [carry_over_error, diffusion_carry_over_error]


def dense_error(previous_rate, rate, agents, queue, size=90):
    """nu g, with the steady states and Poisson's equation solved as linear systems."""
    present = np.arange(size)
    leaving = np.minimum(present, agents) / queue.handle_time
    leaving += np.maximum(present - agents, 0) / (queue.patience or math.inf)

    def chain(arriving):
        generator = np.diag([arriving] * (size - 1), 1) + np.diag(leaving[1:], -1)
        generator -= np.diag(generator.sum(axis=1))
        return generator, np.linalg.solve(generator.T + 1, np.ones(size))

    (_, before), (generator, after) = chain(previous_rate), chain(rate)
    # Adding pi to every row of the generator picks the solution with pi g = 0.
    return before @ np.linalg.solve(generator + after, after[:agents].sum() - (present < agents))


def rate_at(beta, agents):
    return (agents - beta * math.sqrt(agents)) / 180


def test_one_agent_has_the_closed_form_of_equation_16():
    # From rho = 0.5 to 0.8 with mu t = 30: (0.3 / 0.5) / (30 x 0.2^2) = 0.5 of a share of 0.2.
    change = 0.5 / 60, 0.8 / 60, 1, HALF_HOUR, Queue(60)
    assert carry_over_error(*change) == pytest.approx(0.1)
    assert diffusion_carry_over_error(*change, "heavy_traffic") == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("previous_load", "load", "patience"),
    [(3, 5, None), (5, 2, None), (0, 4, None), (5, 12, 100), (14, 6, 400), (0, 9, 180), (9, 1, 60)],
)
def test_the_error_solves_poissons_equation(previous_load, load, patience):
    change, queue = (previous_load / 180, load / 180, 8), Queue(180, patience)
    expected = dense_error(*change, queue) / HALF_HOUR
    assert carry_over_error(*change, HALF_HOUR, queue) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("previous_rate", "rate", "patience"),
    # Figures 2 and 4 of the paper, which could not compute the last for rates below 0.4.
    [(0.5, 0.94, None), (0.94, 0.8, None), (0.04, 1.2, 5), (1.2, 0.94, 50), (1.2, 0.04, 5)],
)
def test_the_error_is_what_the_transient_solution_adds_up_to(previous_rate, rate, patience):
    queue, long = Queue(50, patience), 20_000 if patience is None else 1500
    day = transient_day([previous_rate, rate, rate], 50, long, queue, NO_WAIT, "steady")
    expected = day.no_wait[1] - day.no_wait[2]
    assert carry_over_error(previous_rate, rate, 50, long, queue) == pytest.approx(expected)


def test_the_error_changes_sign_near_the_56_callers_of_figure_1():
    def excess(start):
        return transient_day([0.94] * 2, 50, 10_000, Queue(50), NO_WAIT, start).no_wait @ [1, -1]

    assert excess(56) > 0 > excess(57)


@pytest.mark.parametrize(("previous_load", "load"), [(30, 52), (99_000, 100_100)])
def test_with_patience_equal_to_handle_time_the_error_is_that_of_a_poisson_count(
    previous_load, load
):
    agents, times = round(load, -1), np.linspace(0, 30 * 180, 20_001)
    free = stats.poisson.cdf(agents - 1, load + (previous_load - load) * np.exp(-times / 180))
    expected = integrate.simpson(free - free[-1], x=times) / HALF_HOUR
    error = carry_over_error(previous_load / 180, load / 180, agents, HALF_HOUR, Queue(180, 180))
    assert error == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("patience", "betas", "worst_at_50"),
    [
        (None, [(1.5, 0.5), (0.5, 1.5), (1, 0.8), (2, 1)], 0.014),
        (900, [(1, -1), (-1, 1), (0.5, 0), (2, 1)], 0.033),
        (180, [(1, -1), (-1, 1), (0.5, 0), (2, 1)], 0.083),
        (60, [(1, -1), (-1, 1), (0.5, 0), (2, 1)], 0.127),
    ],
)
@pytest.mark.parametrize("agents", [50, 500, 5000])
def test_the_square_root_diffusion_closes_in_as_the_root_of_the_agents(
    patience, betas, worst_at_50, agents
):
    for before, after in betas:
        rates = rate_at(before, agents), rate_at(after, agents)
        change = *rates, agents, HALF_HOUR, Queue(180, patience)
        assert diffusion_carry_over_error(*change) == pytest.approx(
            carry_over_error(*change), rel=worst_at_50 * math.sqrt(50 / agents)
        )


@pytest.mark.parametrize("beta", [-2, 0, 1.5])
def test_a_small_change_with_patience_equal_to_handle_time_follows_equation_23(beta):
    # The integral of Phi up to beta is phi + beta Phi.
    free, delayed, density = stats.norm.cdf(beta), stats.norm.sf(beta), stats.norm.pdf(beta)
    bracket = (density - beta * delayed) / delayed + (density + beta * free) / free
    change = rate_at(beta + 1e-5, 100), rate_at(beta, 100), 100, HALF_HOUR, Queue(180, 180)
    expected = free * delayed / 10 * 1e-5 * bracket
    assert diffusion_carry_over_error(*change) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("before", "after", "worst"),
    [(0.9, 0.94, 0.025), (0.98, 0.99, 0.0011), (0.99, 0.98, 0.0011), (0.998, 0.999, 1.1e-5)],
)
def test_the_heavy_traffic_diffusion_closes_in_as_50_agents_fill_up(before, after, worst):
    change = before, after, 50, HALF_HOUR, Queue(50)
    assert diffusion_carry_over_error(*change, "heavy_traffic") == pytest.approx(
        carry_over_error(*change), rel=worst
    )


def test_in_heavy_traffic_fixed_handle_times_halve_the_error():
    # In M/G/1 the idle time gained is the rise in mean work, rho (1 + cv^2) / (2 mu (1 - rho)).
    change = 0.9 / 60, 0.95 / 60, 1, 36_000, Queue(60, handle_time_cv=0)
    expected = (0.95 / 0.05 - 0.9 / 0.1) * 60 / 2 / 36_000
    assert diffusion_carry_over_error(*change, "heavy_traffic") == pytest.approx(expected)


@pytest.mark.parametrize("error", BOTH)
def test_endless_patience_is_the_limit_of_a_long_one(error):
    change = 0.2, 0.25, 50, HALF_HOUR
    assert error(*change, Queue(180, 1e9)) == pytest.approx(error(*change, Queue(180)), rel=1e-5)


@pytest.mark.parametrize("error", BOTH)
@pytest.mark.parametrize("change", [(0.1, 0.1, 20), (0.1, 0, 20), (0.1, 0.2, 0)])
def test_there_is_no_error_without_a_change_or_calls_or_agents(error, change):
    assert error(*change, HALF_HOUR, Queue(180, 300)) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("error", BOTH)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ((0.1, 0.2, 20, 900, Queue(180)), "load of 36 on 20 agents has no steady state"),
        ((0.2, 0.1, 20, 900, Queue(180)), "load of 36 on 20 agents has no steady state"),
        ((0.1, 0.05, 20, 900, Queue(180, UniformPatience(0, 60))), "exponential patience"),
        ((-0.1, 0.1, 20, 900, Queue(180)), "Both rates"),
        ((0.1, 0.1, 20.5, 900, Queue(180)), "whole number"),
        ((0.1, 0.1, 20, 0, Queue(180)), "interval"),
    ],
)
def test_what_the_model_cannot_take_is_refused(error, change, message):
    with pytest.raises(ValueError, match=message):
        error(*change)


@pytest.mark.parametrize(
    ("regime", "message"), [("heavy_traffic", "no hang-ups"), ("light", "regime must be")]
)
def test_a_regime_that_does_not_apply_is_refused(regime, message):
    with pytest.raises(ValueError, match=message):
        diffusion_carry_over_error(0.1, 0.1, 20, 900, Queue(180, 300), regime)


def test_a_steady_queue_of_a_billion_callers_is_too_large():
    with pytest.raises(TooLargeError):
        carry_over_error(1, 2, 180, 900, Queue(180, 1e9))
