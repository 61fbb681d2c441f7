"""What the approximations for large centres have in common: their result and their edge cases."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from requirements_models.patience import density_at_zero, mean_wait_until, quantile
from requirements_models.terms import Floats, Queue


@dataclass(frozen=True)
class Approximation:
    """Long-run measures from a limit for large centres. The wait is the mean of all callers."""

    delayed: Floats
    abandoned: Floats
    average_wait: Floats
    occupancy: Floats


def early_hang_ups(queue: Queue) -> float:
    """Hang-ups per handle time, of a caller who has just begun to wait."""
    density = 0.0 if queue.patience is None else density_at_zero(queue.patience)
    if math.isinf(density):
        raise ValueError(
            "This approximation does not cover callers who hang up without waiting at all. "
            "Use a patience above 0s, or an exact method."
        )
    return density * queue.handle_time


def overloaded_wait(queue: Queue, excess: Floats) -> Floats:
    """The mean wait when a share `excess` of calls is more than the agents can take.

    The queue grows until that share hangs up (Whitt, 2006), or without end if nobody does.
    """
    if queue.patience is None:
        return np.full_like(excess, np.inf)
    return mean_wait_until(queue.patience, quantile(queue.patience, excess.clip(0, 1)))


def load_and_agents(
    rate: ArrayLike, agents: ArrayLike, queue: Queue
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Both in one shape, and the periods without calls, where a load of 1 stands in."""
    rates, servers = np.broadcast_arrays(np.asarray(rate, float), np.asarray(agents, float))
    silent = rates == 0
    return np.where(silent, 1, rates * queue.handle_time), servers, silent


def assemble(
    load: Floats,
    agents: Floats,
    silent: NDArray[np.bool_],
    delayed: Floats,
    abandoned: Floats,
    wait: Floats,
    occupancy: Floats | None = None,
) -> Approximation:
    """Put the measures together. By default all calls that do not hang up are worked."""
    if occupancy is None:
        worked = load * (1 - abandoned)
        occupancy = np.divide(worked, agents, out=np.ones_like(load), where=worked < agents)
    measures = (np.where(agents > 0, delayed, 1), abandoned, wait, occupancy)
    return Approximation(*(np.where(silent, 0.0, measure) for measure in measures))


def check_share_delayed(max_delayed: float) -> None:
    if not 0 < max_delayed < 1:
        raise ValueError(f"The share delayed must be above 0 and below 1, not {max_delayed:g}.")
