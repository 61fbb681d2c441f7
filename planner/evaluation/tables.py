"""A plan's roster, coverage and playbook as tables, and its changes from an earlier roster."""

from collections import Counter

import numpy as np
import pandas as pd

from planner.evaluation.outcome import Outcome
from planner.problem.problem import Problem
from planner.result.plan import ShiftChange
from requirements_models.terms import Counts, Floats
from shifts.calendar import DAY, Calendar, Span
from shifts.roster import Playbook, Roster


def roster_table(calendar: Calendar, roster: Roster) -> pd.DataFrame:
    rows = [
        (
            person.name,
            person.contract.name,
            *map(calendar.moment, shift.span),
            ";".join(
                f"{calendar.moment(a):%H:%M}-{calendar.moment(b):%H:%M}" for a, b in shift.breaks
            ),
        )
        for person in roster
        for shift in sorted(person.shifts, key=lambda shift: shift.span)
    ]
    return pd.DataFrame(rows, columns=["person", "contract", "start", "end", "breaks"])


def coverage_table(
    problem: Problem, roster: Roster, required: Counts, outcome: Outcome
) -> pd.DataFrame:
    calendar = problem.calendar
    periods = _as_they_pass(calendar)
    return pd.DataFrame(
        {
            "time": [calendar.moment(period * calendar.interval) for period in periods.tolist()],
            "forecast": problem.workload.calls.flat[periods].round(3),
            "required": required.flat[periods],
            "scheduled": on_duty(calendar, roster)[periods].round(3),
            "service_level": outcome.level_by_period.flat[periods].round(4),
        }
    )


def on_duty(calendar: Calendar, roster: Roster) -> Floats:
    """People on a shift and not on a break, in each period of the week."""
    spans = (span for person in roster for shift in person.shifts for span in shift.on_duty())
    inside = [part for span in spans for part in calendar.inside(span)]
    return calendar.presence([*inside, *(calendar.carried or ())], calendar.interval)


def _as_they_pass(calendar: Calendar) -> Counts:
    """The open periods in true order: an hour that the clocks repeat comes twice."""
    once, twice = (np.flatnonzero(calendar.passes > count) for count in (0, 1))
    return np.insert(once, np.searchsorted(once, twice.max(initial=0), "right"), twice)


def playbook_table(problem: Problem, playbook: Playbook) -> pd.DataFrame:
    """Ranges of calls that need no action have no row. The last range has no upper end."""
    calendar, rows = problem.calendar, []
    for day, (outlooks, by_outlook) in enumerate(zip(problem.outlooks, playbook, strict=True)):
        ends = [*(outlooks.calls_from[1:] - 1), None]
        for *calls, changes in zip(outlooks.calls_from, ends, by_outlook, strict=True):
            asked = Counter((change.action, change.span) for change in changes)
            rows += [
                (
                    calendar.moment(day * DAY).date(),
                    *calls,
                    action,
                    people,
                    *map(calendar.moment, span),
                )
                for (action, span), people in sorted(asked.items())
            ]
    columns = ["day", "calls_from", "calls_to", "action", "people", "start", "end"]
    return pd.DataFrame(rows, columns=columns).astype({"calls_to": "Int64"})


def changes_between(
    published: Roster, roster: Roster, calendar: Calendar
) -> tuple[ShiftChange, ...]:
    before, after = (
        {(shift.day, one.name): shift.span for one in some for shift in one.shifts}
        for some in (published, roster)
    )

    def times(span: Span | None) -> str | None:
        return "-".join(f"{calendar.moment(time):%H:%M}" for time in span) if span else None

    return tuple(
        ShiftChange(name, f"{calendar.moment(day * DAY):%Y-%m-%d}", times(old), times(new))
        for day, name in sorted({*before, *after})
        if (old := before.get((day, name))) != (new := after.get((day, name)))
    )
