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
    """Work out the service that a number of agents give, in a period that has settled.

    After Steckley, Henderson and Mehrotra (2009), with f a measure at a known rate and B the
    busyness. A rate that varies from day to day gives E[B f(lambda B)] / E[B], since busy days
    hold more of the calls. One that is unknown but fixed gives E[f(lambda B)]. Either way, one
    window's level is the mixture over B of normals with mean f(lambda B).

    Without patience, any chance of overload makes the mean wait infinite. That is always so under
    gamma busyness; a finite figure means that the chance is under 2e-8, and leaves it out.
    Occupancy is the time worked over the time present, and 1 where calls find no agents.

    More agents never hurt, except under the "answered" definition: on an overloaded day they turn
    hang-ups, which it ignores, into late answers, which it counts.

    Args:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        agents: The agents on the phones: one number, or an array with one for each period.
        queue: The handle time and the callers' patience.
        target: The service level to measure, and its window. Its confidence and limits play no
            part.
        busyness: How far the true rate may stray from `rate`. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. An array gives one for
            each period, and a `DiscreteBusyness` lists the factors instead.
        absence: The chance, from 0 to 1, that each agent is away for a whole window.
        rate_is_fixed: True if the rate is unknown but the same every day, and False if it varies
            from day to day.

    Returns:
        An array by period for each measure. `level`, `no_wait` and `abandoned` are long-run shares
        of calls, and `probability` is the chance that one window reaches the target's level.
        `average_wait` is the mean of all callers in seconds, and `occupancy` is a share.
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
