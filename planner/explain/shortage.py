"""Where the named people fall short, in words."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from planner.errors import Issue
from planner.problem.problem import Problem
from requirements_models.terms import Floats
from shifts.calendar import Span, runs
from shifts.catalogue import contract_shifts
from shifts.eligibility import eligibility_for
from shifts.people import Team
from shifts.terms import terms_of

MOST_STRETCHES = 4
MOST_NAMES = 5


def short_stretches(problem: Problem, team: Team, wanted: Floats, had: Floats) -> Iterator[str]:
    calendar = problem.calendar
    eligibility = eligibility_for(calendar, problem.rules, team, {})

    def reached(spans: Iterable[Span]) -> NDArray[np.bool_]:
        return (
            calendar.presence(
                (part for span in spans for part in calendar.inside(span)), calendar.interval
            )
            > 0
        )

    each = (reached(eligibility.duties[s].span for s in own) for own in eligibility.allowed)
    available = sum(each, np.zeros(len(had), int))
    staffed = {one.contract.name for one in team.people}
    _, shifts = contract_shifts(calendar, problem.rules)
    fitting = {
        contract.name: reached(one.span for one in own)
        for contract, own in zip(problem.rules.contracts, shifts, strict=True)
    }
    short = np.ceil(wanted - had - 0.25).clip(0).reshape(calendar.days, -1)
    stretches = [
        slice(day * short.shape[1] + start, day * short.shape[1] + end)
        for day in range(calendar.days)
        for start, end in runs(short[day] > 0, 1)
    ]
    worst = sorted(stretches, key=lambda part: -short.ravel()[part].sum())[:MOST_STRETCHES]
    for part in sorted(worst, key=lambda part: part.start):
        start, end = (calendar.moment(edge * calendar.interval) for edge in (part.start, part.stop))
        lacking, free = short.ravel()[part], int(available[part].min())
        amount = f"{'up to ' * bool(np.ptp(lacking))}{lacking.max():.0f}"
        why = "the others are needed elsewhere, or have no days left"
        if (available[part] < np.ceil(wanted[part])).any():
            why = {0: "nobody is", 1: "only 1 person is"}.get(free, f"only {free} people are")
            why += " available"
        if unfit := sorted(name for name in staffed if not fitting[name][part].any()):
            why += f". No {' or '.join(unfit)} shift fits your hours then"
        until = f"{end:%H:%M}".replace("00:00", "24:00")
        yield f"{start:%A %H:%M}-{until} is {amount} short; {why}."
    if len(stretches) > len(worst):
        yield f"{len(stretches) - len(worst)} more stretches are less short."


def fewer_days(problem: Problem) -> list[Issue]:
    """A warning of those whose availability or hours keep them from their contract's days."""
    team, calendar = problem.team, problem.calendar
    assert team is not None
    open_days = [day for day in range(calendar.days) if calendar.is_open[day].any()]
    held = [
        f"{one.name} ({days})"
        for one in team.people
        if (days := terms_of(one, calendar, team).min_days)
        < one.contract.days_in(calendar.open_days)[0] - len(one.leave.intersection(open_days))
    ]
    more = f" and {len(held) - MOST_NAMES} more" * (len(held) > MOST_NAMES)
    message = (
        "Availability, `max_hours` or opening hours leave some people fewer days than their "
        f"contract has: {', '.join(held[:MOST_NAMES])}{more}."
    )
    return [Issue(message=message)] if held else []
