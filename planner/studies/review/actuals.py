"""The calls that have come so far in a plan's week, minute by minute."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError, Issue, option
from planner.problem.problem import Problem
from planner.reading.calls.arrivals import distinct_calls
from planner.reading.calls.call_table import CallTable, read_calls
from planner.reading.calls.files import read_files
from planner.reading.calls.hints import NO_HINTS, Hints
from planner.reading.tables.frames import TableSource, origin_of
from planner.reading.values.times import EPOCH
from planner.reading.values.years import PlannedWeek
from planner.studies.review.moments import written
from requirements_models.terms import Floats
from shifts.calendar import DAY, MINUTE, Span, runs

# Exports leave out the rows without calls. Where this many were forecast, none is not believed.
TOO_MANY_TO_MISS = 8


@dataclass(frozen=True, eq=False)
class Actuals:
    """`calls` has the open minutes of the week, NaN where a row has no count.

    `given` marks the minutes that the file speaks of, and it says nothing from `end` on. Its rows
    begin and end at multiples of `grain`.
    """

    place: str
    problem: Problem
    table: CallTable
    calls: Floats
    given: NDArray[np.bool_]
    end: int
    grain: int

    def last_call(self) -> int:
        """The end of the last minute with calls or, if none came, of the last that has a row."""
        busy = np.flatnonzero(self.calls > 0)
        if not busy.size:
            busy = np.flatnonzero(self.given & (self.calls == 0) & _open_minutes(self.problem))
        if not busy.size:
            index = self.table.calls.index
            raise InputError(
                Issue(
                    option="actuals",
                    message=f"the rows of {self.place} run from {index[0]:%Y-%m-%d} to "
                    f"{index[-1]:%Y-%m-%d}, and have no calls in the open hours of the week from "
                    f"{self.problem.calendar.origin:%Y-%m-%d}.",
                    remedy=f"Give that week's calls: no {option('at')} works without them.",
                )
            )
        return (int(busy[-1]) + 1) * MINUTE

    def so_far(self, span: Span, warnings: list[str]) -> Floats:
        """The calls by minute from a day's start up to a moment, all of which must be known."""
        calendar, minutes = self.problem.calendar, slice(span.start // MINUTE, span.end // MINUTE)
        calls, expected = self.calls[minutes], _forecast_by_minute(self.problem)[minutes]
        lacking = (~self.given[minutes] | np.isnan(calls)) & _open_minutes(self.problem)[minutes]
        # In a log, the minute under way may simply have had no call yet.
        slack = int(self.table.is_log)
        for first, last in runs(lacking, 1):
            gap = Span(span.start + first * MINUTE, span.start + last * MINUTE)
            is_lost = np.isnan(calls[first:last]).any() or (gap.end > self.end and not slack)
            if is_lost or expected[first + slack : last].sum() >= TOO_MANY_TO_MISS:
                raise self._refusal(gap, span, has_earlier=bool(calls[:first].any()))
        quiet = int(np.flatnonzero(calls > 0).max(initial=-1)) + 1
        if (missed := expected[quiet + slack :].sum()) >= TOO_MANY_TO_MISS:
            since = written(calendar, span.start + quiet * MINUTE)
            remedy = f"use {option('at', since)}" if quiet else "export them again"
            warnings.append(
                f"{self.place} counts no calls from {since}, where {missed:,.0f} were forecast. "
                f"If those rows were not filled in yet, {remedy}."
            )
        return np.nan_to_num(calls)

    def _refusal(self, gap: Span, span: Span, has_earlier: bool) -> InputError:
        calendar = self.problem.calendar
        works = gap.start if has_earlier else self.last_call()
        other = f", or use {option('at', written(calendar, works))}"
        if not has_earlier and works // DAY == span.start // DAY:
            other = f": no {option('at')} works on that day without them"
        return InputError(
            Issue(
                option="actuals",
                message=f"in {self.place}, the calls from {written(calendar, gap.start)} to "
                f"{calendar.moment(gap.end):%H:%M} are missing, and a review at "
                f"{calendar.moment(span.end):%H:%M} needs them.",
                remedy=f"Add them (0 if there were none){other}.",
            )
        )


def read_actuals(
    sources: Sequence[TableSource], problem: Problem, planned: Hints, options: Mapping[str, Any]
) -> Actuals:
    """`options` are the user's hints, and `planned` those of the plan's own history."""
    calendar = problem.calendar
    week = PlannedWeek(calendar.origin.date(), is_in_file=True)
    table, hints = _read(sources, planned, {**options, "week": week})
    origin = int((calendar.origin - EPOCH).total_seconds())
    calls, given = np.zeros(calendar.length // MINUTE), np.zeros(calendar.length // MINUTE, bool)
    if table.is_log:
        # The table's quarter hours would let in calls from after the moment of the review.
        files = [file.rows for file in read_files(sources, math.inf, hints)]
        log = distinct_calls([rows for rows in files if rows and len(rows.frame)])[0]
        minutes = (log["start"].to_numpy() - origin) // MINUTE
        end, grain = (int(minutes.max()) + 1) * MINUTE, table.interval
        minutes = minutes[(minutes >= 0) & (minutes < len(calls))]
        calls += np.bincount(minutes, minlength=len(calls))
        # The simulation passes through a repeated hour once, as the forecast does.
        calls /= calendar.passes.ravel().repeat(calendar.interval // MINUTE).clip(1)
        for day in np.unique(minutes // (DAY // MINUTE)):
            own = minutes[minutes // (DAY // MINUTE) == day]
            given[own.min() : own.max() + 1] = True
    else:
        starts = table.calls.index.to_numpy().astype("datetime64[s]").astype(np.int64) - origin
        firsts, length = starts // MINUTE, max(table.interval // MINUTE, 1)
        minutes = firsts[:, None] + np.arange(length)
        inside = (minutes >= 0) & (minutes < len(calls))
        shares = np.broadcast_to(table.calls.to_numpy()[:, None] / length, minutes.shape)
        np.add.at(calls, minutes[inside], shares[inside])
        given[minutes[inside]] = True
        end = (int(minutes.max()) + 1) * MINUTE
        grain = int(np.gcd.reduce(firsts, initial=length)) * MINUTE
    place = ", ".join(str(origin_of(one)) for one in sources)
    return Actuals(
        place, problem, table, np.where(_open_minutes(problem), calls, 0), given, end, grain
    )


def _read(
    sources: Sequence[TableSource], planned: Hints, options: Mapping[str, Any]
) -> tuple[CallTable, Hints]:
    """Where the plan's hints do not fit the file, it is read without them."""
    tried: list[Hints] = []
    errors: list[InputError] = []
    for queue, order, layout in product((planned, NO_HINTS), repeat=3):
        hints = Hints(layout.columns, queue.queue, planned.timezone, order.date_order)
        hints = replace(hints, **options)
        if hints in tried:
            continue
        tried.append(hints)
        try:
            table = read_calls(sources, hints=hints)
        except InputError as error:
            errors.append(error)
            continue
        # Another queue's calls must never stand in for those of the plan's.
        if hints.queue or not planned.queue or not table.queues:
            return table, hints
        # Now that the layout is known, the reader can say which queues there are.
        hints = replace(hints, queue=planned.queue)
        return read_calls(sources, hints=hints), hints
    raise errors[0]


def _open_minutes(problem: Problem) -> NDArray[np.bool_]:
    return (problem.calendar.passes > 0).ravel().repeat(problem.calendar.interval // MINUTE)


def _forecast_by_minute(problem: Problem) -> Floats:
    length = problem.calendar.interval // MINUTE
    return problem.workload.calls.ravel().repeat(length) / length
