"""Performance when the arrival rate is a forecast times a random busyness factor."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from requirements_models.steady.mixing import TRICKLE, expected, possible_days
from requirements_models.steady.normal_mixture import WindowShare
from requirements_models.terms import BusynessLaw, Floats, Queue, Target


@dataclass(frozen=True)
class Performance:
    """Long-run measures, and the chance that one window reaches the level."""

    level: Floats
    probability: Floats
    no_wait: Floats
    abandoned: Floats
    average_wait: Floats
    occupancy: Floats


def performance(
    rate: ArrayLike,
    agents: ArrayLike,
    queue: Queue,
    target: Target,
    busyness: BusynessLaw = 0.0,
    *,
    absence: float = 0.0,
    rate_is_fixed: bool = False,
) -> Performance:
    """Judge `agents`, each away with chance `absence`, at a forecast of `rate` calls a second.

    After Steckley, Henderson and Mehrotra (2009), with f a measure at a known rate and B the
    busyness. A rate that varies from day to day gives E[B f(lambda B)] / E[B], since busy days
    hold more of the calls. One that is unknown but fixed gives E[f(lambda B)]. Either way, one
    window's level is the mixture over B of normals with mean f(lambda B).

    Without patience, any chance of overload makes the mean wait infinite. That is always so under
    gamma busyness; a finite figure means that the chance is under 2e-8, and leaves it out.
    Occupancy is the time worked over the time present, and 1 where calls find no agents.

    More agents never hurt, except under the "answered" definition: on an overloaded day they turn
    hang-ups, which it ignores, into late answers, which it counts.
    """
    days = possible_days(rate, agents, queue, busyness, absence)
    state = days.steady_state(queue, target)
    weight = days.chance if rate_is_fixed else days.chance * np.maximum(days.rate, TRICKLE)
    window = WindowShare(days.chance, state.level, state.variability / target.window)
    busy = np.minimum(days.rate * queue.handle_time * (1 - state.abandoned), days.agents)
    present = expected(days.chance, days.agents)
    unstaffed = np.array((days.rate > 0).any(axis=-1), float)
    return Performance(
        level=window.mean if rate_is_fixed else expected(weight * state.counted, state.level),
        probability=window.chance_of_at_least(target.level),
        no_wait=expected(weight, state.no_wait),
        abandoned=expected(weight, state.abandoned),
        average_wait=expected(weight, state.average_wait),
        occupancy=np.divide(expected(days.chance, busy), present, out=unstaffed, where=present > 0),
    )
