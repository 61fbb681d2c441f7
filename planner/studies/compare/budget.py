"""Which confidences to try, to find the highest that a budget buys."""

import math
from collections.abc import Mapping

import numpy as np
from scipy import special

CONFIDENCES = (*(percent / 100 for percent in (*range(5, 50, 5), *range(50, 100))), 0.995)
FIRST_TRIES = (0.5, 0.95)
# After so many tries by a straight line, what is left is cut in three: that ends in four rounds.
GUESSED_TRIES = 7
MOST_TRIES = GUESSED_TRIES + 1 + 4 * 2


def highest_within(costs: Mapping[float, float], budget: float) -> float | None:
    """`costs` are by confidence, and endless where it was not reached."""
    return max((one for one, cost in costs.items() if cost <= budget), default=None)


def next_tries(costs: Mapping[float, float], budget: float) -> list[float]:
    """At most two, whatever the number of workers, so that the answer does not depend on it."""
    low = highest_within(costs, budget) or 0.0
    high = min((one for one in costs if one > low), default=1.0)
    left = [one for one in CONFIDENCES if low < one < high]
    reached = [one for one in costs if math.isfinite(costs[one])]
    if len(costs) < 2 and (first := [one for one in FIRST_TRIES if one in left]):
        return first
    if len(left) <= 2:
        return left
    if len(reached) >= 2 and len(costs) < GUESSED_TRIES and math.isfinite(costs.get(high, 0)):
        # Cost is close to a straight line in the confidence's normal score.
        near = sorted(reached, key=lambda one: (one not in (low, high), abs(costs[one] - budget)))
        scores, (one, other) = special.ndtri(near[:2]), (costs[one] for one in near[:2])
        if (other - one) * (scores[1] - scores[0]) > 0:
            guess = scores[0] + (budget - one) * (scores[1] - scores[0]) / (other - one)
            place = int(np.clip(np.searchsorted(special.ndtri(left), guess), 1, len(left) - 1))
            return left[place - 1 : place + 1]
    return [left[len(left) // 3], left[2 * len(left) // 3]]
