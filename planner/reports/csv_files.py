"""Tables as CSV that a spreadsheet opens rightly."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from planner.errors import InputError, Issue
from planner.reports.writing import write_file
from planner.result.plan import TIME_FORMAT

# Text that has apostrophes before such a start gets one more, so that one can always come off.
_LIKE_FORMULA = r"'*[-=+@\t\r]"


def as_csv(table: pd.DataFrame) -> bytes:
    """Text that would be run as a formula gets an apostrophe before it; endless is empty.

    Excel needs a byte order mark to recognize UTF-8; plain ASCII goes without one.
    """
    safe = table.replace(np.inf, np.nan)
    for name in map(str, table.select_dtypes("str").columns):
        column = table[name]
        safe[name] = column.mask(column.str.match(_LIKE_FORMULA), "'" + column)
    text = safe.to_csv(
        index=False, date_format=TIME_FORMAT, float_format="%.10g", lineterminator="\r\n"
    )
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running the text as a formula."""
    return text.removeprefix("'") if re.match(_LIKE_FORMULA, text) else text


def check_file(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before any long work, a name that cannot or must not be written."""
    if path.is_dir() or path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(
            Issue(
                option="out",
                message=f"the table is a CSV file, and {path} is not.",
                remedy="Name one, such as table.csv.",
            )
        )
    if path.exists() and any(one.exists() and path.samefile(one) for one in inputs):
        raise InputError(
            Issue(
                option="out",
                message=f"writing to {path} would overwrite the calls.",
                remedy="Name another file.",
            )
        )


def write_csv(path: Path, table: pd.DataFrame) -> None:
    write_file(path, as_csv(table))
