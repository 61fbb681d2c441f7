"""The people file: one row a person."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from planner.errors import Issue
from planner.inputs.team.cell_reader import CONTRACT_HEADERS, NAME_HEADERS, CellReader
from planner.inputs.team.names import find_contract, folded
from planner.inputs.team.people_cells import (
    date_order,
    parse_away,
    parse_hours,
    parse_leave,
    parse_wishes,
)
from planner.reading.people.list_file import ListFile, ListLayout
from planner.reading.tables.frames import TableSource
from planner.reading.tables.heading import is_summary
from planner.scenario.fields import WAGE
from planner.scenario.schema import Scenario
from planner.scenario.team import (
    LONGEST_RUN,
    SHORTEST_RUN,
    RuleTerms,
    check_days_in_a_row,
    kind_names,
    parse_forbidden,
    parse_max_shifts,
    parse_weekends,
)
from planner.scenario.values import format_duration
from shifts.calendar import Calendar
from shifts.people import Employee, Limits
from shifts.rules import Contract

_MOST_PEOPLE = 5_000
_PEOPLE = ListLayout(
    columns={
        "name": NAME_HEADERS,
        "contract": CONTRACT_HEADERS,
        "wage": "pay rate pay_rate hourly_wage hourly_pay hourly_rate wage_per_hour stundenlohn",
        "min_hours": "minimum_hours hours_min min_hrs min_weekly_hours min_hours_per_week",
        "max_hours": "maximum_hours hours_max max_hrs max_weekly_hours max_hours_per_week",
        "available": "availability disponibilidad disponibilidade disponibilite beschikbaar",
        "leave": "holiday holidays vacation annual_leave time_off pto urlaub vacaciones verlof",
        "prefers": "prefer preference preferences wish wishes requests",
        "min_days_in_a_row": "min_consecutive_days",
        "max_days_in_a_row": "max_consecutive_days",
        "days_off_together": "consecutive_days_off",
        "max_weekends": "",
        "max_shifts": "",
        "forbidden": "",
    },
    required=("name",),
    sheets=("people", "staff", "team", "employees", "agents"),
)


def read_people(
    source: TableSource,
    scenario: Scenario,
    calendar: Calendar,
    warnings: list[str],
    issues: list[Issue],
) -> list[Employee]:
    """A wrong cell adds to `issues` and counts as blank, so that other files can be checked."""
    reader = CellReader(ListFile(source).likeliest(_PEOPLE), _PEOPLE, warnings)
    contracts, kinds = scenario.work_rules().contracts, kind_names(scenario.staff.shift_kinds)
    if len(contracts) > 1:
        names = ", ".join(one.name for one in contracts)
        reader.require("contract", f"Add one that gives each person one of {names}.")
    has_contracts = any(reader.text("contract", row) for row in reader.rows)
    _leave_out_footers(reader, has_contracts, warnings)
    if not reader.rows:
        reader.refuse_header("no people follow the header.", "Add one row a person.")
    if len(reader.rows) > _MOST_PEOPLE:
        raise reader.table.origin.error(
            f"this lists {len(reader.rows):,} people, and the limit is {_MOST_PEOPLE:,}.",
            "List only this queue's people, or plan without `staff.people`.",
        )
    order = date_order(reader.text("leave", row) for row in reader.rows)
    people = [
        Employee(
            name=reader.text("name", row),
            contract=_contract(reader, row, contracts),
            limits=_limits(reader, row, scenario.staff.rules, kinds),
            away=reader.read("available", row, partial(parse_away, calendar=calendar), ()),
            leave=reader.read(
                "leave", row, partial(parse_leave, calendar=calendar, order=order), frozenset()
            ),
            wishes=reader.read(
                "prefers", row, partial(parse_wishes, calendar=calendar, kinds=kinds), ()
            ),
        )
        for row in reader.rows
    ]
    _check_names(reader)
    issues += reader.issues
    return people


def _leave_out_footers(reader: CellReader, has_contracts: bool, warnings: list[str]) -> None:
    """A last row is a total or a note only if it also lacks the contract that people have."""
    end = len(reader.rows)
    while end > 1 and not reader.text("contract", end - 1):
        row = end - 1
        filled = [column[row] for column in reader.table.columns if column[row]]
        is_set_apart = reader.line(row) > reader.line(row - 1) + 1 and len(filled) == 1
        if not is_set_apart and not is_summary(filled[0]):
            break
        place = f"{reader.table.origin.at(reader.line(row))} {filled[0][:60]!r}"
        if not has_contracts:
            warnings.append(f"{place} is read as a person. If it is a total or a note, delete it.")
            break
        warnings.append(f"{place} is left out as a total or a note. A person needs a contract.")
        end = row
    reader.keep([row < end for row in reader.rows])


def _check_names(reader: CellReader) -> None:
    first_lines: dict[str, str] = {}
    for row in reader.rows:
        name = folded(reader.text("name", row))
        if not name:
            reader.refuse("name", row, "is blank.", "Give the person's name, or delete the row.")
        elif name in first_lines:
            reader.refuse(
                "name",
                row,
                f"is already on {first_lines[name]}.",
                "Give each person one row, and namesakes different names.",
            )
        else:
            first_lines[name] = reader.line_name(row)


def _contract(reader: CellReader, row: int, contracts: Sequence[Contract]) -> Contract:
    contract = contracts[0]
    if text := reader.text("contract", row):
        try:
            contract = find_contract(text, contracts)
        except ValueError as error:
            reader.report("contract", row, error)
    elif len(contracts) > 1 and "contract" in reader.columns:
        names = ", ".join(one.name for one in contracts)
        reader.refuse("contract", row, "is blank.", f"Give one of {names}.")
    return replace(contract, wage=reader.read("wage", row, WAGE.number, contract.wage))


def _limits(reader: CellReader, row: int, rules: RuleTerms, kinds: Collection[str]) -> Limits:
    def forbidden(text: str) -> tuple[tuple[str, str], ...]:
        return () if text.lower() == "none" else parse_forbidden(text, kinds)

    read = reader.read
    caps: dict[str, int] = read("max_shifts", row, partial(parse_max_shifts, kinds=kinds), {})
    limits = Limits(
        min_time=read("min_hours", row, parse_hours, 0),
        max_time=read("max_hours", row, parse_hours, None),
        min_days_in_a_row=read(
            "min_days_in_a_row", row, SHORTEST_RUN.count, rules.min_days_in_a_row
        ),
        max_days_in_a_row=read(
            "max_days_in_a_row", row, LONGEST_RUN.count, rules.max_days_in_a_row
        ),
        days_off_together=read(
            "days_off_together", row, SHORTEST_RUN.count, rules.days_off_together
        ),
        max_weekends=read("max_weekends", row, parse_weekends, rules.max_weekends),
        max_shifts=tuple((rules.max_shifts | caps).items()),
        forbidden=read("forbidden", row, forbidden, rules.forbidden),
    )
    if limits.max_time is not None and limits.min_time > limits.max_time:
        most = format_duration(limits.max_time)
        reader.refuse("min_hours", row, f"is above max_hours, {most}.", "Change one of them.")
    try:
        check_days_in_a_row(limits.min_days_in_a_row, limits.max_days_in_a_row)
    except ValueError as error:
        own_least = limits.min_days_in_a_row != rules.min_days_in_a_row
        reader.report("min_days_in_a_row" if own_least else "max_days_in_a_row", row, error)
    return limits
