"""The agents that a period needs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from requirements_models.steady.random_rate import Performance, performance
from requirements_models.terms import BusynessLaw, Counts, DiscreteBusyness, Floats, Queue, Target

# Keeps a product such as 21 / 0.7 from being rounded up to 31.
ROUNDING_SLACK = 1e-9
# Each limit of a target, and the measure that it caps.
LIMITS: dict[str, Callable[[Performance], Floats]] = {
    "max_abandoned": lambda result: result.abandoned,
    "max_occupancy": lambda result: result.occupancy,
    "max_delayed": lambda result: 1 - result.no_wait,
    "max_wait": lambda result: result.average_wait,
}


@dataclass(frozen=True)
class Requirement:
    """The need of each period, before rounding.

    `for_service` is where the service target is crossed, between two whole numbers of agents.
    `at_least` holds the limits that no safety level may undercut. `spread` is the standard
    deviation of the number of calls in progress, were there always an agent free.
    """

    for_service: Floats
    at_least: Counts
    spread: Floats

    def unrounded(self, safety: ArrayLike = 0.0) -> Floats:
        """Agents on the phones, with `safety` spreads more than the formulas ask for."""
        wanted = self.for_service + np.asarray(safety) * self.spread
        return np.asarray(np.maximum(wanted, self.at_least))

    def agents(self) -> Counts:
        """The fewest whole agents who meet the target and its limits."""
        return scheduled(self.unrounded(), 0)


def spread_of(load: Floats, cv: Floats) -> Floats:
    return np.sqrt(load + (cv * load) ** 2)


def scheduled(agents: Counts | Floats, shrinkage: float) -> Counts:
    """The people to schedule so that `agents` are left on the phones."""
    return np.ceil(agents / (1 - shrinkage) - ROUNDING_SLACK).astype(np.int64)


def requirement(
    rate: ArrayLike,
    queue: Queue,
    target: Target,
    busyness: BusynessLaw = 0.0,
    *,
    absence: float = 0.0,
    rate_is_fixed: bool = False,
) -> Requirement:
    """Find the agents that each period needs to meet a target, as `performance` judges it.

    With no busyness this is variability-controlled staffing (Roubos, Koole and Stolletz, 2012).
    With no confidence it is the long-run rule of Steckley, Henderson and Mehrotra (2009). With
    neither it is Erlang C or A.

    Args:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        queue: The handle time and the callers' patience.
        target: The service level to reach, with its confidence and its limits.
        busyness: How far the true rate may stray from `rate`. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. An array gives one for
            each period, and a `DiscreteBusyness` lists the factors instead.
        absence: The chance, from 0 to below 1, that each agent is away for a whole window.
        rate_is_fixed: True if the rate is unknown but the same every day, and False if it varies
            from day to day.

    Returns:
        The need of each period. Its `agents()` gives the fewest whole agents who meet the target,
        and `unrounded()` the need before rounding up.

    Raises:
        ValueError: No number of agents reaches the target, or a rate is negative or not finite.
    """
    if unreachable := out_of_reach(queue, target, busyness, absence):
        raise ValueError(f"No number of agents reaches this {' or '.join(unreachable)}.")
    discrete = busyness if isinstance(busyness, DiscreteBusyness) else None
    rates, cv = np.broadcast_arrays(np.asarray(rate, float), cv_of(busyness))
    if not (np.isfinite(rates) & (rates >= 0)).all():
        raise ValueError("Every rate must be a finite number, zero or more.")
    load = rates * queue.handle_time
    spread = spread_of(load, cv)
    busy = load > 0
    distinct, where = np.unique(np.stack([rates[busy], cv[busy]]), axis=1, return_inverse=True)

    def crossing(margin: Callable[[Performance], Floats]) -> Floats:
        def judge(agents: Counts, cases: Counts) -> Floats:
            rate, law = distinct[0, cases], discrete or distinct[1, cases]
            return margin(
                performance(
                    rate, agents, queue, target, law, absence=absence, rate_is_fixed=rate_is_fixed
                )
            )

        guess = np.zeros(distinct.shape[1])
        guess[where] = (load + spread)[busy] / (1 - absence)
        found = np.zeros(load.shape)
        found[busy] = _first_crossing(judge, np.ceil(guess).astype(np.int64))[where]
        return found

    confidence = target.confidence
    if target.level == 0:
        for_service = np.zeros(load.shape)
    elif confidence is None:
        for_service = crossing(lambda result: result.level - target.level)
    else:
        for_service = crossing(lambda result: result.probability - confidence)
    at_least = np.maximum(busy, float(target.min_agents))
    if any(getattr(target, limit) is not None for limit in LIMITS):
        at_least = np.maximum(at_least, crossing(lambda result: _room_in_limits(result, target)))
    return Requirement(for_service, np.ceil(at_least).astype(np.int64), spread)


def meets(result: Performance, target: Target) -> NDArray[np.bool_]:
    if target.confidence is None:
        reaches = result.level >= target.level
    else:
        reaches = result.probability >= target.confidence
    return reaches & (_room_in_limits(result, target) >= 0)


def _room_in_limits(result: Performance, target: Target) -> Floats:
    """The least share of a limit that is left unused: negative if one is broken."""
    room = np.ones_like(result.level)
    for name, measure in LIMITS.items():
        if (limit := getattr(target, name)) is not None:
            room = np.minimum(room, 1 - measure(result) / max(limit, 1e-300))
    return np.asarray(room.clip(-1, 1))


def out_of_reach(
    queue: Queue, target: Target, busyness: BusynessLaw = 0.0, absence: float = 0.0
) -> list[str]:
    """The fields of the target that no number of agents reaches, wherever calls come.

    Perfection is one kind. The other is a mean wait where nobody hangs up and some days, however
    few, are overloaded.
    """
    unbounded = not isinstance(busyness, DiscreteBusyness) and bool(np.any(busyness))
    endless = queue.patience is None and (unbounded or absence > 0)
    faults = {
        "level": target.level >= 1,
        "confidence": target.level > 0 and (target.confidence or 0) >= 1,
        "max_abandoned": target.max_abandoned == 0 and queue.patience is not None,
        "max_occupancy": target.max_occupancy == 0,
        "max_delayed": target.max_delayed == 0,
        "max_wait": target.max_wait == 0 or (target.max_wait is not None and endless),
    }
    return [name for name, is_faulty in faults.items() if is_faulty]


def cv_of(busyness: BusynessLaw) -> Floats:
    return np.asarray(busyness.cv if isinstance(busyness, DiscreteBusyness) else busyness, float)


def _first_crossing(margin: Callable[[Counts, Counts], Floats], guess: Counts) -> Floats:
    """Where each case's margin turns from negative, interpolated between whole numbers of agents.

    Steps from the guess double until the crossing is bracketed, and then the bracket is halved.
    """
    low, high = np.zeros_like(guess), np.full_like(guess, -1)
    below, above = np.full(len(guess), -1.0), np.zeros(len(guess))
    cases, trial, step = np.arange(len(guess)), guess, 1
    while len(cases):
        margins = margin(trial, cases)
        enough = margins >= 0
        high[cases[enough]], above[cases[enough]] = trial[enough], margins[enough]
        low[cases[~enough]], below[cases[~enough]] = trial[~enough], margins[~enough]
        cases = np.flatnonzero(high - low != 1)
        if step > 2**40:
            raise ValueError("No number of agents reaches this target.")
        halfway = (low + high) // 2
        downward = np.where(low == 0, np.maximum(high - step, halfway), halfway)
        trial = np.where(high < 0, low + step, downward)[cases]
        step *= 2
    return np.asarray(low + np.maximum(below / (below - above), 1e-6))
