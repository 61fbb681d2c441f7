"""The days that a period may turn out to have: how busy, and with how many agents present."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.steady.erlang import SteadyState, steady_state
from requirements_models.steady.no_wait_variance import no_wait_sd
from requirements_models.terms import BusynessLaw, DiscreteBusyness, Floats, Queue, Target

# The integral over busyness is cut into panels twice: at these normal scores of the busyness, and
# where the load is this many square roots from the agents, since the level falls sharply there.
BUSYNESS_CUTS = np.array([-5.0, -3.0, -1.5, 0.0, 1.5, 3.0, 5.5])
LOAD_CUTS = np.array([-3.0, -2.0, -1.4, -1.0, -0.6, -0.3, 0.0, 0.5, 1.2, 3.0])
SMALLEST_CV = 1e-5
# Head counts less likely than this are left out, as the far tails of the busyness are.
RAREST_HEAD_COUNT = 1e-9
# Stands in for a rate of 0 where that would be a divisor.
TRICKLE = 1e-30

_legendre = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True)
class Days:
    """Each possible day's arrival rate, agents present and chance, along the last axis."""

    rate: Floats
    agents: Floats
    chance: Floats

    def steady_state(self, queue: Queue, target: Target) -> SteadyState:
        """Each day's measures. Days of no chance only pad the arrays, and copy a neighbour's.

        At a wait of 0 without patience the exact variance replaces the fitted one, which was not
        fitted there and is a sixth too low in its standard deviation for a single agent.
        """
        possible = self.chance > 0
        rate, agents = self.rate[possible], self.agents[possible]
        state = steady_state(rate, agents, queue, target)
        if queue.patience is None and target.wait == 0:
            exact = no_wait_sd(rate, agents, queue.handle_time, window=1) ** 2
            state = replace(state, variability=exact)
        source = np.cumsum(possible).reshape(possible.shape) - 1
        return SteadyState(**{name: values[source] for name, values in vars(state).items()})


def possible_days(
    rate: ArrayLike,
    agents: ArrayLike,
    queue: Queue,
    busyness: BusynessLaw,
    absence: float,
    nodes: int = 4,
) -> Days:
    """The rate is `rate` times the busyness, and each agent is away with chance `absence`.

    After Steckley, Henderson and Mehrotra (2009), who take the random servers from Whitt (2006).
    Busyness and absences are independent, and each holds for a whole window. A gamma busyness
    takes `nodes` values in each of its panels.
    """
    if not 0 <= absence <= 1:
        raise ValueError(f"The chance of absence must be from 0 to 1, not {absence:g}.")
    gamma_cv = 0.0 if isinstance(busyness, DiscreteBusyness) else busyness
    rates, team, cv = np.broadcast_arrays(
        *(np.asarray(values, float)[..., None] for values in (rate, agents, gamma_cv))
    )
    for name, values in ("rate", rates), ("number of agents", team), ("busyness", cv):
        senseless = ~np.isfinite(values) | (values < 0)
        if senseless.any():
            raise ValueError(f"A {name} must be finite and 0 or more, not {values[senseless][0]}.")
    load = np.maximum(rates, TRICKLE) * queue.handle_time
    present, attendance = _head_counts(team, absence, cv * load)
    rates, load, cv, present = (values[..., None] for values in (rates, load, cv, present))
    if isinstance(busyness, DiscreteBusyness):
        factor, chance = busyness.arrays()
    else:
        factor, chance = _gamma_quadrature(cv, load, present, nodes)
    grid = np.broadcast_arrays(rates * factor, present, attendance[..., None] * chance)
    *periods, head_counts, factors = grid[0].shape
    return Days(*(values.reshape(*periods, head_counts * factors) for values in grid))


def expected(weight: Floats, values: Floats) -> Floats:
    """The weighted mean along the last axis. An infinite value of no weight adds nothing."""
    total = (weight * np.where(weight > 0, values, 0)).sum(axis=-1)
    return np.asarray(total / weight.sum(axis=-1))


def _head_counts(team: Floats, absence: float, load_sd: Floats) -> tuple[Floats, Floats]:
    """Binomial numbers of agents present and their chances, along the last axis.

    In a large team only every k-th number is taken, which is the trapezoid rule. Its error falls
    like exp(-2 pi^2 (w / k)^2) for a bell of width w: here the binomial, times measures that a
    gamma load has smoothed over `load_sd`. Without that smoothing k is an eighth of the sd.
    """
    if absence == 0:
        return team, np.ones_like(team)
    sd = np.sqrt(team * absence * (1 - absence))
    width = sd * load_sd / np.maximum(np.hypot(sd, load_sd), 1)
    stride = np.floor(np.maximum(width, 1 + sd / 8))
    steps = np.ceil(np.max((6 * sd + 6) / stride, initial=0))
    absent = np.round(team * absence) + stride * np.arange(-steps, steps + 1)
    possible = (absent >= 0) & (absent <= team)
    absent = absent.clip(0, team)
    present = team - absent
    ways = special.gammaln(team + 1) - special.gammaln(absent + 1) - special.gammaln(present + 1)
    chance = np.exp(ways + special.xlogy(absent, absence) + special.xlog1py(present, -absence))
    chance *= possible & (chance * stride > RAREST_HEAD_COUNT)
    return present, chance / chance.sum(axis=-1, keepdims=True)


def _gamma_quadrature(
    cv: Floats, load: Floats, agents: Floats, nodes: int
) -> tuple[Floats, Floats]:
    """Busyness values and their chances, along the last axis: Gauss-Legendre in log busyness."""
    if (cv < SMALLEST_CV).all():
        return np.ones_like(cv), np.ones_like(cv)
    shape = np.maximum(cv, SMALLEST_CV) ** -2
    quantiles = np.maximum(special.gammaincinv(shape, special.ndtr(BUSYNESS_CUTS)) / shape, 1e-12)
    steep = (agents + LOAD_CUTS * np.sqrt(agents)) / load
    steep = steep.clip(quantiles[..., :1], quantiles[..., -1:])
    quantiles = np.broadcast_to(quantiles, (*steep.shape[:-1], len(BUSYNESS_CUTS)))
    cuts = np.log(np.sort(np.concatenate([quantiles, steep], axis=-1)))
    points, point_weights = _legendre(nodes)
    half_width = np.diff(cuts)[..., None] / 2
    flat = (*steep.shape[:-1], -1)
    log_busyness = (cuts[..., :-1, None] + half_width * (1 + points)).reshape(flat)
    density = np.exp(shape * (log_busyness - np.expm1(log_busyness)))
    weight = (half_width * point_weights).reshape(flat) * density
    return np.exp(log_busyness), weight / weight.sum(axis=-1, keepdims=True)
