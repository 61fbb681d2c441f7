"""The steady state of one period at a known arrival rate: Erlang C, Erlang A and M/M/n+G."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.patience import (
    FixedPatience,
    SampledPatience,
    UniformPatience,
    mean_patience,
    survival,
)
from requirements_models.steady.general_patience import FEWEST_COUNTED, general_patience_measures
from requirements_models.terms import Floats, Queue, Target


@dataclass(frozen=True)
class SteadyState:
    """Long-run shares of the offered calls, and the mean wait of all callers.

    The service level is `timely / counted`. Over a window of t seconds it varies about that
    with variance `variability / t`.
    """

    timely: Floats
    counted: Floats
    no_wait: Floats
    abandoned: Floats
    average_wait: Floats
    variability: Floats

    @property
    def level(self) -> Floats:
        return self.timely / self.counted


def steady_state(rate: ArrayLike, agents: ArrayLike, queue: Queue, target: Target) -> SteadyState:
    """Judge `agents` at `rate` calls a second. Arrays broadcast.

    Without calls the level is 1. With calls and no agents it is 0.
    """
    rates, servers = np.broadcast_arrays(np.asarray(rate, float), np.asarray(agents, float))
    for name, values in ("rate", rates), ("number of agents", servers):
        senseless = ~np.isfinite(values) | (values < 0)
        if senseless.any():
            raise ValueError(f"A {name} must be finite and 0 or more, not {values[senseless][0]}.")
    measures = np.zeros((6, *rates.shape))
    silent, staffed = rates == 0, servers >= 1
    working = staffed & ~silent
    measures[:, working] = _working(rates[working], servers[working], queue, target)
    measures[:, ~staffed] = np.array(_unstaffed(queue, target))[:, None]
    measures[:, silent] = np.array([1, 1, 1, 0, 0, 0])[:, None]
    return SteadyState(*measures)


def _working(rates: Floats, agents: Floats, queue: Queue, target: Target) -> Floats:
    """The fields of `SteadyState`, a row each, where there are both calls and agents."""
    patience, handle_time = queue.patience, queue.handle_time
    if patience is None or patience == math.inf:
        return _erlang_c(rates, agents, handle_time, target.wait)
    if (
        not isinstance(patience, UniformPatience | FixedPatience | SampledPatience)
        and not patience > 0
    ):
        raise ValueError(f"A mean patience must be above 0s, not {patience:g}s.")
    return general_patience_measures(rates, agents, handle_time, patience, target)


def _unstaffed(queue: Queue, target: Target) -> list[float]:
    """The fields of `SteadyState` when every caller waits as long as their patience lasts."""
    if queue.patience is None or queue.patience == math.inf:
        return [0, 1, 0, 0, math.inf, 0]
    counted = {
        "answered": 0.0,
        "offered_less_quick_abandons": float(survival(queue.patience, target.wait)),
    }.get(target.definition, 1.0)
    return [0, max(counted, FEWEST_COUNTED), 0, 1, mean_patience(queue.patience), 0]


def _erlang_c(rate: Floats, agents: Floats, handle_time: float, wait: float) -> Floats:
    """Roubos, Koole and Stolletz (2012), equations 1 to 3, with tau in minutes in the last:

        level = 1 - C(s, a) exp(-(s mu - lambda) tau)
        sigma = alpha / (sqrt(mu s) (1 - rho) sqrt(t))
        alpha = (1 - level)^(0.4348 + 0.0132 tau) level^(1.0708 + 0.0776 tau) (1.6271 + 0.0339 tau)

    An overloaded queue grows without end, so its level is 0.
    """
    stable = rate * handle_time < agents
    load = np.where(stable, rate * handle_time, agents / 2)
    idle = 1 - load / agents
    all_busy = np.exp(special.xlogy(agents, load) - load - special.gammaln(agents + 1))
    blocked = all_busy / special.pdtr(agents, load)
    delayed = blocked / (idle + blocked * (1 - idle))
    draining = (agents - load) / handle_time
    late = np.minimum(delayed * np.exp(-draining * wait), 1)
    minutes = wait / 60
    alpha = (
        late ** (0.4348 + 0.0132 * minutes)
        * (1 - late) ** (1.0708 + 0.0776 * minutes)
        * (1.6271 + 0.0339 * minutes)
    )
    timely = np.where(stable, 1 - late, 0.0)
    no_wait = np.where(stable, 1 - delayed, 0.0)
    average_wait = np.where(stable, delayed / draining, np.inf)
    variability = np.where(stable, (alpha / idle) ** 2 * handle_time / agents, 0.0)
    counted, abandoned = np.ones_like(load), np.zeros_like(load)
    return np.array([timely, counted, no_wait, abandoned, average_wait, variability])
