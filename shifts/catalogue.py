"""Everything from which a week's roster may be put together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shifts.calendar import HOUR, MINUTE, Calendar, Span, runs
from shifts.candidates import Candidate, candidates, cover_step
from shifts.rules import WorkRules
from shifts.tours import Band, Tour, tours

MANY_SHIFTS = 1200


@dataclass(frozen=True, eq=False)
class ShiftCatalogue:
    """Cover is counted in each `step` of the week, which divides the week's periods."""

    calendar: Calendar
    rules: WorkRules
    step: int
    shifts: list[Candidate]
    tours: tuple[Tour, ...] = ()

    @cached_property
    def bands(self) -> list[Band]:
        return _bands(self.tours)

    @cached_property
    def number(self) -> dict[Candidate, int]:
        """Each shift's place in `shifts`."""
        return {shift: index for index, shift in enumerate(self.shifts)}

    @cached_property
    def pools(self) -> list[list[Candidate]]:
        """Shifts that the review cannot tell apart: the same contract, end and possible ends."""
        pools: dict[object, list[Candidate]] = {}
        for shift in self.shifts:
            if shift.ends:
                pools.setdefault((shift.contract, shift.span.end, shift.ends), []).append(shift)
        return list(pools.values())

    @cached_property
    def is_open(self) -> NDArray[np.bool_]:
        return self.calendar.is_open.ravel().repeat(self.calendar.interval // self.step)

    @cached_property
    def is_reviewed(self) -> NDArray[np.bool_]:
        """The steps in which the head count may depend on the review."""
        recourse = self.rules.recourse
        windows = (
            [recourse.window(self.calendar, day) for day in range(self.calendar.days)]
            if recourse
            else []
        )
        return (
            self.calendar.presence((window for window in windows if window.length > 0), self.step)
            > 0
        )

    @cached_property
    def can_be_covered(self) -> NDArray[np.bool_]:
        return self.calendar.presence((shift.span for shift in self.shifts), self.step) > 0

    @cached_property
    def can_be_on_duty(self) -> NDArray[np.bool_]:
        """The steps that some shift covers with no break that must fall in them."""
        fixed = (
            Span(places[-1].start, places[0].end) for one in self.shifts for places in one.breaks
        )
        on_break = self.calendar.presence((span for span in fixed if span.length > 0), self.step)
        return self.calendar.presence((shift.span for shift in self.shifts), self.step) > on_break

    def overlap(self, span: Span) -> dict[int, float]:
        """The share of each step that lies within `span`."""
        starts = range(span.start // self.step * self.step, span.end, self.step)
        return {
            start % self.calendar.length // self.step: (
                min(span.end, start + self.step) - max(span.start, start)
            )
            / self.step
            for start in starts
            if start < self.calendar.length or self.calendar.carried is None
        }


def catalogue_for(calendar: Calendar, rules: WorkRules) -> ShiftCatalogue:
    """For as many people as are needed."""
    step, shifts = contract_shifts(calendar, rules)
    min_rest = rest_to_plan_with(calendar, rules)
    found = tuple(tour for some in shifts for tour in tours(some, min_rest, calendar))
    return ShiftCatalogue(
        calendar, rules, step, [one for band in _bands(found) for one in band.shifts], found
    )


def contract_shifts(calendar: Calendar, rules: WorkRules) -> tuple[int, list[list[Candidate]]]:
    """The step of cover, and each contract's shifts.

    They may start with every period, or on the half hour or hour if that gives too many.
    """
    step, safe = (
        cover_step(calendar, rules),
        replace(rules, min_rest=rest_to_plan_with(calendar, rules)),
    )
    for spacing in sorted({calendar.interval, max(calendar.interval, 30 * MINUTE), HOUR}):
        shifts = [
            candidates(calendar, safe, contract, step, spacing) for contract in rules.contracts
        ]
        if sum(map(len, shifts)) <= MANY_SHIFTS:
            break
    return step, shifts


def rest_to_plan_with(calendar: Calendar, rules: WorkRules) -> int:
    return rules.min_rest + _rest_lost(calendar, rules.min_rest)


def _bands(found: Sequence[Tour]) -> list[Band]:
    return list(dict.fromkeys(band for tour in found for band in tour.bands))


def _rest_lost(calendar: Calendar, min_rest: int) -> int:
    """What the clocks take from a rest, unless you are closed for long enough that night."""
    if calendar.change is None or calendar.change.goes_back:
        return 0
    skipped = calendar.change.span
    closed = runs(~np.tile(calendar.is_open.ravel(), 3), calendar.interval)
    for start, end in closed:
        if start <= calendar.length + skipped.start and calendar.length + skipped.end <= end:
            return skipped.length * (end - start < min_rest + skipped.length)
    return skipped.length
