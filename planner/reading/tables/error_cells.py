"""The cells of a workbook that hold an error, or a formula that was never calculated.

python-calamine gives both as blank, or as the zero that a program stored for want of a result, so
they are sought in the file itself.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from html import unescape
from typing import NamedTuple

from planner.reading.tables.cells import UNCALCULATED, is_error
from planner.reading.tables.xls_records import records, workbook_stream

_UNNAMED_ERROR = "#ERROR!"
_ATTRIBUTE = re.compile(rb"""([\w:.-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)

_XLSX_SIGN = re.compile(rb"""t=["']e["']|[<:]f[\s/>]""")
_XLSX_ITEM = re.compile(
    rb"<(?:\w+:)?(?:row(?=[\s/>])([^>]*)>|c(?=[\s/>])([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))", re.DOTALL
)
_XLSX_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
_XLSX_VALUE = re.compile(rb"<(?:\w+:)?(?:v|is)(?:\s[^>]*|/)?>([^<]*)")
_ADDRESS = re.compile(rb"""\br=["']([A-Z]*)(\d+)""")

_ODS_SIGN = re.compile(rb"""table:formula|value-type=["']error""")
_ODS_ITEM = re.compile(
    rb"<table:(table|table-row)(?=[\s/>])([^>]*)>"
    rb"""|<table:((?:covered-)?table-cell)((?:[^>"]|"[^"]*")*?)(?:/>|>(.*?)</table:\3>)""",
    re.DOTALL,
)
_ODS_COMMENT = re.compile(rb"<office:annotation\b.*?</office:annotation>", re.DOTALL)

# The records of an xls workbook and its codes of errors, as [MS-XLS] numbers them.
_FORMULA, _END, _SHEET, _RECALCULATED, _BOOL_OR_ERROR, _BEGIN = 6, 10, 0x85, 0x1C1, 0x205, 0x809
_XLS_ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
_NO_NUMBER, _ERROR_RESULT, _EMPTY_RESULT = b"\xff\xff", 2, 3


class ErrorCell(NamedTuple):
    """Rows and columns count from 0. An ods workbook writes a block of equal cells once."""

    row: int
    column: int
    text: str
    height: int = 1
    width: int = 1


def find_error_cells(data: bytes) -> dict[int, list[ErrorCell]]:
    """The cells of each sheet, by the sheet's position in the workbook."""
    if not data.startswith(b"PK"):
        return _in_xls(workbook_stream(data))
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        if "content.xml" in book.namelist():
            return _in_ods(book.read("content.xml"))
        return _in_xlsx(book)


def column_number(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _attributes(tag: bytes) -> dict[str, str]:
    return {
        name.decode(): unescape(value.decode(errors="replace"))
        for name, _, value in _ATTRIBUTE.findall(tag)
    }


def _elements(xml: bytes, name: bytes) -> list[dict[str, str]]:
    tags = re.findall(rb"""<(?:\w+:)?%s\s((?:[^>"]|"[^"]*")*)>""" % name, xml)
    return list(map(_attributes, tags))


def _error_text(shown: str) -> str:
    return shown if is_error(shown) else _UNNAMED_ERROR


def _in_xlsx(book: zipfile.ZipFile) -> dict[int, list[ErrorCell]]:
    parts = {name.replace("\\", "/").lower(): name for name in book.namelist()}

    def read(folder: str, name: str) -> bytes:
        path = posixpath.normpath(posixpath.join("/", folder, name)).lstrip("/").lower()
        return book.read(parts[path]) if path in parts else b""

    roots = (link.get("Target", "") for link in _elements(read("_rels", ".rels"), b"Relationship"))
    root = next((path for path in roots if "workbook" in path.lower()), "xl/workbook.xml")
    folder, name = posixpath.split(root)
    index, links = read(folder, name), read(folder, f"_rels/{name}.rels")
    paths = {link.get("Id"): link.get("Target", "") for link in _elements(links, b"Relationship")}
    is_stale = any(
        one.get("fullCalcOnLoad") in ("1", "true") for one in _elements(index, b"calcPr")
    )
    found = {}
    for number, sheet in enumerate(_elements(index, b"sheet")):
        link = next((value for key, value in sheet.items() if key.endswith(":id")), "")
        if _XLSX_SIGN.search(xml := read(folder, paths.get(link, ""))):
            found[number] = _in_xlsx_sheet(xml, is_stale)
    return found


def _in_xlsx_sheet(xml: bytes, is_stale: bool) -> list[ErrorCell]:
    """A program that cannot calculate may store 0 for every formula, and mark the file as stale."""
    found, zeros = [], []
    for row, column, tag, content in _xlsx_cells(xml):
        value = _XLSX_VALUE.search(content)
        if b'"e"' in tag or b"'e'" in tag:
            shown = value[1].decode(errors="replace") if value else ""
            found.append(ErrorCell(row, column, _error_text(shown)))
        elif not value or not (value[1] or b"str" in tag.lower()):
            found.append(ErrorCell(row, column, UNCALCULATED))
        elif is_stale and value[1] in (b"0", b"0.0"):
            zeros.append(ErrorCell(row, column, UNCALCULATED))
        else:
            is_stale = False
    return found + zeros * is_stale


def _xlsx_cells(xml: bytes) -> Iterator[tuple[int, int, bytes, bytes]]:
    """The row, column, attributes and content of each error and formula."""
    row, column = -1, -1
    for item in _XLSX_ITEM.finditer(xml):
        row_tag, tag, content = item.groups()
        # A row or cell without an address follows the one before it.
        if row_tag is not None:
            address = _ADDRESS.search(row_tag)
            row, column = int(address[2]) - 1 if address else row + 1, -1
            continue
        column += 1
        if address := _ADDRESS.search(tag):
            row, column = int(address[2]) - 1, column_number(address[1]) - 1
        if content and (b'"e"' in tag or b"'e'" in tag or _XLSX_FORMULA.search(content)):
            yield row, column, tag, content


def _in_ods(xml: bytes) -> dict[int, list[ErrorCell]]:
    found: dict[int, list[ErrorCell]] = {}
    if not _ODS_SIGN.search(xml):
        return found
    sheet, row, height, column = -1, 0, 0, 0
    for item in _ODS_ITEM.finditer(xml):
        kind, outer_tag, _, tag, content = item.groups()
        if kind == b"table":
            sheet, row, height = sheet + 1, 0, 0
        elif kind:
            row, height, column = row + height, _repeats(outer_tag), 0
        else:
            width = _repeats(tag)
            if _ODS_SIGN.search(tag) and (text := _ods_error(_attributes(tag), content or b"")):
                found.setdefault(sheet, []).append(ErrorCell(row, column, text, height, width))
            column += width
    return found


def _repeats(tag: bytes) -> int:
    repeated = re.search(rb"""number-(?:rows|columns)-repeated=["'](\d{1,9})""", tag)
    return int(repeated[1]) if repeated else 1


def _ods_error(attributes: dict[str, str], content: bytes) -> str | None:
    """The format has no type for errors, so some programs store 0 and only show the error."""
    content = _ODS_COMMENT.sub(b"", content)
    shown = unescape(re.sub(rb"<[^>]*>", b"", content).decode(errors="replace")).strip()
    types = {value for name, value in attributes.items() if name.endswith(":value-type")}
    if "error" in types or is_error(shown):
        return _error_text(shown)
    has_value = any(name.endswith("value") for name in attributes)
    # A result of empty text is stored as an empty paragraph.
    return None if has_value or b"<text:p" in content else UNCALCULATED


def _in_xls(stream: bytes) -> dict[int, list[ErrorCell]]:
    shared = list(_xls_part(stream, 0))
    is_stale = all(kind != _RECALCULATED for kind, _ in shared)
    starts = [int.from_bytes(body[:4], "little") for kind, body in shared if kind == _SHEET]
    return {number: _in_xls_sheet(stream, at, is_stale) for number, at in enumerate(starts)}


def _in_xls_sheet(stream: bytes, start: int, is_stale: bool) -> list[ErrorCell]:
    """A program that cannot calculate stores 0 or empty text for every formula."""
    found, empty = [], []
    for kind, body in _xls_part(stream, start):
        if kind not in (_FORMULA, _BOOL_OR_ERROR):
            continue
        (row, column), result = struct.unpack_from("<HH", body), body[6:14]
        special = result[0] if result[6:] == _NO_NUMBER else None
        if kind == _BOOL_OR_ERROR:
            if any(result[1:2]):
                found.append(ErrorCell(row, column, _XLS_ERRORS.get(result[0], _UNNAMED_ERROR)))
        elif special == _ERROR_RESULT:
            found.append(ErrorCell(row, column, _XLS_ERRORS.get(result[2], _UNNAMED_ERROR)))
        elif special == _EMPTY_RESULT or not any(result):
            empty.append(ErrorCell(row, column, UNCALCULATED))
        else:
            is_stale = False
    return found + empty * is_stale


def _xls_part(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The records of a sheet, or of the workbook as a whole, without those of a chart in it."""
    depth = 0
    for kind, body in records(stream, start):
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, body
