"""A file's bytes, unpacked. What a file is shows in its content, whatever its name."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path

from planner.reading.tables.frames import origin_of
from planner.reading.tables.limits import Size, read_at_most
from planner.reading.tables.messages import unreadable

_GZIP, _ZIP, _OLD_OFFICE = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_FOREIGN = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0{4}|....ftyphei": (
        "a picture"
    ),
    rb"%PDF-": "a PDF document",
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": (
        "an archive other than gzip or zip"
    ),
    rb"SQLite format|PAR1\x15": "a database file",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|table|\?xml)": "a web page or XML",
}


def unpack(path: Path, most: Size) -> tuple[bytes, tuple[str, ...]]:
    """The bytes of a workbook or of text, and notes on the packing."""
    try:
        with path.open("rb") as file:
            data, notes = _unpacked(path, file, most)
    except (gzip.BadGzipFile, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise origin_of(path).error(
            "this workbook or compressed file is damaged, cut short or locked with a password.",
            "Export it again, or save it as CSV.",
        ) from error
    except OSError as error:
        raise unreadable(path, error) from error
    for signature, kind in _FOREIGN.items():
        if re.match(signature, data, re.DOTALL):
            raise origin_of(path).error(
                f"this is {kind}, which is not read.", "Give the figures as CSV or xlsx."
            )
    if not is_workbook(data):
        most.check_text(path, data)
    return data, notes


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def _unpacked(path: Path, file: io.BufferedReader, most: Size) -> tuple[bytes, tuple[str, ...]]:
    is_packed = file.peek(len(_GZIP)).startswith(_GZIP)
    data = read_at_most(gzip.GzipFile(fileobj=file) if is_packed else file, most.length + 1)
    most.check_length(path, len(data), unpacked=is_packed)
    notes = ("gzip",) * is_packed
    if not data.startswith(_ZIP):
        return data, notes
    _check_parts(path, data, most)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
            return data, notes
        name = _only_file(path, archive)
        with archive.open(name) as part:
            data = read_at_most(part, most.length)
    if data.startswith(_ZIP):
        _check_parts(path, data, most)
    return data, (*notes, f"{name!r} in a zip archive")


def _check_parts(path: Path, data: bytes, most: Size) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        most.check_length(path, sum(part.file_size for part in archive.infolist()), unpacked=True)


def _only_file(path: Path, archive: zipfile.ZipFile) -> str:
    names = [
        name
        for name in archive.namelist()
        if not name.endswith(("/", ".DS_Store")) and not name.startswith("__MACOSX/")
    ]
    if len(names) != 1:
        raise origin_of(path).error(
            f"this zip archive holds {len(names)} files.",
            "Unpack it, and give the files that hold the calls.",
        )
    return names[0]
