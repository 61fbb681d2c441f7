"""Columns of text as they stand in a file, before the header is known."""

from dataclasses import dataclass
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

_SPACES = dict.fromkeys("\u00a0\u2009\u202f", " ")
_INVISIBLE = dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a", "")


@dataclass(frozen=True, eq=False)
class RawSheet:
    """Every row, with the line on which it begins and the number of cells written in it."""

    columns: list[Cells]
    lines: NDArray[np.int64]
    widths: NDArray[np.int32]

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]


def visible(text: str) -> str:
    """The text with plain spaces, and without characters that cannot be seen."""
    for odd, plain in (_SPACES | _INVISIBLE).items():
        text = text.replace(odd, plain)
    return text


def distinct(cells: Cells) -> tuple[list[str], NDArray[np.intp]]:
    """The different texts in order of appearance, and each cell's position among them."""
    codes, texts = pd.factorize(cells.astype(object, copy=False))
    return texts.tolist(), codes
