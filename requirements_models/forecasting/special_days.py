"""What is known of a day before it comes, and which days should therefore be alike."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from requirements_models.terms import Counts, Floats

Effect: TypeAlias = Literal["holidays", "around_holidays", "day_of_month", "time_of_year"]

YEAR = 365.25
MONTH = YEAR / 12
# So many working days at each end of a month have an effect of their own.
MONTH_ENDS = 3
# The variance of the effect on the first and second working day after one that was off.
FADING = np.array([0, 1, 0.25])
# Days looked at beyond those asked for, so that their months are whole.
MARGIN = 32


@dataclass(frozen=True)
class SpecialDays:
    """`holidays` have names, so that each can be learnt from the same one in earlier years."""

    first_day: date
    holidays: Mapping[date, str] = field(default_factory=dict)
    closed: Set[date] = frozenset()

    def days(self, rows: Counts) -> list[date]:
        return [self.first_day + timedelta(days=row) for row in rows.tolist()]

    def is_holiday(self, rows: Counts) -> NDArray[np.bool_]:
        return np.array([day in self.holidays for day in self.days(rows)], bool)

    def is_closed(self, rows: Counts) -> NDArray[np.bool_]:
        return np.array([day in self.closed for day in self.days(rows)], bool)


@dataclass(frozen=True, eq=False)
class Likeness:
    """One source of variation: how it correlates between days, and its usual size.

    `usual` is a standard deviation, as a multiple of that of the centre's ordinary days.
    """

    correlation: Floats
    usual: float
    effect: Effect | None = None


def likenesses(calendar: SpecialDays, rows: Counts, working: NDArray[np.bool_]) -> list[Likeness]:
    """Between the days in `rows`. `working[row % 7]` marks the weekdays of the working week."""
    found = _in_time(rows) + _by_calendar(calendar, rows, working)
    return [one for one in found if one.correlation.any()]


def _in_time(rows: Counts) -> list[Likeness]:
    """The day's own surprise; spells of days and of weeks; a smooth trend; a weekday's drift."""
    apart = np.abs(rows[:, None] - rows)
    lags = np.arange(apart.max() + 1)
    return [
        Likeness(np.eye(len(rows)), 0.45),
        Likeness(np.exp(-lags / 3)[apart], 0.45),
        Likeness(np.exp(-lags / 30)[apart], 0.35),
        Likeness(((1 + lags / 90) * np.exp(-lags / 90))[apart], 0.5),
        Likeness((np.exp(-lags / 120) * (lags % 7 == 0))[apart], 0.2),
        Likeness(_round(lags / YEAR, 20 / YEAR)[apart], 0.3, "time_of_year"),
        Likeness(_round(lags / YEAR, 2 / YEAR)[apart], 0.15, "time_of_year"),
    ]


def _by_calendar(calendar: SpecialDays, rows: Counts, working: NDArray[np.bool_]) -> list[Likeness]:
    span = np.arange(rows[0] - MARGIN, rows[-1] + MARGIN)
    days = _Days(
        calendar.days(span), working[span % 7], calendar.is_holiday(span), calendar.is_closed(span)
    )
    at, off = rows - span[0], days.is_holiday | days.is_closed
    names = [calendar.holidays.get(day, "") for day in days.dates]
    name = np.unique(["", *names], return_inverse=True)[1][1:]
    eve, holiday = (np.roll(name, -1) * ~off)[at], days.is_holiday[at]
    reopened, resumed = days.after(days.is_closed)[at], days.after(off)[at]
    through = days.through_month()[at]
    return [
        Likeness(_same(holiday), 2, "holidays"),
        Likeness(_same(name[at]), 1.5, "holidays"),
        Likeness(np.diag(holiday * 1.0), 1, "holidays"),
        Likeness(_same(reopened) * FADING[reopened], 1.5, "around_holidays"),
        Likeness(_same(resumed) * FADING[resumed], 0.7, "around_holidays"),
        Likeness(_same(eve > 0), 0.7, "around_holidays"),
        Likeness(_same(eve), 0.5, "around_holidays"),
        Likeness(_same(days.month_ends()[at]), 0.4, "day_of_month"),
        Likeness(_round(through[:, None] - through, 2.5 / MONTH), 0.4, "day_of_month"),
    ]


@dataclass(frozen=True, eq=False)
class _Days:
    dates: list[date]
    in_working_week: NDArray[np.bool_]
    is_holiday: NDArray[np.bool_]
    is_closed: NDArray[np.bool_]

    @property
    def worked(self) -> NDArray[np.bool_]:
        return self.in_working_week & ~self.is_holiday & ~self.is_closed

    def after(self, off: NDArray[np.bool_]) -> Counts:
        """1 and 2 on the first two working days after a working day that was `off`."""
        place = np.zeros(len(off), np.int64)
        worked = np.flatnonzero(self.worked)
        following = np.searchsorted(worked, np.flatnonzero(off & self.in_working_week))
        for count in (2, 1):
            place[worked[following[following + count <= len(worked)] + count - 1]] = count
        return place

    def month_ends(self) -> Counts:
        """1, 2, ... on a month's first working days, and -1, -2, ... on its last."""
        place = np.zeros(len(self.dates), np.int64)
        months = np.array([day.year * 12 + day.month for day in self.dates])
        for month in np.unique(months):
            worked = np.flatnonzero((months == month) & self.worked)
            ends = np.arange(min(MONTH_ENDS, len(worked)))
            place[worked[ends]], place[worked[-1 - ends]] = 1 + ends, -1 - ends
        return place

    def through_month(self) -> Floats:
        days = np.array(self.dates, "datetime64[D]")
        month = days.astype("datetime64[M]")
        start, end = (edge.astype("datetime64[D]") for edge in (month, month + 1))
        return np.asarray((days - start) / (end - start))


def _same(kind: NDArray[np.bool_] | Counts) -> Floats:
    """Days of one kind share an effect. Kind 0 has none."""
    return np.asarray((kind[:, None] == kind) & (kind != 0), float)


def _round(turns: Floats, width: float) -> Floats:
    """Days that are nearly whole `turns` of a cycle apart are alike, out to about `width`."""
    return np.asarray(np.exp((np.cos(2 * np.pi * turns) - 1) / (2 * np.pi * width) ** 2))
