"""When each row begins, on the centre's own clock, and which columns say so."""

import re
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
from numpy.typing import NDArray

from planner.errors import InputError
from planner.reading.calls.columns import Column, Holds, Layout
from planner.reading.calls.hints import ZONE_OPTION, Hints, column_option
from planner.reading.calls.titles import zone_lines
from planner.reading.tables.cells import MISSING, Cells, distinct
from planner.reading.tables.forms import date_readings
from planner.reading.tables.messages import Fault, quoted
from planner.reading.tables.words import Tag
from planner.reading.values.times import parse_moments
from planner.reading.values.zones import LocalTimes, as_written, in_zone, offsets_in
from shifts.calendar import DAY, HOUR, MINUTE

DAILY_TOTALS = "daily totals cannot show when people are needed"

# The days from which databases count, and which they attach to a plain time.
_DAY_ZERO = re.compile(
    r"(?:\S*1899\S*?|(?:1900|1970)-01-01|0?1[-/.]0?1[-/.](?:1900|1970))(?:[ T]|$)"
)
_CLOCK_AFTER = re.compile(r" +\d\d?:\d\d.*")
_SAMPLE_CELLS = 50
_SAMPLE_ROWS = 1000
_QUARTER = 15 * MINUTE
_LONGEST_CASE = 30 * DAY
_OFFSET = re.compile(r"(?:utc|gmt|^) ?([-+\u2212])(\d\d?):?(\d\d)?(?!\d)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Timing:
    """The columns of the date and of the time of day, which may be one and the same.

    In `layout` they are ready to parse. `names` are the file's columns that went into them.
    """

    layout: Layout
    date: Column
    clock: Column
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Dated:
    """A layout's rows with their times: `written` as in the file, and `starts` on the local clock.

    `offsets` go with `written`. `again` marks the second pass through a repeated hour.
    """

    layout: Layout
    clock: Column
    written: NDArray[np.int64]
    offsets: NDArray[np.int64] | None
    starts: NDArray[np.int64]
    again: NDArray[np.bool_]

    def keep(self, wanted: NDArray[np.bool_]) -> "Dated":
        if wanted.all():
            return self
        return replace(
            self,
            layout=self.layout.keep(wanted),
            written=self.written[wanted],
            offsets=None if self.offsets is None else self.offsets[wanted],
            starts=self.starts[wanted],
            again=self.again[wanted],
        )


@dataclass(frozen=True, eq=False)
class Labels:
    """The rows by their labels, which mark the ends of intervals if `is_end`."""

    rows: Dated
    is_end: bool
    notes: tuple[str, ...]


def find_timing(layout: Layout) -> Timing:
    """The columns that say when each row begins. A table without them is refused."""
    dates, parts = layout.having("date"), _date_parts(layout)
    apart = bool(dates or parts)
    usable = [c for c in _candidates(layout) if c.holds is Holds.MOMENT or apart or c.hinted]
    rivals = _best(usable, "time")
    # The true order of day and month is one of these, and any other puts times weeks apart.
    firsts = (_earliest(layout, rivals, order) for order in (None, "dmy", "mdy"))
    if len(rivals) > 1 and (first := next(filter(None, firsts), None)):
        table, others = layout.table, quoted([c.name for c in rivals if c != first])
        warning = (
            f"{table.origin.at(table.header_line)} {first.name!r} is taken as the time, since it "
            f"comes before {others}. Confirm or change this with {column_option('time')}."
        )
        layout = replace(layout, table=replace(table, skipped=(*table.skipped, warning)))
        rivals = [first]
    clock = layout.only(rivals, "time")
    if clock is not None and apart and _on_day_zero(layout.table.columns[clock.index]):
        clock = replace(clock, holds=Holds.CLOCK)
    if clock is not None and clock.holds is Holds.MOMENT and not any(c.hinted for c in dates):
        return Timing(layout, clock, clock, (clock.name,))
    if clock is None and dates and dates[0].holds is Holds.MOMENT:
        return Timing(layout, dates[0], dates[0], (dates[0].name,))
    if clock is not None and clock.hinted and not apart and clock.holds is not Holds.CLOCK:
        return Timing(layout, clock, clock, (clock.name,))
    if clock is None or not apart:
        raise _no_start(layout)

    if date := layout.only(_best(dates, "date"), "date"):
        names = [date.name]
        layout = _with_cells(layout, date, filled_down(layout.table.columns[date.index]))
    else:
        date, names = parts[2], [part.name for part in parts]
        year, month, day = (filled_down(layout.table.columns[part.index]) for part in parts)
        named = parts[1].holds is Holds.TEXT
        cells = day + " " + month + " " + year if named else year + "-" + month + "-" + day
        layout = _with_cells(layout, date, cells)
    names.append(clock.name)
    minute = layout.find("minute")
    hours = layout.table.columns[clock.index]
    if minute and minute.holds is Holds.NUMBER and clock.tags & Tag.HOUR and ":" not in hours[0]:
        minutes = np.array([m.zfill(2) for m in layout.table.columns[minute.index]], dtype=object)
        layout = _with_cells(layout, clock, filled_down(hours) + ":" + minutes)
        names.append(minute.name)
    return Timing(layout, date, clock, tuple(names))


def read_labels(timing: Timing, hints: Hints) -> Labels:
    """Each row's time, as it is written and on the centre's clock."""
    layout, clock = timing.layout, timing.clock
    found = parse_moments(layout.table, timing.date.index, clock.index, hints.date_order)
    offsets = found.offsets
    if offsets is None:
        offsets = _named(timing, found.seconds, hints.date_order)
    rows = Dated(layout, clock, found.seconds, offsets, found.seconds, found.seconds < 0)
    says_end = clock.role == "end" or clock.tags & (Tag.START | Tag.END) == Tag.END
    return Labels(localized(rows, hints.timezone), found.is_end or says_end, found.notes)


def has_dates(layout: Layout) -> bool:
    dated = any(column.holds in (Holds.MOMENT, Holds.DATE) for column in _candidates(layout))
    return dated or bool(layout.having("date") or _date_parts(layout))


def yearless(layout: Layout) -> Column | None:
    """A column that begins with a day and month, such as 02-Mar, and no year."""
    for column in layout.columns:
        text = _CLOCK_AFTER.sub("", layout.table.columns[column.index][0]).rstrip(".")
        if column.holds is Holds.TEXT or column.tags & Tag.DATE:
            # In a leap year, every day and month make a date.
            readings = (date_readings(f"{text}{mark}2024") for mark in " /")
            if not date_readings(text) and any(any(found.values()) for found in readings):
                return column
    return None


def filled_down(cells: Cells) -> Cells:
    """A merged cell is saved as its value and then blanks."""
    blank = cells == ""
    if not blank.any():
        return cells
    filled: Cells = cells[np.maximum.accumulate(np.where(blank, 0, np.arange(len(cells))))]
    return filled


def localized(rows: Dated, zone: ZoneInfo | None) -> Dated:
    """Work out `starts` and `again` from the times as written."""
    written, offsets = rows.written, rows.offsets
    if offsets is None:
        local = LocalTimes(written, np.zeros(len(written), dtype=np.bool_))
    elif zone is not None:
        local = in_zone(written - offsets, zone)
    elif np.ptp(offsets) > HOUR:
        table = rows.layout.table
        fault = Fault(
            f"is in another time zone than {table.origin.line_word} {table.lines[0]}.",
            f"Name the centre's zone with {ZONE_OPTION}.",
        )
        row = int(np.argmax(np.abs(offsets - offsets[0])))
        raise table.refuse_rows(rows.clock.index, [(row, fault)])
    else:
        local = as_written(written, offsets)
    return replace(rows, starts=local.seconds, again=local.again)


def zone_remarks(rows: Dated, zone: ZoneInfo | None) -> tuple[list[str], list[str]]:
    """What was decided about the zone, and warnings."""
    if rows.offsets is None:
        return [], [
            f"{rows.layout.table.origin.at(line)} {text[:60]!r} speaks of a time zone, but the "
            "times are taken as local. If they are not, put their zone in a title such as 'Time "
            f"zone: Europe/Paris', and name the centre's with {ZONE_OPTION}."
            for line, text, _ in zone_lines(rows.layout.table)[:1]
        ]
    if zone is not None:
        return [f"times converted to {zone.key}"], []
    if rows.offsets.any():
        return ["times on their own clock"], []
    return ["times in UTC"], [
        f"{rows.layout.table.origin}: the times are in UTC and are kept so. Unless that is the "
        f"centre's own clock, every hour is shifted: name its zone with {ZONE_OPTION}."
    ]


def _on_day_zero(cells: Cells) -> bool:
    return all(_DAY_ZERO.match(cell) for cell in cells[:_SAMPLE_CELLS])


def _candidates(layout: Layout) -> list[Column]:
    return layout.having("time", "joined", "end")


def _date_parts(layout: Layout) -> list[Column]:
    parts = [layout.having(role) for role in ("year", "month", "day")]
    days = [column for column in parts[2] if column.holds is Holds.NUMBER]
    return [parts[0][0], parts[1][0], days[0]] if parts[0] and parts[1] and days else []


def _best(columns: list[Column], role: str) -> list[Column]:
    def rank(column: Column) -> tuple[bool, ...]:
        tags = column.tags
        return (
            not (column.hinted and column.role == role),
            column.role == "end" or bool(tags & Tag.END),
            column.role == "joined",
            not tags & ~Tag.UNKNOWN,
            bool(tags & Tag.UTC),
            column.holds is Holds.CLOCK,
            not tags & (Tag.START | Tag.TIME | Tag.DATE),
            not tags & (Tag.START | Tag.TIME | Tag.INTERVAL),
        )

    best = min(map(rank, columns), default=None)
    return [column for column in columns if rank(column) == best]


def _earliest(layout: Layout, columns: list[Column], order: str | None) -> Column | None:
    """The column of moments that the others follow, as a ticket is created and then solved."""
    if any(column.holds is not Holds.MOMENT for column in columns):
        return None
    top = layout.table.keep(np.arange(len(layout.table.lines)) < _SAMPLE_ROWS)
    times = np.full((len(columns), len(top.lines)), np.nan)
    for own, column in zip(times, columns, strict=True):
        given = [cell.casefold() not in MISSING for cell in top.columns[column.index]]
        if not any(given):
            return None
        try:
            own[given] = parse_moments(top.keep(given), column.index, column.index, order).seconds
        except InputError:
            return None
    for number, own in enumerate(times):
        later = [lags[~np.isnan(lags)] for lags in np.delete(times, number, axis=0) - own]
        # Times that differ by whole quarter hours may be one moment in two zones.
        if not np.isnan(own).any() and all(
            lags.min() >= 0
            and np.median(lags) <= _LONGEST_CASE
            and ((lags % _QUARTER).any() or np.ptp(lags) > HOUR)
            for lags in later
        ):
            return columns[number]
    return None


def _with_cells(layout: Layout, column: Column, cells: Cells) -> Layout:
    columns = list(layout.table.columns)
    columns[column.index] = cells
    return replace(layout, table=replace(layout.table, columns=columns))


def _no_start(layout: Layout) -> InputError:
    table = layout.table
    if dates := layout.having("date") or _date_parts(layout):
        cells = table.columns[dates[-1].index]
        if len(distinct(cells)[0]) == len(cells):
            message = f"has no time of day, and {DAILY_TOTALS}."
            remedy = "Export one row an interval"
        else:
            message, remedy = "has no time of day.", "Add a column of times such as 08:00"
        remedy += f", or name the column of times with {column_option('time')}."
        return table.refuse_rows(dates[-1].index, [(0, Fault(message, remedy))])
    if column := yearless(layout):
        saving = "" if table.origin.is_frame else ", and save the file again"
        fault = Fault("has no year.", f"Write dates in full, such as 2026-01-05{saving}.")
        return table.refuse_rows(column.index, [(0, fault)])
    remedy = f"or name the column of dates with {column_option('date')}."
    named = [c for c in layout.columns if c.tags & (Tag.DATE | Tag.TIME) and c.role is None]
    if unused := _candidates(layout) or named:
        fault = Fault(
            "gives no date, nor does another column.", f"Write it as 2026-01-05 08:00, {remedy}"
        )
        return table.refuse_rows(unused[0].index, [(0, fault)])
    return layout.error(
        f"none of {quoted(table.names)} holds dates.",
        f"Add times such as 2026-01-05 08:00, {remedy}",
    )


def _named(
    timing: Timing, seconds: NDArray[np.int64], order: str | None
) -> NDArray[np.int64] | None:
    """The offsets that the header, a column of zones or a title gives."""
    for column in (timing.clock, timing.date):
        if column.tags & Tag.UTC or re.search(r"(?i)\b(utc|gmt)\b", column.name):
            return np.full(len(seconds), _fixed_offset(column.name) or 0)
    zones = timing.layout.find("zone")
    if zones is None:
        return _titled(timing, seconds)
    if (shown := _beside_utc(timing, seconds, order)) is not None:
        return shown
    cells = timing.layout.table.columns[zones.index]
    offsets = np.zeros(len(seconds), dtype=np.int64)
    for name in distinct(cells)[0]:
        rows = cells == name
        if (fixed := _fixed_offset(name)) is not None:
            offsets[rows] = fixed
        elif (zone := _zone(name)) is not None:
            offsets[rows] = offsets_in(seconds[rows], zone)
        else:
            raise timing.layout.error(
                f"{zones.name!r} holds {name!r}, which is no time zone that is known.",
                "Write it as Europe/Paris or +01:00, or remove the column if the times are local.",
            )
    return offsets


def _beside_utc(
    timing: Timing, seconds: NDArray[np.int64], order: str | None
) -> NDArray[np.int64] | None:
    """The offsets from the same moments in UTC. A column of zones may be the line's or caller's."""
    for column in timing.layout.having("time"):
        if column.tags & Tag.UTC and column.holds is Holds.MOMENT:
            try:
                utc = parse_moments(timing.layout.table, column.index, column.index, order).seconds
            except InputError:
                continue
            offsets: NDArray[np.int64] = (seconds - utc + _QUARTER // 2) // _QUARTER * _QUARTER
            if (np.abs(seconds - utc - offsets) <= MINUTE).all() and np.abs(offsets).max() < DAY:
                return offsets
    return None


def _titled(timing: Timing, seconds: NDArray[np.int64]) -> NDArray[np.int64] | None:
    names = {name for _, _, name in zone_lines(timing.layout.table) if name}
    if len(names) != 1 or "local" in timing.clock.name.casefold():
        return None
    if (fixed := _fixed_offset(name := names.pop())) is not None:
        return np.full(len(seconds), fixed)
    return offsets_in(seconds, zone) if (zone := _zone(name)) else None


def _fixed_offset(text: str) -> int | None:
    if match := _OFFSET.search(text):
        size = int(match[2]) * HOUR + int(match[3] or 0) * MINUTE
        return size if match[1] == "+" else -size
    return 0 if text.upper() in ("UTC", "GMT", "Z") else None


def _zone(name: str) -> ZoneInfo | None:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None
