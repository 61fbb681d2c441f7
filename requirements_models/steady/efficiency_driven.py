"""Staffing when the rate's uncertainty is in proportion to the rate: the exponent c = 1.

Busyness is discrete, or a number: the CV of a gamma factor with mean 1. The formulas are limits
for large loads R (Maman, 2009). They need the gaps between discrete factors, or the CV, to be
several times 1 / sqrt(R). A long sample of factors has no such gaps; its CV serves better.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.steady.approximation import (
    Approximation,
    assemble,
    check_share_delayed,
    load_and_agents,
    overloaded_wait,
)
from requirements_models.steady.square_root import (
    square_root_performance,
    square_root_safety,
    square_root_staffing,
)
from requirements_models.terms import DiscreteBusyness, Floats, Queue

NODES, NODE_WEIGHTS = np.polynomial.legendre.leggauss(64)
# Shares of calls that differ by less than this are equal but for rounding.
TIE = 1e-9


@dataclass(frozen=True)
class EfficiencyDrivenRule:
    """Staff for `factor` times the forecast, with `safety` square roots of that load on top.

    For discrete busyness, `rank` is k: the place of the factor, counted from the busiest.
    """

    factor: float
    safety: float
    rank: int | None = None

    def agents(self, rate: ArrayLike, queue: Queue) -> Floats:
        """Unrounded agents R x + beta sqrt(R x)."""
        return square_root_staffing(np.asarray(rate, float) * self.factor, queue, self.safety)


def efficiency_driven_rule(
    queue: Queue, max_delayed: float, busyness: float | DiscreteBusyness
) -> EfficiencyDrivenRule:
    """Find the staffing rule for a large centre whose rate is uncertain by a fixed share.

    The rule delays a share alpha = `max_delayed` of all calls (Maman, 2009). For a load R, which is
    the rate times the handle time, it staffs R x + beta sqrt(R x). X is the busyness.

    Take the factors x_1 > x_2 > ..., which bring shares w_i = x_i p_i / E[X] of the calls. k is the
    first for which w_1 + ... + w_k >= alpha. Busier days delay everyone and quieter days nobody, so
    beta is the square-root safety for the share (alpha - w_1 - ... - w_(k-1)) / w_k.

    If that share is 1, no finite beta gives it where callers hang up. The factor is then put
    between x_k and x_(k+1), equally many square roots from both.

    For gamma busyness, the factor x solves E[X; X > x] = alpha and beta is 0.

    Args:
        queue: The handle time and the callers' patience.
        max_delayed: The share of calls that may have to wait, above 0 and below 1.
        busyness: How far the true rate may stray from the forecast. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. A `DiscreteBusyness`
            lists the factors instead.

    Returns:
        The rule, with x as `factor`, beta as `safety` and, for discrete busyness, k as `rank`. Its
        `agents(rate, queue)` gives the unrounded agents for a rate in calls a second.
    """
    check_share_delayed(max_delayed)
    if not isinstance(busyness, DiscreteBusyness):
        if busyness == 0:
            return EfficiencyDrivenRule(1.0, square_root_safety(queue, max_delayed))
        shape = _shape(busyness)
        factor = special.gammainccinv(shape + 1, max_delayed) / shape
        return EfficiencyDrivenRule(float(factor), 0.0)
    factors, _, calls = _busiest_first(busyness)
    k = int(np.searchsorted(calls.cumsum(), max_delayed - TIE))
    share = (max_delayed - calls[:k].sum()) / calls[k]
    if share < 1 - TIE:
        return EfficiencyDrivenRule(float(factors[k]), square_root_safety(queue, share), k + 1)
    between = factors[k] if queue.patience is None else np.sqrt(factors[k : k + 2]).mean() ** 2
    return EfficiencyDrivenRule(float(between), 0.0, k + 1)


def efficiency_driven_performance(
    rate: ArrayLike, agents: ArrayLike, queue: Queue, busyness: float | DiscreteBusyness
) -> Approximation:
    """Approximate the service in a large centre whose rate is uncertain by a fixed share.

    For a load R, which is the rate times the handle time, n agents can take y = n / R times the
    forecast. With X the busyness and G the law of patience:

        abandoned = E[X - y]+ / E[X]
        occupancy = E[min(X / y, 1)]
        wait      = E[X W(X); X > y] / E[X], W(x) the integral of 1 - G up to G^-1(1 - y / x)

    Maman (2009) has x_k for y, its limit under the rule. The share delayed is E[X; X > y] for gamma
    busyness, and for discrete busyness the square-root share of each factor, weighted by calls.

    Args:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        agents: The agents on the phones: one number, or an array with one for each period.
        queue: The handle time and the callers' patience.
        busyness: How far the true rate may stray from the forecast. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. A `DiscreteBusyness`
            lists the factors instead.

    Returns:
        The long-run shares of calls `delayed` and `abandoned`, the `average_wait` of all callers in
        seconds, and the agents' `occupancy` as a share. Each is an array by period.
    """
    load, servers, silent = load_and_agents(rate, agents, queue)
    capacity = servers / load
    if isinstance(busyness, DiscreteBusyness):
        factors, chances, calls = _busiest_first(busyness)
        rates = load[..., None] * factors / queue.handle_time
        delayed = square_root_performance(rates, servers[..., None], queue).delayed @ calls
        mean = float(factors @ chances)
    elif busyness == 0:
        return square_root_performance(rate, agents, queue)
    else:
        shape, mean = _shape(busyness), 1.0
        delayed = special.gammaincc(shape + 1, shape * capacity)
        # Weighted by calls, busyness is gamma with a shape 1 higher; only its tail is overloaded.
        tail = np.maximum(delayed[..., None] * (1 + NODES) / 2, 1e-300)
        factors = special.gammainccinv(shape + 1, tail) / shape
        calls = delayed[..., None] * NODE_WEIGHTS / 2
    excess = np.maximum(1 - capacity[..., None] / factors, 0)
    unserved = (calls * excess).sum(axis=-1)
    wait = (calls * np.where(calls * excess > 0, overloaded_wait(queue, excess), 0)).sum(axis=-1)
    occupancy = np.divide(
        mean * (1 - unserved), capacity, out=np.ones_like(load), where=servers > 0
    )
    abandoned = unserved * (queue.patience is not None)
    return assemble(load, servers, silent, delayed, abandoned, wait, np.minimum(occupancy, 1))


def _busiest_first(busyness: DiscreteBusyness) -> tuple[Floats, Floats, Floats]:
    """The distinct factors that bring calls, their chances, and their shares of the calls."""
    factors, chances = busyness.arrays()
    kept = factors * chances > 0
    negated, where = np.unique(-factors[kept], return_inverse=True)
    chances = np.asarray(np.bincount(where, chances[kept]), float)
    return -negated, chances, negated * chances / (negated @ chances)


def _shape(cv: float) -> float:
    if not 0 < cv < np.inf:
        raise ValueError(f"The CV of busyness must be 0 or more, not {cv:g}.")
    return cv**-2
