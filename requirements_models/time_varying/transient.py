"""The exact course of a day whose rate and head count change from period to period."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.terms import Floats, Queue, Target
from requirements_models.time_varying.caller_chain import (
    Callers,
    Chain,
    TooLargeError,
    hang_up_rate,
    steady_callers,
)

# An expected number of calls below this counts as none: shares of it would be rounding error.
NO_CALLS = 1e-6
# Updates of one state that take about ten seconds. Counting them keeps the refusal repeatable.
MOST_WORK = 1e10


@dataclass(frozen=True)
class TransientDay:
    """For the callers who arrive in each period: shares of them, and the mean wait of all.

    A period without calls has a level of 1 and no wait. The mean wait is infinite where callers
    who never hang up may be left in the queue when the last agent has gone.
    """

    level: Floats
    no_wait: Floats
    abandoned: Floats
    average_wait: Floats


def transient_day(
    rates: ArrayLike,
    agents: ArrayLike,
    interval: float,
    queue: Queue,
    target: Target,
    start: int | Literal["steady"] = 0,
    *,
    max_work: float = MOST_WORK,
) -> TransientDay:
    """Work out the exact service in each period of a day, as the queue carries over.

    This solves M(t)/M/s(t), or M(t)/M/s(t)+M if callers hang up. As in the simulator, a call starts
    only while fewer agents are busy than are on duty, no call is cut off, and the last head count
    stays until the queue is empty.

    The chances p of (busy agents, waiting callers) follow Kolmogorov's equation p' = p Q(t). Later
    arrivals do not delay a caller, so the same chain without arrivals, under the head counts to
    come, gives the chance S(u) that their turn takes longer than u. With theta = 1 / patience,

        hung up within tau   = theta x the integral of exp(-theta u) S(u) over [0, tau]
        answered within tau  = 1 - exp(-theta tau) S(tau) - hung up within tau
        a period's waiting   = the integral of its queue + waiting passed on - waiting taken over
        abandoned            = theta x mean wait.

    The level is expected timely calls over expected counted calls. Handle times are exponential,
    whatever `handle_time_cv` says. Only the arithmetic is inexact, by under 1e-6 in a share: very
    unlikely states are dropped, and arrivals within `target.wait` of a change of head count are
    averaged by Gauss's quadrature.

    Args:
        rates: The known rate in each of consecutive periods, in calls a second.
        agents: The whole number of agents on duty in each period, or one number for all.
        interval: The length of a period, in seconds.
        queue: The handle time and the callers' patience, which must be a number or None.
        target: The service level to measure. Only its `wait` and `definition` matter.
        start: The number of callers present at the opening, or "steady" for the first period's
            steady state.
        max_work: The most work to do, counted in updates of one state's chance. The default takes
            about ten seconds.

    Returns:
        Arrays for the callers who arrive in each period: `level`, `no_wait` and `abandoned` are
        shares of them, and `average_wait` is their mean wait in seconds.

    Raises:
        TooLargeError: The day needs more than `max_work`, or too much memory. It is raised at once
            where the sizes show it, and otherwise when the limit is reached.
    """
    rates, heads = _checked(rates, agents, interval, queue, target)
    if not max_work > 0:
        raise ValueError(f"The work allowed must be above zero, not {max_work:g}.")
    chain = Chain(1 / queue.handle_time, hang_up_rate(queue), max_work)
    callers = _opening(start, rates[0], heads[0], queue)
    if (work := _likely_work(rates, heads, interval, target.wait, chain)) > max_work:
        raise TooLargeError(
            f"This queue is too large to solve exactly: it would take about {work:.2g} updates of "
            "a state."
        )
    day = _Day(chain, heads, float(interval), target)
    shares = np.zeros((len(rates), 4))
    backlog = [day.backlog(callers, 0)]
    for period, rate in enumerate(rates.tolist()):
        callers, shares[period] = day.play(callers.with_agents(heads[period]), period, rate)
        backlog.append(day.backlog(callers, period + 1))

    delayed, late, gone_quickly, queued = shares.T
    passed_on, stranded = np.diff(backlog, axis=0).T
    quiet = rates * interval < NO_CALLS
    calls = np.maximum(rates * interval, NO_CALLS)
    wait = np.maximum(queued * interval + passed_on, 0) / calls
    abandoned = np.minimum(chain.hang_up * wait, delayed)
    uncounted = {"answered": abandoned, "offered_less_quick_abandons": gone_quickly}
    counted = np.maximum(1 - uncounted.get(target.definition, 0.0), NO_CALLS)
    return TransientDay(
        level=np.where(quiet, 1.0, np.clip((1 - late - gone_quickly) / counted, 0, 1)),
        no_wait=np.where(quiet, 1.0, np.clip(1 - delayed, 0, 1)),
        abandoned=np.where(quiet, 0.0, np.minimum(abandoned, 1)),
        average_wait=np.where(quiet, 0.0, np.where(stranded > NO_CALLS, np.inf, wait)),
    )


@dataclass(frozen=True)
class _Day:
    chain: Chain
    heads: list[int]
    interval: float
    target: Target

    def play(self, callers: Callers, period: int, rate: float) -> tuple[Callers, Floats]:
        """The chances at the period's end, and its means of four things: the chances of a delay,
        of still waiting at the target time and of hanging up before it, and the queue's length."""
        means = np.zeros(4)
        whole, rest = divmod(self.target.wait, self.interval)
        # From this moment on, an arrival's target time ends one period further ahead.
        turn = self.interval - rest
        for reach, begin, length in (int(whole), 0.0, turn), (int(whole) + 1, turn, rest):
            if length == 0:
                continue
            end, mean = self.chain.advance(callers, length, rate)
            share, delayed = length / self.interval, mean.all_busy()
            means[[0, 3]] += share * delayed.total, share * delayed.waiting
            if rate == 0 or not delayed.chances.size:
                pass
            elif len(set(self.heads[period : period + reach + 1])) == 1:
                # The moment of arrival makes no difference, so the mean state stands for all.
                means[1:3] += share * self._fate(delayed, period, begin)
            else:
                means[1:3] += share * self._mean_fate(callers, period, rate, begin, length)
            callers = end
        return Callers(callers.chances / callers.total, callers.first, callers.agents), means

    def backlog(self, callers: Callers, period: int) -> tuple[float, float]:
        """The waiting still ahead of those queueing as `period` begins, and how many never end."""
        waiting = 0.0
        for agents, span in self._spans(period, 0.0, math.inf):
            callers = callers.with_agents(agents).all_busy()
            if not callers.chances.size or callers.stop <= agents + 1:
                break
            if span > self.interval and agents == 0 and not self.chain.hang_up:
                return waiting, callers.waiting
            callers, mean = self.chain.advance(callers, span, 0.0, floor=agents)
            waiting += span * mean.waiting
        return waiting, 0.0

    def _mean_fate(
        self, callers: Callers, period: int, rate: float, begin: float, length: float
    ) -> Floats:
        """`_fate`, averaged over the arrivals of `length` seconds that start from `callers`."""
        # The fate varies no faster than a count of events, whose spread is its square root.
        pace = rate + max(self.heads[period : period + 2]) * self.chain.finish + self.chain.hang_up
        fate, now = np.zeros(2), 0.0
        for node, weight in _gauss_rule(4 + int(1.5 * math.sqrt(pace * length))):
            callers, _ = self.chain.advance(callers, node * length - now, rate)
            now = node * length
            fate += weight * self._fate(callers, period, begin + now)
        return fate

    def _fate(self, found: Callers, period: int, moment: float) -> Floats:
        """An arrival's chances of still waiting at the target time, and of hanging up before it."""
        hang_up = 0.0 if self.target.definition == "virtual" else self.chain.hang_up
        gone, found = 0.0, found.all_busy()
        for agents, span in self._spans(period, moment, self.target.wait):
            found = found.with_agents(agents).all_busy()
            if not found.chances.size:
                break
            found, mean = self.chain.advance(found, span, 0.0, floor=agents, vanish=hang_up)
            gone += hang_up * span * mean.total
        return np.array([found.total, gone])

    def _spans(self, period: int, moment: float, duration: float) -> Iterator[tuple[int, float]]:
        """Head counts and how long each lasts. After the last period the spans keep doubling."""
        span, last = self.interval - moment, len(self.heads) - 1
        while duration > 0:
            yield self.heads[min(period, last)], min(span, duration)
            period, duration = period + 1, duration - span
            span = self.interval * 2 ** max(period - last, 0)


@cache
def _gauss_rule(count: int) -> list[tuple[float, float]]:
    """Nodes and weights for a mean over [0, 1]."""
    nodes, weights = special.roots_legendre(count)
    return list(zip(((nodes + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))


def _checked(
    rates: ArrayLike, agents: ArrayLike, interval: float, queue: Queue, target: Target
) -> tuple[Floats, list[int]]:
    rates, heads = np.broadcast_arrays(np.asarray(rates, float), np.asarray(agents, float))
    if rates.ndim != 1 or not len(rates):
        raise ValueError("Give a rate and a head count for each of one or more periods.")
    if not (np.isfinite(rates) & (rates >= 0)).all():
        raise ValueError("Every rate must be a finite number, zero or more.")
    if not (np.isfinite(heads) & (heads >= 0) & (heads == heads.round())).all():
        raise ValueError("Every head count must be a whole number, zero or more.")
    if not (0 < interval < math.inf and 0 < queue.handle_time < math.inf):
        raise ValueError("The interval and the handle time must be finite and above zero.")
    if not 0 <= target.wait < math.inf:
        raise ValueError(f"The target time must be finite, zero or more, not {target.wait}.")
    return rates, [int(count) for count in heads]


def _opening(start: int | Literal["steady"], rate: float, agents: int, queue: Queue) -> Callers:
    if start == "steady":
        return steady_callers(rate, agents, queue)
    if not isinstance(start, int | np.integer) or start < 0:
        raise ValueError(f'The start must be a number of callers or "steady", not {start!r}.')
    return Callers(np.ones((1, 1)), int(start), agents)


def _likely_work(
    rates: Floats, heads: list[int], interval: float, wait: float, chain: Chain
) -> float:
    """Events times plausible states, from a fluid queue and the variance that it gathers."""
    work = queued = variance = 0.0
    kept = math.exp(-chain.hang_up * interval)
    memory = -math.expm1(-chain.hang_up * interval) / chain.hang_up if chain.hang_up else interval
    for rate, agents, following in zip(rates.tolist(), heads, heads[1:] + heads[-1:], strict=True):
        capacity = agents * chain.finish
        queued = max(queued * kept + (rate - capacity) * memory, 0)
        serving = capacity if queued else rate
        variance = variance * kept**2 + (rate + serving) * memory / (1 + kept) if queued else 0
        events = (rate + serving + chain.hang_up * queued) * interval
        states = 50 + 16 * math.sqrt(serving / chain.finish + variance)
        if rate < capacity and not chain.hang_up:
            # The queue's geometric tail, as far as one period can spread it.
            states += min(35 * rate / (capacity - rate), 8 * math.sqrt(events))
        # Each backlog is followed to its end, which takes a step for every caller in it.
        work += (events + queued) * states
        # A fall in the head count adds rows, which each node of the quadrature steps through.
        fall = max(serving / chain.finish - following, 0)
        work += min(fall, 16 * math.sqrt(fall)) * states * min(serving * wait, states) ** 1.5
    return work
