"""A list of people or shifts, read cell by cell, with all its mistakes gathered."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from planner.errors import InputError, Issue
from planner.reading.people.list_file import ListLayout
from planner.reading.tables.cells import MISSING, error_rows
from planner.reading.tables.messages import Fault, quoted
from planner.reading.tables.table import TextTable
from planner.reading.tables.words import plain
from planner.scenario.source import mistakes_in, nearest

_Value = TypeVar("_Value")

NAME_HEADERS = (
    "person employee agent worker full_name employee_name agent_name staff_name staff_member "
    "nombre nome nom naam mitarbeiter medewerker"
)
CONTRACT_HEADERS = "contract_type contract_name employment_type contrato contrat vertrag"
# As a limit, "none" could mean that there is no limit, or that nothing is allowed. #N/A is a
# look-up that failed.
BLANK = MISSING - {"none", "#n/a"}
# Headers in their own right, which only look like a misspelling.
_OTHER_WORDS = frozenset(
    {
        "age",
        "contact",
        "country",
        "grade",
        "level",
        "manager",
        "rate",
        "remark",
        "remarks",
        "state",
        "status",
    }
)


class CellReader:
    """`columns` gives the position of each role that the file has."""

    def __init__(self, table: TextTable, layout: ListLayout, warnings: list[str]) -> None:
        self.table = table
        self.columns: dict[str, int] = {}
        self.misspelt: set[str] = set()
        self._issues: list[Issue] = []
        warnings += self.table.skipped
        self._find_columns(layout, warnings)
        for role in layout.required:
            self.require(role, f"Add a column headed {role}.")
        if not self.columns.keys() >= set(layout.required):
            raise InputError(*self.issues)
        self._leave_out_stray_formulas()

    @property
    def issues(self) -> list[Issue]:
        names = self.table.error_issues(self.columns["name"]) if "name" in self.columns else []
        return sorted(dict.fromkeys(names + self._issues), key=lambda issue: issue.line or 0)

    @property
    def rows(self) -> range:
        return range(len(self.table.lines))

    def line(self, row: int) -> int:
        return int(self.table.lines[row])

    def line_name(self, row: int) -> str:
        """`line 3` in a file, and `row 2` in a DataFrame."""
        return f"{self.table.origin.line_word} {self.line(row)}"

    def keep(self, wanted: Sequence[bool]) -> None:
        self.table = self.table.keep(wanted)

    def text(self, role: str, row: int) -> str:
        return str(self.table.columns[self.columns[role]][row]) if role in self.columns else ""

    def is_blank(self, role: str, row: int) -> bool:
        return self.text(role, row).casefold() in BLANK

    def cell(self, role: str, row: int) -> str:
        return self.table.cell(self.columns[role], row)

    def read(self, role: str, row: int, parse: Callable[[str], _Value], default: _Value) -> _Value:
        """The cell's value, or the default if it is blank or wrong."""
        if self.is_blank(role, row):
            return default
        try:
            return parse(self.text(role, row))
        except ValueError as error:
            self.report(role, row, error)
            return default

    def report(self, role: str, row: int, error: ValueError) -> None:
        """Note an error that shows the value itself."""
        for mistake in mistakes_in(error, ()):
            self._issues.append(
                self.table.issue_at(self.columns[role], row, mistake.message, mistake.remedy)
            )

    def refuse(self, role: str, row: int, message: str, remedy: str) -> None:
        """Note a fault whose message follows the cell's value."""
        self.refuse_at(self.columns[role], row, message, remedy)

    def refuse_at(self, column: int, row: int, message: str, remedy: str) -> None:
        self._issues.append(self.table.issue_of(column, row, Fault(message, remedy)))

    def refuse_header(self, message: str, remedy: str) -> None:
        self._issues.append(self.table.origin.issue(message, remedy, self.table.header_line))

    def require(self, role: str, remedy: str) -> None:
        if role not in self.columns and role not in self.misspelt:
            headers = quoted([name for name in self.table.names if name])
            self.refuse_header(f"there is no column {role} among {headers}.", remedy)

    def _leave_out_stray_formulas(self) -> None:
        """A row is blank if it has only errors, in columns that are not read."""
        filled = [
            (cells != "") & (column in self.columns.values() or ~error_rows(cells))
            for column, cells in enumerate(self.table.columns)
        ]
        self.table = self.table.keep(np.any(filled, axis=0))

    def _find_columns(self, layout: ListLayout, warnings: list[str]) -> None:
        names, ignored = self.table.names, []
        own_words = set(map(plain, layout.columns))
        for column in sorted(range(len(names)), key=lambda c: plain(names[c]) not in own_words):
            header, role = names[column], layout.role_of(names[column])
            if role and role not in self.columns:
                self.columns[role] = column
            elif role:
                first = names[self.columns[role]]
                if plain(first) in own_words and plain(header) not in own_words:
                    ignored.append(header)
                else:
                    self.refuse_header(
                        f"{first!r} and {header!r} both give the {role}.", "Keep one."
                    )
            elif plain(header) not in _OTHER_WORDS and (meant := nearest(header, layout.columns)):
                self.misspelt.add(meant)
                self.refuse_header(
                    f"{header!r} is not a known column.",
                    f"Did you mean {meant}? If not, remove it or give it a name that is less "
                    "alike.",
                )
            elif header or any(self.table.columns[column]):
                ignored.append(header or f"column {column + 1}")
        if ignored:
            warnings.append(
                f"{self.table.origin.at(self.table.header_line)} {quoted(ignored)} "
                f"{'is' if len(ignored) == 1 else 'are'} ignored. "
                f"The columns that are read: {', '.join(layout.columns)}."
            )
