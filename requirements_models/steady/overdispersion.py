"""A rate whose uncertainty grows as a power c of its mean, and QED-c staffing for it."""

import math
from dataclasses import dataclass
from typing import Self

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
from requirements_models.steady.square_root import square_root_performance, square_root_safety
from requirements_models.terms import Floats, Queue

# Scores of a normal X and their chances. The grid is even, as the share delayed has a kink.
SCORES = np.linspace(-6, 6, 601)
CHANCES = special.softmax(-(SCORES**2) / 2)


@dataclass(frozen=True)
class Overdispersion:
    """How the uncertainty of the rate of calls grows with the rate.

    With m calls expected in `interval` seconds, the true mean is m + m^c X, where X is normal with
    mean 0 (Maman, 2009).

    Attributes:
        exponent: The power c, from 0.5 to 1. At 1 the uncertainty is a fixed share of the rate.
        spread: The standard deviation of X, in calls per interval, 0 or more. It leaves out Poisson
            noise. With the handle time as the interval, it is in Erlangs.
        interval: The time over which calls are counted, in seconds.
    """

    exponent: float
    spread: float
    interval: float

    def __post_init__(self) -> None:
        _check_exponent(self.exponent)
        if not 0 <= self.spread < math.inf:
            raise ValueError(f"The spread must be 0 or more, not {self.spread:g}.")
        if not 0 < self.interval < math.inf:
            raise ValueError(f"The interval must be above 0s, not {self.interval:g}s.")

    @classmethod
    def from_cv(cls, exponent: float, cv: float, rate: float) -> Self:
        """Make the model from the uncertainty at one rate.

        Args:
            exponent: The power c, from 0.5 to 1.
            cv: The true rate's standard deviation over its mean, when that mean is `rate`.
            rate: The rate at which `cv` holds, in calls a second, above 0.

        Returns:
            The model, whose `interval` is the time in which one call is expected.
        """
        if not 0 < rate < math.inf:
            raise ValueError(f"The rate at which the CV holds must be above 0, not {rate:g}.")
        return cls(exponent, cv, 1 / rate)

    def cv(self, rate: ArrayLike) -> Floats:
        """Find the true rate's coefficient of variation: its standard deviation over its mean.

        Args:
            rate: The forecast, in calls a second: one number, or an array with one for each period.

        Returns:
            spread x m^(c - 1) for each period, and 0 where no calls come.
        """
        calls = np.asarray(rate, float) * self.interval
        power = np.power(calls, self.exponent - 1, out=np.zeros_like(calls), where=calls > 0)
        return np.asarray(self.spread * power)

    def load_spread(self, handle_time: float) -> float:
        """Convert the spread to Erlangs, the unit of load: the rate times the handle time.

        Args:
            handle_time: The mean handle time, in seconds.

        Returns:
            The spread in Erlangs. A load R has this times R^c as its standard deviation.
        """
        return float(self.cv(1 / handle_time))


def qed_c_staffing(rate: ArrayLike, queue: Queue, safety: float, exponent: float) -> Floats:
    """Staff by the QED-c rule: the load, and a margin that grows as a power c of it.

    The rule is R + beta R^c, where the load R is the rate times the handle time (Maman, 2009).

    Args:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        queue: The calls. Only their handle time matters.
        safety: The margin beta, in multiples of R^c, as `qed_c_safety` gives it.
        exponent: The power c, from 0.5 to 1.

    Returns:
        The agents for each period, unrounded and never below 0.
    """
    _check_exponent(exponent)
    load = np.asarray(rate, float) * queue.handle_time
    return np.asarray(np.maximum(load + safety * load**exponent, 0))


def qed_c_safety(queue: Queue, max_delayed: float, overdispersion: Overdispersion) -> float:
    """Find the margin for `qed_c_staffing` that delays a given share of calls.

    Above c = 1/2 that is the quantile of X, in Erlangs, which `max_delayed` of its values exceed.

    Args:
        queue: The handle time and the callers' patience.
        max_delayed: The share of calls that may have to wait, above 0 and below 1.
        overdispersion: How the rate's uncertainty grows with the rate, which gives c and X. An
            exponent above 0.5 needs a spread above 0.

    Returns:
        The beta at which `qed_c_performance` delays that share, in multiples of R^c for a load R.
    """
    check_share_delayed(max_delayed)
    spread = overdispersion.load_spread(queue.handle_time)
    if overdispersion.exponent > 0.5:
        if spread == 0:
            raise ValueError(
                f"An exponent of {overdispersion.exponent:g} needs an uncertain rate, but the "
                "spread is 0. Give a spread, or use square-root staffing."
            )
        return float(-spread * special.ndtri(max_delayed))

    # At c = 1/2 the share delayed depends on beta alone, so any load will do that keeps n above 0.
    known_rate, reach = square_root_safety(queue, max_delayed), 1 + 10 * spread
    root = abs(known_rate) + 2 * reach

    def excess(safety: float) -> float:
        rate, agents = root**2 / queue.handle_time, root**2 + safety * root
        return float(qed_c_performance(rate, agents, queue, overdispersion).delayed) - max_delayed

    return float(scipy.optimize.brentq(excess, known_rate - reach, known_rate + reach))


def qed_c_performance(
    rate: ArrayLike, agents: ArrayLike, queue: Queue, overdispersion: Overdispersion
) -> Approximation:
    """Approximate the service in a large centre whose rate's uncertainty grows as a power c.

    Write the agents as n = R + beta R^c, where the load R is the rate times the handle time. With X
    from `Overdispersion`, in Erlangs, and g the density of patience at zero:

        delayed = P(X > beta)      abandoned = E[X - beta]+ / n^(1 - c)      wait = abandoned / g

    (Maman, 2009). These leave out the queue's own noise, so they need the load's standard deviation
    to be several times sqrt(R), and yet a small share of R. At c = 1/2, or with no spread, it never
    is; there the square-root measures at beta - X are averaged over X. Without patience, some
    periods are overloaded and the mean wait is endless.

    Args:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        agents: The agents on the phones: one number, or an array with one for each period.
        queue: The handle time and the callers' patience.
        overdispersion: How the rate's uncertainty grows with the rate.

    Returns:
        The long-run shares of calls `delayed` and `abandoned`, the `average_wait` of all callers in
        seconds, and the agents' `occupancy` as a share. Each is an array by period.
    """
    load, servers, silent = load_and_agents(rate, agents, queue)
    exponent, spread = overdispersion.exponent, overdispersion.load_spread(queue.handle_time)
    if exponent == 0.5 or spread == 0:
        left = servers[..., None] - spread * np.sqrt(load)[..., None] * SCORES
        given = square_root_performance(load[..., None] / queue.handle_time, left, queue)
        delayed, abandoned, wait = (
            measure @ CHANCES for measure in (given.delayed, given.abandoned, given.average_wait)
        )
        return assemble(load, servers, silent, delayed, abandoned, wait)
    score = (servers - load) / (spread * load**exponent)
    delayed = special.ndtr(-score)
    if queue.patience is None:
        worked = load - load**exponent * spread * _normal_excess(score)
        occupancy = np.divide(worked, servers, out=np.ones_like(load), where=servers > 0)
        nobody, endless = np.zeros_like(load), np.full_like(load, np.inf)
        return assemble(load, servers, silent, delayed, nobody, endless, occupancy.clip(0, 1))
    with np.errstate(divide="ignore"):
        abandoned = np.minimum(spread * _normal_excess(score) / servers ** (1 - exponent), 1)
    if impatience := early_hang_ups(queue):
        wait = abandoned * queue.handle_time / impatience
    else:
        wait = delayed * overloaded_wait(queue, abandoned / np.maximum(delayed, 1e-300))
    return assemble(load, servers, silent, delayed, abandoned, wait)


def _normal_excess(score: Floats) -> Floats:
    """E[Z - score]+ for a standard normal Z."""
    density = np.exp(-(score**2) / 2) / math.sqrt(2 * math.pi)
    return np.asarray(np.maximum(density - score * special.ndtr(-score), 0))


def _check_exponent(exponent: float) -> None:
    if not 0.5 <= exponent <= 1:
        raise ValueError(f"The exponent must be from 0.5 to 1, not {exponent:g}.")
