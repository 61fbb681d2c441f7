"""The M/M/n+G queue: the steady state under any law of patience, from the offered wait.

The offered wait V is what a caller with endless patience would wait. Let S be the survival of
patience and H its integral. After Baccelli and Hebuterne (1981) and Zeltyn and Mandelbaum (2005),
j < n agents are busy with a chance p_j in proportion to (lambda / mu)^j / j!, and otherwise V has
the density

    f(x) = lambda p_(n-1) exp(lambda H(x) - n mu x).

A caller offered x is answered with chance S(x), and waits H(x) on average.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from requirements_models.compiling import THREADS
from requirements_models.patience import (
    FixedPatience,
    Patience,
    SampledPatience,
    UniformPatience,
    mean_wait_until,
    quantile,
    survival,
)
from requirements_models.steady.offered_wait import NEGLIGIBLE, integrate
from requirements_models.terms import Floats, Target

CASES_A_TASK = 1000


def general_patience_measures(
    rates: Floats, agents: Floats, handle_time: float, patience: Patience, target: Target
) -> Floats:
    """The fields of `SteadyState`, a row each, for rates above zero and at least one agent."""
    agents = np.floor(agents)
    capacity = agents / handle_time
    start = _shortest_likely_wait(rates, capacity, patience)
    waited = mean_wait_until(patience, start)
    starts = np.column_stack([start, survival(patience, start), waited])
    stay_past_target = float(survival(patience, target.wait))
    pieces = _smooth_pieces(patience, target.wait)
    terms = pieces, float(target.wait), stay_past_target, target.definition

    def measures(cases: slice) -> Floats:
        return integrate(rates[cases], agents[cases], float(handle_time), starts[cases], *terms)

    if len(rates) <= CASES_A_TASK:
        return measures(slice(None))
    tasks = (slice(first, first + CASES_A_TASK) for first in range(0, len(rates), CASES_A_TASK))
    with ThreadPoolExecutor(THREADS) as pool:
        return np.hstack(list(pool.map(measures, tasks)))


def _shortest_likely_wait(rates: Floats, capacity: Floats, patience: Patience) -> Floats:
    """Where f stops being negligible. As log f is concave, Newton's steps never pass that."""
    mode = np.where(rates > capacity, quantile(patience, 1 - capacity / rates.clip(capacity)), 0)
    floor = rates * mean_wait_until(patience, mode) - capacity * mode + math.log(NEGLIGIBLE)
    start = np.zeros_like(rates)
    for _ in range(60):
        gap = floor - rates * mean_wait_until(patience, start) + capacity * start
        far = gap > 1
        if not far.any():
            break
        start[far] += gap[far] / (rates[far] * survival(patience, start[far]) - capacity[far])
    return start


def _smooth_pieces(patience: Patience, wait: float) -> Floats:
    """Stretches on which S is smooth, cut at the target time too.

    The rows are each one's end, the survival just after it, and within it the fall of the survival
    per second and its rate of exponential decay.
    """
    if isinstance(patience, FixedPatience | SampledPatience):
        ends = np.union1d(patience.ordered, [wait, np.inf])
        fall = decay = np.zeros_like(ends)
    elif isinstance(patience, UniformPatience):
        ends = np.unique([patience.shortest, patience.longest, wait, np.inf])
        within = (ends > patience.shortest) & (ends <= patience.longest)
        fall, decay = within / (patience.longest - patience.shortest), np.zeros_like(ends)
    else:
        ends = np.unique([wait, np.inf])
        fall, decay = np.zeros_like(ends), np.full_like(ends, 1 / patience)
    return np.array([ends, survival(patience, ends), fall, decay])
