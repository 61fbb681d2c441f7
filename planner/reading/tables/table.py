"""A file as a table of text that remembers the line of each row."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError
from planner.reading.tables.cells import Cells, RawSheet
from planner.reading.tables.containers import is_workbook, unpack
from planner.reading.tables.delimited import SEPARATORS, find_encoding, split
from planner.reading.tables.forms import TIMES, Kind, is_moment, kind_of
from planner.reading.tables.heading import (
    Heading,
    Indices,
    copies,
    find_heading,
    footers,
    totals,
    unlabelled_total,
)
from planner.reading.tables.limits import CALL_FILE
from planner.reading.tables.messages import refusal
from planner.reading.tables.words import calls_merit, says_other_figure
from planner.reading.tables.workbooks import read_sheets

__all__ = ["Cells", "TextTable", "column_names", "not_read", "read_table", "read_tables"]

_SAMPLE_ROWS = 120
_LINES_SHOWN = 5


@dataclass(frozen=True, eq=False)
class TextTable:
    """Trimmed cells, held by column in the file's own positions. `lines` gives each row's line.

    `notes` says what was decided, and `skipped` warns of the rows that were left out.
    `margins` has the line and text of each. A workbook has a `sheet` and no `separator`.
    """

    path: Path
    separator: str
    header_line: int
    names: Sequence[str]
    columns: Sequence[Cells]
    lines: NDArray[np.int64]
    notes: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()
    has_header: bool = True
    margins: tuple[tuple[int, str], ...] = ()
    sheet: str = ""

    def keep(self, wanted: Sequence[bool] | NDArray[np.bool_]) -> "TextTable":
        mask = np.asarray(wanted, dtype=np.bool_)
        if mask.all():
            return self
        return replace(self, columns=[c[mask] for c in self.columns], lines=self.lines[mask])

    def cell(self, column: int, row: int) -> str:
        """A cell's place and value, to begin a message."""
        text = self.columns[column][row]
        shown = text if len(text) <= 60 else f"{text[:57]}..."
        return f"{self.place(column, row)}: {shown!r}"

    def place(self, column: int, row: int) -> str:
        name = self.names[column] or f"column {column + 1}"
        return f"{self.path}:{self.lines[row]} {name}"

    def refuse_rows(self, column: int, faults: Iterable[tuple[int, str]]) -> InputError:
        return refusal(f"{self.cell(column, row)} {fault}" for row, fault in faults)

    def refuse_values(self, column: int, faults: Mapping[str, str]) -> InputError:
        """An error for the rows whose cell is a key of `faults`."""
        cells = enumerate(self.columns[column])
        return self.refuse_rows(column, ((row, faults[t]) for row, t in cells if t in faults))


def read_table(path: Path) -> TextTable:
    """The table that is likeliest to hold the calls, with a warning of each other one."""
    table, *others = read_tables(path)
    return replace(table, skipped=(*table.skipped, *(not_read(path, other) for other in others)))


def read_tables(path: Path) -> list[TextTable]:
    """Read delimited text or a workbook, packed or not, without the rows that are not data."""
    data, notes = unpack(path, CALL_FILE)
    if is_workbook(data):
        tables = _from_workbook(path, read_sheets(path, data))
    else:
        encoding = find_encoding(path, data)
        sheet, separator = split(path, data, encoding)
        del data
        notes += (encoding,)
        if len(sheet.columns) > 1:
            notes += (SEPARATORS.get(separator, f"separated by {separator!r}"),)
        tables = [_from_sheet(path, sheet, separator)]
    return [replace(table, notes=notes + table.notes) for table in tables]


def not_read(path: Path, table: TextTable, why: str = "") -> str:
    remedy = why or "To use it, save it as a file of its own."
    return f"{path}: the sheet {table.sheet!r} ({len(table.lines):,} rows) is not read. {remedy}"


def _from_workbook(path: Path, sheets: Mapping[str, RawSheet]) -> list[TextTable]:
    """The likeliest sheet comes first. Where there are several, a place names its sheet."""
    tables, errors = [], []
    several = sum(len(sheet.lines) > 1 for sheet in sheets.values()) > 1
    for name, sheet in sheets.items():
        try:
            table = _from_sheet(Path(f"{path}[{name}]") if several else path, sheet, "")
            tables.append(replace(table, sheet=name, notes=(f"sheet {name!r}", *table.notes)))
        except InputError as error:
            errors.append((len(sheet.lines), error))
    if not tables:
        raise max(errors, key=lambda pair: pair[0], default=(0, _empty(path)))[1]
    tables.sort(key=_merit, reverse=True)
    faults = tuple(f"A sheet is not read: {error}" for rows, error in errors if rows > 2)
    return [replace(tables[0], skipped=tables[0].skipped + faults), *tables[1:]]


def _merit(table: TextTable) -> tuple[int, ...]:
    cells = [*table.names, *(column[0] for column in table.columns)]
    kinds, rows = set(map(kind_of, cells)), len(table.lines)
    return (
        rows > 1 and not kinds.isdisjoint(TIMES),
        not says_other_figure(table.sheet),
        Kind.CLOCK in kinds or any(map(is_moment, cells)),
        calls_merit(table.sheet),
        rows * len(table.columns),
    )


def _from_sheet(path: Path, sheet: RawSheet, separator: str) -> TextTable:
    """The table in a sheet, whose columns it takes over."""
    body = np.full(len(sheet.lines), bool(sheet.columns))
    if sheet.columns:
        body[copies(sheet, [""] * len(sheet.columns))] = False
    if not (top := np.flatnonzero(body)[:_SAMPLE_ROWS]).size:
        raise _empty(path)
    sample = [sheet.row(index) for index in top]
    heading = find_heading(sample)
    if all(sum(map(bool, row)) == 1 for row in sample) and not any(map(is_moment, sample[-1])):
        raise InputError(
            f"{path}:{sheet.lines[top[0]]} {''.join(sample[0])[:60]!r} is a single column. "
            "Give times and calls, separated by commas, semicolons, tabs or pipes."
        )
    header = top[min(heading.titles, len(top) - 1)]
    line = int(sheet.lines[header])
    skipped, margins = _clear_furniture(path, sheet, body, top, heading)
    if not body.any():
        raise InputError(f"{path}:{line} no rows follow the header. Add one row an interval.")

    rows = np.flatnonzero(body)
    names = column_names(path, sheet, rows, heading.names, int(sheet.widths[header]), separator)
    kept = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else body
    # One at a time, so that a large table is never held twice.
    columns = [sheet.columns.pop(0)[kept] for _ in names]
    has_header = heading.names is not None
    notes = ("no header",) if not has_header else (f"header on line {line}",) if line > 1 else ()
    lines = sheet.lines[kept]
    return TextTable(
        path, separator, line, names, columns, lines, notes, skipped, has_header, margins
    )


def _clear_furniture(
    path: Path, sheet: RawSheet, body: NDArray[np.bool_], top: Indices, heading: Heading
) -> tuple[tuple[str, ...], tuple[tuple[int, str], ...]]:
    """Take the rows that are not data out of `body`. Gives a warning of each kind, and the rows."""
    warnings = []
    margins: list[tuple[int, str]] = []

    def leave_out(rows: Indices, what: str) -> None:
        if (rows := rows[body[rows]]).size:
            body[rows] = False
            texts = [" ".join(filter(None, sheet.row(row))) for row in rows]
            margins.extend(zip(sheet.lines[rows].tolist(), texts, strict=True))
            lines = ", ".join(map(str, sheet.lines[rows[:_LINES_SHOWN]]))
            more = ", ..." if len(rows) > _LINES_SHOWN else ""
            count = f"{len(rows):,} rows: lines {lines}{more}" if len(rows) > 1 else "1 row"
            warnings.append(
                f"{path}:{sheet.lines[rows[0]]} {texts[0][:60]!r} is left out as {what} ({count})."
            )

    leave_out(top[: heading.titles], "a title")
    if heading.names is not None:
        body[top[heading.titles]] = False
        leave_out(top[heading.titles + 1 : heading.body], "a row of units")
        repeats = [copies(sheet, sheet.row(index)) for index in top[: heading.body]]
        leave_out(np.unique(np.concatenate(repeats)), "a repeated header")
    leave_out(totals(sheet, body, heading.kinds), "a total")
    leave_out(footers(sheet, body, heading.kinds), "a footer")
    leave_out(unlabelled_total(sheet, body, heading.kinds), "the sum of the rows above")
    return tuple(warnings), tuple(sorted(margins))


def column_names(
    path: Path,
    sheet: RawSheet,
    rows: Indices,
    header: list[str] | None,
    header_width: int,
    separator: str,
) -> list[str]:
    """A name for each column. Refuses rows whose cells may have shifted, as after a bare 1,234."""
    widths = sheet.widths[rows]
    usual = int(np.bincount(widths).argmax())
    if header is None:
        width = usual if separator == "," else int(widths.max())
        names = [f"column {column + 1}" for column in range(width)]
    else:
        width = max(column for column, name in enumerate(header) if name) + 1
        if separator != ",":
            unnamed = range(width, header_width)
            width = max(
                (c + 1 for c in unnamed if (sheet.columns[c][rows] != "").any()), default=width
            )
        names = header[:width]
    # With a third column, a shift can push out an empty cell and leave no other trace.
    shifted = (widths > max(width, usual)) & (width > 2)
    for column in sheet.columns[width:]:
        shifted |= column[rows] != ""
    if shifted.any():
        rule = "other rows have" if header is None else "the header names"
        raise refusal(
            f"{path}:{sheet.lines[row]} {separator.join(sheet.row(row)[:cells])[:60]!r} "
            f"has {cells} cells, but {rule} {width}. "
            f"Name every column, and put quotes round a value that holds {separator!r}."
            for row, cells in zip(rows[shifted], widths[shifted], strict=True)
        )
    return names


def _empty(path: Path) -> InputError:
    return InputError(f"{path}: the file is empty. Give a header and one row an interval.")
