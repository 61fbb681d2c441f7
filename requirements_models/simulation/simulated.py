"""One steady period with a random rate, judged and staffed by simulation."""

import math
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.simulation.simulator import Tally, simulate
from requirements_models.terms import Counts, DiscreteBusyness, Floats, Queue, Target

Estimator: TypeAlias = Literal["plain", "stratified", "control_variate"]

# In handle times. Near full load a queue without patience forgets its start only slowly.
WARM_UP = 50
CALL_BUDGET = 8_000_000
RUNS_PER_STRATUM = 4
FEWEST_RUNS = 20
MOST_RUNS = 20_000
# The search for agents gives up beyond this many times the load.
MOST_AGENTS_PER_ERLANG = 100


@dataclass(frozen=True)
class SimulatedFigure:
    """A simulated figure and its standard error."""

    value: float
    error: float


@dataclass(frozen=True)
class SimulatedPerformance:
    """Long-run shares of calls, their mean wait, and the chance that a window reaches the level."""

    level: SimulatedFigure
    probability: SimulatedFigure
    no_wait: SimulatedFigure
    abandoned: SimulatedFigure
    average_wait: SimulatedFigure
    runs: int


def simulated_performance(
    rate: float,
    agents: int,
    queue: Queue,
    target: Target,
    busyness: float | DiscreteBusyness,
    rng: np.random.Generator,
    *,
    absence: float = 0.0,
    estimator: Estimator = "stratified",
    call_budget: int = CALL_BUDGET,
) -> SimulatedPerformance:
    """Measure the service that a number of agents give in one period, by playing single calls.

    After Steckley, Henderson and Mehrotra (2009), each run draws a busyness B and who is absent,
    warms up for 50 handle times, and plays whole windows. A long-run share is E[S] / E[N], for S of
    a run's N calls.

    An overloaded queue without patience has no steady state, so its figures depend on the warm-up.

    Args:
        rate: The forecast, in calls a second.
        agents: The whole number of agents on the phones.
        queue: The handle time, its variability and the callers' patience.
        target: The service level to measure, and its window. Its confidence and limits play no
            part.
        busyness: How far the true rate may stray from the forecast. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. A `DiscreteBusyness`
            lists the factors instead.
        rng: The source of random numbers. The same seed gives the same result.
        absence: The chance, from 0 to below 1, that each agent is away for a whole run.
        estimator: How the runs are drawn and averaged. "plain" takes independent runs, and
            "stratified" four from each of equally likely ranges of B. "control_variate" subtracts
            from S and N their regression on B - E[B].
        call_budget: About how many calls to draw, at most. It must be enough for 20 runs.

    Returns:
        The number of `runs`, and five measures, each with a `value` and its standard `error`.
        `level`, `no_wait` and `abandoned` are long-run shares of calls, `probability` is the chance
        that one window reaches the target's level, and `average_wait` is in seconds.
    """
    if rate == 0:
        every, none = SimulatedFigure(1.0, 0.0), SimulatedFigure(0.0, 0.0)
        return SimulatedPerformance(every, every, every, none, none, 0)
    runs = _Runs(rate, queue, target.window, busyness, absence, estimator, call_budget, rng)
    tally = runs.play(agents, target)
    at_once = runs.play(agents, replace(target, wait=0.0, definition="offered"))
    return SimulatedPerformance(
        level=runs.share(tally.timely, tally.counted),
        probability=runs.probability(tally, target.level),
        no_wait=runs.share(at_once.timely, at_once.counted),
        abandoned=runs.share(tally.abandoned, at_once.counted, of_nothing=0.0),
        average_wait=runs.share(tally.seconds_waited, at_once.counted, 0.0, most=math.inf),
        runs=len(runs.calls),
    )


def simulated_staffing(
    rate: ArrayLike,
    queue: Queue,
    target: Target,
    busyness: float | DiscreteBusyness,
    rng: np.random.Generator,
    *,
    absence: float = 0.0,
    guess: ArrayLike | None = None,
    call_budget: int = CALL_BUDGET,
) -> Counts:
    """Find the fewest agents who reach a service level, by playing single calls.

    Each head count that is tried meets the same calls, stratified by busyness as in
    `simulated_performance`. Periods of equal rate are simulated once.

    Args:
        rate: The forecast, in calls a second: one number, or an array with one for each period.
        queue: The handle time, its variability and the callers' patience.
        target: The service level to reach, with its confidence if it has one. Its limits play no
            part.
        busyness: How far the true rate may stray from the forecast. A number is the coefficient of
            variation of a gamma factor with mean 1, so 0 means a known rate. A `DiscreteBusyness`
            lists the factors instead.
        rng: The source of random numbers. The same seed gives the same result.
        absence: The chance, from 0 to below 1, that each agent is away for a whole run.
        guess: The agents to try first: one number, or one for each period. A guess within one agent
            leaves two or three head counts to try; without one there are about six.
        call_budget: About how many calls to draw for each rate, at most. It must be enough for 20
            runs.

    Returns:
        The whole number of agents for each period, which is 0 where no calls come.

    Raises:
        ValueError: No number of agents reaches the target, or the budget is too small.
    """
    if target.level > 0 and (target.level if target.confidence is None else target.confidence) >= 1:
        raise ValueError("No number of agents reaches this target. Ask for less than 100%.")
    rates = np.asarray(rate, float)
    # The long run does not depend on the window, and short runs sample more values of busyness.
    window = WARM_UP * queue.handle_time if target.confidence is None else target.window
    agents = np.zeros(rates.shape, np.int64)
    for one in np.unique(rates[rates != 0]):
        runs = _Runs(one, queue, window, busyness, absence, "stratified", call_budget, rng)
        load = one * queue.handle_time / (1 - absence)
        if guess is None:
            spread = math.sqrt(load + load**2 * runs.surprise.var())
            start, step = load + spread, math.ceil(spread / 2)
        else:
            start, step = np.broadcast_to(guess, rates.shape)[rates == one][0], 1
        most = math.ceil(MOST_AGENTS_PER_ERLANG * (load + 1))
        agents[rates == one] = _fewest(runs, target, math.ceil(start), step, most)
    return agents


class _Runs:
    """Independent runs whose calls are drawn once, so that every head count meets the same ones."""

    def __init__(
        self,
        rate: float,
        queue: Queue,
        window: float,
        busyness: float | DiscreteBusyness,
        absence: float,
        estimator: Estimator,
        call_budget: int,
        rng: np.random.Generator,
    ) -> None:
        if estimator not in get_args(Estimator):
            raise ValueError(f"The estimator is one of {get_args(Estimator)}, not {estimator!r}.")
        if not 0 <= absence < 1:
            raise ValueError(f"Absence must be from 0 to below 1, not {absence:g}.")
        self.queue, self.absence, self.estimator = queue, absence, estimator
        # A run is cut into equal periods, so that both its warm-up and a window are whole periods.
        warm_up = WARM_UP * queue.handle_time
        self.windows, parts = math.ceil(warm_up / window), math.ceil(window / warm_up)
        period = window / parts
        self.unmeasured = math.ceil(warm_up / period)
        periods = self.unmeasured + self.windows * parts
        self.duration = periods * period
        calls_per_run = periods * max(rate * period, 1)
        if call_budget < FEWEST_RUNS * calls_per_run:
            raise ValueError(
                f"{FEWEST_RUNS} runs of this period take {FEWEST_RUNS * calls_per_run:,.0f} calls, "
                f"and the budget is {call_budget:,}. Raise it, shorten the window or use a formula."
            )
        strata = int(min(call_budget / calls_per_run, MOST_RUNS)) // RUNS_PER_STRATUM
        shares = rng.random(strata * RUNS_PER_STRATUM)
        if estimator == "stratified":
            shares = (np.arange(strata).repeat(RUNS_PER_STRATUM) + shares) / strata
        factors, mean = _busyness_at(busyness, shares)
        self.surprise = factors - mean
        self.calls = rng.poisson(rate * period * factors[:, None], (len(factors), periods))
        self.call_seed, self.absence_seed = rng.integers(2**63, size=2)

    def play(self, agents: int, target: Target) -> Tally:
        """Calls by run and window. Whoever is absent at one head count is absent at any higher."""
        present = np.full(len(self.calls), agents)
        if self.absence:
            luck = np.random.default_rng(self.absence_seed).random((agents, len(self.calls)))
            present = (luck >= self.absence).sum(axis=0)
        rng = np.random.default_rng(self.call_seed)
        tally = simulate(self.calls, present[:, None], self.duration, self.queue, target, rng)
        return Tally(
            *(
                calls[:, self.unmeasured :].reshape(len(calls), self.windows, -1).sum(axis=2)
                for calls in vars(tally).values()
            )
        )

    def probability(self, tally: Tally, level: float) -> SimulatedFigure:
        """The share of windows that reach `level`, as one without calls does."""
        reached = tally.timely >= level * tally.counted - 1e-9
        return self.share(reached.astype(np.int64), np.ones_like(tally.counted))

    def share(
        self, some: Counts | Floats, among: Counts, of_nothing: float = 1.0, most: float = 1.0
    ) -> SimulatedFigure:
        """The ratio of two means over the runs, with its error by the delta method."""
        totals = np.array([some.sum(axis=1), among.sum(axis=1)], float)
        if np.isinf(totals).any():
            return SimulatedFigure(math.inf, 0.0)
        if self.estimator == "control_variate" and np.ptp(self.surprise):
            totals -= np.outer(np.polyfit(self.surprise, totals.T, 1)[0], self.surprise)
        part, whole = totals.mean(axis=1)
        if whole <= 0:
            return SimulatedFigure(of_nothing, 0.0)
        residuals = (totals[0] - part / whole * totals[1]) / whole
        alike = RUNS_PER_STRATUM if self.estimator == "stratified" else len(residuals)
        variance = residuals.reshape(-1, alike).var(axis=1, ddof=1).mean() / len(residuals)
        return SimulatedFigure(float(np.clip(part / whole, 0, most)), math.sqrt(variance))


def _busyness_at(busyness: float | DiscreteBusyness, shares: Floats) -> tuple[Floats, float]:
    """The quantiles of busyness at these `shares`, and its mean."""
    if isinstance(busyness, DiscreteBusyness):
        factors, chances = busyness.arrays()
        order = factors.argsort()
        places = np.searchsorted(chances[order].cumsum()[:-1], shares, "right")
        return factors[order][places], float(factors @ chances)
    if busyness == 0:
        return np.ones_like(shares), 1.0
    return special.gammaincinv(busyness**-2, shares) * busyness**2, 1.0


def _fewest(runs: _Runs, target: Target, start: int, step: int, most: int) -> int:
    """Steps from the start double until the answer is bracketed, and then the bracket is halved."""
    too_few, enough = 0, most + 1
    trial = start
    while enough - too_few > 1:
        trial = min(max(trial, too_few + 1), enough - 1)
        tally = runs.play(trial, target)
        if target.confidence is None:
            reached = runs.share(tally.timely, tally.counted).value >= target.level
        else:
            reached = runs.probability(tally, target.level).value >= target.confidence
        too_few, enough = (too_few, trial) if reached else (trial, enough)
        halfway = (too_few + enough) // 2
        trial = max(trial - step, halfway) if reached else min(trial + step, halfway)
        step *= 2
    if enough > most:
        raise ValueError(f"No number of agents up to {most:,} reaches this target.")
    return enough
