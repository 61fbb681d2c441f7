"""How far the steady state misjudges a period that inherits the queue of another arrival rate.

From section 5 of Steckley, Henderson and Mehrotra's working paper on random arrival rates.
"""

import math
from typing import Literal

import numpy as np
from scipy import special

from requirements_models.terms import Floats, Queue
from requirements_models.time_varying.caller_chain import (
    hang_up_rate,
    log_steady_weights,
    most_callers,
    require_steady_state,
)


def carry_over_error(
    previous_rate: float, rate: float, agents: int, interval: float, queue: Queue
) -> float:
    """Find how far the steady state misjudges a period that follows a change in the rate.

    The error is in the share of callers who need not wait, in M/M/c or M/M/c+M.

    The period starts in the steady state nu of `previous_rate`, with the same agents. With the
    generator A, the period's own steady state pi and its share f = pi(x < c), Poisson's equation

        A g(x) = -(1(x < c) - f),   pi g = 0,   gives   error = nu g / interval.

    That counts all that the change will ever cost or save, so it is the period's error where the
    queue settles within `interval`, and overstates it otherwise. The paper plots error / f.

    With P and N the distribution functions of pi and nu, and lambda the rate,

        nu g = sum over x of (N(x) - P(x)) min((1 - f) P(x), f (1 - P(x))) / (lambda pi(x)).

    Taken in logarithms, this is free of the instability that the paper reports. Without patience,
    g falls by f / (c mu - lambda) for each waiting caller, which sums the tail; the paper's slope
    of 1 / (c mu) holds for one agent only. Both rates must then be below the agents' capacity.

    Args:
        previous_rate: The rate before the period, in calls a second.
        rate: The rate during the period, in calls a second.
        agents: The whole number of agents c, both before and during the period.
        interval: The length of the period, in seconds.
        queue: The handle time and the callers' patience, which must be a number or None.

    Returns:
        The true share of callers who need not wait, less the steady state's. It is negative where
        the steady state promises too much.
    """
    _check(previous_rate, rate, agents, interval, queue)
    if rate == 0 or agents == 0:
        return 0.0
    if hang_up_rate(queue):
        most = most_callers(max(previous_rate, rate), agents, queue)
        before, after = (
            special.log_softmax(log_steady_weights(each, agents, queue, most))
            for each in (previous_rate, rate)
        )
        return _poisson_sum(before, after, agents) / (rate * interval)
    before, queued_before = _erlang_c(previous_rate, agents, queue)
    after, queued_after = _erlang_c(rate, agents, queue)
    slope = -math.expm1(after[-1]) / (agents / queue.handle_time - rate)
    tail = slope * (queued_after - queued_before)
    return (_poisson_sum(before, after, agents) / rate + tail) / interval


def diffusion_carry_over_error(
    previous_rate: float,
    rate: float,
    agents: int,
    interval: float,
    queue: Queue,
    regime: Literal["square_root", "heavy_traffic"] = "square_root",
) -> float:
    """Approximate `carry_over_error` by a diffusion, which is a limit for busy queues.

    The formulas are from section 5 of Steckley, Henderson and Mehrotra's working paper. mu is 1
    over the handle time, theta is 1 over the patience, and rho is the load over the agents. A
    suffix 0 marks the previous period.

    "square_root" (sections 5.2 and 5.3) is for many agents, within a few square roots of both
    loads. With beta = sqrt(c) (1 - rho), r^2 = theta / mu, and the share delayed alpha of Halfin
    and Whitt (1981) or of Garnett, Mandelbaum and Reiman (2002),

        mu t error = alpha J(beta, beta0, 1 - alpha, 1 - alpha0) + (1 - alpha) K
        J(b, b0, w, w0) = integral over y > 0 of
            Phi(b - y) / phi(b - y) (w0 Phi(b0 - y) / Phi(b0) - w Phi(b - y) / Phi(b))
        K = (alpha / beta - alpha0 / beta0) / beta              without patience
        K = -J(-beta / r, -beta0 / r, alpha, alpha0) / r^2      with it.

    "heavy_traffic" (equation 19) is reflected Brownian motion, for callers who never hang up and
    nearly all wait. It alone uses `handle_time_cv`. With Erlang C's share f who need not wait,

        error / f = (1 + cv^2) / 2 x (rho - rho0) / (c mu t (1 - rho0) (1 - rho)^2).

    For M/M/1 that is the exact equation 16.

    Args:
        previous_rate: The rate before the period, in calls a second.
        rate: The rate during the period, in calls a second.
        agents: The whole number of agents c, both before and during the period.
        interval: The length t of the period, in seconds.
        queue: The handle time and the callers' patience, which must be a number or None.
        regime: Which limit to take, "square_root" or "heavy_traffic".

    Returns:
        The true share of callers who need not wait, less the steady state's, approximately.
    """
    _check(previous_rate, rate, agents, interval, queue)
    if regime not in ("square_root", "heavy_traffic"):
        raise ValueError(f'The regime must be "square_root" or "heavy_traffic", not {regime!r}.')
    if regime == "heavy_traffic" and queue.patience is not None:
        raise ValueError('The "heavy_traffic" regime has no hang-ups. Use "square_root".')
    if rate == 0 or agents == 0:
        return 0.0
    idle_before, idle = (1 - each * queue.handle_time / agents for each in (previous_rate, rate))
    if regime == "heavy_traffic":
        no_wait = -math.expm1(_erlang_c(rate, agents, queue)[0][-1])
        spread = (1 + queue.handle_time_cv**2) / 2
        error = no_wait * spread * (idle_before - idle) / (agents * idle_before * idle**2)
    else:
        impatience = math.sqrt(hang_up_rate(queue) * queue.handle_time)
        error = _square_root(math.sqrt(agents) * idle_before, math.sqrt(agents) * idle, impatience)
    return error * queue.handle_time / interval


def _check(previous_rate: float, rate: float, agents: int, interval: float, queue: Queue) -> None:
    if not (0 <= previous_rate < math.inf and 0 <= rate < math.inf):
        raise ValueError("Both rates must be finite numbers, zero or more.")
    if not (agents >= 0 and float(agents).is_integer()):
        raise ValueError(f"The head count must be a whole number, zero or more, not {agents}.")
    if not (interval > 0 and 0 < queue.handle_time < math.inf):
        raise ValueError("The interval and the handle time must be above zero.")
    require_steady_state(max(previous_rate, rate), agents, queue)


def _erlang_c(rate: float, agents: int, queue: Queue) -> tuple[Floats, float]:
    """The log chances of 0 to c - 1 callers and of c or more, and the mean queue."""
    occupancy = rate * queue.handle_time / agents
    weights = log_steady_weights(rate, agents, queue, agents)
    weights[-1] -= math.log1p(-occupancy)
    chances = special.log_softmax(weights)
    return chances, math.exp(chances[-1]) * occupancy / (1 - occupancy)


def _poisson_sum(before: Floats, after: Floats, agents: int) -> float:
    """lambda nu g, from the log chances of nu and pi, over all but their last state."""
    at_most = np.logaddexp.accumulate(after)[:-1]
    more = np.logaddexp.accumulate(after[::-1])[-2::-1]
    steps = np.minimum(more[agents - 1] + at_most, at_most[agents - 1] + more) - after[:-1]
    return float(np.exp(steps) @ (np.exp(before) - np.exp(after)).cumsum()[:-1])


def _square_root(beta_before: float, beta: float, r: float) -> float:
    """mu t error. The odds of no wait are M(beta) r / M(-beta / r), or M(beta) beta if r = 0."""
    odds_before, odds = (
        float(_log_mills(each) + (math.log(r) - _log_mills(-each / r) if r else math.log(each)))
        for each in (beta_before, beta)
    )
    free = _side(beta_before, beta, odds_before, odds)
    if r:
        return free - _side(-beta_before / r, -beta / r, -odds_before, -odds) / r**2
    queued = special.expit(-odds) / beta - special.expit(-odds_before) / beta_before
    return free + float(special.expit(odds) * queued / beta)


def _side(b_before: float, b: float, odds_before: float, odds: float) -> float:
    """(1 - w) J(b, b0, w, w0), where w and w0 are given by their log odds."""

    def beyond(centre: float, log_odds: float) -> Floats:
        log_tail = special.log_ndtr(centre - y) - special.log_ndtr(centre)
        return np.asarray(np.exp(special.log_expit(log_odds) + log_tail))

    # Both tails are below exp(-40) by the end. Squaring crowds the nodes where they are steep.
    centre = max(b, b_before)
    end = centre + math.sqrt(min(centre, 0) ** 2 + 80)
    nodes, weights = special.roots_legendre(200)
    y, dy = end * ((nodes + 1) / 2) ** 2, end * (nodes + 1) / 2 * weights
    slope = np.exp(special.log_expit(-odds) + _log_mills(b - y))
    return float(dy @ (slope * (beyond(b_before, odds_before) - beyond(b, odds))))


def _log_mills(x: float | Floats) -> Floats:
    """The logarithm of M(x) = Phi(x) / phi(x)."""
    return np.asarray(special.log_ndtr(x) + x**2 / 2 + math.log(2 * math.pi) / 2)
