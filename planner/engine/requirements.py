"""The people that each step of the week needs, in each outlook and at any safety level."""

from dataclasses import replace

import numpy as np

from planner.inputs.loading import Problem
from planner.optimize.model.needs import Needs, Weights
from requirements_models.steady.sizing import LIMITS, Requirement, requirement, scheduled, spread_of
from requirements_models.terms import Counts, Floats, Queue, Target
from shifts.calendar import DAYS, HOUR
from shifts.catalogue import ShiftCatalogue
from shifts.pay import Pay

# Where the tiers of need lie, in spreads from the safety level.
TIER_SAFETY = (0.5, 0.0, -1.0, -1e9)
# Prices, in wages for the time. The first two only choose between rosters of equal cost.
SPARE_PRICE = 0.03
PERSON_PRICE = 0.01
# After the review, a need of one rare outlook is not worth a whole further shift.
REVIEWED_PRICE = 10
ALIKE_HANDLE_TIMES = 0.1
# Above so many periods and outlooks, those with about the same load and uncertainty are sized once.
MANY_CASES, ALIKE_LOADS = 1000, 0.04


class Requirements:
    """`buffer` is a flat share on top of every period's agents."""

    def __init__(self, problem: Problem, catalogue: ShiftCatalogue, buffer: float = 0.0) -> None:
        self.problem, self.catalogue, self._buffer = problem, catalogue, buffer
        calendar, demand = problem.calendar, problem.demand
        self._steps = calendar.interval // catalogue.step
        self._loss = 1 - (1 - problem.shrinkage) * (1 - problem.absence)
        rates = demand.calls / calendar.interval
        self._prior = self._size(rates, demand.busyness.cv)
        count = max(len(outlooks.probability) for outlooks in problem.outlooks)

        def by_outlook(days: list[Floats]) -> Floats:
            return np.stack([day.take(range(count), axis=0, mode="clip") for day in days], axis=1)

        busyness = by_outlook([outlooks.busyness for outlooks in problem.outlooks])
        left = by_outlook([outlooks.busyness_cv for outlooks in problem.outlooks])
        reviewed = catalogue.is_reviewed.reshape(*rates.shape, -1).any(axis=-1)
        self._reviewed = self._size(rates * busyness * reviewed, left)

    def _size(self, rates: Floats, cv: Floats | float) -> Requirement:
        """Periods of about the same handle time are sized together, each at its own load."""
        problem, queue = self.problem, self.problem.demand.queue
        pace = problem.demand.handle_times / queue.handle_time
        alike = _rounded(pace, ALIKE_HANDLE_TIMES)
        wanted, spread = np.zeros((2, *rates.shape))
        at_least = np.zeros(rates.shape, np.int64)
        for factor in np.unique(alike):
            these = np.broadcast_to(alike == factor, rates.shape)
            found = _requirement(
                (rates * (pace / factor))[these],
                replace(queue, handle_time=factor * queue.handle_time),
                problem.target,
                np.broadcast_to(cv, rates.shape)[these],
            )
            wanted[these], at_least[these] = found.for_service, found.at_least
            spread[these] = found.spread
        wanted = (wanted + problem.extra_agents * (rates > 0)) * (1 + self._buffer)
        return Requirement(wanted, at_least * (problem.calendar.passes > 0), spread)

    def _people(self, need: Requirement, safety: Floats) -> Counts:
        """Agents are not rounded first, so that a rising safety level skips no head count."""
        return scheduled(need.unrounded(safety[:, None]), self._loss)

    def before_review(self, safety: Floats) -> Counts:
        """People by day and period, for a safety level by day."""
        return self._people(self._prior, safety)

    def needs(self, safety: Floats) -> Needs:
        return np.stack([self._by_step(safety + offset) for offset in TIER_SAFETY])

    def needs_unreviewed(self) -> Needs:
        """For a roster that never changes, by the formulas alone."""
        tiers = [self.before_review(np.full(DAYS, offset)).ravel() for offset in TIER_SAFETY]
        return np.stack(tiers).repeat(self._steps, axis=1)[:, None]

    def weights(self, sparing: bool = False) -> Weights:
        """Before the review, one person short for one step costs more than a person's week.

        Where changes must be `sparing`, it costs what it does after the review.
        """
        catalogue = self.catalogue
        pay = Pay(catalogue.calendar, catalogue.rules)
        week = DAYS * max(pay.during(shift.contract, shift.span) for shift in catalogue.shifts)
        wages = [shift.contract.wage * catalogue.step / HOUR for shift in catalogue.shifts]
        mild = min(REVIEWED_PRICE * max(wages), week)
        short = np.where(catalogue.is_reviewed | sparing, mild, week)
        prices = np.broadcast_arrays(SPARE_PRICE * min(wages), short, 2 * short, 32 * week)
        chances = tuple(outlooks.probability for outlooks in self.problem.outlooks)
        return Weights(chances, np.stack(prices), PERSON_PRICE * min(wages))

    def _by_step(self, safety: Floats) -> Counts:
        """People by outlook and step."""
        before = self.before_review(safety).ravel().repeat(self._steps)
        after = self._people(self._reviewed, safety)
        after = after.reshape(len(after), -1).repeat(self._steps, axis=1)
        return np.where(self.catalogue.is_reviewed, after, before)


def _requirement(rates: Floats, queue: Queue, target: Target, cv: Floats) -> Requirement:
    """Agents beyond the load, counted in spreads, change only slowly with load and uncertainty."""
    has_limits = any(getattr(target, limit) is not None for limit in LIMITS)
    if has_limits or np.count_nonzero(rates) <= MANY_CASES:
        return requirement(rates, queue, target, cv)
    near_rates, load = _rounded(rates, ALIKE_LOADS), rates * queue.handle_time
    near = requirement(near_rates, queue, target, _rounded(cv, 2 * ALIKE_LOADS))
    safety = (near.for_service - near_rates * queue.handle_time) / np.maximum(near.spread, 1e-300)
    spread = spread_of(load, cv)
    return Requirement(np.maximum(load + safety * spread, 0), near.at_least, spread)


def _rounded(values: Floats, step: float) -> Floats:
    """To a grid on which each number is about `step` above the last. Zero stays."""
    return np.exp(np.rint(np.log(np.maximum(values, 1e-300)) / step) * step) * (values > 0)
