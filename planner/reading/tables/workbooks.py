"""The sheets of an xlsx, xls or ods workbook, with each cell as text that has one meaning."""

import io
import struct
import zlib
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from planner.reading.tables.cells import RawSheet, cell_text
from planner.reading.tables.error_cells import ErrorCell, find_error_cells
from planner.reading.tables.frames import origin_of
from planner.reading.tables.limits import MOST_SHEET_CELLS, check_extent, check_sheets
from planner.reading.tables.messages import Origin

# A time of 24:00 or more comes back as a date just after the day from which spreadsheets count.
_DAY_ZERO = datetime(1899, 12, 31)
# Workbooks from older Macs count from this day instead.
_MAC_DAY_ZERO = datetime(1904, 1, 1)


def read_sheets(path: Path, data: bytes, *, hidden: bool = False) -> dict[str, RawSheet]:
    """The sheets that a user sees, or else the `hidden` ones. A line is the number of a row."""
    try:
        check_sheets(path, data)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            errors = find_error_cells(data)
            return {
                about.name: _sheet(path, book, about.name, errors.get(number, ()))
                for number, about in enumerate(book.sheets_metadata)
                if about.typ == SheetTypeEnum.WorkSheet
                and (about.visible != SheetVisibleEnum.Visible) == hidden
            }
    except (CalamineError, BadZipFile, zlib.error, struct.error) as error:
        raise origin_of(path).error(
            "this is a damaged workbook, one with a password, or another kind of document.",
            "Save the sheet as xlsx without a password, or as CSV.",
        ) from error


def _sheet(path: Path, book: CalamineWorkbook, name: str, errors: Sequence[ErrorCell]) -> RawSheet:
    sheet = book.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (-1, -1)
    height = max([last_row + 1, *(cell.row + cell.height for cell in errors)])
    width = max([last_column + 1, *(cell.column + cell.width for cell in errors)])
    check_extent(Origin(f"{path}[{name}]"), height, width, MOST_SHEET_CELLS)
    columns = [np.full(height, "", dtype=object) for _ in range(width)]
    written = zip(*sheet.to_python(skip_empty_area=False), strict=True)
    for column, values in zip(columns, written, strict=False):
        column[: len(values)] = list(map(_text, values))
    for cell in errors:
        for column in columns[cell.column : cell.column + cell.width]:
            column[cell.row : cell.row + cell.height] = cell.text
    return RawSheet(columns, np.arange(1, height + 1), np.full(height, width, dtype=np.int32))


def _text(value: object) -> str:
    """Without the rounding error of a spreadsheet, which holds every time as a float."""
    match value:
        case float():
            # Fifteen digits are all that a spreadsheet shows.
            return cell_text(float(f"{value:.15g}"))
        case datetime() if value.year <= 1900:
            return _text(max(value - _DAY_ZERO, value - datetime.combine(value, time())))
        case datetime() if value.year == _MAC_DAY_ZERO.year:
            return _text(value - _MAC_DAY_ZERO)
        case datetime():
            return cell_text(value + timedelta(milliseconds=500))
        case date() if value.year <= 1900 or value.year == _MAC_DAY_ZERO.year:
            return _text(datetime.combine(value, time()))
        case time():
            return _text(datetime.combine(_DAY_ZERO, value) - _DAY_ZERO).zfill(len("00:00:00"))
        case timedelta():
            return cell_text(timedelta(seconds=round(value.total_seconds())))
        case _:
            return cell_text(value)
