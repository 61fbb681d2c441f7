"""Lists of people or shifts. Any word can be a name, so the header is known by its own words."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from string import ascii_uppercase

import numpy as np

from planner.reading.tables.cells import RawSheet
from planner.reading.tables.containers import is_workbook, unpack
from planner.reading.tables.delimited import split
from planner.reading.tables.encodings import find_encoding
from planner.reading.tables.frames import NamedFrame, TableSource, frame_sheet, origin_of
from planner.reading.tables.heading import copies
from planner.reading.tables.limits import LIST_FILE
from planner.reading.tables.messages import Origin, quoted
from planner.reading.tables.table import TextTable, column_names
from planner.reading.tables.words import plain
from planner.reading.tables.workbooks import read_sheets

_MOST_ROWS = 200_000
_ROWS_SEARCHED = 50
# A remark in brackets is passed over, unless it gives the figures another meaning.
_REMARK = re.compile(r"[(\[](?![^)\]]*(?:month|year|annu|day\b|daily|utc|gmt)).*?[)\]]", re.I)


@dataclass(frozen=True)
class ListLayout:
    """`columns` gives each role's other headers, and `sheets` the usual names of its sheet."""

    columns: Mapping[str, str]
    required: tuple[str, ...]
    sheets: tuple[str, ...]

    @cached_property
    def _roles(self) -> dict[str, str]:
        return {
            plain(word): role
            for role, words in self.columns.items()
            for word in (role, *words.split())
        }

    def role_of(self, header: str) -> str | None:
        return self._roles.get(plain(_REMARK.sub("", header)))

    def fit(self, row: Sequence[str]) -> tuple[bool, int, int]:
        """How much a row is like the header. The first part says that it has all that it needs."""
        roles = set(map(self.role_of, row)) - {None}
        own_words = set(map(plain, row)) & set(map(plain, self.columns))
        return roles.issuperset(self.required), len(roles), len(own_words)


class ListFile:
    """The sheets of a workbook by name. Delimited text or a DataFrame is one without a name."""

    def __init__(self, source: TableSource) -> None:
        self.origin = origin_of(source)
        self._separator, self._encoding = "", "UTF-8"
        self.hidden: dict[str, RawSheet] = {}
        if isinstance(source, NamedFrame):
            self.shown = {"": frame_sheet(source.frame)}
        elif is_workbook(data := unpack(source, LIST_FILE)[0]):
            self.shown = read_sheets(source, data)
            self.hidden = read_sheets(source, data, hidden=True)
        else:
            self._encoding = find_encoding(source, data).name
            sheet, self._separator = split(source, data, self._encoding)
            self.shown = {"": sheet}
        self.sheets = self.shown | self.hidden

    def place(self, name: str) -> Origin:
        has_others = any(len(sheet.lines) for other, sheet in self.shown.items() if other != name)
        return Origin(f"{self.origin}[{name}]") if has_others else self.origin

    def top(self, name: str) -> dict[int, list[str]]:
        """The rows among which the header is sought."""
        sheet = self.sheets[name]
        searched = 1 if self.origin.is_frame else len(sheet.lines)
        rows = ((row, sheet.row(row)) for row in range(searched))
        return dict(islice((pair for pair in rows if any(pair[1])), _ROWS_SEARCHED))

    def header(self, name: str, layout: ListLayout) -> int | None:
        rows = self.top(name)
        return max(rows, key=lambda row: layout.fit(rows[row]), default=None)

    def holds(self, name: str, layout: ListLayout) -> bool:
        return any(layout.fit(cells)[0] for cells in self.top(name).values())

    def table(self, name: str, header: int) -> TextTable:
        """Every row under the header, but for blank ones and copies of the header."""
        table = _table(self.place(name), self.sheets[name], header, self._separator, name)
        if len(table.lines) > _MOST_ROWS:
            raise table.origin.error(
                f"this has {len(table.lines):,} rows, and at most {_MOST_ROWS:,} are read.",
                LIST_FILE.remedy,
            )
        return replace(table, skipped=(*table.skipped, *_guessed(table, self._encoding)))

    def likeliest(self, layout: ListLayout) -> TextTable:
        filled = {n: row for n in self.shown if (row := self.header(n, layout)) is not None}
        if not filled:
            needed = ", ".join(layout.required)
            if self.origin.is_frame:
                remedy = f"Give it these columns: {needed}."
                raise self.origin.error("the DataFrame has no named columns.", remedy)
            raise self.origin.error(
                "the file is empty.", f"Give a header with {needed}, and the rows."
            )

        def merit(name: str) -> tuple[int, ...]:
            header = self.sheets[name].row(filled[name])
            is_complete, known, _ = layout.fit(header)
            return is_complete, plain(name) in layout.sheets, known, -sum(map(bool, header))

        name, unread = self.choose({name: merit(name) for name in filled}, layout)
        table = self.table(name, filled[name])
        return replace(table, skipped=(*unread, *table.skipped))

    def choose(
        self, merits: Mapping[str, tuple[int, ...]], layout: ListLayout
    ) -> tuple[str, list[str]]:
        """The best sheet, and a warning of others that would do, as a merit's first part says."""
        best, *others = sorted(merits, key=merits.__getitem__, reverse=True)
        rivals = [name for name in others if merits[name][0]]
        if equals := [name for name in rivals if merits[name] == merits[best]]:
            raise self.origin.error(
                f"the sheets {quoted([best, *equals])} could each be meant.",
                f"Name the right one {layout.sheets[0]!r}, or save it as a file of its own.",
            )
        unread = f"{self.origin}: the sheet {best!r} is read, and not {quoted(rivals)}."
        return best, [unread] * bool(rivals)


class _SheetTable(TextTable):
    """A place in a workbook ends with the cell's address."""

    def cell_name(self, column: int, row: int) -> str:
        return f"{super().cell_name(column, row)} ({_letters(column)}{self.lines[row]})"


def _letters(column: int) -> str:
    before, last = divmod(column, len(ascii_uppercase))
    return (_letters(before - 1) if before else "") + ascii_uppercase[last]


def _guessed(table: TextTable, encoding: str) -> list[str]:
    """A few names are too little text to be sure of a code page, so one is shown as it was read."""
    if not encoding.startswith("UTF"):
        for column, cells in enumerate(table.columns):
            for row, text in enumerate(cells):
                if not text.isascii():
                    remedy = "If that looks wrong, save the file as CSV in UTF-8."
                    return [f"{table.cell(column, row)} is read as {encoding}. {remedy}"]
    return []


def _table(origin: Origin, sheet: RawSheet, header: int, separator: str, name: str) -> TextTable:
    body = np.arange(len(sheet.lines)) > header
    names = sheet.row(header)
    for row in (names, [""] * len(names)):
        body[copies(sheet, row)] = False
    if (rows := np.flatnonzero(body)).size:
        names = column_names(origin, sheet, rows, names, int(sheet.widths[header]), separator)
    titles = [(row, " ".join(filter(None, sheet.row(row)))) for row in range(header)]
    skipped = tuple(
        f"{origin.at(sheet.lines[row])} {text[:60]!r} is left out as a title."
        for row, text in titles
        if text
    )
    columns = [column[body] for column in sheet.columns[: len(names)]]
    line = int(sheet.lines[header])
    kind = _SheetTable if name else TextTable
    return kind(origin, separator, line, names, columns, sheet.lines[body], (), skipped, sheet=name)
