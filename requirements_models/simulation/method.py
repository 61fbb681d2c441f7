"""Simulation as a method for many periods, with repeatable figures."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from requirements_models.simulation.simulated import (
    CALL_BUDGET,
    FEWEST_RUNS,
    WARM_UP,
    simulated_performance,
    simulated_staffing,
)
from requirements_models.steady.random_rate import Performance, performance
from requirements_models.steady.sizing import Requirement, meets
from requirements_models.terms import Counts, DiscreteBusyness, Floats, Queue, Target

MOST_CALLS = 300_000_000
# Each try adds an agent, or this share of them if that is more.
MOST_TRIES, GROWTH = 40, 0.005


@dataclass(frozen=True)
class Simulation:
    queue: Queue
    target: Target
    busyness: float | DiscreteBusyness
    absence: float
    seed: int

    def agents(self, rates: Floats, by_formula: Requirement) -> Counts:
        """Sized for the level, and then raised until `performance` shows every limit kept."""
        agents = by_formula.at_least
        if self.target.level:
            for_level = simulated_staffing(
                rates,
                self.queue,
                self.target,
                self.busyness,
                np.random.default_rng(self.seed),
                absence=self.absence,
                guess=np.ceil(by_formula.for_service),
                call_budget=self._budget(rates.max(initial=0)),
            )
            agents = np.maximum(agents, for_level)
        agents, short = agents.copy(), np.flatnonzero(rates)
        for _ in range(MOST_TRIES):
            short = short[~meets(self.performance(rates[short], agents[short]), self.target)]
            if not len(short):
                return agents
            agents[short] += np.ceil(GROWTH * agents[short]).astype(np.int64)
        raise ValueError("No number of agents that was tried keeps the limits.")

    def performance(self, rates: Floats, agents: Counts) -> Performance:
        """The occupancy is the formula's. So is a mean wait that has no limit."""
        terms = self.queue, self.target, self.busyness
        simulate = partial(simulated_performance, absence=self.absence)
        runs = [
            simulate(
                rate,
                count,
                *terms,
                np.random.default_rng([self.seed, 1]),
                call_budget=self._budget(rate),
            )
            for rate, count in zip(rates.tolist(), agents.tolist(), strict=True)
        ]
        names = "level", "probability", "no_wait", "abandoned", "average_wait"
        found = {name: np.array([getattr(run, name).value for run in runs]) for name in names}
        exact = performance(rates, agents, *terms, absence=self.absence)
        found["average_wait"][np.isinf(exact.average_wait)] = np.inf
        return replace(exact, **found)

    def _budget(self, rate: float) -> int:
        """Enough calls for some dozens of windows, however busy the period."""
        calls = 2 * FEWEST_RUNS * rate * (self.target.window + 2 * WARM_UP * self.queue.handle_time)
        if calls > MOST_CALLS:
            raise ValueError("That is too many calls to simulate. Make the window (`per`) shorter.")
        return max(CALL_BUDGET, int(calls))
