"""The distribution of a share of one window's calls."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.steady.mixing import expected
from requirements_models.terms import Floats

HALVINGS = 40
SMALLEST_SD = 1e-12


@dataclass(frozen=True)
class WindowShare:
    """A mixture of normals (Steckley, Henderson and Mehrotra, 2009, Theorem 4.2 and Remark 4.3).

    The last axis of each field runs over the possible days; the others run over periods.

        variance = var(mean of the day) + E(variance within the day)

    The moments are those of the normals. The probabilities put what lies below 0 or above 1 at
    those ends, and obey Markov's inequality, P(share >= x) <= mean / x, which a normal breaks
    near overload.
    """

    chances: Floats
    means: Floats
    variances: Floats

    @property
    def mean(self) -> Floats:
        """The average over windows, in which a busy one counts no more than a quiet one."""
        return expected(self.chances, self.means)

    @property
    def rate_variance(self) -> Floats:
        """The part due to forecast error and absence, which no longer window would remove."""
        return expected(self.chances, (self.means - self.mean[..., None]) ** 2)

    @property
    def process_variance(self) -> Floats:
        """The part due to the luck of arrivals, handle times and patience at a known rate."""
        return expected(self.chances, self.variances)

    @property
    def sd(self) -> Floats:
        return np.asarray(np.sqrt(self.rate_variance + self.process_variance))

    def chance_of_at_least(self, share: ArrayLike) -> Floats:
        """The chance that a window's share is `share` or more. Broadcasts against the periods."""
        shares = np.asarray(share, float)
        chance = self._tail(shares - 10 * SMALLEST_SD)
        return np.where(shares <= 0, 1.0, np.where(shares > 1, 0.0, chance))

    def cdf(self, share: ArrayLike) -> Floats:
        """The chance that a window's share is `share` or less. Broadcasts against the periods."""
        shares = np.asarray(share, float)
        chance = 1 - self._tail(shares + 10 * SMALLEST_SD)
        return np.where(shares < 0, 0.0, np.where(shares >= 1, 1.0, chance))

    def quantile(self, chance: ArrayLike) -> Floats:
        """The least share whose `cdf` reaches `chance`."""
        chances = np.asarray(chance, float)
        at_zero = self.cdf(0.0) >= chances
        share = np.ones(at_zero.shape)
        for halving in range(1, HALVINGS + 1):
            lower = share - 0.5**halving
            share = np.where(self.cdf(lower) >= chances, lower, share)
        return np.where(at_zero, 0.0, share)

    def _tail(self, share: Floats) -> Floats:
        """A day without variance is a step, so callers move `share` to the side that they mean."""
        shares = np.maximum(share, SMALLEST_SD**2)[..., None]
        sd = np.sqrt(np.maximum(self.variances, SMALLEST_SD**2))
        normal = special.ndtr((self.means - shares) / sd)
        return expected(self.chances, np.minimum(normal, self.means / shares))
