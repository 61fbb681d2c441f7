"""A roster of the planned week, from a file or a DataFrame."""

from collections.abc import Iterable, Iterator, Sequence

from planner.inputs.team.breaks import BreakPlacer
from planner.inputs.team.entries import RosterCell, ShiftEntry
from planner.inputs.team.names import Directory, find_contract, folded
from planner.inputs.team.roster_file import read_entries, refuse_other_weeks
from planner.reading.tables.frames import TableSource
from planner.reading.tables.messages import refusal
from shifts.calendar import WEEK, Calendar, Span
from shifts.people import Employee, Team
from shifts.roster import Person, Roster
from shifts.rules import Contract, WorkRules


def read_roster(
    source: TableSource,
    calendar: Calendar,
    rules: WorkRules,
    team: Team | None,
    warnings: list[str],
) -> Roster:
    """A file, a plan's folder or a DataFrame as a roster, whether or not it keeps the rules.

    With a team, it has everybody in the team, in the same order.
    """
    found = read_entries(source, calendar, Span(0, WEEK), warnings)
    refuse_other_weeks(found.entries, calendar)
    if team:
        own = entries_by_employee(found.entries, team.people)
        for one in team.people:
            fault = f"is not the contract of {one.name} in the people file, {one.contract.name}."
            _check_contracts(own[one.name], rules.contracts, one.contract, fault)
        people = [(one.name, one.contract, own[one.name]) for one in team.people]
    else:
        people = list(_anybody(found.entries, rules.contracts))
    if found.issues:
        raise refusal(found.issues)
    placer, roster = BreakPlacer(calendar, rules), []
    for name, contract, entries in people:
        shifts = filter(None, [placer.shift(entry, contract) for entry in entries])
        roster.append(Person(name, contract, tuple(sorted(shifts, key=lambda one: one.span))))
    warnings += placer.warnings
    return tuple(roster)


def entries_by_employee(
    found: Iterable[ShiftEntry], people: Sequence[Employee]
) -> dict[str, list[ShiftEntry]]:
    """Each stranger is refused once."""
    directory = Directory(people)
    own: dict[str, list[ShiftEntry]] = {one.name: [] for one in people}
    strangers: dict[str, RosterCell] = {}
    for entry in found:
        if employee := directory.find(entry.name):
            own[employee.name].append(entry)
        else:
            strangers.setdefault(entry.name, entry.who)
    for name, cell in strangers.items():
        cell.refuse(*directory.stranger(name))
    return own


def _anybody(
    found: Iterable[ShiftEntry], contracts: Sequence[Contract]
) -> Iterator[tuple[str, Contract, list[ShiftEntry]]]:
    remedy = f"Give each person one of {', '.join(one.name for one in contracts)}."
    by_name: dict[str, list[ShiftEntry]] = {}
    for entry in found:
        by_name.setdefault(folded(entry.name), []).append(entry)
    for own in by_name.values():
        name, contract, cell = own[0].name, contracts[0], own[0].contract
        for number, entry in enumerate(own):
            if first := _contract(entry.contract, contracts):
                contract, line = first, entry.contract.reader.line_name(entry.contract.row)
                fault = f"is not the contract of {name} on {line}, {contract.name}."
                _check_contracts(own[number + 1 :], contracts, contract, fault)
                break
        if len(contracts) > 1 and not any(entry.contract.text for entry in own):
            cell.reader.require("contract", remedy)
            if "contract" in cell.reader.columns:
                cell.refuse("is blank.", remedy)
        yield name, contract, own


def _check_contracts(
    own: Iterable[ShiftEntry], contracts: Sequence[Contract], expected: Contract, fault: str
) -> None:
    for entry in own:
        if entry.contract.text == expected.name:
            continue
        contract = _contract(entry.contract, contracts)
        if contract and contract.name != expected.name:
            entry.contract.refuse(fault, "Correct one of the two.")


def _contract(cell: RosterCell, contracts: Sequence[Contract]) -> Contract | None:
    try:
        return find_contract(cell.text, contracts) if cell.text else None
    except ValueError as error:
        cell.report(error)
        return None
