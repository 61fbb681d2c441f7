"""What one reporting window may bring: its service level, and its share of calls abandoned."""

import math

import numpy as np
from numpy.typing import ArrayLike

from requirements_models.steady.erlang import SteadyState
from requirements_models.steady.general_patience import general_patience_measures
from requirements_models.steady.mixing import possible_days
from requirements_models.steady.normal_mixture import WindowShare
from requirements_models.terms import BusynessLaw, Queue, Target

# Abandonment keeps rising in overload, where the panels of busyness are wide: too few nodes there
# would turn its distribution into a staircase.
ABANDONMENT_NODES = 24


def window_level(
    rate: ArrayLike,
    agents: ArrayLike,
    queue: Queue,
    target: Target,
    busyness: BusynessLaw = 0.0,
    *,
    absence: float = 0.0,
) -> WindowShare:
    """The service level over `target.window`, from a queue in its steady state.

    Steckley, Henderson and Mehrotra (2009) mix N(f(lambda B), sigma^2(lambda B) / (lambda B t))
    over the busyness B. With no busyness that is the normal law of Roubos, Koole and Stolletz
    (2012), equation 4. The variance is the Markov chain's with patience or at a wait of 0, and
    otherwise the latter's fitted formula. It is the same whether or not the rate is fixed.
    """
    days = possible_days(rate, agents, queue, busyness, absence)
    state = days.steady_state(queue, target)
    return WindowShare(days.chance, state.level, state.variability / target.window)


def window_abandonment(
    rate: ArrayLike,
    agents: ArrayLike,
    queue: Queue,
    target: Target,
    busyness: BusynessLaw = 0.0,
    *,
    absence: float = 0.0,
) -> WindowShare:
    """The share of calls that abandon over `target.window`, from a queue in its steady state.

    The mixture of normals of Steckley, Henderson and Mehrotra (2009), Remark 4.4. The calls that
    abandon are those never answered, so the variance is that of the service level at an endless
    target time. It is taken from the chain of offered waits, which serves any law of patience and,
    unlike Erlang A's sums, knows that a caller who hangs up delays nobody. Its quadrature
    leaves the variance up to 0.5% out, and 3% at twice the load that the agents can carry.
    """
    days = possible_days(rate, agents, queue, busyness, absence, ABANDONMENT_NODES)
    abandoned = days.steady_state(queue, target).abandoned
    variability = np.zeros(abandoned.shape)
    varies = (abandoned > 0) & (days.agents >= 1) & (days.chance > 0)
    if queue.patience is not None and varies.any():
        ever_answered = Target(level=0, wait=math.inf)
        measures = general_patience_measures(
            days.rate[varies], days.agents[varies], queue.handle_time, queue.patience, ever_answered
        )
        variability[varies] = SteadyState(*measures).variability
    return WindowShare(days.chance, abandoned, variability / target.window)
