"""The shifts in a roster file, each with the cells that it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from planner.errors import Issue
from planner.inputs.team.cell_reader import CellReader
from planner.reading.tables.messages import Fault
from shifts.calendar import DAY, Calendar, Span
from shifts.roster import Shift

NAMELESS = Fault("is blank.", "Give the person's name on every row.")


@dataclass(frozen=True)
class RosterScope:
    """The order of day and month is the one that puts the shifts in the `expected` time."""

    calendar: Calendar
    expected: Span
    with_breaks: bool

    @property
    def dates(self) -> tuple[date, date]:
        """The first and the last on which such a shift may start or end."""
        start, end = self.expected
        return self.calendar.moment(start).date(), self.calendar.moment(end + DAY).date()

    def time_of(self, moment: datetime) -> int:
        return int((moment - self.calendar.origin).total_seconds())


class RosterCell(NamedTuple):
    reader: CellReader
    role: str
    row: int

    @property
    def text(self) -> str:
        return self.reader.text(self.role, self.row)

    @property
    def line(self) -> int:
        return self.reader.line(self.row)

    @property
    def row_place(self) -> str:
        return self.reader.table.origin.at(self.line)

    @property
    def place(self) -> str:
        return self.reader.table.place(self.reader.columns[self.role], self.row)

    def __str__(self) -> str:
        return self.reader.cell(self.role, self.row)

    def refuse(self, message: str, remedy: str) -> None:
        self.reader.refuse(self.role, self.row, message, remedy)

    def issue(self, message: str, remedy: str) -> Issue:
        return self.reader.table.issue_at(self.reader.columns[self.role], self.row, message, remedy)

    def report(self, error: ValueError) -> None:
        self.reader.report(self.role, self.row, error)


@dataclass(frozen=True)
class ShiftEntry:
    """Its `shift` is None if the times are wrong. It `lacks_breaks` if a grid names none."""

    name: str
    shift: Shift | None
    who: RosterCell
    contract: RosterCell
    when: RosterCell
    lacks_breaks: bool = False


@dataclass(frozen=True)
class ShiftEntries:
    """The sheets that were read gather the mistakes. A plan's unedited workbook `is_as_written`."""

    readers: Sequence[CellReader]
    entries: Sequence[ShiftEntry]
    is_as_written: bool = False

    @property
    def issues(self) -> list[Issue]:
        return [issue for reader in self.readers for issue in reader.issues]


def entry_in(reader: CellReader, row: int, role: str, shift: Shift | None) -> ShiftEntry:
    """`role` is that of the column that says when."""
    who, contract = RosterCell(reader, "name", row), RosterCell(reader, "contract", row)
    return ShiftEntry(who.text, shift, who, contract, RosterCell(reader, role, row))
