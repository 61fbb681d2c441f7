"""Square-root staffing: the load, plus a safety margin that grows as its square root."""

import math

import numpy as np
import scipy  # It loads `scipy.optimize`, which is slow to start, only when that is used.
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.steady.approximation import (
    Approximation,
    assemble,
    check_share_delayed,
    early_hang_ups,
    load_and_agents,
    overloaded_wait,
)
from requirements_models.terms import Floats, Queue


def square_root_staffing(rate: ArrayLike, queue: Queue, safety: float) -> Floats:
    """Staff by the square-root rule: the load, and a margin that grows as its square root.

    The rule is R + beta sqrt(R), where the load R is the rate times the handle time.

    Args:
        rate: The known rate, in calls a second: one number, or an array with one for each period.
        queue: The calls. Only their handle time matters.
        safety: The margin beta, in square roots of the load, as `square_root_safety` gives it.

    Returns:
        The agents for each period, unrounded and never below 0.
    """
    load = np.asarray(rate, float) * queue.handle_time
    return np.asarray(np.maximum(load + safety * np.sqrt(load), 0))


def square_root_safety(queue: Queue, max_delayed: float) -> float:
    """Find the margin for `square_root_staffing` that delays a given share of calls.

    Args:
        queue: The handle time and the callers' patience.
        max_delayed: The share of calls that may have to wait, above 0 and below 1.

    Returns:
        The beta, in square roots of the load, at which `square_root_performance` delays that share.
        It can be negative if callers hang up.
    """
    check_share_delayed(max_delayed)
    impatience = early_hang_ups(queue)
    reach = 40 * max(1, math.sqrt(impatience))
    return float(
        scipy.optimize.brentq(lambda beta: _delayed(beta, impatience) - max_delayed, -reach, reach)
    )


def square_root_performance(rate: ArrayLike, agents: ArrayLike, queue: Queue) -> Approximation:
    """Approximate the service in a large centre whose rate is known.

    The n agents must be within a few square roots of the load R, which is the rate times the handle
    time. mu is 1 over the handle time.

    Let beta = (n - R) / sqrt(R), h be the normal hazard rate, g the density of patience at zero,
    r = g / mu and b = beta / sqrt(r). After Garnett, Mandelbaum and Reiman (2002), and Zeltyn and
    Mandelbaum (2005) for any patience:

        delayed   = 1 / (1 + sqrt(r) h(b) / h(-beta))
        abandoned = delayed sqrt(r / R) (h(b) - b)
        wait      = abandoned / g

    Where nobody hangs up at first, g = 0, and Halfin and Whitt (1981) apply:

        delayed = 1 / (1 + beta / h(-beta))        wait = delayed / (mu (n - R))

    With fixed patience that errs on the safe side, since the later hang-ups shorten the queue.

    Args:
        rate: The known rate, in calls a second: one number, or an array with one for each period.
        agents: The agents on the phones: one number, or an array with one for each period.
        queue: The handle time and the callers' patience.

    Returns:
        The long-run shares of calls `delayed` and `abandoned`, the `average_wait` of all callers in
        seconds, and the agents' `occupancy` as a share. Each is an array by period.
    """
    load, servers, silent = load_and_agents(rate, agents, queue)
    safety = (servers - load) / np.sqrt(load)
    impatience = early_hang_ups(queue)
    delayed = _delayed(safety, impatience)
    if impatience:
        scaled = safety / math.sqrt(impatience)
        abandoned = delayed * np.sqrt(impatience / load) * (_hazard(scaled) - scaled)
        abandoned = abandoned.clip(0, 1)
        wait = abandoned * queue.handle_time / impatience
    else:
        abandoned = np.maximum(1 - servers / load, 0) * (queue.patience is not None)
        with np.errstate(divide="ignore"):
            wait = delayed * queue.handle_time / np.maximum(servers - load, 0)
        wait = np.minimum(wait, overloaded_wait(queue, abandoned))
    return assemble(load, servers, silent, delayed, abandoned, wait)


def _delayed(safety: Floats | float, impatience: float) -> Floats:
    idle = _hazard(-safety)
    if impatience == 0:
        spare = np.maximum(safety, 0)
        return np.asarray(np.divide(idle, idle + spare, out=np.ones_like(idle), where=spare > 0))
    root = math.sqrt(impatience)
    return np.asarray(idle / (idle + root * _hazard(safety / root)))


def _hazard(score: Floats | float) -> Floats:
    """The normal density over its upper tail, in a form that holds far into both tails."""
    return np.asarray(math.sqrt(2 / math.pi) / special.erfcx(score / math.sqrt(2)))
