"""The shifts in a roster's file, DataFrame or plan folder, whatever they are read for."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from planner.errors import InputError
from planner.inputs.team.entries import RosterScope, ShiftEntries, ShiftEntry
from planner.inputs.team.schedule_file import is_schedule, read_schedule
from planner.inputs.team.shift_grid import GRID, grid_headings, night_doubts, read_shift_grid
from planner.inputs.team.shift_list import ROSTER, read_shift_list
from planner.reading.people.list_file import ListFile
from planner.reading.tables.frames import TableSource, origin_of
from planner.reading.tables.messages import quoted
from planner.reading.tables.words import plain
from planner.reports.csv_files import unguarded
from planner.reports.workbooks.tabs import SCHEDULE_FILE
from shifts.calendar import WEEK, Calendar, Span


def read_entries(
    source: TableSource,
    calendar: Calendar,
    expected: Span,
    warnings: list[str],
    *,
    with_breaks: bool = True,
) -> ShiftEntries:
    """A path may be that of a plan's folder."""
    scope = RosterScope(calendar, expected, with_breaks)
    if isinstance(source, Path) and source.is_dir():
        source = _roster_in(source, calendar)
    file = ListFile(source)
    if is_schedule(file, scope):
        return read_schedule(file, scope, warnings)
    found = _list_or_grid(file, scope, warnings)
    if file.origin.is_frame:
        return found
    entries = [
        entry if (name := unguarded(entry.name)) == entry.name else replace(entry, name=name)
        for entry in found.entries
    ]
    return replace(found, entries=entries)


def refuse_other_weeks(found: Iterable[ShiftEntry], calendar: Calendar) -> None:
    for entry in found:
        if entry.shift and not 0 <= entry.shift.span.start < WEEK:
            start, origin, end = (calendar.moment(t) for t in (entry.shift.span.start, 0, WEEK))
            entry.when.refuse(
                f"starts a shift at {start:%Y-%m-%d %H:%M}, outside the week from "
                f"{origin:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}.",
                "Correct or remove the shift, or change the scenario's week.",
            )


def edited_workbook(folder: Path, calendar: Calendar) -> Path | None:
    """One that cannot be read counts as edited. Its plan may be for any week."""
    if not (path := folder / SCHEDULE_FILE).is_file():
        return None
    scope = RosterScope(calendar, Span(0, WEEK), with_breaks=True)
    try:
        file = ListFile(path)
        if is_schedule(file, scope) and read_schedule(file, scope, []).is_as_written:
            return None
    except InputError:
        pass
    return path


def _list_or_grid(file: ListFile, scope: RosterScope, warnings: list[str]) -> ShiftEntries:
    lists = [name for name in file.shown if file.holds(name, ROSTER)]
    others = (name for name in file.shown if name not in lists)
    grids = {name: found for name in others if (found := grid_headings(file, name, scope))}
    if lists or not grids:
        table = file.likeliest(ROSTER)
        if grids:
            unread = quoted(list(grids))
            warnings.append(f"{file.origin}: the sheet {table.sheet!r} is read, and not {unread}.")
        return read_shift_list(table, scope, warnings)
    name, unread_grids = file.choose({n: (True, plain(n) in GRID.sheets) for n in grids}, GRID)
    warnings += unread_grids
    grid = read_shift_grid(file, grids[name], scope, warnings)
    warnings += night_doubts(grid.found, grid, scope)
    return grid.found


def _roster_in(folder: Path, calendar: Calendar) -> Path:
    if workbook := edited_workbook(folder, calendar):
        raise origin_of(workbook).error(
            "this is not as the plan wrote it, so it may differ from roster.csv.",
            "In place of the folder, name the one of the two files that you mean.",
        )
    return folder / "roster.csv"
