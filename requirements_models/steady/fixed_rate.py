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
    """What the long-run service level may be, if the rate is unknown but the same every day.

    This is the distribution of f(lambda B), where f is the level at a known rate and B the
    busyness: Steckley, Henderson and Mehrotra's uncertain arrival rate (working paper, section
    4.1). Since f falls as the rate rises, its p-quantile is f at the busyness that is reached with
    chance p. Its mean is `performance(..., rate_is_fixed=True).level`.

    Attributes:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        agents: The agents on the phones: one number, or an array with one for each period.
        queue: The handle time and the callers' patience.
        target: The service level to measure. Only its `wait` and `definition` matter.
        busyness: How far the true rate may stray from `rate`. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. An array gives one for
            each period, and a `DiscreteBusyness` lists the factors instead.
    """

    rate: ArrayLike
    agents: ArrayLike
    queue: Queue
    target: Target
    busyness: BusynessLaw = 0.0

    def quantile(self, chance: ArrayLike) -> Floats:
        """Find the level that the long run stays at or below with a given chance.

        Args:
            chance: A chance from 0 to 1, or an array of them that broadcasts against the periods.

        Returns:
            The least level whose `cdf` reaches `chance`, as a share of calls.
        """
        factor = _reached_with(np.clip(np.asarray(chance, float), SLACK, 1), self.busyness)
        rate = np.asarray(self.rate, float) * factor
        return performance(rate, self.agents, self.queue, self.target).level

    def cdf(self, level: ArrayLike) -> Floats:
        """Find the chance that the long-run level turns out to be `level` or less.

        Args:
            level: A share of calls, or an array of them that broadcasts against the periods.

        Returns:
            The chance, from 0 to 1.
        """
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
