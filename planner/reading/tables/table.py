"""A file or a DataFrame as a table of text that remembers the line of each row."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError, Issue
from planner.reading.tables.cells import UNCALCULATED, Cells, RawSheet, error_rows, is_error
from planner.reading.tables.containers import is_workbook, unpack
from planner.reading.tables.delimited import SEPARATORS, split
from planner.reading.tables.encodings import find_encoding, guess_warning
from planner.reading.tables.forms import TIMES, Kind, is_moment, kind_of
from planner.reading.tables.frames import NamedFrame, TableSource, frame_sheet, origin_of
from planner.reading.tables.heading import (
    Heading,
    Indices,
    copies,
    find_heading,
    footers,
    totals,
    unlabelled_total,
)
from planner.reading.tables.limits import CALL_FILE, Size
from planner.reading.tables.messages import Fault, Origin, quoted, refusal
from planner.reading.tables.words import calls_merit, says_other_figure
from planner.reading.tables.workbooks import read_sheets

_SAMPLE_ROWS = 120
_LINES_SHOWN = 5


@dataclass(frozen=True, eq=False)
class TextTable:
    """Trimmed cells, held by column in the file's own positions. `lines` gives each row's line.

    `notes` says what was decided, and `skipped` warns of the rows that were left out.
    `margins` has the line and text of each. Only text has a `separator`, and only a workbook
    a `sheet`.
    """

    origin: Origin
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

    def cell_name(self, column: int, row: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def place(self, column: int, row: int) -> str:
        return f"{self.origin.at(self.lines[row])} {self.cell_name(column, row)}"

    def shown(self, column: int, row: int) -> str:
        text = self.columns[column][row]
        return repr(text if len(text) <= 60 else f"{text[:57]}...")

    def cell(self, column: int, row: int) -> str:
        """A cell's place and value, to begin a warning."""
        return f"{self.place(column, row)}: {self.shown(column, row)}"

    def issue_at(self, column: int, row: int, message: str, remedy: str) -> Issue:
        """An error cell is named as one, whatever it failed to be read as."""
        text = self.columns[column][row]
        if text == UNCALCULATED:
            message = "this formula has no stored result."
            remedy = "Open the workbook in a spreadsheet program, recalculate it, and save it."
        elif is_error(text):
            message = f"{text!r} is a spreadsheet's error."
            remedy = "Correct the formula, or type the value."
        return self.origin.issue(message, remedy, self.lines[row], self.cell_name(column, row))

    def issue_of(self, column: int, row: int, fault: Fault) -> Issue:
        """An issue whose message begins with the cell's value."""
        message = f"{self.shown(column, row)} {fault.message}"
        return self.issue_at(column, row, message, fault.remedy)

    def error_issues(self, column: int) -> list[Issue]:
        """An issue for each error cell, in a column where any text would pass for a name."""
        rows = np.flatnonzero(error_rows(self.columns[column])).tolist()
        return [self.issue_at(column, row, "", "") for row in rows]

    def refuse_rows(self, column: int, faults: Iterable[tuple[int, Fault]]) -> InputError:
        return refusal(self.issue_of(column, row, fault) for row, fault in faults)

    def refuse_values(self, column: int, faults: Mapping[str, Fault]) -> InputError:
        """An error for the rows whose cell is a key of `faults`."""
        cells = enumerate(self.columns[column])
        return self.refuse_rows(column, ((row, faults[t]) for row, t in cells if t in faults))


def read_table(
    source: TableSource, most: Size = CALL_FILE, encoding: str | None = None
) -> TextTable:
    """The table that is likeliest to hold the calls, with a warning of each other one."""
    table, *others = read_tables(source, most, encoding)
    unread = (not_read(origin_of(source), other) for other in others)
    return replace(table, skipped=(*table.skipped, *unread))


def read_tables(
    source: TableSource, most: Size = CALL_FILE, encoding: str | None = None
) -> list[TextTable]:
    """A DataFrame, delimited text or a workbook's sheets, without the rows that are not data.

    A file may be packed, and is refused if it is larger than `most`. `encoding` is that of text
    which does not show its own.
    """
    if isinstance(source, NamedFrame):
        return [_from_frame(source)]
    data, notes = unpack(source, most)
    if is_workbook(data):
        tables = _from_workbook(origin_of(source), read_sheets(source, data))
    else:
        encoding, is_guess = find_encoding(source, data, encoding)
        guessed = (guess_warning(source, data, encoding),) if is_guess else ()
        sheet, separator = split(source, data, encoding)
        del data
        notes += (encoding,)
        if len(sheet.columns) > 1:
            notes += (SEPARATORS.get(separator, f"separated by {separator!r}"),)
        table = _from_sheet(origin_of(source), sheet, separator)
        tables = [replace(table, skipped=guessed + table.skipped)]
    return [replace(table, notes=notes + table.notes) for table in tables]


def not_read(origin: Origin, table: TextTable, why: str = "") -> str:
    remedy = why or "To use it, save it as a file of its own."
    return f"{origin}: the sheet {table.sheet!r} ({len(table.lines):,} rows) is not read. {remedy}"


def column_names(
    origin: Origin,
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
        width = max((column for column, name in enumerate(header) if name), default=0) + 1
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
            origin.issue(
                f"{separator.join(sheet.row(row)[:cells])[:60]!r} has {cells} cells, but {rule} "
                f"{width}.",
                f"Name every column, and put quotes round a value that holds {separator!r}.",
                sheet.lines[row],
            )
            for row, cells in zip(rows[shifted], widths[shifted], strict=True)
        )
    return names


def _from_frame(source: NamedFrame) -> TextTable:
    origin, sheet = origin_of(source), frame_sheet(source.frame)
    if not any(any(column[1:]) for column in sheet.columns):
        names = quoted(sheet.row(0))
        raise origin.error(
            f"the DataFrame has no values under {names}." if names else "the DataFrame is empty.",
            "Give it a column of times and one of calls, with one row an interval.",
        )
    return replace(_from_sheet(origin, sheet, ""), notes=("a DataFrame",))


def _from_workbook(origin: Origin, sheets: Mapping[str, RawSheet]) -> list[TextTable]:
    """The likeliest sheet comes first. Where there are several, a place names its sheet."""
    tables, errors = [], []
    several = sum(len(sheet.lines) > 1 for sheet in sheets.values()) > 1
    for name, sheet in sheets.items():
        try:
            table = _from_sheet(Origin(f"{origin}[{name}]") if several else origin, sheet, "")
            tables.append(replace(table, sheet=name, notes=(f"sheet {name!r}", *table.notes)))
        except InputError as error:
            errors.append((len(sheet.lines), error))
    if not tables:
        raise max(errors, key=lambda pair: pair[0], default=(0, _empty(origin)))[1]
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


def _from_sheet(origin: Origin, sheet: RawSheet, separator: str) -> TextTable:
    """The table in a sheet, whose columns it takes over."""
    body = np.full(len(sheet.lines), bool(sheet.columns))
    if sheet.columns:
        body[copies(sheet, [""] * len(sheet.columns))] = False
    if origin.is_frame:
        body[0] = True
    if not (top := np.flatnonzero(body)[:_SAMPLE_ROWS]).size:
        raise _empty(origin)
    sample = [sheet.row(index) for index in top]
    heading = find_heading(sample, header_first=origin.is_frame)
    is_one_column = not origin.is_frame and all(sum(map(bool, row)) == 1 for row in sample)
    if is_one_column and not any(map(is_moment, sample[-1])):
        raise origin.error(
            f"{''.join(sample[0])[:60]!r} is a single column.",
            "Give times and calls, separated by commas, semicolons, tabs or pipes.",
            sheet.lines[top[0]],
        )
    header = top[min(heading.titles, len(top) - 1)]
    line = int(sheet.lines[header])
    skipped, margins = _leave_out_margins(origin, sheet, body, top, heading)
    if not body.any():
        raise origin.error("no rows follow the header.", "Add one row an interval.", line)

    rows = np.flatnonzero(body)
    names = column_names(origin, sheet, rows, heading.names, int(sheet.widths[header]), separator)
    kept = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else body
    # One at a time, so that a large table is never held twice.
    columns = [sheet.columns.pop(0)[kept] for _ in names]
    has_header = heading.names is not None
    notes = ("no header",) if not has_header else (f"header on line {line}",) if line > 1 else ()
    lines = sheet.lines[kept]
    return TextTable(
        origin, separator, line, names, columns, lines, notes, skipped, has_header, margins
    )


def _leave_out_margins(
    origin: Origin, sheet: RawSheet, body: NDArray[np.bool_], top: Indices, heading: Heading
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
            count = (
                f"{len(rows):,} rows: {origin.line_word}s {lines}{more}"
                if len(rows) > 1
                else "1 row"
            )
            warnings.append(
                f"{origin.at(sheet.lines[rows[0]])} {texts[0][:60]!r} is left out as {what} "
                f"({count})."
            )

    leave_out(top[: heading.titles], "a title")
    if heading.names is not None:
        body[top[heading.titles]] = False
        leave_out(top[heading.titles + 1 : heading.body], "a row of units")
        repeats = [copies(sheet, sheet.row(index)) for index in top[: heading.body]]
        leave_out(np.unique(np.concatenate(repeats)), "a repeated header")
    leave_out(_only_errors(sheet, body, heading.kinds), "a row with no time and only errors")
    leave_out(totals(sheet, body, heading.kinds), "a total")
    leave_out(footers(sheet, body, heading.kinds), "a footer")
    leave_out(unlabelled_total(sheet, body, heading.kinds), "the sum of the rows above")
    return tuple(warnings), tuple(sorted(margins))


def _only_errors(sheet: RawSheet, body: NDArray[np.bool_], kinds: Sequence[Kind]) -> Indices:
    """The rows into which a formula was copied beyond the data."""
    times = [column for column, kind in zip(sheet.columns, kinds, strict=True) if kind in TIMES]
    rows = np.flatnonzero(body & (times[0] == "") if times else body[:0])
    for column, kind in zip(sheet.columns, kinds, strict=True):
        cells = column[rows]
        rows = rows[(cells == "") | (error_rows(cells) & (kind not in TIMES))]
    return rows


def _empty(origin: Origin) -> InputError:
    return origin.error("the file is empty.", "Give a header and one row an interval.")
