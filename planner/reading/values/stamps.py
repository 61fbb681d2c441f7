"""Timestamps that mostly differ, taken apart by arithmetic on whole arrays."""

import re

import numpy as np
from numpy.typing import NDArray

from planner.reading.tables.cells import Cells, distinct
from planner.reading.tables.forms import date_readings, split_moment
from planner.reading.tables.messages import Fault
from planner.reading.tables.table import TextTable
from shifts.calendar import DAY, MINUTE

_BATCH = 1 << 13
_LONGEST = 80
_ZERO, _COLON = ord("0"), ord(":")
_SAMPLE = 200
_NUMBER = re.compile(r"\d{5,}(?:[.,]\d+)?")
_SERIAL_1970 = 25_569
# The least and greatest value, the seconds in one unit, and the value at 1970.
_SCALES = {
    "serial dates": (_SERIAL_1970, 73_050, DAY, _SERIAL_1970),
    "epoch seconds": (3e8, 4.1e9, 1, 0),
    "epoch milliseconds": (3e11, 4.1e12, 0.001, 0),
}


def by_hour(cells: Cells) -> tuple[list[str], NDArray[np.intp], NDArray[np.int16]]:
    """Distinct texts with any mm:ss set to zero, each cell's text, and the seconds taken off.

    A year's log has millions of different timestamps, but under 9,000 different hours.
    """
    known: dict[str, int] = {}
    codes, past = np.empty(len(cells), dtype=np.intp), np.empty(len(cells), dtype=np.int16)
    for start in range(0, len(cells), _BATCH):
        batch = slice(start, start + _BATCH)
        texts = cells[batch].astype(np.dtypes.StringDType(), copy=False)
        # Cutting a longer text does not make it a time.
        width = min(int(np.strings.str_len(texts).max()), _LONGEST) + 1
        fixed = texts.astype(f"U{width}")
        past[batch] = _take_minutes(fixed.view(np.uint32).reshape(-1, width))
        changes = np.concatenate([[True], fixed[1:] != fixed[:-1]])
        hours, positions = distinct(fixed[changes])
        numbers = np.array([known.setdefault(hour, len(known)) for hour in hours])
        codes[batch] = numbers[positions][changes.cumsum() - 1]
    return list(known), codes, past


def counted_moments(table: TextTable, column: int) -> tuple[NDArray[np.int64], str] | None:
    """Seconds from 1970 and the name of the scale, if the column counts days or seconds."""
    cells = table.columns[column]
    sample = cells[:: max(len(cells) // _SAMPLE, 1)].tolist()
    numbers = [text for text in sample if _NUMBER.fullmatch(text)]
    # 2026010508 would also do as a second in 2034.
    if 2 * len(numbers) <= len(sample) or all(map(_spells_a_date, numbers)):
        return None
    middle = np.median([_number(text) for text in numbers])
    for name, (least, greatest, unit, origin) in _SCALES.items():
        if least <= middle <= greatest:
            try:
                values = cells.astype(np.float64)
            except ValueError:
                values = np.array([_number(text) for text in cells.tolist()])
            if (stray := np.flatnonzero(~((least <= values) & (values <= greatest)))).size:
                fault = Fault(
                    f"is not a time in {name}, as in the other rows.", "Correct or delete the row."
                )
                raise table.refuse_rows(column, ((int(row), fault) for row in stray))
            seconds = (values - origin) * unit
            return (np.rint(seconds) if unit == DAY else seconds).astype(np.int64), name
    return None


def _take_minutes(letters: NDArray[np.uint32]) -> NDArray[np.int16]:
    """Write zeros over the first :mm:ss of each row and its fraction, and return its seconds."""
    past = np.zeros(len(letters), dtype=np.int16)
    colons = (letters == _COLON).argmax(axis=1)
    for at in np.flatnonzero(np.bincount(colons)[: max(letters.shape[1] - 6, 0)]):
        # A letter before zero wraps round to a large number, so one comparison finds digits.
        m10, m1, s10, s1 = (letters[:, at + step] - _ZERO for step in (1, 2, 4, 5))
        rows = (colons == at) & (letters[:, at] == _COLON) & (letters[:, at + 3] == _COLON)
        rows &= (m10 < 6) & (m1 < 10) & (s10 < 6) & (s1 < 10)
        if at > 2:
            # In 05JAN2026:08:00:00 the first colon follows the year.
            rows &= (letters[:, at - 3 : at] - _ZERO >= 10).any(axis=1)
        np.copyto(past, (m10 * 10 + m1) * MINUTE + s10 * 10 + s1, casting="unsafe", where=rows)
        for step in (1, 2, 4, 5):
            np.copyto(letters[:, at + step], _ZERO, where=rows)
        rows &= (letters[:, at + 6] == ord(".")) | (letters[:, at + 6] == ord(","))
        for place in range(at + 7, letters.shape[1]):
            rows &= letters[:, place] - _ZERO < 10
            np.copyto(letters[:, place], _ZERO, where=rows)
    return past


def _spells_a_date(text: str) -> bool:
    return any(date_readings(split_moment(text)[0]).values())


def _number(text: str) -> float:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else np.nan
