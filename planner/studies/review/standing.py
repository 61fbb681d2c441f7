"""The roster as it now stands in a plan's folder."""

from pathlib import Path

from planner.errors import InputError, Issue
from planner.inputs.team.roster_file import edited_workbook
from planner.inputs.team.rosters import read_roster
from planner.store.basis import Basis
from shifts.roster import Roster, Shift


def standing_roster(folder: Path, basis: Basis, warnings: list[str]) -> Roster:
    """From whichever of roster.csv and the workbook has been edited."""
    problem, table = basis.problem, folder / "roster.csv"
    listed = read_roster(table, problem.calendar, problem.rules, problem.team, warnings)
    if not (workbook := edited_workbook(folder, problem.calendar)):
        return listed
    edited = read_roster(workbook, problem.calendar, problem.rules, problem.team, warnings)
    if _work(listed) not in (_work(basis.roster), _work(edited)):
        name = min(who for who, _, _ in _work(listed) ^ _work(edited))
        raise InputError(
            Issue(
                file=str(table),
                message=f"this and {workbook} have both been edited, and give {name} different "
                "shifts.",
                remedy="Make the two agree, or move the workbook out of the folder.",
            )
        )
    return edited


def _work(roster: Roster) -> set[tuple[str, str, Shift]]:
    return {(one.name, one.contract.name, shift) for one in roster for shift in one.shifts}
