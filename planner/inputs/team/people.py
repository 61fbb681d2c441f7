"""The team of a scenario: its people, with their pinned and earlier shifts."""

from collections.abc import Sequence
from dataclasses import replace

from planner.errors import InputError, Issue
from planner.inputs.team.people_file import read_people
from planner.inputs.team.previous import Previous, read_previous
from planner.inputs.team.roster_file import read_entries, refuse_other_weeks
from planner.inputs.team.rosters import entries_by_employee
from planner.reading.tables.frames import TableSource
from planner.reading.tables.messages import refusal
from planner.scenario.schema import Scenario
from shifts.calendar import WEEK, Calendar, Span
from shifts.people import Employee, ShiftKind, Team


def team_for(
    scenario: Scenario, calendar: Calendar, warnings: list[str]
) -> tuple[Calendar, Team | None]:
    """The week, with any work that is carried into it, and the team if people are named."""
    staff = scenario.staff
    if staff.people is None:
        return calendar, None
    issues: list[Issue] = []
    people = read_people(staff.people, scenario, calendar, warnings, issues)
    previous = Previous()
    try:
        if staff.pinned and people:
            people = _with_pinned(staff.pinned, calendar, people, warnings)
    except InputError as error:
        issues += error.issues
    try:
        if staff.previous_roster:
            previous = read_previous(scenario, calendar, people, warnings)
    except InputError as error:
        issues += error.issues
    if issues:
        raise InputError(*issues)
    lowest_wage = min(terms.wage for terms in staff.contracts.values())
    return replace(calendar, carried=previous.carried), Team(
        people=tuple(replace(one, earlier=previous.earlier.get(one.name, ())) for one in people),
        kinds=tuple(ShiftKind(*kind) for kind in staff.shift_kinds.items()),
        known_days=previous.known_days,
        wish_worth=lowest_wage if staff.wishes.worth is None else staff.wishes.worth,
        fair=staff.wishes.fair,
    )


def _with_pinned(
    source: TableSource, calendar: Calendar, people: Sequence[Employee], warnings: list[str]
) -> list[Employee]:
    found = read_entries(source, calendar, Span(0, WEEK), warnings, with_breaks=False)
    refuse_other_weeks(found.entries, calendar)
    own = entries_by_employee(found.entries, people)
    pinned = []
    for one in people:
        rows = {entry.shift.span: entry.who for entry in own[one.name] if entry.shift}
        for span in filter(one.is_on_leave, rows):
            rows[span].refuse(
                "is on leave during this shift, from "
                f"{calendar.moment(span.start):%Y-%m-%d %H:%M}.",
                "Remove the row, or change the person's leave.",
            )
        pinned.append(replace(one, pinned=tuple(sorted(rows))))
    if found.issues:
        raise refusal(found.issues)
    return pinned
