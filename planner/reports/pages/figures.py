"""Numbers and dates as a page words them, with no more digits than are known."""

import math
from datetime import date, timedelta

from planner.reports.pages.blocks import Cell
from planner.reports.text import plan as lines
from planner.reports.text.plan import percent
from planner.result.comparison import Status

STATUS: dict[Status, Cell] = {
    "met": Cell("Met", style="good"),
    "missed": Cell("Missed", style="bad"),
    "failed": Cell("Failed", style="bad"),
}


def money(amount: float, currency: str | None, digits: int = 0, plus: bool = False) -> str:
    """A line never breaks between the currency and its amount."""
    return lines.money(amount, currency, digits, plus).replace(" ", "\N{NO-BREAK SPACE}")


def rough(value: float, doubt: float) -> float:
    """Without the digits that are less than a fiftieth of the doubt, and without fractions."""
    return round(float(value), -math.floor(math.log10(max(doubt / 5, 1))))


def rough_range(ends: tuple[float, float], currency: str | None = None) -> str:
    doubt = (ends[1] - ends[0]) / 2
    return " to ".join(dict.fromkeys(money(rough(end, doubt), currency) for end in ends))


def about(value: float, doubt: float) -> str:
    return f"{rough(value, doubt):,.0f}"


def give_or_take(value: float, error: float, currency: str | None, plus: bool = False) -> str:
    amount = money(rough(value, error), currency, plus=plus)
    return f"{amount} ± {money(rough(error, error), currency)}" if round(error) else amount


def chance(share: float, interval: tuple[float, float] | None = None) -> str:
    """In whole percent, unless its interval is narrower than one point."""
    digits = _digits(interval)
    least = 10 ** -(digits + 2)
    return f"under {least:.{digits}%}" if share < least else percent(share, digits)


def between(interval: tuple[float, float]) -> str:
    """Rounded outwards, so that it claims no more than was found."""
    digits = _digits(interval)
    parts = 10 ** (digits + 2)
    low, high = math.floor(round(interval[0] * parts, 6)), math.ceil(round(interval[1] * parts, 6))
    return f"{low / parts:.{digits}%} to {high / parts:.{digits}%}"


def _digits(interval: tuple[float, float] | None) -> int:
    return int(interval is not None and interval[1] - interval[0] < 0.01)


def asked(share: float) -> str:
    """A share that the user gave, which is exact."""
    return f"{share * 100:g}%"


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def short_day(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def long_day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def days_from(first: date, last: date) -> str:
    if first.year != last.year:
        return f"{long_day(first)} to {long_day(last)}"
    month = "" if first.month == last.month else f" {first:%B}"
    return f"{first.day}{month} to {long_day(last)}"


def week_from(first: date) -> str:
    return days_from(first, first + timedelta(days=6))


def date_ticks(days: list[date]) -> list[tuple[float, str]]:
    """For days that stand side by side at 0, 1, 2...: few enough labels for a phone."""
    step = math.ceil(len(days) / 5)
    return [(at, f"{days[at].day} {days[at]:%b}") for at in range(step // 2, len(days), step)]
