"""When the shifts of a roster start and end. Its week settles the order of day and month."""

from collections.abc import Collection, Mapping
from datetime import date, datetime, time, timedelta

from planner.errors import BadValueError
from planner.reading.tables.forms import CERTAIN, date_readings, split_moment
from planner.reading.tables.table import TextTable
from planner.reading.values.clocks import read_clocks
from planner.reading.values.stamps import counted_moments
from planner.reading.values.times import moment
from shifts.calendar import MINUTE

_REMEDY = "Write dates as year-month-day, such as 2026-01-05."
_DATE_COLUMNS = {"start": "date", "end": "end_date"}


class CellError(BadValueError):
    """A fault in the cell of the column that has this role, worded to follow the cell's value."""

    def __init__(self, role: str, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.role = role


class ShiftTimes:
    """`columns` has `start` and `end`, and perhaps `date` and `end_date`.

    The shifts are expected from the day `first` to the day `last`.
    """

    def __init__(
        self, table: TextTable, columns: Mapping[str, int], first: date, last: date
    ) -> None:
        self._in_frame = table.origin.is_frame
        self._known: dict[tuple[tuple[str, str], ...], tuple[datetime, datetime]] = {}
        roles = [role for pair in _DATE_COLUMNS.items() for role in pair if role in columns]
        self._parts = {role: _parts(table, columns[role], role in _DATE_COLUMNS) for role in roles}
        days = {day for parts in self._parts.values() for day, _ in parts if day}
        self._dates, self._rivals = dates_between(days, first, last)
        texts = {clock for role in _DATE_COLUMNS for _, clock in self._parts[role] if clock}
        self._clocks, self._faults = read_clocks(texts)
        self._has_moments = any(all(pair) for role in _DATE_COLUMNS for pair in self._parts[role])

    def of(self, row: int) -> tuple[datetime, datetime]:
        """An end without a date is the first such time after the start."""
        cells = tuple(parts[row] for parts in self._parts.values())
        if cells not in self._known:
            self._known[cells] = self._read(row)
        return self._known[cells]

    def _read(self, row: int) -> tuple[datetime, datetime]:
        first_day, last_day = self._day("start", row), self._day("end", row)
        if first_day is None:
            role = "date" if "date" in self._parts else "start"
            raise CellError(role, "gives the shift no date.", "Add one, as in 2026-01-05.")
        start = first_day + self._clock("start", row)
        end = (last_day or first_day) + self._clock("end", row)
        while last_day is None and end <= start:
            end += timedelta(days=1)
        return start, end

    def _day(self, role: str, row: int) -> datetime | None:
        text, beside = self._parts[role][row][0], _DATE_COLUMNS[role]
        # Databases attach a date in 1899 to a plain time.
        if not text or text.startswith("1899"):
            role, text = beside, self._parts[beside][row][0] if beside in self._parts else ""
        if not text:
            return None
        if (day := self._dates[text]) is None:
            if any(date_readings(text).values()):
                raise CellError(role, "has day and month in another order than others.", _REMEDY)
            raise CellError(role, "does not give a valid date.", _REMEDY)
        if (other := self._rivals.get(text, day)) != day:
            raise CellError(role, f"could be {day} or {other}.", _REMEDY)
        return datetime.combine(day, time())

    def _clock(self, role: str, row: int) -> timedelta:
        day, text = self._parts[role][row]
        if not text:
            # Spreadsheets drop the time at midnight.
            if day and self._has_moments:
                return timedelta()
            raise CellError(role, "has no time of day.", "Add one, as in 08:00.")
        if text in self._faults:
            raise CellError(role, *self._faults[text])
        clock = self._clocks[text]
        if clock.offset is not None and self._in_frame:
            raise CellError(
                role,
                "has a time zone, but a roster is on the centre's own clock.",
                "Use .dt.tz_convert(ZONE).dt.tz_localize(None), with the centre's zone.",
            )
        if clock.offset is not None or clock.length is not None:
            raise CellError(role, "is not one time on the local clock.", "Write it as in 08:00.")
        if clock.seconds % MINUTE:
            raise CellError(role, "is not in whole minutes.", "Leave out the seconds.")
        return timedelta(seconds=clock.seconds)


def dates_between(
    texts: Collection[str], first: date, last: date
) -> tuple[dict[str, date | None], dict[str, date | None]]:
    """Each text's date in the likeliest order, and in a second order if that fits as well."""

    def doubt(dates: Mapping[str, date | None]) -> tuple[int, bool, int, int]:
        days = [day for day in dates.values() if day] or [first]
        outside = sum(max((first - day).days, (day - last).days, 0) for day in days)
        unread = sum(day is None for day in dates.values())
        return unread, outside > 0, (max(days) - min(days)).days, outside

    readings = {text: date_readings(text) for text in texts}
    by_order = [
        {text: found.get(CERTAIN) or found.get(order) for text, found in readings.items()}
        for order in ("dmy", "mdy", "ymd")
    ]
    best, second, _ = sorted(by_order, key=doubt)
    return best, second if doubt(second) == doubt(best) and not any(doubt(best)[:2]) else {}


def _parts(table: TextTable, column: int, holds_times: bool) -> list[tuple[str, str]]:
    """The date and the time of day in each cell. Either may be empty."""
    texts = table.columns[column].tolist()
    if (counted := counted_moments(table, column)) and counted[1] == "serial dates":
        texts = [f"{moment(round(seconds / MINUTE) * MINUTE)}" for seconds in counted[0].tolist()]
    parts = {text: split_moment(text) for text in set(texts)}
    for text, (day, clock) in parts.items():
        if holds_times and not clock and not date_readings(day):
            parts[text] = "", day
    return [parts[text] for text in texts]
