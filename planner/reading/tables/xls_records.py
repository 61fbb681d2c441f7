"""The records of an xls workbook, which lie in a compound file as [MS-CFB] describes it."""

import struct
from collections.abc import Iterator, Sequence

_HEADER, _ENTRY, _SMALL_SECTOR, _SMALLEST_LARGE_STREAM = 512, 128, 64, 4096
# Higher numbers mark the end of a chain, or a sector that is free.
_LAST_SECTOR = 0xFFFFFFFA


def workbook_stream(data: bytes) -> bytes:
    """The part of the file that holds the records. It is empty if there is none."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    first_entry, first_small, more = struct.unpack_from("<I8xI4xI", data, 48)
    sectors = [data[at : at + size] for at in range(size, len(data), size)]
    listed = list(_numbers(data[76:_HEADER]))
    for _ in sectors:
        if more >= len(sectors):
            break
        *further, more = _numbers(sectors[more])
        listed += further
    following = _numbers(b"".join(sectors[n] for n in listed[: len(sectors)] if n < len(sectors)))
    directory = _chain(sectors, following, first_entry)
    entries: dict[str, tuple[int, ...]] = {}
    for at in range(0, len(directory) - _ENTRY + 1, _ENTRY):
        name = directory[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        entries.setdefault(
            name.lower() if at else "/", struct.unpack_from("<II", directory, at + 116)
        )
    start, length = entries.get("workbook") or entries.get("book") or (_LAST_SECTOR, 0)
    if 0 < length < _SMALLEST_LARGE_STREAM:
        small = _chain(sectors, following, entries["/"][0])
        following = _numbers(_chain(sectors, following, first_small))
        sectors = [small[at : at + _SMALL_SECTOR] for at in range(0, len(small), _SMALL_SECTOR)]
    return _chain(sectors, following, start)[:length]


def records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The kind and content of each record from this position on."""
    while start + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, start)
        start += 4 + length
        yield kind, stream[start - length : start]


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: Sequence[bytes], following: Sequence[int], number: int) -> bytes:
    """The sectors from this one to the end of its chain. A damaged chain may run in a circle."""
    found: dict[int, bytes] = {}
    while number < min(len(sectors), len(following)) and number not in found:
        found[number] = sectors[number]
        number = following[number]
    return b"".join(found.values())
