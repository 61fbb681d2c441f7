"""Play a roster and its playbook through many simulated weeks."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Self

import numpy as np
from scipy import sparse

from planner.evaluation.outcome import Outcome, SimulatedCalls, outcome_of
from planner.problem.control import RunControl
from planner.problem.params import SimulationParams, SolveParams
from planner.problem.problem import Problem
from planner.result.plan import Stop
from requirements_models.compiling import THREADS
from requirements_models.simulation.simulator import Closings, simulate
from requirements_models.terms import Counts, Floats
from shifts.calendar import DAY, HOUR, MINUTE
from shifts.catalogue import ShiftCatalogue
from shifts.roster import Playbook, Roster, Shift

# Batches are sized by the work alone, so that results do not depend on the number of cores.
BATCH_CALLS = 2_000_000
BATCH_WEEKS = 100
# After closing, people take waiting calls for one more handle time, but no longer than this.
LONGEST_CLEAR_DOWN = 15 * MINUTE


def search_weeks(problem: Problem, params: SimulationParams) -> int:
    fewest, most = params.weeks
    return min(max(int(params.calls // max(problem.workload.calls.sum(), 1)), fewest), most)


def warm_up(problem: Problem, day: int) -> int:
    """A queue that is open as this day begins is first simulated for so long before it."""
    is_open, handle_time = problem.calendar.is_open, problem.workload.queue.handle_time
    hours = math.ceil(1 + 8 * handle_time / HOUR)
    return min(hours * HOUR, DAY) * bool(is_open[day, 0] and is_open[day - 1, -1])


def closings(problem: Problem, start: int, end: int) -> Closings:
    """Those between two times, which wrap round. An hour that the clocks skip is no closing."""
    calendar = problem.calendar
    periods = np.arange(start // calendar.interval, end // calendar.interval + 1)
    is_open = calendar.is_open.take(periods, mode="wrap")
    clear_down = min(problem.workload.queue.handle_time, LONGEST_CLEAR_DOWN)
    return Closings(is_open[:-1], bool(is_open[-1]), clear_down)


class HeadCounts:
    """Head counts change only at multiples of `tick`, which is as long as the roster allows."""

    def __init__(self, problem: Problem, roster: Roster, playbook: Playbook) -> None:
        self._problem = problem
        rostered = [(person.name, shift) for person in roster for shift in person.shifts]
        number = {key: index for index, key in enumerate(rostered)}
        # A piece is a shift as rostered, or the difference that a change makes to it.
        pieces: list[tuple[int, int, int]] = []
        edges: list[tuple[int, int, int]] = []

        def add(shift: Shift, sign: int) -> None:
            for span in shift.on_duty():
                for start, end in problem.calendar.inside(span):
                    edges.extend([(len(pieces), start, sign), (len(pieces), end, -sign)])

        for index, (_, shift) in enumerate(rostered):
            add(shift, 1)
            pieces.append((index, shift.day, -1))
        for day, outlooks in enumerate(playbook):
            for outlook, changes in enumerate(outlooks):
                for change in changes:
                    add(change.shift, -1)
                    add(change.worked(), 1)
                    pieces.append((number[change.person.name, change.shift], day, outlook))
        # Last week's people are taken to have come, and share a number past this week's shifts.
        for span in problem.calendar.carried or ():
            add(Shift(span), 1)
            pieces.append((len(rostered), 0, -1))
        self._shifts = len(rostered)
        self._shift, self._day, self._outlook = np.array(pieces, int).reshape(-1, 3).T
        piece, time, sign = np.array(edges, int).reshape(-1, 3).T
        self.tick = math.gcd(problem.calendar.interval, *time.tolist())
        shape = len(pieces), problem.calendar.length // self.tick + 1
        self._steps = sparse.csr_array((sign, (piece, time // self.tick)), shape=shape)

    def agents(self, outlooks: Counts, rng: np.random.Generator) -> Counts:
        """Agents by week and tick, given the outlook of each week and day.

        Each shift is missed with the chance `absence`, and nobody stands in. Shrinkage takes its
        share of every period, rounded up or down at random so that the mean is right.
        """
        problem, weeks = self._problem, len(outlooks)
        rounding = rng.random((weeks, problem.calendar.is_open.size))
        came = problem.absence <= rng.random((self._shifts, weeks)).T
        came = np.column_stack([came, np.ones(weeks, bool)])
        applies = (self._outlook < 0) | (outlooks[:, self._day] == self._outlook)
        present = ((came[:, self._shift] & applies) @ self._steps).cumsum(axis=1)[:, :-1]
        return _on_the_phones(problem, present, rounding)


class LooseHeadCounts:
    """People by outlook and step, with no roster behind them. Absence counts as shrinkage."""

    def __init__(self, problem: Problem, cover: Floats, catalogue: ShiftCatalogue) -> None:
        self._problem, self.tick = problem, catalogue.step
        self._cover = np.where(catalogue.is_reviewed, cover, cover[0]).clip(0) * (
            1 - problem.absence
        )

    def agents(self, outlooks: Counts, rng: np.random.Generator) -> Counts:
        steps = np.arange(self._cover.shape[1])
        present = self._cover[outlooks[:, steps * self.tick // DAY], steps]
        rounding = rng.random((len(outlooks), self._problem.calendar.is_open.size))
        return _on_the_phones(self._problem, present, rounding)


def _on_the_phones(problem: Problem, present: Floats, rounding: Floats) -> Counts:
    ticks = present.shape[1] // rounding.shape[1]
    agents = present * (1 - problem.shrinkage) + rounding.repeat(ticks, axis=1)
    # While closed, the last head count stays for the clear-down.
    is_open = (problem.calendar.passes > 0).ravel().repeat(ticks)
    last_open = np.maximum.accumulate(np.where(is_open, np.arange(len(is_open)), -1))
    return np.asarray(agents.astype(np.int64)[:, np.where(last_open < 0, last_open[-1], last_open)])


class SimulatedWeeks:
    """Weeks of calls. Every roster judged on them meets the very same callers.

    `calls` are by week, day and slot. Slots divide the periods, and one ends at the review.
    """

    def __init__(self, problem: Problem, calls: Counts, seed: np.random.SeedSequence) -> None:
        self._problem, self.calls, self._slot = problem, calls, DAY // calls.shape[2]
        size = int(np.clip(BATCH_CALLS // max(calls.sum() / len(calls), 1), 1, BATCH_WEEKS))
        self._batches = [slice(start, start + size) for start in range(0, len(calls), size)]
        self._seeds = [child.spawn(2) for child in seed.spawn(len(self._batches))]

    @classmethod
    def for_search(cls, problem: Problem, params: SolveParams) -> Self:
        """Those that a roster is chosen on."""
        seed = np.random.SeedSequence(params.seed).spawn(2)[0]
        return cls.sampled(problem, search_weeks(problem, params.simulation), seed)

    @classmethod
    def fresh(cls, problem: Problem, params: SolveParams, hurry: Stop | None = None) -> Self:
        """Those that the reported figures come from. There are fewer in a `hurry`."""
        sizes = params.simulation
        count = int((sizes.hurried if hurry else sizes.fresh) * search_weeks(problem, sizes))
        if hurry == "interrupted":
            most = int(sizes.cancelled_calls // max(problem.workload.calls.sum(), 1))
            count = min(count, max(most, sizes.cancelled_weeks))
        seed = np.random.SeedSequence(params.seed).spawn(2)[1]
        return cls.sampled(problem, sizes.fresh_weeks or count, seed)

    @classmethod
    def sampled(cls, problem: Problem, count: int, seed: np.random.SeedSequence) -> Self:
        """Weeks that the forecast and its uncertainty allow."""
        interval, workload, rng = (
            problem.calendar.interval,
            problem.workload,
            np.random.default_rng(seed),
        )
        rates = workload.calls * workload.busyness.sample(count, interval, rng)
        slots = interval // math.gcd(interval, problem.review_time)
        return cls(problem, rng.poisson(rates.repeat(slots, axis=2) / slots), seed)

    @classmethod
    def replayed(
        cls, problem: Problem, actual: Floats, count: int, seed: np.random.SeedSequence
    ) -> Self:
        """One real week, by day and interval, several times over with the very same counts.

        Fractions of calls are rounded at random. Calls in closed periods are left out.
        """
        calendar, grain, rng = problem.calendar, DAY // actual.shape[1], np.random.default_rng(seed)
        slot = math.gcd(calendar.interval, problem.review_time, grain)
        so_far = np.floor(
            actual.cumsum(axis=1) + rng.uniform(1e-6, 1 - 1e-6, (count, problem.calendar.days, 1))
        )
        whole = np.diff(so_far, axis=2, prepend=0).astype(np.int64)
        calls = rng.multinomial(whole, np.full(grain // slot, slot / grain))
        is_open = (calendar.passes > 0).repeat(calendar.interval // slot, axis=1)
        return cls(problem, calls.reshape(count, problem.calendar.days, -1) * is_open, seed)

    def outlooks(self) -> Counts:
        """Which row of the playbook applies, by week and day."""
        seen = self.calls[:, :, : self._problem.review_time // self._slot].sum(axis=2)
        days = enumerate(self._problem.outlooks)
        return np.column_stack([outlooks.which(seen[:, day]) for day, outlooks in days])

    def judge(self, roster: Roster, playbook: Playbook, control: RunControl) -> Outcome:
        return outcome_of(self._problem, self.play(roster, playbook, control))

    def judge_cover(self, cover: Floats, catalogue: ShiftCatalogue, control: RunControl) -> Outcome:
        """`cover` is people by outlook and step."""
        played = self._played(LooseHeadCounts(self._problem, cover, catalogue), control)
        return outcome_of(self._problem, played)

    def play(self, roster: Roster, playbook: Playbook, control: RunControl) -> SimulatedCalls:
        return self._played(HeadCounts(self._problem, roster, playbook), control)

    def _played(
        self, head_counts: HeadCounts | LooseHeadCounts, control: RunControl
    ) -> SimulatedCalls:
        """A simulation that has begun is worth more than the time limit, so it ignores that."""
        outlooks = self.outlooks()

        def play(batch: slice, seeds: list[np.random.SeedSequence]) -> Counts:
            staff_rng, call_rng = map(np.random.default_rng, seeds)
            agents = head_counts.agents(outlooks[batch], staff_rng)
            return self._play(self.calls[batch], agents, head_counts.tick, call_rng)

        pool = ThreadPoolExecutor(THREADS)
        try:
            begun = [
                pool.submit(play, *one) for one in zip(self._batches, self._seeds, strict=True)
            ]
            tallies = list(map(control.untimed().wait_for, begun))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        timely, counted, abandoned, left = np.concatenate(tallies, axis=1)
        calls = self.calls.reshape(*timely.shape, -1).sum(axis=-1)
        return SimulatedCalls(
            calls, timely, counted, int(abandoned.sum()), outlooks, int(left.sum())
        )

    def _play(self, calls: Counts, agents: Counts, tick: int, rng: np.random.Generator) -> Counts:
        """Timely, counted, abandoned and left calls, by week, day and period."""
        problem, weeks = self._problem, len(calls)
        queue, is_open = problem.workload.queue, problem.calendar.is_open
        lead = warm_up(problem, 0)
        calls = np.pad(calls.reshape(weeks, -1), ((0, 0), (lead // self._slot, 0)), "wrap")
        agents = np.pad(agents, ((0, 0), (lead // tick, 0)), "wrap")
        each = problem.workload.handle_times.ravel().repeat(problem.calendar.interval // self._slot)
        each = np.pad(each, (lead // self._slot, 0), "wrap")
        length, target = problem.calendar.length, problem.workload.target
        closing = closings(problem, -lead, length)
        tally = simulate(calls, agents, lead + length, queue, target, rng, each, closing)
        kept = np.stack([tally.timely, tally.counted, tally.abandoned, tally.left])
        kept = kept[..., lead // self._slot :]
        return np.asarray(kept.reshape(4, weeks, *is_open.shape, -1).sum(axis=-1))
