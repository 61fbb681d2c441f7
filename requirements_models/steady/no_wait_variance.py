"""How much the share of calls answered at once varies between windows, when nobody hangs up."""

import numpy as np
from numpy.typing import ArrayLike

from requirements_models.compiling import compiled
from requirements_models.terms import Floats


def no_wait_sd(rate: ArrayLike, agents: ArrayLike, handle_time: float, window: float) -> Floats:
    """The closed form of Roubos, Koole and Stolletz (2012), section 3.1.1, for M/M/s.

    A renewal cycle holds N_I arrivals who find an agent free and N_B - 1 who do not. The delta
    method on their ratio, with Daley and Servi's (1998) moments put in, reduces to

        sd^2 lambda t = C P (C + P (2 V rho / (1 - rho) + (1 + rho^2) / (1 - rho)^2))
        V = pi_(s-1) / P^2 x the sum of P_i P_(i-1) / pi_i for 0 < i < s

    where C = 1 - P is the chance of waiting and P_i that of i or fewer callers. For one agent it
    is sd^2 = (1 + rho) / (mu t). It equals the Markov-chain variance of Steckley, Henderson and
    Mehrotra (2009), and is exact as the window grows. Near overload a window holds few cycles and
    the figure is too high. With no calls, or in overload, the share does not vary.
    """
    rates, servers = np.broadcast_arrays(np.asarray(rate, float), np.asarray(agents, float))
    variance = _variance_per_handle_time((rates * handle_time).flatten(), servers.flatten())
    return np.asarray(np.sqrt(variance * handle_time / window).reshape(rates.shape))


@compiled()
def _variance_per_handle_time(loads: Floats, agents: Floats) -> Floats:
    """V rides on Erlang B's recursion, so that no term overflows in a large system."""
    variance = np.zeros(len(loads))
    for case in range(len(loads)):
        load, servers = loads[case], int(agents[case])
        if not 0 < load < servers:
            continue
        blocked, v = 1.0, 0.0
        for busy in range(1, servers):
            fall = load / (busy + load * blocked)
            blocked *= fall
            v = (1 - blocked) * (fall * v + 1)
        rho = load / servers
        odds = blocked * rho / (1 - rho)
        delayed, free = odds / (1 + odds), 1 / (1 + odds)
        cycles = 2 * v * rho / (1 - rho) + (1 + rho**2) / (1 - rho) ** 2
        variance[case] = delayed * free * (delayed + free * cycles) / load
    return variance
