"""The workbook that a plan wrote, after people have had it."""

from planner.inputs.team.edits import Merger
from planner.inputs.team.entries import RosterScope, ShiftEntries
from planner.inputs.team.shift_grid import Grid, grid_headings, night_doubts, read_shift_grid
from planner.inputs.team.shift_list import ROSTER, read_shift_list
from planner.reading.people.day_headings import DayHeadings
from planner.reading.people.list_file import ListFile
from planner.reading.tables.messages import quoted, refusal
from planner.reports.workbooks import tabs
from planner.reports.workbooks.record import Written, unpacked

_EDITS_SHOWN = 10


def is_schedule(file: ListFile, scope: RosterScope) -> bool:
    """Its two sheets are known even when they have been copied to another workbook."""
    if tabs.RECORD in file.sheets:
        return True
    has_both = {tabs.GRID, tabs.LIST} <= file.shown.keys() and file.holds(tabs.LIST, ROSTER)
    return has_both and _headings(file, tabs.GRID, scope) is not None


def read_schedule(file: ListFile, scope: RosterScope, warnings: list[str]) -> ShiftEntries:
    """Sheets are known by what they hold, so they may have been renamed, hidden or deleted."""
    headings, list_name = _sheets(file, scope, warnings)
    notes: list[str] = []
    grid: Grid | None = None
    found: ShiftEntries | None = None
    if headings:
        _refuse_rows_above(file, headings.sheet, headings.row)
        grid = read_shift_grid(file, headings, scope, notes)
    if list_name is not None:
        header = file.header(list_name, ROSTER) or 0
        _refuse_rows_above(file, list_name, header)
        found = read_shift_list(file.table(list_name, header), scope, notes)
    read = [one for one in (grid and grid.found, found) if one]
    if not read:
        raise file.origin.error(
            f"the sheets {tabs.GRID!r} and {tabs.LIST!r} are both gone.",
            "Give a copy of the workbook that has one of them.",
        )
    if issues := [issue for one in read for issue in one.issues]:
        raise refusal(issues)
    titles = {title for one in read for title in one.readers[0].table.skipped}
    warnings += [note for note in notes if note not in titles]

    result = read[0]
    if grid and found:
        merger = Merger(grid, found, _record(file), scope)
        result = merger.merged()
        warnings += _told(file, merger.edits)
    if grid:
        warnings += night_doubts(result, grid, scope)
    return result


def _sheets(
    file: ListFile, scope: RosterScope, warnings: list[str]
) -> tuple[DayHeadings | None, str | None]:
    """The grid and the list. One that has its name but has lost its headings is refused."""
    names = [name for name in file.sheets if name not in (tabs.RECORD, *tabs.FOR_READING_ONLY)]
    grids = {name: found for name in names if (found := _headings(file, name, scope))}
    lists = [n for n in names if n not in grids and (n == tabs.LIST or file.holds(n, ROSTER))]
    others = [name for name in names if name not in (*grids, *lists) and file.top(name)]
    if tabs.GRID in others:
        raise file.place(tabs.GRID).error(
            "there is no row of headings.",
            "Above the people, put Name and then a date for each day.",
        )
    for alike in (list(grids), lists):
        if alike[1:]:
            raise file.origin.error(
                f"the sheets {quoted(alike)} could each be meant.",
                "Keep one, and move the rest to another workbook.",
            )
    warnings += [
        f"{file.origin}: the sheet {name!r} is no roster, and is not read." for name in others
    ]
    return next(iter(grids.values()), None), next(filter(file.top, lists), None)


def _headings(file: ListFile, sheet: str, scope: RosterScope) -> DayHeadings | None:
    return None if file.holds(sheet, ROSTER) else grid_headings(file, sheet, scope)


def _refuse_rows_above(file: ListFile, sheet: str, header: int) -> None:
    """A sort that takes in the headings leaves people above them, who would pass for titles."""
    for row, cells in file.top(sheet).items():
        if row < header and len(filled := list(filter(None, cells))) > 1:
            raise file.place(sheet).error(
                f"{filled[0]!r} stands above the headings, which are in row {header + 1}.",
                "Move the headings above it, or delete the row.",
                row + 1,
            )


def _record(file: ListFile) -> list[Written] | None:
    sheet = file.sheets.get(tabs.RECORD)
    return unpacked(sheet.columns[0]) if sheet and sheet.columns else None


def _told(file: ListFile, edits: list[str]) -> list[str]:
    if not edits:
        return []
    more = f"; and {len(edits) - _EDITS_SHOWN:,} more" * (len(edits) > _EDITS_SHOWN)
    count = "1 edit is" if len(edits) == 1 else f"{len(edits):,} edits are"
    return [f"{file.origin}: {count} read. {'; '.join(edits[:_EDITS_SHOWN])}{more}."]
