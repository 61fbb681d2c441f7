"""The variances within a window, against the Markov chain solved with dense matrices."""

import numpy as np
import pytest

from requirements_models.steady.no_wait_variance import no_wait_sd
from requirements_models.steady.short_run import window_abandonment, window_level
from requirements_models.terms import Queue, Target

HOUR = 3600
AT_ONCE = Target(0.8, 0, window=HOUR)


def chain_variance(load, agents, patience, share):
    """Theorem 4.2 and Appendix B of Steckley, Henderson and Mehrotra (2009), for one hour.

    The handle time is 300 s. The chain jumps by an arrival, a finished call or a hang-up.
    """
    room = 30 / np.log(agents / load) if patience is None else 60 + load * patience / 300
    states = np.arange(agents + int(room))
    waiting = np.maximum(states - agents, 0)
    hang_ups = waiting / (patience or np.inf)
    rates = np.array([(states < states[-1]) * load / 300, (states - waiting) / 300, hang_ups])
    leaving = rates.sum(axis=0)
    chances = rates / leaving
    after = np.array([states + 1, states - 1, states - 1]).clip(0, states[-1])
    jump = np.zeros((len(states), len(states)))
    np.add.at(jump, (states, after), chances)
    pi = np.linalg.solve((np.eye(len(states)) - jump + 1).T, np.ones(len(states)))
    arrivals, counts = np.zeros((2, *rates.shape))
    arrivals[0] = 1
    if share == "no_wait":
        counts[0] = states < agents
    else:
        counts[2] = 1
    u, v = (pi * chances * counts).sum(), (pi * chances * arrivals).sum()
    h = (counts - u / v * arrivals) / v
    g = np.linalg.solve(np.eye(len(states)) - jump + pi, (chances * h).sum(axis=0))
    eta_squared = (pi * chances * (2 * (h + g[after]) * h - h**2)).sum()
    return eta_squared * (pi / leaving).sum() / HOUR


@pytest.mark.parametrize("agents", [1, 2, 3, 7, 19, 48, 210])
@pytest.mark.parametrize("spare", [0.7, 1, 1.5, 2.5])
def test_renewal_cycles_and_the_markov_chain_give_one_no_wait_variance(agents, spare):
    load = agents * np.exp(-spare / agents**0.5)
    chain = chain_variance(load, agents, None, "no_wait")
    assert no_wait_sd(load / 300, agents, 300, HOUR) ** 2 == pytest.approx(chain, rel=1e-7)
    window = window_level(load / 300, agents, Queue(300), AT_ONCE)
    assert window.process_variance == pytest.approx(chain, rel=1e-7)


def test_one_agent_has_the_variance_of_the_m_m_1_formula():
    rho = np.array([0.01, 0.5, 0.999])
    assert no_wait_sd(rho / 300, 1, 300, HOUR) ** 2 == pytest.approx((1 + rho) * 300 / HOUR)


def test_a_very_large_system_reaches_the_diffusion_limit():
    # With one square root of spare agents, the number of callers tends to a diffusion with the
    # density phi(x + 1) below 0 and phi(1) exp(-x) above, and a variance of 2 per handle time.
    x, step = np.linspace(-8, 25, 330_001, retstep=True)
    density = np.exp(np.where(x < 0, -((x + 1) ** 2) / 2, -0.5 - x))
    density /= density.sum() * step
    excess = (x < 0) - density[x < 0].sum() * step
    limit = 2 * ((np.cumsum(excess * density) * step) ** 2 / density).sum() * step
    found = no_wait_sd((1e6 - 1e3) / 300, 1e6, 300, 300)
    assert found**2 == pytest.approx(limit, rel=5e-3)


def test_the_no_wait_share_is_certain_when_idle_overloaded_or_vastly_overstaffed():
    sd = no_wait_sd([0, 1, 1, 1, 1], [5, 0, 299, 300, 100_000], 300, HOUR)
    assert sd.tolist() == [0] * 5


@pytest.mark.parametrize("patience", [30, 300, 900])
@pytest.mark.parametrize(("load", "agents"), [(0.4, 1), (3, 2), (8, 12), (41.7, 45), (60, 50)])
def test_variances_with_patience_are_those_of_the_markov_chain(load, agents, patience):
    period = (load / 300, agents, Queue(300, patience), AT_ONCE)
    assert window_level(*period).process_variance == pytest.approx(
        chain_variance(load, agents, patience, "no_wait"), rel=5e-3
    )
    assert window_abandonment(*period).process_variance == pytest.approx(
        chain_variance(load, agents, patience, "abandoned"), rel=5e-3
    )


def test_abandonment_in_deep_overload_varies_as_one_poisson_count_over_another():
    # The agents never idle, so the share answered is 12,000 finished calls over 24,000 arrivals.
    found = window_abandonment(2000 / 300, 1000, Queue(300, 300), AT_ONCE)
    assert found.mean == pytest.approx(0.5)
    assert found.sd**2 == pytest.approx(0.5**2 * (1 / 12_000 + 1 / 24_000), rel=0.03)
