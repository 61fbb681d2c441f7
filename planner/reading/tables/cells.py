"""Columns of text as they stand in a file, before the header is known."""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# An array of `str`: objects where texts repeat, and numpy's own strings in a long column of
# distinct ones, where they take less than half the memory.
Cells = NDArray[Any]

MISSING = frozenset(
    {"", "-", "--", "\u2013", "\u2014", "null", "n/a", "#n/a", "na", "nan", "nat", "none", "\\n"}
)
# What stands in a workbook's cell whose formula has no stored result.
UNCALCULATED = "#UNCALCULATED!"

# A spreadsheet's errors, as it shows them in any language.
_ERROR = re.compile(r"#(?:[\u00a1\u00bf]?[^\W\d][\w/]{1,14}[!?]|N/[ADB]|NV)|Err:\d{3}")
_PLAIN_FORMS = dict.fromkeys("\u00a0\u2009\u202f", " ") | dict.fromkeys(
    "\ufeff\u200b\u200e\u200f\x1a", ""
)
_LIKE_THOUSANDS = re.compile(r"\d{1,3}\.\d{3}")
# With more different texts than this, a column is held as numpy's own strings. It is enough for
# every second of a day.
MOST_SHARED = 100_000


@dataclass(frozen=True, eq=False)
class RawSheet:
    """Every row, with the line on which it begins and the number of cells written in it."""

    columns: list[Cells]
    lines: NDArray[np.int64]
    widths: NDArray[np.int32]

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]


def cell_text(value: object) -> str:
    """A number, a time or any other value as text that can be read in only one way."""
    match value:
        case float():
            text = repr(float(value) + 0.0).removesuffix(".0")
            if "e" in text:
                return np.format_float_positional(value, trim="-")
            return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text
        case datetime():
            return value.isoformat(" ", "seconds")
        case time():
            return value.isoformat("seconds")
        case timedelta():
            total = round(value.total_seconds() * 1000)
            seconds, thousandths = divmod(abs(total), 1000)
            clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
            return "-" * (total < 0) + clock + f".{thousandths:03}" * bool(thousandths)
        case _:
            return visible(str(value)).strip()


def is_error(text: str) -> bool:
    """Whether a cell holds an error such as #REF!, or a formula without a result."""
    return bool(_ERROR.fullmatch(text)) and (text.isupper() or text.startswith("Err:"))


def error_rows(cells: Cells) -> NDArray[np.bool_]:
    """Which of a column's cells are errors."""
    if cells.dtype == object:
        texts = set(cells.tolist())
    else:
        marked = np.strings.startswith(cells, "#") | np.strings.startswith(cells, "Err:")
        texts = set(cells[marked].tolist())
    found = np.zeros(len(cells), dtype=np.bool_)
    for text in filter(is_error, texts):
        found |= cells == text
    return found


def visible(text: str) -> str:
    """The text with plain spaces, and without characters that cannot be seen."""
    for odd, plain in _PLAIN_FORMS.items():
        text = text.replace(odd, plain)
    return text


def distinct(cells: Cells) -> tuple[list[str], NDArray[np.intp]]:
    """The different texts in order of appearance, and each cell's position among them."""
    codes, texts = pd.factorize(cells.astype(object, copy=False))
    return texts.tolist(), codes
