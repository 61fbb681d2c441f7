"""Counts and durations, with the decimal mark decided for the whole column."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from planner.reading.tables.cells import MISSING, distinct
from planner.reading.tables.messages import Fault
from planner.reading.tables.table import TextTable
from shifts.calendar import DAY, HOUR, MINUTE

_UNITS = {"milliseconds": 0.001, "seconds": 1, "minutes": MINUTE, "hours": HOUR, "days": DAY}
_WITH_UNITS = re.compile(
    r"(?=\d)(?:(\d+) ?h ?)?(?:(\d+) ?m(?:in)? ?)?(?:(\d+(?:\.\d\d?)?) ?s(?:ec)?)?", re.IGNORECASE
)
_MAY_BE_GROUPED = re.compile(r"[^.]*(?:\.\d{3}(?!\d)[^.]*)?")
_DURATION = re.compile(r"(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]\d(?:[.,]\d+)?)")
_SAYS_MINUTES = re.compile(r"(?<![:a-z])(?:mm?:ss|min:sec)", re.IGNORECASE)
_WHOLE_MINUTES = re.compile(r"\d+:[0-5]\d:00")
_LONGEST_USUAL_MEAN = 20 * MINUTE
_SAMPLE_CELLS = 200
_BY_DECIMAL_MARK = {
    mark: re.compile(
        rf"\+?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+)"
        rf"(?:[{mark}](\d*))?([eE][-+]?\d\d?)?"
    )
    for mark, group in (".,", ",.")
}


def parse_counts(table: TextTable, column: int) -> NDArray[np.float64]:
    """NaN where the count is missing. A column of percentages gives fractions."""
    texts, codes = distinct(table.columns[column])
    written = [text for text in texts if text.casefold() not in MISSING]
    percentages = all(text.endswith("%") or text == "0" for text in written)
    figures = {text: text.removesuffix("%").rstrip() if percentages else text for text in written}
    remedy = "Give a count of zero or more, or leave it empty if unknown."
    numbers = _numbers(table, column, figures, remedy)
    values = np.array([numbers.get(text, math.nan) for text in texts], dtype=np.float64)
    return values[codes] / (100 if percentages else 1)


def parse_readable_counts(
    table: TextTable, column: int
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """The counts with NaN for each cell that is none, and which cells those are."""
    texts, codes = distinct(table.columns[column])
    figures = {text: text for text in texts if text.casefold() not in MISSING}
    readable = max(_read(figures, "."), _read(figures, ","), key=len)
    faulty = np.array([text in figures and text not in readable for text in texts])[codes]
    columns = list(table.columns)
    columns[column] = np.where(faulty, "", columns[column])
    return parse_counts(replace(table, columns=columns), column), faulty


def parse_durations(table: TextTable, column: int, unit: str | None = None) -> NDArray[np.float64]:
    """Seconds, NaN where missing. `unit` is that of plain numbers, if the header names one."""
    texts, codes = distinct(table.columns[column])
    # The second is a spreadsheet's average over no calls.
    written = [text for text in texts if text.casefold() not in MISSING and text != "#DIV/0!"]
    seconds = {text: s for text in written if (s := _spelled_out(text, unit)) is not None}
    if _typed_as_hours(table, column, seconds):
        seconds |= {text: s / MINUTE for text, s in seconds.items() if text.count(":") == 2}
    figures = {text: text for text in written if text not in seconds}
    numbers = _numbers(table, column, figures, "Give seconds, mm:ss or h:mm:ss, or leave it empty.")
    scale = _UNITS[unit] if unit else DAY if _are_days(numbers.values()) else 1
    values = [seconds.get(text, numbers.get(text, math.nan) * scale) for text in texts]
    # A fraction of a day is seldom exact.
    return np.array(values, dtype=np.float64).round(3 if scale == DAY else 9)[codes]


def _typed_as_hours(table: TextTable, column: int, seconds: Mapping[str, float]) -> bool:
    """Whether a spreadsheet has made 5:16:00 of each 5:16 under a header that says mm:ss."""
    if not _SAYS_MINUTES.search(table.names[column]):
        return False
    if not all(_WHOLE_MINUTES.fullmatch(text) for text in seconds if text.count(":") == 2):
        return False
    # 0:05:00 may be five minutes after all, unless longer times were typed in the same way.
    named = [i for i, name in enumerate(table.names) if _SAYS_MINUTES.search(name)]
    texts = {*seconds, *(text for i in named for text in table.columns[i][:_SAMPLE_CELLS])}
    lengths = (_spelled_out(text, None) or 0 for text in texts if _WHOLE_MINUTES.fullmatch(text))
    longest = max(lengths, default=0)
    return longest >= HOUR or longest == max(seconds.values(), default=0) > _LONGEST_USUAL_MEAN


def _spelled_out(text: str, unit: str | None) -> float | None:
    """The seconds in 4:30, 0:04:30 or 4m 30s."""
    if match := _DURATION.fullmatch(text):
        scale = MINUTE if unit == "hours" and match[1] is None else 1
    elif match := _WITH_UNITS.fullmatch(text):
        scale = 1
    else:
        return None
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    return (hours * HOUR + minutes * MINUTE + seconds) * scale


def _are_days(numbers: Collection[float]) -> bool:
    """Whether these are fractions of a day. No call is that short, though a total may pass 1."""
    positive = np.array([number for number in numbers if number > 0])
    if not positive.size or positive.max() < 1:
        return True
    # Nobody writes seconds to five places.
    return bool(np.median(positive) < 1 and (positive != positive.round(4)).any())


def _numbers(
    table: TextTable, column: int, figures: Mapping[str, str], remedy: str
) -> dict[str, float]:
    """The value of each text, given the figures in it."""
    point = _read(figures, ".")
    if len(point) == len(figures) and not all(map(_MAY_BE_GROUPED.fullmatch, figures.values())):
        return point
    comma = _read(figures, ",")
    values = max(point, comma, key=len)
    if len(values) < len(figures):
        readable = point | comma
        faults = {text: _fault(text, readable, remedy) for text in figures if text not in values}
        raise table.refuse_values(column, faults)
    if len(point) == len(comma) and point != comma:
        return _settle(table, column, point, comma)
    return values


def _read(figures: Mapping[str, str], decimal_mark: str) -> dict[str, float]:
    """Those texts that are numbers under this decimal mark."""
    pattern = _BY_DECIMAL_MARK[decimal_mark]
    plain = str.maketrans(decimal_mark, ".", " '\u2019" + ".,".replace(decimal_mark, ""))
    return {text: float(f.translate(plain)) for text, f in figures.items() if pattern.fullmatch(f)}


def _settle(
    table: TextTable, column: int, point: dict[str, float], comma: dict[str, float]
) -> dict[str, float]:
    """Choose a reading where every mark has three digits after it, as in 1,234 or 1.234."""
    marked = [text for text in point if point[text] != comma[text]]
    plain = [point[text] for text in point if point[text] == comma[text]]
    marks = {"," if "," in text else "." for text in marked}
    grouped = point if marks == {","} else comma
    # Whole numbers that climb towards 1,000 and go on with a mark show that it marks thousands.
    climbing = min(grouped[text] for text in marked) / 3 <= max(plain, default=0) < 1000
    if table.separator == ",":
        # Such a file nearly always has a decimal point, so only contrary signs leave doubt.
        if (marks == {"."} and not climbing) or (marks == {","} and plain):
            return point
    elif len(marks) == 1 and climbing:
        return grouped
    text = marked[0]
    low, high = sorted((point[text], comma[text]))
    fault = Fault(
        f"could be {low:g} or {high:g}, and no other row settles it.",
        "Write numbers without thousands marks, and with at most two decimals.",
    )
    raise table.refuse_rows(column, [(list(table.columns[column]).index(text), fault)])


def _fault(text: str, readable: Collection[str], remedy: str) -> Fault:
    if text in readable:
        return Fault(
            "has another decimal or thousands mark than other rows.", "Use one style throughout."
        )
    if text.endswith("%"):
        return Fault("is a percentage, which does not belong in this column.", remedy)
    if re.fullmatch(r"[-\u2212] ?\d[\d.,:]*", text):
        return Fault("is negative.", remedy)
    return Fault("is not a number.", remedy)
