"""The people that each step of the week needs, in each outlook and at any safety level."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from planner.optimize.model.needs import Needs, Weights
from planner.problem.control import RunControl, StoppedError
from planner.problem.params import RequirementParams
from planner.problem.problem import NEARLY_ALWAYS, Problem
from requirements_models.steady.sizing import LIMITS, Requirement, requirement, scheduled, spread_of
from requirements_models.terms import Counts, Floats, Queue, Target
from shifts.calendar import HOUR
from shifts.catalogue import ShiftCatalogue
from shifts.pay import Pay

# Fewer would slow the sizing, and more would slow a stop.
CASES_AT_ONCE = 150


class Requirements:
    """`buffer` is a flat share on top of every period's agents."""

    def __init__(
        self,
        problem: Problem,
        catalogue: ShiftCatalogue,
        params: RequirementParams,
        buffer: float = 0.0,
    ) -> None:
        self.problem, self.catalogue, self._params = problem, catalogue, params
        self._buffer, self._steps = buffer, problem.calendar.interval // catalogue.step
        self._loss = 1 - (1 - problem.shrinkage) * (1 - problem.absence)
        self._rates = problem.workload.calls / problem.calendar.interval
        self.no_safety = np.zeros(problem.calendar.days)
        self._control = RunControl()

    def size(self, control: RunControl) -> None:
        """Work out now, in a way that can be cancelled, what is otherwise left to first use.

        If that is too early even for the need before the review, the square-root rule stands in.
        """
        self._control, workload = control.untimed(), self.problem.workload
        with control.stage("sizing", "Working out how many people each period needs.", 0.1):
            try:
                _ = self._prior
            except StoppedError:
                load = self._rates * workload.handle_times
                spread = spread_of(load, workload.busyness.cv)
                is_open = self.problem.calendar.passes > 0
                at_least = np.maximum(load > 0, workload.target.min_agents) * is_open
                self._prior = Requirement(load + spread, at_least, spread)
                raise
            _ = self._reviewed

    @cached_property
    def _prior(self) -> Requirement:
        return self._size(self._rates, self.problem.workload.busyness.cv)

    @cached_property
    def _reviewed(self) -> Requirement:
        days = self.problem.outlooks
        count = max(len(outlooks.probability) for outlooks in days)

        def by_outlook(each: list[Floats]) -> Floats:
            return np.stack([day.take(range(count), axis=0, mode="clip") for day in each], axis=1)

        busyness = by_outlook([outlooks.busyness for outlooks in days])
        left = by_outlook([outlooks.busyness_cv for outlooks in days])
        reviewed = self.catalogue.is_reviewed.reshape(*self._rates.shape, -1).any(axis=-1)
        return self._size(self._rates * busyness * reviewed, left)

    def _size(self, rates: Floats, cv: Floats | float) -> Requirement:
        """Periods of about the same handle time are sized together, each at its own load."""
        problem, queue = self.problem, self.problem.workload.queue
        pace = problem.workload.handle_times / queue.handle_time
        alike = _rounded(pace, self._params.alike_handle_times)
        wanted, spread = np.zeros((2, *rates.shape))
        at_least = np.zeros(rates.shape, np.int64)
        for factor in np.unique(alike):
            these = np.broadcast_to(alike == factor, rates.shape)
            found = _requirement(
                (rates * (pace / factor))[these],
                replace(queue, handle_time=factor * queue.handle_time),
                problem.workload.target,
                np.broadcast_to(cv, rates.shape)[these],
                self._params,
                self._control,
            )
            wanted[these], at_least[these] = found.for_service, found.at_least
            spread[these] = found.spread
        wanted = (wanted + problem.workload.extra_agents * (rates > 0)) * (1 + self._buffer)
        return Requirement(wanted, at_least * (problem.calendar.passes > 0), spread)

    def _people(self, need: Requirement, safety: Floats) -> Counts:
        """Agents are not rounded first, so that a rising safety level skips no head count."""
        return scheduled(need.unrounded(safety[:, None]), self._loss)

    def before_review(self, safety: Floats) -> Counts:
        """People by day and period, for a safety level by day."""
        return self._people(self._prior, safety)

    def needs(self, safety: Floats) -> Needs:
        return np.stack([self._by_step(safety + offset) for offset in self._params.tier_safety])

    def needs_unreviewed(self) -> Needs:
        """For a roster that never changes, by the formulas alone."""
        tiers = [
            self.before_review(self.no_safety + offset).ravel()
            for offset in self._params.tier_safety
        ]
        return np.stack(tiers).repeat(self._steps, axis=1)[:, None]

    def weights(self, sparing: bool = False) -> Weights:
        """Before the review, one person short for one step costs more than a person's week.

        Where changes must be `sparing`, it costs what it does after the review.
        """
        catalogue, params = self.catalogue, self._params
        pay = Pay(catalogue.calendar, catalogue.rules)
        week = catalogue.calendar.days * max(
            pay.during(shift.contract, shift.span) for shift in catalogue.shifts
        )
        wages = [shift.contract.wage * catalogue.step / HOUR for shift in catalogue.shifts]
        mild = min(params.reviewed_price * max(wages), week)
        short = np.where(catalogue.is_reviewed | sparing, mild, week)
        prices = np.broadcast_arrays(params.spare_price * min(wages), short, 2 * short, 32 * week)
        chances = tuple(outlooks.probability for outlooks in self.problem.outlooks)
        unrostered = mild if sparing else week, 32 * week
        return Weights(
            chances,
            np.stack(prices),
            params.person_price * min(wages),
            NEARLY_ALWAYS,
            params.time_off_days,
            unrostered,
        )

    def _by_step(self, safety: Floats) -> Counts:
        """People by outlook and step."""
        before = self.before_review(safety).ravel().repeat(self._steps)
        after = self._people(self._reviewed, safety)
        after = after.reshape(len(after), -1).repeat(self._steps, axis=1)
        return np.where(self.catalogue.is_reviewed, after, before)


def _requirement(
    rates: Floats,
    queue: Queue,
    target: Target,
    cv: Floats,
    params: RequirementParams,
    control: RunControl,
) -> Requirement:
    """Agents beyond the load, counted in spreads, change only slowly with load and uncertainty."""
    has_limits = any(getattr(target, limit) is not None for limit in LIMITS)
    if has_limits or np.count_nonzero(rates) <= params.many_cases:
        return _in_parts(rates, queue, target, cv, control)
    near_rates, load = _rounded(rates, params.alike_loads), rates * queue.handle_time
    near = _in_parts(near_rates, queue, target, _rounded(cv, 2 * params.alike_loads), control)
    safety = (near.for_service - near_rates * queue.handle_time) / np.maximum(near.spread, 1e-300)
    spread = spread_of(load, cv)
    return Requirement(np.maximum(load + safety * spread, 0), near.at_least, spread)


def _in_parts(
    rates: Floats, queue: Queue, target: Target, cv: Floats, control: RunControl
) -> Requirement:
    """Each distinct case is sized once, and only a few at a time, so that a run can be stopped."""
    cases, where = np.unique(np.stack([rates, cv]), axis=1, return_inverse=True)
    parts = []
    for rate, spread in np.array_split(cases, -(-cases.shape[1] // CASES_AT_ONCE), axis=1):
        control.check()
        parts.append(requirement(rate, queue, target, spread))
    return Requirement(
        np.concatenate([part.for_service for part in parts])[where],
        np.concatenate([part.at_least for part in parts])[where],
        np.concatenate([part.spread for part in parts])[where],
    )


def _rounded(values: Floats, step: float) -> Floats:
    """To a grid on which each number is about `step` above the last. Zero stays."""
    return np.exp(np.rint(np.log(np.maximum(values, 1e-300)) / step) * step) * (values > 0)
