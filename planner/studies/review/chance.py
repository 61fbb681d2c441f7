"""One day's chance of reaching the level, with the calls so far replayed and the rest drawn."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from planner.evaluation.outcome import ratio, reach
from planner.evaluation.simulation import HeadCounts, closings, warm_up
from planner.problem.problem import Problem
from requirements_models.compiling import THREADS
from requirements_models.demand.review import Update
from requirements_models.simulation.simulator import simulate
from requirements_models.terms import Counts, Floats
from shifts.calendar import DAY, MINUTE
from shifts.roster import Change, Roster

MOST_CALLS = 5_000_000
MOST_RUNS = 4000
# A fixed number, so that results do not depend on the number of cores.
BATCHES = 8


@dataclass(frozen=True, eq=False)
class Today:
    """`so_far` has the calls by minute from the day's start, known to the nearest `grain`."""

    problem: Problem
    day: int
    so_far: Floats
    grain: int
    update: Update

    def chances(
        self, roster: Roster, changes: tuple[Change, ...], seed: int
    ) -> tuple[float, float]:
        """Without the changes and with them, for the very same callers and absences."""
        problem, day = self.problem, self.day
        slot = math.gcd(problem.calendar.interval, len(self.so_far) * MINUTE, self.grain)
        for_calls, *for_batches = np.random.SeedSequence(seed).spawn(1 + BATCHES)
        calls = self._calls(slot, np.random.default_rng(for_calls))
        playbook = tuple(
            ((), changes if other == day else ()) for other in range(problem.calendar.days)
        )
        head_counts = HeadCounts(problem, roster, playbook)

        def play(batch: Counts, seed: np.random.SeedSequence, row: int) -> Counts:
            rng = np.random.default_rng(seed)
            agents = head_counts.agents(np.full((len(batch), problem.calendar.days), row), rng)
            return self._windows(batch, agents[:, self._steps(head_counts.tick)], slot, rng)

        found = []
        with ThreadPoolExecutor(THREADS) as pool:
            for row in range(1 + bool(changes)):
                batches = np.array_split(calls, BATCHES), for_batches, [row] * BATCHES
                found.append(float(ratio(*np.sum(list(pool.map(play, *batches)), axis=0))))
        return found[0], found[-1]

    @property
    def _lead(self) -> int:
        return warm_up(self.problem, self.day)

    def _steps(self, length: int) -> Counts:
        """The week's steps of this length that are simulated. Negative ones wrap round."""
        return np.arange((self.day * DAY - self._lead) // length, (self.day + 1) * DAY // length)

    def _calls(self, slot: int, rng: np.random.Generator) -> Counts:
        """By run and slot. Fractions of calls are rounded at random."""
        per_period, lead = self.problem.calendar.interval // slot, self._lead // slot
        known = self.so_far.reshape(-1, slot // MINUTE).sum(axis=1)
        forecast = self.problem.workload.calls.ravel().repeat(per_period)[self._steps(slot)]
        night, rest = forecast[:lead] / per_period, forecast[lead:] / per_period
        rest[: len(known)] = 0
        weights = rest.reshape(-1, per_period).sum(axis=1)
        each = night.sum() + known.sum() + weights @ self.update.mean
        runs = int(np.clip(MOST_CALLS // max(each, 1), BATCHES, MOST_RUNS))
        factors = self.update.sample(runs, weights, rng).repeat(per_period, axis=1)
        calls = rng.poisson(rest * factors)
        total = np.floor(known.cumsum() + rng.uniform(1e-6, 1 - 1e-6, (runs, 1)))
        calls[:, : len(known)] = np.diff(total, axis=1, prepend=0)
        return np.hstack([rng.poisson(night, (runs, lead)), calls])

    def _windows(
        self, calls: Counts, agents: Counts, slot: int, rng: np.random.Generator
    ) -> Counts:
        """How many of the day's windows reached the level, and how many had calls."""
        workload, target = self.problem.workload, self.problem.workload.target
        per_period = self.problem.calendar.interval // slot
        each = workload.handle_times.ravel().repeat(per_period)[self._steps(slot)]
        closing = closings(self.problem, self.day * DAY - self._lead, (self.day + 1) * DAY)
        length = self._lead + DAY
        tally = simulate(calls, agents, length, workload.queue, target, rng, each, closing)
        firsts = np.flatnonzero(np.diff(self.problem.workload.windows[self.day], prepend=-1))
        timely, counted, offered = (
            np.add.reduceat(counts, self._lead // slot + firsts * per_period, axis=1)
            for counts in (tally.timely, tally.counted, calls)
        )
        reached = reach(target.level, timely, counted)
        return np.array([reached.sum(), (offered > 0).sum()])
