"""A roster with one row a person and one column a day."""

import re
from collections.abc import Container
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from itertools import pairwise

from planner.errors import BadValueError
from planner.inputs.team.breaks import clock_span, parse_breaks
from planner.inputs.team.cell_reader import BLANK, CONTRACT_HEADERS, NAME_HEADERS, CellReader
from planner.inputs.team.entries import (
    NAMELESS,
    RosterCell,
    RosterScope,
    ShiftEntries,
    ShiftEntry,
    entry_in,
)
from planner.inputs.team.names import folded
from planner.inputs.team.shift_list import ROSTER
from planner.reading.people.day_headings import DayHeadings, find_headings, grid_table
from planner.reading.people.list_file import ListFile, ListLayout
from planner.reading.tables.heading import is_summary
from planner.reading.tables.words import plain
from planner.scenario.hours import parse_clock_span
from planner.scenario.values import quoted
from shifts.calendar import DAY, WEEK, Span
from shifts.roster import Shift

GRID = ListLayout({"name": NAME_HEADERS, "contract": CONTRACT_HEADERS}, ("name",), ROSTER.sheets)
_OFF = (
    "off day_off rest rest_day free closed none leave annual_leave al holiday vacation pto sick "
    "frei urlaub krank libre vacaciones repos conge vrij verlof folga"
)
_OFF_WORDS = frozenset(map(plain, _OFF.split()))
_TIME = r"\d[\d:.h]*(?: ?[ap]m)?"
_RANGE = re.compile(rf"({_TIME})\s*(?:[-\u2010-\u2015\u2212]|to)\s*({_TIME})", re.IGNORECASE)
_SHIFT = re.compile(rf"{_RANGE.pattern}((?:\s*\([^()]*\))*)(?:[\s;,/&+]+|$)", re.IGNORECASE)
_FORM = "Write it as 09:00-17:30, with any break in brackets after it, or write off."


@dataclass(frozen=True)
class Grid:
    """`cells` has every person's days by folded name, those without a shift too."""

    found: ShiftEntries
    cells: dict[str, dict[date, RosterCell]]


def grid_headings(file: ListFile, sheet: str, scope: RosterScope) -> DayHeadings | None:
    end = scope.expected.end
    week = [scope.calendar.moment(time).date() for time in range(end - WEEK, end, DAY)]
    return find_headings(file, sheet, GRID, scope.dates, week)


def read_shift_grid(
    file: ListFile, headings: DayHeadings, scope: RosterScope, warnings: list[str]
) -> Grid:
    table, days = grid_table(file, headings, GRID, scope.dates)
    layout = replace(GRID, columns={**GRID.columns, **dict.fromkeys(days, "")})
    reader = CellReader(table, layout, warnings)
    _refuse_undated(reader, days)
    found: list[ShiftEntry] = []
    cells: dict[str, dict[date, RosterCell]] = {}
    first_rows: dict[str, int] = {}
    for row in reader.rows:
        who, own = (
            RosterCell(reader, "name", row),
            {d: RosterCell(reader, r, row) for r, d in days.items()},
        )
        filled = {day: cell for day, cell in own.items() if not _is_off(cell.text)}
        is_label = not who.text or is_summary(who.text)
        if is_label and filled and not any(_RANGE.search(one.text) for one in filled.values()):
            warnings.append(f"{who.row_place} has no shift, and is left out as a total or a note.")
        elif not who.text:
            if filled:
                who.refuse(*NAMELESS)
        elif (first := first_rows.setdefault(folded(who.text), row)) != row:
            who.refuse(f"is already on {reader.line_name(first)}.", "Give each person one row.")
        else:
            cells[folded(who.text)] = own
            found += [one for day, cell in filled.items() for one in _entries(cell, day, scope)]
    return Grid(ShiftEntries([reader], found), cells)


def night_doubts(found: ShiftEntries, grid: Grid, scope: RosterScope) -> list[str]:
    """Where a day runs on past midnight, an early hour may have been put under the day before."""
    calendar = scope.calendar
    return [
        f"{entry.when} is read as starting at {calendar.moment(start):%Y-%m-%d %H:%M}. If the "
        "night after that day is meant, move it to the next date."
        for entry in found.entries
        if entry.shift
        and entry.when.reader in grid.found.readers
        and calendar.clock(start := entry.shift.span.start) < calendar.clock(0)
    ][:1]


def _refuse_undated(reader: CellReader, days: Container[str]) -> None:
    """Shifts under a heading that is no date would be lost."""
    table = reader.table
    for column, heading in enumerate(table.names):
        if heading in days or column in reader.columns.values():
            continue
        for row in reader.rows:
            if _SHIFT.fullmatch(table.columns[column][row]):
                reader.refuse_at(
                    column,
                    row,
                    "is under no date.",
                    "Head its column with one, or delete the column.",
                )
                break


def _is_off(text: str) -> bool:
    return text.casefold() in BLANK or plain(text) in _OFF_WORDS


def _entries(cell: RosterCell, day: date, scope: RosterScope) -> list[ShiftEntry]:
    try:
        shifts = _shifts(cell.text, scope.time_of(datetime.combine(day, time())), scope)
    except ValueError as error:
        cell.report(error)
        return []
    return [
        replace(entry_in(cell.reader, cell.row, cell.role, shift), lacks_breaks=not names_breaks)
        for shift, names_breaks in shifts
    ]


def _shifts(text: str, midnight: int, scope: RosterScope) -> list[tuple[Shift, bool]]:
    """Each shift in a cell, and whether the cell says what its breaks are."""
    if _SHIFT.sub("", text):
        raise BadValueError(f"{quoted(' '.join(text.split()))} is not a shift.", _FORM)
    shifts = []
    for start, end, brackets in _SHIFT.findall(text):
        clocks = parse_clock_span(_in_full(start, end))
        span = Span(midnight + clocks.start, midnight + clocks.start + (clocks.length or DAY))
        said = ";".join(re.findall(r"\((.*?)\)", brackets, re.DOTALL)) * scope.with_breaks
        said = _RANGE.sub(lambda ends: _in_full(ends[1], ends[2]), said)
        shifts.append((Shift(span, parse_breaks(said, span, scope.calendar)), bool(said.strip())))
    for first, second in pairwise(sorted(shift.span for shift, _ in shifts)):
        if second.start < first.end:
            one, other = (clock_span(span, scope.calendar) for span in (first, second))
            raise BadValueError(
                f"{one} and {other} overlap.", "If one is a break, put it in brackets."
            )
    return shifts


def _in_full(start: str, end: str) -> str:
    """9-17 and 0900-1700 as 9:00-17:00 and 09:00-17:00."""
    if start.lower().endswith("m") != end.lower().endswith("m"):
        raise BadValueError(
            f"{quoted(f'{start}-{end}')} has am or pm at one end.", "Give both, or none."
        )
    figures = (re.fullmatch(r"(\d\d?)(\d\d)?h?", text) or text for text in (start, end))
    return "-".join(f if isinstance(f, str) else f"{f[1]}:{f[2] or '00'}" for f in figures)
