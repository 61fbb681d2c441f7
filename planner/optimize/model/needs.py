"""What the program is asked to cover."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

# The tiers of need: people who are welcome if they come free, those wanted, those without whom
# service collapses, and those whom the target's limits demand whatever the service.
SPARE, WANTED, VITAL, FLOOR = range(4)


@dataclass(frozen=True, eq=False)
class Weights:
    """What stays the same while the needs are calibrated.

    `chances[d]` holds the probability of each of day d's outlooks. `prices[j, t]` is the price of
    one person short in tier j of step t; it must rise from tier to tier. `per_person` is the
    price of employing someone, apart from the wage.

    Overtime that would be asked for on more than the share `nearly_always` of days belongs in the
    roster. `unrostered` has the prices of one person whom overtime supplies that often: one who is
    wanted, and one of the floor. Time off is given on at most the share `time_off_days` of days.
    """

    chances: tuple[NDArray[np.float64], ...]
    prices: NDArray[np.float64]
    per_person: float = 0.0
    nearly_always: float = np.inf
    time_off_days: float = np.inf
    unrostered: tuple[float, float] = (0.0, 0.0)

    def quiet_outlook(self, day: int) -> int | None:
        """The busiest outlook that days nearly always reach or pass."""
        at_least = self.chances[day][::-1].cumsum()[::-1]
        return max(np.flatnonzero(at_least > self.nearly_always).tolist(), default=None)

    def is_busy(self, day: int, outlook: int) -> bool:
        """Whether time off in this outlook and the quieter ones would be on too many days."""
        return bool(self.chances[day][: outlook + 1].sum() > self.time_off_days)


# People wanted, by tier, outlook and step. They fall from tier to tier: tier j is the stretch from
# its own number down to the next tier's, or to nobody. Outside the review, outlook 0 counts.
Needs = NDArray[np.int64]
