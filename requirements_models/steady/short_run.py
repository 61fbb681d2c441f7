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
    """Find how the service level varies from one reporting window to the next.

    The queue is taken to be in its steady state throughout the window.

    Steckley, Henderson and Mehrotra (2009) mix N(f(lambda B), sigma^2(lambda B) / (lambda B t))
    over the busyness B. With no busyness that is the normal law of Roubos, Koole and Stolletz
    (2012), equation 4. The variance is the Markov chain's with patience or at a wait of 0, and
    otherwise the latter's fitted formula. It is the same whether or not the rate is fixed.

    Args:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        agents: The agents on the phones: one number, or an array with one for each period.
        queue: The handle time and the callers' patience.
        target: The service level to measure. Only its `wait`, `definition` and `window` matter.
        busyness: How far the true rate may stray from `rate`. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. An array gives one for
            each period, and a `DiscreteBusyness` lists the factors instead.
        absence: The chance, from 0 to 1, that each agent is away for a whole window.

    Returns:
        The distribution of one window's level, as a share of calls, for each period. It has a
        `mean`, an `sd`, and the methods `cdf`, `quantile` and `chance_of_at_least`. Its variance is
        `rate_variance` plus `process_variance`.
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
    """Find how the share of callers who hang up varies from one reporting window to the next.

    The queue is taken to be in its steady state throughout the window.

    The mixture of normals of Steckley, Henderson and Mehrotra (2009), Remark 4.4. The calls that
    abandon are those never answered, so the variance is that of the service level at an endless
    target time. It is taken from the chain of offered waits, which serves any law of patience and,
    unlike Erlang A's sums, knows that a caller who hangs up delays nobody. Its quadrature
    leaves the variance up to 0.5% out, and 3% at twice the load that the agents can carry.

    Args:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        agents: The agents on the phones: one number, or an array with one for each period.
        queue: The handle time and the callers' patience.
        target: The service target, for the length of its `window`.
        busyness: How far the true rate may stray from `rate`. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. An array gives one for
            each period, and a `DiscreteBusyness` lists the factors instead.
        absence: The chance, from 0 to 1, that each agent is away for a whole window.

    Returns:
        The distribution of one window's share of calls abandoned, for each period. It has a `mean`,
        an `sd`, and the methods `cdf`, `quantile` and `chance_of_at_least`. Its variance is
        `rate_variance` plus `process_variance`.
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
