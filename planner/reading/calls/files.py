"""Each file of calls, in whatever shape, as rows that can be merged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError
from planner.reading.calls.columns import Layout, describe
from planner.reading.calls.grids import by_queue, unfolded
from planner.reading.calls.hints import QUEUE_OPTION, Hints, column_option
from planner.reading.calls.logs import is_log, read_log
from planner.reading.calls.rows import FileRows, from_ends, read_intervals
from planner.reading.calls.starts import (
    Dated,
    Labels,
    find_timing,
    has_dates,
    read_labels,
    yearless,
    zone_remarks,
)
from planner.reading.calls.titles import second_table, with_date, with_queues
from planner.reading.calls.vendors import in_ordinary_words, queue_log_calls
from planner.reading.tables.cells import error_rows
from planner.reading.tables.frames import TableSource, origin_of
from planner.reading.tables.messages import Origin, condensed, quoted, refusal
from planner.reading.tables.queue_names import is_period, is_total, sheet_queue
from planner.reading.tables.table import TextTable, not_read, read_table, read_tables
from planner.reading.tables.words import calls_merit, plain, says_forecast, says_other_figure
from planner.reading.values.times import moment
from planner.reading.values.years import with_years
from shifts.calendar import DAY

_OVERLAPPING = (
    "It shares dates with another sheet, so its calls are left out of the total. If the sheets "
    "are queues, name each after its queue."
)
_NO_QUEUE = "Its name is no queue's. If it is one more queue, name it after that."
# The column that is added to a sheet for the queue that its name gives.
_SHEET = "the sheet's name"
_ORDERS = {"day first": "dmy", "month first": "mdy"}


@dataclass(frozen=True, eq=False)
class CallFile:
    """`rows` is None if none is before the cut-off. `all_starts` has the later ones too.

    `forms` says how the file was saved and typed, and `sources` what its columns gave.
    """

    origin: Origin
    rows: FileRows | None
    all_starts: NDArray[np.int64]
    date_order: str | None
    forms: tuple[str, ...]
    sources: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_files(sources: Sequence[TableSource], cut_off: float, hints: Hints) -> list[CallFile]:
    """A file of one day cannot show the order of day and month, so it borrows the others'.

    The first file has the warnings of them all.
    """
    books = [_read_book(source, cut_off, hints) for source in sources]
    found = [file for book in books for file in book.files.values()]
    orders = {file.date_order for file in found if file.date_order}
    if not hints.date_order and len(orders) == 1:
        hints = replace(hints, date_order=min(orders))
        books = [_read_book(b.source, cut_off, hints) if b.failures else b for b in books]
    files = [f for b in books for f in _as_queues(b, cut_off, hints) or _one_history(b)]
    origins = [file.origin for file in files] + [t.origin for book in books for t in book.tables]
    warnings = condensed((warning for file in files for warning in file.warnings), origins)
    return [replace(file, warnings=() if n else tuple(warnings)) for n, file in enumerate(files)]


def read_layout(source: TableSource, hints: Hints) -> Layout:
    """The likeliest table with its columns' roles, before any row is parsed."""
    layout = _described(_shaped(read_table(source, encoding=hints.encoding)), hints)
    queues = by_queue(layout, hints) if hints.queue is not None else None
    return _described(queues, hints) if queues else layout


@dataclass(frozen=True, eq=False)
class _Book:
    """A file's tables, and by position among them, those that were read or refused."""

    source: TableSource
    tables: list[TextTable]
    files: dict[int, CallFile]
    failures: dict[int, InputError]


def _are_alike(first: TextTable, other: TextTable) -> bool:
    """Whether two sheets have the same columns, and names that allow the same figure.

    One queue's sheet may have more columns than another's.
    """

    def kind(name: str) -> tuple[bool, ...]:
        return says_other_figure(name), says_forecast(name), calls_merit(name) < 0

    fewer, more = sorted((sorted(map(plain, table.names)) for table in (first, other)), key=len)
    are_queues = bool(sheet_queue(first.sheet) and sheet_queue(other.sheet))
    fit = fewer == more or (are_queues and set(fewer) < set(more))
    return fit and kind(first.sheet) == kind(other.sheet)


def _overlapping(starts: Mapping[int, NDArray[np.int64]]) -> set[int]:
    """The sheets that share a date with another, unless one ends before the other begins."""
    spans = {number: (own.min(), own.max()) for number, own in starts.items()}
    days = {number: set(np.unique(own // DAY).tolist()) for number, own in starts.items()}
    found: set[int] = set()
    for one, other in combinations(sorted(spans, key=lambda number: spans[number]), 2):
        if spans[other][0] <= spans[one][1] and days[one] & days[other]:
            found |= {one, other}
    return found


def _read_book(source: TableSource, cut_off: float, hints: Hints) -> _Book:
    """Read the likeliest table, and any sheets like it."""
    book = _Book(source, read_tables(source, encoding=hints.encoding), {}, {})
    shaped = [_shaped(table) for table in book.tables]
    for number, table in enumerate(shaped):
        if _are_alike(shaped[0], table):
            try:
                book.files[number] = _read_file(origin_of(source), table, cut_off, hints)
            except InputError as error:
                book.failures[number] = second_table(book.tables[number]) or error
    return book


def _as_queues(book: _Book, cut_off: float, hints: Hints) -> list[CallFile]:
    """The sheets that are named after queues, or none if the workbook is not laid out so."""
    origin, wanted = origin_of(book.source), plain(hints.queue or "")
    if len(book.tables) == 1 or not (names := _queue_sheets(book, wanted)):
        return []
    totals = [number for number in names if is_total(names[number])]
    files: dict[int, CallFile] = {}
    for number, name in names.items():
        if number in book.failures:
            if wanted == plain(name) or not (wanted or number in totals):
                raise book.failures[number]
        elif _own_queues(book.files[number]):
            files[number] = book.files[number]
        else:
            table = _shaped(book.tables[number])
            cells = np.full(len(table.lines), name, dtype=object)
            table = replace(table, names=[*table.names, _SHEET], columns=[*table.columns, cells])
            named = replace(hints, columns={**hints.columns, "queue": _SHEET})
            files[number] = _read_file(origin, table, cut_off, named)
    reasons = dict.fromkeys([*book.files, *book.failures], _NO_QUEUE)
    for number in totals:
        if wanted != plain(names[number]):
            total = files.pop(number, None)
            parts = [file for n, file in files.items() if n not in totals]
            reasons[number] = _as_total(None if wanted else total, parts)
    warnings = [
        not_read(origin, table, reasons.get(number, ""))
        for number, table in enumerate(book.tables)
        if number not in files
    ]
    if not wanted:
        sheets = quoted([book.tables[number].sheet for number in files])
        warnings.append(
            f"{origin}: the sheets {sheets} are taken as queues, and are added up. To keep only "
            f"one, use {QUEUE_OPTION}."
        )
    return _joined(book, files, warnings) if files else []


def _queue_sheets(book: _Book, wanted: str) -> dict[int, str]:
    """Each sheet's queue, if the likeliest is one and they share dates or one is `wanted`."""
    alike = sorted([*book.files, *book.failures])
    names = {number: name for number in alike if (name := sheet_queue(book.tables[number].sheet))}
    parts = {number: plain(name) for number, name in names.items() if not is_total(name)}
    if 0 not in names:
        return {}
    read = {number: book.files[number] for number in parts if number in book.files}
    own = {number: _own_queues(file) for number, file in read.items()}
    shared = _overlapping({number: file.all_starts for number, file in read.items()})
    # A sheet that was refused has no dates yet, only their texts.
    texts = set(book.tables[0].columns[0])
    for number in parts.keys() - read.keys():
        shared |= set() if texts.isdisjoint(book.tables[number].columns[0]) else {0, number}
    if wanted in parts.values() and not any(own.values()):
        shared = set(parts)
    # Sheets that name their rows' queues may be a whole export and a filtered copy of it.
    queues = [plain(queue) for number in shared for queue in own.get(number, ())]
    are_several = len({parts[number] for number in shared if number in parts}) > 1
    return names if are_several and len(queues) == len(set(queues)) else {}


def _own_queues(file: CallFile) -> list[str]:
    return list(filter(None, file.rows.queues)) if file.rows else []


def _as_total(total: CallFile | None, parts: Sequence[CallFile]) -> str:
    """Why a sheet is not read, with its count if the other sheets do not add up to it."""

    def calls(file: CallFile) -> float:
        if (rows := file.rows) is None:
            return 0
        return float(rows.frame["calls"].sum()) if "calls" in rows.frame else len(rows.frame)

    reason = "It is named as the total of the others."
    added = sum(map(calls, parts))
    if total is None or np.isclose(calls(total), added, rtol=1e-3):
        return reason
    return (
        f"{reason} It has {calls(total):,.0f} calls, though, and they have {added:,.0f}. To read "
        f"it alone, name it with {QUEUE_OPTION}."
    )


def _one_history(book: _Book) -> list[CallFile]:
    """The likeliest table, and the sheets like it that are periods or have dates of their own."""
    if 0 in book.failures:
        raise book.failures[0]
    if len(book.tables) == 1:
        return [book.files[0]]
    shared = _overlapping({number: file.all_starts for number, file in book.files.items()}) - {0}
    if all(is_period(book.tables[number].sheet) for number in {0, *shared}):
        shared = set()
    reasons = dict.fromkeys(shared, _OVERLAPPING) | {
        number: f"Its calls are left out of the total: {error.issues[0]}"
        for number, error in book.failures.items()
    }
    files = {number: file for number, file in book.files.items() if number not in shared}
    warnings = [
        not_read(origin_of(book.source), table, reasons.get(number, ""))
        for number, table in enumerate(book.tables)
        if number not in files
    ]
    return _joined(book, files, warnings)


def _joined(book: _Book, sheets: Mapping[int, CallFile], warnings: Sequence[str]) -> list[CallFile]:
    """The sheets in the order of their dates, as having been read together."""
    files, first = dict(sheets), min(sheets)
    files[first] = replace(files[first], warnings=(*files[first].warnings, *warnings))
    if len(files) == 1:
        return [files[first]]
    order = sorted(files, key=lambda number: files[number].all_starts.min())
    names = [book.tables[number].sheet for number in order]
    joined = {f"sheet {name!r}": f"sheets {quoted(names)}" for name in names}
    return [replace(files[n], forms=tuple(joined.get(f, f) for f in files[n].forms)) for n in order]


def _shaped(table: TextTable) -> TextTable:
    """With one row an interval or a call."""
    if calls := queue_log_calls(table):
        return calls
    if (grid := unfolded(table)) is None:
        return with_queues(table)
    if says_other_figure(grid.sheet):
        doubt = f"{grid.origin}: the sheet {grid.sheet!r} is taken as calls, despite its name."
        return replace(grid, skipped=(*grid.skipped, f"{doubt} Check that it counts them."))
    return grid


def _described(table: TextTable, hints: Hints) -> Layout:
    table, meanings = in_ordinary_words(table)
    return describe(table, hints, meanings)


def _read_file(origin: Origin, table: TextTable, cut_off: float, hints: Hints) -> CallFile:
    layout = _described(table, hints)
    if not has_dates(layout):
        if days := yearless(layout):
            table = with_years(table, days.index, hints.date_order, hints.week)
        elif table.has_header:
            table = with_date(table)
        layout = _described(table, hints)
    timing = find_timing(layout)
    labels = read_labels(timing, hints)
    table, dated = timing.layout.table, labels.rows
    forms = (*table.notes, *labels.notes)
    order = _shown_order(labels)
    hints = replace(hints, date_order=hints.date_order or order)
    # Cut before reading numbers, so that a later row cannot even settle a decimal mark.
    earlier = dated.keep(dated.starts < cut_off)
    single_calls = bool(earlier.starts.size) and is_log(earlier, expected=hints.for_replay)
    if hints.for_replay and not single_calls:
        raise timing.layout.error(
            "the rows count calls by interval, and hold no caller's own wait.",
            "Give a log with one row a call.",
        )
    if not single_calls and (queues := by_queue(layout, hints)):
        return _read_file(origin, queues, cut_off, hints)
    time = f"time from {' and '.join(map(repr, timing.names))}"
    if single_calls and timing.clock.role == "end":
        raise timing.layout.error(
            f"{timing.clock.name!r} says when calls ended, and no column says when they came.",
            f"Add one, or name it with {column_option('time')}.",
        )
    if labels.is_end and not single_calls:
        dated = from_ends(dated, cut_off, hints)
        earlier = dated.keep(dated.starts < cut_off)
        time += " (the ends of intervals)"
    if not earlier.starts.size:
        return CallFile(origin, None, dated.starts, order, forms)
    earlier, errors = _without_errors(earlier, hints, single_calls)
    rows = read_log(earlier, cut_off, hints) if single_calls else read_intervals(earlier, hints)
    zone, zone_warnings = zone_remarks(earlier, hints.timezone)
    warnings = (*table.skipped, *errors, *zone_warnings, *rows.warnings)
    sources = (time, *rows.sources)
    return CallFile(origin, rows, dated.starts, order, (*forms, *zone), sources, warnings)


def _without_errors(rows: Dated, hints: Hints, single_calls: bool) -> tuple[Dated, list[str]]:
    """Any text passes for a label, so errors are sought among those that decide what is counted.

    In a log, an error in place of an id is no id, since equal ids would make one call of many.
    """
    layout, table = rows.layout, rows.layout.table
    deciding = layout.having("direction")
    if single_calls and len(outcomes := layout.having("outcome")) == 1:
        deciding += outcomes
    if hints.queue is not None:
        deciding += layout.having("queue") or layout.having("group")[:1]
        deciding += layout.having("channel")
    if issues := [issue for column in deciding for issue in table.error_issues(column.index)]:
        raise refusal(issues)
    columns, warnings = list(table.columns), []
    for column in layout.having("id") if single_calls else ():
        if (errors := error_rows(columns[column.index])).any():
            columns[column.index] = np.where(errors, "", columns[column.index])
            warnings.append(
                f"{table.cell(column.index, int(errors.argmax()))} is no id, so such rows each "
                f"count as a call ({errors.sum():,} of {errors.size:,} rows)."
            )
    return replace(rows, layout=replace(layout, table=replace(table, columns=columns))), warnings


def _shown_order(labels: Labels) -> str | None:
    """The order of day and month, unless the dates are such as 01/01 and fit either."""
    order = next((_ORDERS[note] for note in labels.notes if note in _ORDERS), None)
    days = (moment(start) for start in labels.rows.written)
    return order if order and any(day.day != day.month for day in days) else None
