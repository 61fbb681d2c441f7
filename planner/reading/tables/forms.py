"""The ways in which one cell may spell a date or a time of day, and so what a cell holds."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum, auto
from functools import lru_cache

from planner.reading.tables.cells import MISSING, is_error
from shifts.calendar import DAY, HOUR, MINUTE

# The key of a reading that does not depend on the order of day and month.
CERTAIN = "certain"
Readings = Mapping[str, date | None]

# English, Spanish, Portuguese, French, German and Dutch, without accents.
_MONTH_NAMES = (
    "january enero janeiro janvier januar janner januari",
    "february febrero fevereiro fevrier februar februari",
    "march marzo marco mars marz maerz mrz maart mrt",
    "april abril avril",
    "may mayo maio mai mei",
    "june junio junho juin juni",
    "july julio julho juillet juli",
    "august agosto aout augustus",
    "september septiembre setiembre setembro septembre",
    "october octubre outubro octobre oktober",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre dezember",
)
_WEEKDAY_NAMES = (
    "monday lunes segunda lundi montag maandag",
    "tuesday martes terca mardi dienstag dinsdag",
    "wednesday miercoles quarta mercredi mittwoch woensdag",
    "thursday jueves quinta jeudi donnerstag donderdag",
    "friday viernes sexta vendredi freitag vrijdag",
    "saturday sabado samedi samstag sonnabend zaterdag",
    "sunday domingo dimanche sonntag zondag",
)
_MONTHS = {
    name[:length]: str(month)
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    # This begins both juin and juillet.
    if name[:length] != "jui"
}
_WEEKDAYS = {
    (name[:length], weekday)
    for weekday, names in enumerate(_WEEKDAY_NAMES)
    for name in names.split()
    for length in range(2, len(name) + 1)
}
_FILLERS = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|o)\b|\b(?:de|del|den|of|the|le|feira)\b")
_WORD = re.compile(r"[a-z]+")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)|((?:19|20)\d\d)([01]\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)|(\d\d)(\d\d)((?:19|20)\d\d)")
_SIX_DIGITS = re.compile(r"(\d\d)(\d\d)(\d\d)")
_YEARS = range(1970, 2100)

_RUN_TOGETHER = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)([0-2]\d(?:[0-5]\d){0,2})")
_YEAR_AFTER_CLOCK = re.compile(r"(.*[a-zA-Z] +\d\d?) +(\d\d?:\d\d.*) (\d{4})")
_BEFORE_CLOCK = re.compile(
    r"(?<=\d)[T_]|(?<=\d{4}):|,? +(?:(?:at|um|om|[aà]s?|a las?|-) +)?(?=\d)", re.IGNORECASE
)

_NOON = 12 * HOUR
_TIME = re.compile(
    r"(?P<hour>\d\d?)(?:(?:[:.hu]| h )?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,]\d+)?)?)??"
    r" *(?:(?P<half>[ap])\.? ?m\.?|h|hrs?|u|uur|uhr)?",
    re.IGNORECASE,
)
_RANGE = re.compile(r"(.+?) *(?:[-\u2013\u2014]| (?:to|a|à|às|bis|tot) ) *(.+)", re.IGNORECASE)
_ZONED = re.compile(
    r"(.+?) *(?:Z|UTC|GMT|(?:UTC|GMT)? ?([-+\u2212])(0?\d|1[0-4])(?::?(00|30|45))?(?: UTC)?)",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+\u2212]?[.,]?\d[\d.,' \u2019]*(?:[eE][-+]?\d+)? ?%?")
_LONG_DURATION = re.compile(r"\d+(?::\d\d){1,2}")
_LONGEST_VALUE = 80


class Kind(Enum):
    """What one cell holds."""

    EMPTY = auto()
    WORD = auto()
    NUMBER = auto()
    CLOCK = auto()
    DATE = auto()


TIMES = (Kind.CLOCK, Kind.DATE)
VALUES = (Kind.NUMBER, *TIMES)


@dataclass(frozen=True)
class Clock:
    """`seconds` after midnight, up to 24:00.

    08:00-09:00 has both a `length` and an `offset`: only its column shows which is meant.
    """

    seconds: int
    has_am_or_pm: bool
    length: int | None = None
    offset: int | None = None


def kind_of(text: str) -> Kind:
    """A date may have a time after it. Bare digits are a number, whatever they stand for.

    An error counts as empty here, since it says nothing of what its column holds.
    """
    if text.casefold() in MISSING or is_error(text):
        return Kind.EMPTY
    if text.isdecimal():
        return Kind.NUMBER
    if len(text) > _LONGEST_VALUE or not re.search(r"\d", text):
        return Kind.WORD
    if date_readings(split_moment(text)[0]):
        return Kind.DATE
    if _is_clock(text) or _LONG_DURATION.fullmatch(text):
        return Kind.CLOCK
    return Kind.NUMBER if _NUMBER.fullmatch(text) else Kind.WORD


@lru_cache(maxsize=1 << 14)
def date_readings(text: str) -> Readings:
    """The date under each order that the form allows, the most usual first.

    None stands for a date that does not exist. Text that has no date's form has no readings.
    """
    plain = _FILLERS.sub(" ", _folded(text)).strip(" ,.")
    if found := _in_figures(plain) or _with_month_name(plain):
        return found
    # Tried last, because "mar" is a Tuesday as well as a month.
    for word in _WORD.finditer(plain):
        if is_weekday(word[0]):
            rest = (plain[: word.start()] + plain[word.end() :]).strip(" ,.-()")
            return _in_figures(rest) or _with_month_name(rest)
    return {}


def split_moment(text: str) -> tuple[str, str]:
    """The date, and whatever follows it. Text that begins with no date is left whole."""
    if match := _RUN_TOGETHER.fullmatch(text):
        return match[1], match[2]
    if match := _YEAR_AFTER_CLOCK.fullmatch(text):
        return f"{match[1]} {match[3]}", match[2]
    for gap in _BEFORE_CLOCK.finditer(text):
        if date_readings(text[: gap.start()]):
            return text[: gap.start()], text[gap.end() :]
    return text, ""


def is_weekday(text: str) -> bool:
    return bool(weekdays_named(text))


def weekdays_named(text: str) -> set[int]:
    """Monday is 0. A short form such as 'Do' is another day in another language."""
    word = _FILLERS.sub("", _folded(text)).strip(" .-")
    return {weekday for weekday in range(len(_WEEKDAY_NAMES)) if (word, weekday) in _WEEKDAYS}


def is_month(text: str) -> bool:
    return _folded(text) in _MONTHS


def read_clock(text: str) -> Clock | None:
    """A time, a range that starts with one, or a time with its offset from UTC."""
    if clock := _time(text):
        return clock
    ranged, zoned = _range(text), _zoned(text)
    if ranged and zoned:
        # The two ends of a range are written alike.
        start, _, end = text.rpartition("-")
        if start.count(":") > end.count(":"):
            return zoned
        return replace(ranged, offset=zoned.offset)
    return ranged or zoned


def is_moment(text: str) -> bool:
    """Whether the text is a date and then a time of day, with nothing else."""
    return read_clock(split_moment(text)[1]) is not None


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _in_figures(text: str) -> Readings:
    if match := _YEAR_FIRST.fullmatch(text):
        return {CERTAIN: _date("ymd", *filter(None, match.groups()))}
    if match := _SIX_DIGITS.fullmatch(text):
        return {order: _date(order, *match.groups()) for order in ("ymd", "dmy", "mdy")}
    if match := _YEAR_LAST.fullmatch(text):
        parts = list(filter(None, match.groups()))
        orders = ("dmy", "mdy", "ymd") if len(parts[2]) == 2 else ("dmy", "mdy")
        return {order: _date(order, *parts) for order in orders}
    return {}


def _with_month_name(text: str) -> Readings:
    parts = re.findall(r"[a-z]+|\d+|[^-/., ']", text)
    shape = " ".join("m" if p in _MONTHS else str(len(p)) if p.isdecimal() else "?" for p in parts)
    figures = [_MONTHS.get(part, part) for part in parts]
    if re.fullmatch("[12] m 2", shape):
        return {order: _date(order, *figures) for order in ("dmy", "ymd")}
    for pattern, order in (("[12] m 4", "dmy"), ("m [12] [24]", "mdy"), ("4 m [12]", "ymd")):
        if re.fullmatch(pattern, shape):
            return {CERTAIN: _date(order, *figures)}
    return {}


def _date(order: str, *parts: str) -> date | None:
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    century = 0 if len(year) != 2 else 1900 if int(year) >= 70 else 2000
    try:
        found = date(century + int(year), int(month), int(day))
    except ValueError:
        return None
    return found if found.year in _YEARS else None


def _is_clock(text: str) -> bool:
    """Whether the text is a time of day that could not be a number or a part of a date."""
    return bool(re.search(r"[:a-zA-Z]", text)) and read_clock(text) is not None


def _time(text: str) -> Clock | None:
    if not (match := _TIME.fullmatch(text)):
        return None
    hour, minute, second = (int(part or 0) for part in match.group("hour", "minute", "second"))
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match["half"] in "pP" else 0)
    seconds = hour * HOUR + minute * MINUTE + second
    if seconds > DAY or minute > 59 or second > 59:
        return None
    return Clock(seconds, bool(match["half"]))


def _range(text: str) -> Clock | None:
    match = _RANGE.fullmatch(text)
    if not (match and (start := _time(match[1])) and (end := _time(match[2]))):
        return None
    if end.has_am_or_pm and not start.has_am_or_pm and start.seconds < _NOON + HOUR:
        # In 11:30-12:00 PM the start is the last 11:30 before the end.
        start = Clock((end.seconds - (end.seconds - start.seconds) % _NOON) % DAY, True)
    return replace(start, length=(end.seconds - start.seconds) % DAY)


def _zoned(text: str) -> Clock | None:
    match = _ZONED.fullmatch(text)
    if not (match and (clock := _time(match[1]))):
        return None
    size = int(match[3] or 0) * HOUR + int(match[4] or 0) * MINUTE
    return replace(clock, offset=size if match[2] == "+" else -size)
