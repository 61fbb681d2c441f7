"""How much is read. A file beyond these sizes would use up a laptop's memory.

An xlsx workbook's sheets are measured before they are read, since the reader reserves memory for
every cell up to the farthest. One stray entry in a sheet's last corner would ask for hundreds of
gigabytes, which ends the process without a word.
"""

import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from planner.reading.tables.error_cells import column_number
from planner.reading.tables.frames import origin_of
from planner.reading.tables.messages import Origin

# A workbook's cells cost ten times as much to read as those of text.
MOST_TEXT_CELLS, MOST_SHEET_CELLS = 200_000_000, 20_000_000

_MEGABYTE = 1_000_000
_LONGEST_LINE = _MEGABYTE
_MOST_COLUMNS = 20_000
_STATED = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,9})"')
_FILLED = re.compile(rb'c r="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_BLOCK = 1 << 22
_READ_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Size:
    """The most bytes, packed or unpacked, and lines. `remedy` is for a file that has more."""

    length: int
    lines: int
    remedy: str

    def check_length(self, path: Path, length: int, *, unpacked: bool) -> None:
        if length > self.length:
            raise origin_of(path).error(
                f"this {'unpacks to' if unpacked else 'is'} more than {self.length // _MEGABYTE} "
                "MB, which is the most that is read.",
                self.remedy,
            )

    def check_text(self, path: Path, data: bytes) -> None:
        if (lines := count_lines(data)) > self.lines:
            raise origin_of(path).error(
                f"this has {lines:,} lines, and at most {self.lines:,} are read.", self.remedy
            )
        for start in range(0, len(data) - _LONGEST_LINE, _LONGEST_LINE):
            if all(data.find(end, start, start + _LONGEST_LINE) < 0 for end in (b"\n", b"\r")):
                raise origin_of(path).error(
                    f"this line is longer than {_LONGEST_LINE // _MEGABYTE} MB.",
                    "Give a table, with each row on its own line.",
                    count_lines(data[:start]) + 1,
                )


CALL_FILE = Size(
    500 * _MEGABYTE,
    20_000_000,
    "Export fewer weeks or columns, or totals by interval, or split it into several files.",
)
# A spreadsheet may save a million blank lines under a short list.
LIST_FILE = Size(50 * _MEGABYTE, 2_000_000, "Give just the people or their shifts.")


def read_at_most(file: IO[bytes] | io.BufferedIOBase, length: int) -> bytes:
    """A block at a time, since one call of `read` reserves all the memory that it is allowed."""
    content = io.BytesIO()
    while block := file.read(min(_READ_AT_ONCE, length - content.tell())):
        content.write(block)
    return content.getvalue()


def count_lines(data: bytes) -> int:
    return max(data.count(b"\n"), data.count(b"\r"))


def check_extent(origin: Origin, rows: int, columns: int, most_cells: int, line: int = 0) -> None:
    if columns > _MOST_COLUMNS or rows * columns > most_cells:
        raise origin.error(
            f"the table spans {rows:,} rows and {columns:,} columns.",
            f"At most {_MOST_COLUMNS:,} columns and {most_cells:,} cells are read. Delete any "
            "stray cells far from the table, and the columns that are not needed.",
            line,
        )


def check_sheets(path: Path, data: bytes) -> None:
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        for name in book.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                _check_sheet(path, book, name)


def _check_sheet(path: Path, book: zipfile.ZipFile, name: str) -> None:
    """A sheet states its extent, but that includes cells that have only a colour or a border."""
    with book.open(name) as sheet:
        text, rows, columns = sheet.read(_BLOCK), 0, 0
        stated = _STATED.search(text)
        if stated and column_number(stated[1]) * int(stated[2]) <= MOST_SHEET_CELLS:
            return
        while text:
            if cells := _FILLED.findall(text):
                rows = max(rows, int(cells[-1][1]))
                columns = max(columns, *map(column_number, {letters for letters, _ in cells}))
                check_extent(origin_of(path), rows, columns, MOST_SHEET_CELLS)
            more = sheet.read(_BLOCK)
            text = more and text[-200:] + more
