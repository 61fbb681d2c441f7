"""Staffing that holds the share delayed steady while the rate changes and the queue carries on."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.compiling import compiled
from requirements_models.patience import mean_wait_until
from requirements_models.steady.approximation import check_share_delayed
from requirements_models.terms import Counts, DiscreteBusyness, Floats, Queue

MOST_ROUNDS = 40
# After this many rounds of one period, the search no longer trusts the plain update.
PLAIN_ROUNDS = 3
# Gamma busyness, or a longer list of factors, is cut into this many ranges.
BUSYNESS_RANGES = 32
FEWEST_STEPS = 50
NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class IterativeStaffing:
    """Agents and the share delayed by period, and the most rounds that a period took.

    If some period ran out of rounds, `settled` is false: it may have too few agents or too many.
    """

    agents: Counts
    delayed: Floats
    rounds: int
    settled: bool


def iterative_staffing(
    rates: ArrayLike,
    interval: float,
    queue: Queue,
    max_delayed: float,
    busyness: float | DiscreteBusyness = 0.0,
    *,
    max_rounds: int = MOST_ROUNDS,
) -> IterativeStaffing:
    """Find the fewest agents in each period of a day, allowing for the queue that carries over.

    Each period may delay at most `max_delayed` of its calls. The queue starts empty, and one
    busyness factor holds throughout. After Feldman, Mandelbaum, Massey and Whitt (2007), and Maman
    (2009) for the random rate, a round finds the law of the number L that a caller finds under the
    present staffing, with busyness weighted by calls, and then staffs

        n = the least k with P(L >= k) <= max_delayed.

    No period affects an earlier one, so they are settled in order. Without patience the update can
    swing for ever, so it is kept between the head counts known to be too few and enough.

    The law comes from the forward equations, in small steps, for exponential handle times. For
    patience that is not exponential, callers hang up at the rates that are exact in steady state.
    A period without calls gets no agents; the last ones stay to finish the queue. A backlog
    beyond about three times the highest load is forgotten.

    Args:
        rates: The forecast for each of consecutive periods, in calls a second.
        interval: The length of a period, in seconds.
        queue: The handle time and the callers' patience.
        max_delayed: The share of calls that may have to wait, above 0 and below 1.
        busyness: How far the true rate may stray from the forecast. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. A `DiscreteBusyness`
            lists the factors instead.
        max_rounds: The most head counts to try for one period, 1 or more.

    Returns:
        The `agents` and the share of calls `delayed` by period, and the most `rounds` that a period
        took. `settled` is false if some period ran out of rounds, and so may have too few agents or
        too many.
    """
    check_share_delayed(max_delayed)
    forecast = np.asarray(rates, float)
    if forecast.ndim != 1 or not (np.isfinite(forecast) & (forecast >= 0)).all():
        raise ValueError("The rates must be one row of numbers, each 0 or more.")
    if not 0 < interval < math.inf:
        raise ValueError(f"The interval must be above 0s, not {interval:g}s.")
    if max_rounds < 1:
        raise ValueError(f"The rounds must be 1 or more, not {max_rounds}.")
    factors, calls = _factors_by_calls(busyness)
    peak = forecast.max(initial=0) * factors.max()
    states = math.ceil(4 * peak * queue.handle_time) + 200
    leaving = cache(lambda servers: _leaving(servers, states, queue, peak))
    chance = np.zeros((len(factors), states))
    chance[:, 0] = 1
    agents, delayed = np.zeros(len(forecast), np.int64), np.zeros(len(forecast))
    remembered = math.exp(-interval / queue.handle_time)
    servers, load, rounds, settled = 1, 0.0, 0, True
    for period, rate in enumerate(forecast):
        before, load = load, remembered * load + (1 - remembered) * rate * queue.handle_time
        if rate == 0:
            chance, _ = _advance(chance, 0 * factors, leaving(servers), interval)
            continue
        too_few, enough = 0, states - 1
        trial = servers + round(load - before)
        tried: dict[int, tuple[Floats, float]] = {}
        while len(tried) < max_rounds and (enough - too_few > 1 or enough not in tried):
            trial = min(max(trial, too_few + 1), enough - (enough in tried))
            after, found = _advance(chance, rate * factors, leaving(trial), interval)
            at_least = (calls @ found)[::-1].cumsum()[::-1]
            tried[trial] = after, at_least[trial]
            if at_least[trial] <= max_delayed or trial == enough:
                enough = trial
            else:
                too_few = trial
            trial = _next_trial(trial, int((at_least > max_delayed).sum()), too_few, enough, tried)
        servers = enough if enough in tried else too_few
        agents[period], (chance, delayed[period]) = servers, tried[servers]
        rounds = max(rounds, len(tried))
        settled &= enough - too_few == 1 and bool(delayed[period] <= max_delayed)
    return IterativeStaffing(agents, delayed, rounds, settled)


def _next_trial(last: int, update: int, too_few: int, enough: int, tried: Collection[int]) -> int:
    """The update at first; later, doubling steps until the answer is bracketed, and then halves."""
    if too_few in tried and enough in tried:
        trusted = len(tried) <= PLAIN_ROUNDS and too_few <= update <= enough
        return update if trusted else (too_few + enough) // 2
    step = 1 << max(len(tried) - PLAIN_ROUNDS, 0)
    return min(update, last - step) if last == enough else max(update, last + step)


def _factors_by_calls(busyness: float | DiscreteBusyness) -> tuple[Floats, Floats]:
    """Busyness factors and their shares of the calls: the given ones, or the means of ranges."""
    # The ranges narrow towards both ends, where a high or a low target is decided.
    edges = (1 - np.cos(np.linspace(0, np.pi, BUSYNESS_RANGES + 1))) / 2
    if isinstance(busyness, DiscreteBusyness):
        factors, chances = busyness.arrays()
        order = factors.argsort()
        factors, calls = factors[order], (factors * chances)[order] / (factors @ chances)
        if len(factors) <= BUSYNESS_RANGES:
            return factors, calls
        below = np.interp(
            edges, np.append(0, calls).cumsum(), np.append(0, calls * factors).cumsum()
        )
    elif busyness == 0:
        return np.ones(1), np.ones(1)
    else:
        # Weighted by calls, busyness is gamma with a shape 1 higher.
        shape = busyness**-2
        below = special.gammainc(shape + 2, special.gammaincinv(shape + 1, edges)) * (1 + 1 / shape)
    return np.diff(below) / np.diff(edges), np.diff(edges)


def _leaving(agents: int, states: int, queue: Queue, peak: float) -> Floats:
    """The rate at which callers leave, by the number present.

    With l waiting it is l F(l - 1) / F(l), where F(l) is the integral of H(x)^l exp(-n mu x) and H
    that of the patience's survival (Movaghar, 1998; Brandt and Brandt, 2002). For exponential
    patience that is n mu + l theta. It is smooth in l, so a few values are interpolated.
    """
    present = np.arange(states)
    served = np.minimum(present, agents) / queue.handle_time
    if queue.patience is None:
        return served
    capacity = agents / queue.handle_time
    waiting = np.unique(np.geomspace(1, states, 60).round())
    scaled = np.geomspace(1e-6, 2 * states, 2000)
    waits = np.maximum(mean_wait_until(queue.patience, scaled / capacity), 1e-12)
    weights = special.softmax(
        np.outer(waiting - 1, np.log(waits)) - scaled + np.log(scaled), axis=1
    )
    # Callers who hang up at once would otherwise make the steps in time endlessly short.
    rates = np.minimum(waiting / (weights @ waits), 50 * (capacity + peak))
    return np.where(present > agents, np.interp(present - agents, waiting, rates), served)


@compiled()
def _advance(
    start: Floats, rates: Floats, leaving: Floats, interval: float
) -> tuple[Floats, Floats]:
    """For each rate, the law of the number present at the end, and its mean over the interval.

    Euler's steps are short enough that no chance turns negative, and cover the likely states only.
    """
    end, found = start.copy(), np.zeros_like(start)
    flow = np.zeros(len(leaving) + 1)
    for case, rate in enumerate(rates):
        chance, left = end[case], interval
        low, high = 0, len(leaving) - 1
        while left > 0:
            while chance[low] < NEGLIGIBLE:
                low += 1
            while chance[high] < NEGLIGIBLE:
                high -= 1
            low, high = max(low - 1, 0), min(high + 1, len(leaving) - 1)
            step = min(left, interval / FEWEST_STEPS, 0.9 / (rate + leaving[high]))
            likely, down = chance[low : high + 1], leaving[low : high + 1]
            seen = found[case, low : high + 1]
            for state in range(len(likely) - 1):
                flow[state + 1] = step * (
                    rate * likely[state] - down[state + 1] * likely[state + 1]
                )
            flow[len(likely)] = 0
            for state in range(len(likely)):
                change = flow[state] - flow[state + 1]
                seen[state] += step / interval * (likely[state] + change / 2)
                likely[state] += change
            left -= step
    return end, found
