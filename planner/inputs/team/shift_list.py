"""A roster with one row a shift."""

from planner.inputs.team.breaks import parse_breaks
from planner.inputs.team.cell_reader import BLANK, CONTRACT_HEADERS, NAME_HEADERS, CellReader
from planner.inputs.team.entries import NAMELESS, RosterScope, ShiftEntries, ShiftEntry, entry_in
from planner.inputs.team.names import folded
from planner.reading.people.list_file import ListLayout
from planner.reading.people.shift_times import CellError, ShiftTimes
from planner.reading.tables.messages import Fault
from planner.reading.tables.table import TextTable
from planner.scenario.values import format_duration
from shifts.calendar import DAY, Span
from shifts.roster import Shift

ROSTER = ListLayout(
    columns={
        "name": NAME_HEADERS,
        "contract": CONTRACT_HEADERS,
        "date": "shift_date start_date work_date fecha data datum",
        "start": "starts start_time shift_start from begin time_in inicio debut beginn von",
        "end_date": "",
        "end": "ends end_time shift_end to until finish time_out fin fim ende einde bis",
        "breaks": "break break_times lunch pause pausen pausas pauze descansos",
    },
    required=("name", "start", "end"),
    sheets=("roster", "shifts", "rota", "schedule"),
)


def read_shift_list(table: TextTable, scope: RosterScope, warnings: list[str]) -> ShiftEntries:
    reader = CellReader(table, ROSTER, warnings)
    _leave_out_days_off(reader, warnings)
    times = ShiftTimes(reader.table, reader.columns, *scope.dates)
    found: list[ShiftEntry] = []
    first_rows: dict[tuple[str, str, Shift], int] = {}
    for row in reader.rows:
        name, shift = reader.text("name", row), _shift(reader, times, row, scope)
        if not name:
            reader.refuse("name", row, *NAMELESS)
            continue
        if shift:
            same = folded(name), folded(reader.text("contract", row)), shift
            if (first := first_rows.setdefault(same, row)) != row:
                line = reader.line_name(first)
                warnings.append(f"{reader.cell('name', row)} repeats {line} and counts once.")
                continue
        found.append(entry_in(reader, row, "date" if reader.text("date", row) else "start", shift))
    return ShiftEntries([reader], found)


def _leave_out_days_off(reader: CellReader, warnings: list[str]) -> None:
    no_time = BLANK | {"off"}
    timed = [
        reader.text("start", row).casefold() not in no_time
        or reader.text("end", row).casefold() not in no_time
        for row in reader.rows
    ]
    if untimed := [row for row in reader.rows if not timed[row]]:
        others = f", like {len(untimed) - 1} more," if untimed[1:] else ""
        warnings.append(f"{reader.cell('name', untimed[0])}{others} has no times and is left out.")
        reader.keep(timed)


def _shift(reader: CellReader, times: ShiftTimes, row: int, scope: RosterScope) -> Shift | None:
    calendar = scope.calendar
    try:
        span = Span(*map(scope.time_of, times.of(row)))
    except CellError as error:
        reader.refuse(error.role, row, error.message, error.remedy)
        return None
    if not 0 < span.length <= DAY:
        start = f"{calendar.moment(span.start):%Y-%m-%d %H:%M}"
        fault = (
            Fault(
                f"is {format_duration(span.length)} after the start, {start}, but a shift lasts at "
                "most 24h.",
                "Correct the date.",
            )
            if span.length > 0
            else Fault(
                f"is not after the start, {start}.", "A shift past midnight ends on the next date."
            )
        )
        reader.refuse("end", row, *fault)
        return None
    if not scope.with_breaks:
        return Shift(span)
    return Shift(span, reader.read("breaks", row, lambda t: parse_breaks(t, span, calendar), ()))
