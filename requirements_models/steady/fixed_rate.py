"""The long-run service level when the arrival rate is unknown but the same every day."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.steady.mixing import SMALLEST_CV
from requirements_models.steady.normal_mixture import HALVINGS
from requirements_models.steady.random_rate import performance
from requirements_models.terms import BusynessLaw, DiscreteBusyness, Floats, Queue, Target

# Keeps the busiest gamma factor finite, and a sum of chances from missing 1 by rounding.
SLACK = 1e-9


@dataclass(frozen=True)
class LongRunLevel:
    """The distribution of f(lambda B), where f is the level at a known rate and B the busyness.

    Steckley, Henderson and Mehrotra's uncertain arrival rate (working paper, section 4.1).
    Since f falls as the rate rises, its p-quantile is f at the busyness that is reached with
    chance p. Its mean is `performance(..., rate_is_fixed=True).level`. The arguments of the
    methods broadcast against the periods.
    """

    rate: ArrayLike
    agents: ArrayLike
    queue: Queue
    target: Target
    busyness: BusynessLaw = 0.0

    def quantile(self, chance: ArrayLike) -> Floats:
        """The least level whose `cdf` reaches `chance`."""
        factor = _reached_with(np.clip(np.asarray(chance, float), SLACK, 1), self.busyness)
        rate = np.asarray(self.rate, float) * factor
        return performance(rate, self.agents, self.queue, self.target).level

    def cdf(self, level: ArrayLike) -> Floats:
        """The chance that the long-run level turns out to be `level` or less."""
        levels = np.asarray(level, float)
        certain = self.quantile(1.0) <= levels
        chance = np.zeros(certain.shape)
        for halving in range(1, HALVINGS + 1):
            higher = chance + 0.5**halving
            chance = np.where(self.quantile(higher) <= levels, higher, chance)
        return np.where(certain, 1.0, chance)


def _reached_with(chance: Floats, busyness: BusynessLaw) -> Floats:
    """The greatest factor that the busyness equals or exceeds with at least this chance."""
    if isinstance(busyness, DiscreteBusyness):
        factors, chances = busyness.arrays()
        busiest_first = np.argsort(-factors)
        reached = np.cumsum(chances[busiest_first])
        return np.asarray(factors[busiest_first][np.searchsorted(reached, chance * (1 - SLACK))])
    cv = np.asarray(busyness, float)
    shape = np.maximum(cv, SMALLEST_CV) ** -2
    return np.where(cv < SMALLEST_CV, 1.0, special.gammainccinv(shape, chance) / shape)
