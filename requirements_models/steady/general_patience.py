"""The M/M/n+G queue: the steady state under any law of patience, from the offered wait.

The offered wait V is what a caller with endless patience would wait. Let S be the survival of
patience and H its integral. After Baccelli and Hebuterne (1981) and Zeltyn and Mandelbaum (2005),
j < n agents are busy with a chance p_j in proportion to (lambda / mu)^j / j!, and otherwise V has
the density

    f(x) = lambda p_(n-1) exp(lambda H(x) - n mu x).

A caller offered x is answered with chance S(x), and waits H(x) on average. The exponent can reach
1e10, so f is followed by its ratios from step to step, and only where it is not negligible.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from requirements_models.compiling import THREADS, compiled
from requirements_models.patience import (
    FixedPatience,
    Patience,
    SampledPatience,
    UniformPatience,
    mean_wait_until,
    quantile,
    survival,
)
from requirements_models.terms import Floats, Target

CASES_A_TASK = 1000
# Waits and states less likely than this, relative to the likeliest, are left out of the sums.
NEGLIGIBLE = 1e-13
# One step of the integration changes log f by about this much at most.
STEP = 0.25
GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))
# The series of (exp(z) - 1 - z) / z^2, highest power first.
SERIES = np.array([1 / math.factorial(power) for power in range(9, 1, -1)])
# A level is a ratio, so the share of calls that count is kept above zero.
FEWEST_COUNTED = 1e-100
# The fall of log f takes at most 500 cells, and a flat stretch 30 for each tenfold of its length.
MOST_CELLS = 2048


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
        return _integrate(rates[cases], agents[cases], float(handle_time), starts[cases], *terms)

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


@compiled(error_model="numpy")
def _integrate(
    rates: Floats,
    agents: Floats,
    handle_time: float,
    starts: Floats,
    pieces: Floats,
    wait: float,
    stay_past_target: float,
    definition: str,
) -> Floats:
    """The fields of `SteadyState`: callers who find an agent free, weighed against the rest."""
    measures = np.empty((6, len(rates)))
    cells = np.empty((5, MOST_CELLS))
    for case in range(len(rates)):
        rate, capacity = rates[case], agents[case] / handle_time
        count = _fill_cells(cells, rate, capacity, starts[case], pieces, wait)
        mass, stay = cells[0, :count], cells[1, :count]
        early, waited, width = cells[2, :count], cells[3, :count], cells[4, :count]
        total = mass.sum()
        mass /= total
        timely = early if definition == "virtual" else early * stay
        counted = np.ones(count)
        if definition == "answered":
            counted = stay
        elif definition == "offered_less_quick_abandons":
            counted = timely + (1 - early) * stay_past_target
        log_free, free_variance = _free_states(rate * handle_time, int(agents[case]))
        log_odds = math.log(rate * total) - log_free
        log_odds += rate * starts[case, 2] - capacity * starts[case, 0]
        free, delayed = 1 / (1 + math.exp(log_odds)), 1 / (1 + math.exp(-log_odds))
        all_timely = free + delayed * (mass * timely).sum()
        all_counted = max(free + delayed * (mass * counted).sum(), FEWEST_COUNTED)
        level = all_timely / all_counted
        variance = free * (1 - level) ** 2 * free_variance + delayed * _delayed_variance(
            mass, rate * width, stay, early, timely, counted, level, capacity / rate
        )
        measures[0, case] = all_timely
        measures[1, case] = all_counted
        measures[2, case] = free
        measures[3, case] = delayed * (mass * (1 - stay)).sum()
        measures[4, case] = delayed * (mass * waited).sum()
        measures[5, case] = max(variance, 0.0) / (rate * all_counted**2)
    return measures


@compiled(error_model="numpy")
def _delayed_variance(
    mass: Floats,
    arrivals: Floats,
    stay: Floats,
    early: Floats,
    timely: Floats,
    counted: Floats,
    level: float,
    capacity_per_call: float,
) -> float:
    """The variance that a delayed call adds to the sum of R = timely - level x counted.

    V is a Markov process: it falls at rate 1, and a caller who stays adds an exponential with rate
    n mu. So the argument of Steckley, Henderson and Mehrotra (2009), Theorem 4.2, carries over.
    Poisson's equation gives such a caller the effect D(x) = lambda E[R; V > x] / f(x) on later
    ones, and the variance is the mean of R^2 + 2 S D (1{V <= tau} - level) + (S + n mu / lambda)
    D^2. This takes D at the middle of each cell; `arrivals` is lambda times the cell's width.
    """
    variance = beyond = 0.0
    for cell in range(len(mass) - 1, -1, -1):
        reward = timely[cell] - level * counted[cell]
        effect = arrivals[cell] * (beyond / mass[cell] + reward / 2)
        beyond += mass[cell] * reward
        own = timely[cell] * (1 - 2 * level) + level**2 * counted[cell]
        joint = 2 * stay[cell] * effect * (early[cell] - level)
        variance += mass[cell] * (own + joint + (stay[cell] + capacity_per_call) * effect**2)
    return variance


@compiled(error_model="numpy")
def _free_states(load: float, agents: int) -> tuple[float, float]:
    """Over j < n: the log of sum(p_j) / p_(n-1), and the variance per call over (1 - level)^2.

    With d_j = (p_0 + ... + p_j) / p_j the latter is the mean of (1 - d_j)^2 + d_j^2. The last term
    is for a call's end, which from n busy agents is already part of `_delayed_variance`.
    """
    first, chance = min(int(load), agents - 1), 1.0
    while first > 0 and chance > NEGLIGIBLE:
        chance *= first / load
        first -= 1
    total = variance = 0.0
    chance = 1.0
    for busy in range(first, agents):
        total += chance
        step = total / chance
        variance += chance * ((1 - step) ** 2 + (busy < agents - 1) * step**2)
        chance *= load / (busy + 1)
        if chance < NEGLIGIBLE * total:
            break
    log_first = (first + 1 - agents) * math.log(load) + math.lgamma(agents) - math.lgamma(first + 1)
    return log_first + math.log(total), variance / total


@compiled(error_model="numpy", fastmath={"contract"})
def _fill_cells(
    cells: Floats, rate: float, capacity: float, start: Floats, pieces: Floats, wait: float
) -> int:
    """Integrate f upwards from `start`, which holds x, S(x) and H(x), taking f as 1 there.

    Returns how many columns of `cells` were filled. The rows are each cell's mass, its mean S,
    whether it lies within the target time, its mean H, and its width.
    """
    ends, stays, falls, decays = pieces[0], pieces[1], pieces[2], pieces[3]
    x, stay, waited = start[0], start[1], start[2]
    piece = int(np.searchsorted(ends, x, side="right"))
    left = ends[piece] - x
    density = peak = 1.0
    covered = 1 / capacity
    for cell in range(cells.shape[1]):
        early = ends[piece] <= wait
        # Where f is flat the variance still needs cells; they widen with the distance covered.
        widest = covered / 6
        mass = stayed = held = width = drift = 0.0
        while drift < STEP / 2 and width < widest / 2 and early == (ends[piece] <= wait):
            fall, decay = falls[piece], decays[piece]
            slope = rate * stay - capacity
            step = min(left, widest)
            if abs(slope) * step > STEP:
                step = STEP / abs(slope)
            if fall == 0 and decay == 0:
                # Exact to rounding, and without `exp`: a sample has thousands of these steps.
                rise, second = slope * step, 0.0
                for term in range(len(SERIES)):
                    second = second * rise + SERIES[term]
                first = 1 + rise * second
                mass += density * step * first
                stayed += density * step * first * stay
                held += density * step * (first * waited + (first - second) * stay * step)
                density *= 1 + rise * first
                waited += stay * step
            else:
                step = min(step, STEP / max(math.sqrt(rate * (fall + decay * stay)), decay))
                for node, weight in GAUSS:
                    staying, extra = _advance(stay, fall, decay, node * step)
                    part = weight * step * density * math.exp(rate * extra - capacity * node * step)
                    mass += part
                    stayed += part * staying
                    held += part * (waited + extra)
                stay, extra = _advance(stay, fall, decay, step)
                rise = rate * extra - capacity * step
                density *= math.exp(rise)
                waited += extra
            width += step
            drift += abs(rise)
            left -= step
            if left <= 0:
                stay, left = stays[piece], ends[piece + 1] - ends[piece]
                piece += 1
        cells[:, cell] = mass, min(stayed / mass, 1.0), 1.0 * early, held / mass, width
        covered += width
        peak = max(peak, density)
        if density < NEGLIGIBLE * peak:
            break
    return cell + 1


@compiled(error_model="numpy", inline="always")
def _advance(stay: float, fall: float, decay: float, time: float) -> tuple[float, float]:
    """S after `time` more seconds within a piece, and what those add to H."""
    if decay == 0:
        return max(stay - fall * time, 0.0), time * (stay - fall * time / 2)
    gone = -stay * math.expm1(-decay * time)
    return stay - gone, gone / decay
