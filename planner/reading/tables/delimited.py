"""Delimited text as columns of cells, decoded a block at a time so that it is never held twice."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, islice, zip_longest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from planner.reading.tables.cells import MOST_SHARED, Cells, RawSheet, visible
from planner.reading.tables.frames import origin_of
from planner.reading.tables.limits import MOST_TEXT_CELLS, check_extent, count_lines

# Small enough to stay in the processor's cache while it is split into cells.
_BLOCK = 1 << 16
# The comma comes last because it also occurs inside numbers, so it must lose a tie.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "pipes", ",": "commas"}
_DECLARATION = re.compile(r'\s*"?sep=([^"\n])"?[,;\t| ]*$', re.IGNORECASE | re.MULTILINE)
_SAMPLE_LINES = 100


def split(path: Path, data: bytes, encoding: str) -> tuple[RawSheet, str]:
    """The rows, and the separator of their cells."""
    text = _blocks(data, encoding)
    start = "".join(islice(text, 2))
    if declared := _DECLARATION.match(start):
        separator = declared[1]
        start = "\n" * declared[0].count("\n") + start[declared.end() :]
    else:
        separator = _find_separator(start)

    # Memory that is reserved and never written costs nothing.
    length = count_lines(data)
    capacity = 2 * length + 1
    lines, widths = np.empty(capacity, dtype=np.int64), np.empty(capacity, dtype=np.int32)
    columns: list[_Column] = []
    size, line = 0, 1
    text = chain([start], text)
    for block in text:
        batch = _regular(block, separator) or _irregular(path, line, block, text, separator)
        rows = slice(size, size + len(batch.widths))
        if (width := int(batch.widths.max(initial=0))) > len(columns):
            widest = line + batch.starts[batch.widths.argmax()]
            check_extent(origin_of(path), length, width, MOST_TEXT_CELLS, widest)
            columns += [_Column(capacity, size) for _ in range(width - len(columns))]
        blank = [[""] * len(batch.widths)] * (len(columns) - width)
        for column, cells in zip(columns, chain(batch.columns, blank), strict=True):
            column.extend(cells)
        lines[rows], widths[rows] = line + batch.starts[:-1], batch.widths
        size, line = rows.stop, line + int(batch.starts[-1])
    return RawSheet([column.finish() for column in columns], lines[:size], widths[:size]), separator


@dataclass(frozen=True, eq=False)
class _Batch:
    """Some rows. `starts` counts the lines before each of them, and then all their lines."""

    columns: Iterable[Sequence[str]]
    widths: NDArray[np.int64]
    starts: NDArray[np.int64]


class _Column:
    """Equal texts share one object, until so many differ that sharing saves nothing."""

    def __init__(self, capacity: int, blank_rows: int) -> None:
        self._capacity = capacity
        self._shared: dict[str, str] = {}
        self._cells = [""] * blank_rows
        self._packed: Cells | None = None
        self._size = blank_rows

    def extend(self, written: Sequence[str]) -> None:
        texts = list(map(str.strip, written))
        start, self._size = self._size, self._size + len(texts)
        if self._packed is not None:
            self._packed[start : self._size] = texts
            return
        self._cells.extend(map(self._shared.setdefault, texts, texts))
        if len(self._shared) > MOST_SHARED:
            self._packed = np.empty(self._capacity, dtype=np.dtypes.StringDType())
            self._packed[: self._size] = self._cells
            self._shared, self._cells = {}, []

    def finish(self) -> Cells:
        if self._packed is not None:
            return self._packed[: self._size]
        cells, self._cells = self._cells, []
        return np.fromiter(cells, dtype=object, count=self._size)


def _blocks(data: bytes, encoding: str) -> Iterator[str]:
    """Whole lines, with one kind of line ending."""
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    rest = ""
    while more := stream.read(_BLOCK):
        text = rest + more
        end = text.rfind("\n") + 1 or text.rstrip("\r").rfind("\r") + 1
        rest = text[end:]
        yield _plain(text[:end])
    yield _plain(rest)


def _plain(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return visible(text)


def _find_separator(text: str) -> str:
    """The mark that occurs outside quotes on the longest run of the first lines."""
    filled = (line for line in io.StringIO(text) if line.strip())
    sample = re.sub(r'"[^"]*"', "_", "".join(islice(filled, _SAMPLE_LINES))).split("\n")

    def longest_run(mark: str) -> int:
        # Tabs that only trail a line are padding, but one that leads it follows an empty corner.
        runs = groupby(mark in line.rstrip() for line in sample)
        return max(sum(run) for _, run in runs)

    return max(SEPARATORS, key=longest_run)


def _regular(block: str, separator: str) -> _Batch | None:
    """A block's rows, if they are of one width and plain splitting finds their cells.

    This is most of any large file, and takes a third of the time that a CSV parser needs.
    """
    if '"' in block:
        pieces = block.split('"')
        inside = "".join(pieces[1::2])
        outside = separator + '"'.join(pieces[::2]).replace("\n", separator)
        enclosing = outside.count(f'{separator}"') + outside.count(f'"{separator}')
        if enclosing != len(pieces) - 1 or separator in inside or "\n" in inside:
            return None
        block = "".join(pieces)
    if not block.endswith("\n"):
        return None
    # Each line's end stays as a cell of its own, so that a row of another width shows.
    cells = block.replace("\n", f"{separator}\n{separator}").split(separator)[:-1]
    width, rows = cells.index("\n"), block.count("\n")
    if len(cells) != rows * (width + 1) or cells[width :: width + 1].count("\n") != rows:
        return None
    columns = (cells[column :: width + 1] for column in range(width))
    return _Batch(columns, np.full(rows, width), np.arange(rows + 1))


def _irregular(path: Path, line: int, block: str, later: Iterator[str], separator: str) -> _Batch:
    """A block's rows, and those of later blocks if a quoted cell runs on into them."""
    # Strict, or an unclosed quote would swallow the rest of the file. Strictness also
    # rejects harmless spaces after a closing quote, so those go first.
    padding = re.compile(rf'" +(?={re.escape(separator)}|\n|\Z)')
    taken: list[str] = []

    def take(text: str) -> list[str]:
        lines = io.StringIO(padding.sub('"', text)).readlines()
        taken.extend(lines)
        return lines

    source = chain(take(block), chain.from_iterable(map(take, later)))
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True)
    rows, starts = [], [0]
    try:
        while reader.line_num < len(taken):
            rows.append(next(reader))
            starts.append(reader.line_num)
    except csv.Error as error:
        raise origin_of(path).error(
            f"{taken[starts[-1]].rstrip()[:60]!r} has a quote that does not enclose a whole cell.",
            "Close or remove the quote.",
            line + starts[-1],
        ) from error
    widths = np.array(list(map(len, rows)), dtype=np.int64)
    return _Batch(zip_longest(*rows, fillvalue=""), widths, np.array(starts))
