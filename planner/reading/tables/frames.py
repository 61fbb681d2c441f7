"""A pandas DataFrame in the place of a file, as the text that a file would hold."""

import os
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import infer_dtype, is_list_like, is_numeric_dtype

from planner.errors import wrong_type
from planner.reading.tables.cells import MOST_SHARED, Cells, RawSheet, cell_text
from planner.reading.tables.forms import TIMES, kind_of
from planner.reading.tables.messages import Origin

# What pandas calls a column that had no name in its file, and an index that had none.
_UNNAMED = re.compile(r"Unnamed: \d+(?:_level_\d+)?")
_WAS_INDEX = re.compile(r"index|level_\d+")
# Among other objects, equal values may be written differently, as 1 and True are.
_ONE_SPELLING = ("string", "date", "time", "timedelta", "integer", "floating", "boolean")
_STRINGS = np.dtypes.StringDType()


@dataclass(frozen=True, eq=False)
class NamedFrame:
    """`name` is that of the argument or key that gave the frame, by which messages know it."""

    name: str
    frame: pd.DataFrame


TableSource: TypeAlias = Path | NamedFrame
# What a caller may give for one.
TableInput: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def table_source(name: str, value: object) -> TableSource:
    """What the argument `name` holds, which must be a file's path or a DataFrame.

    A Series is a DataFrame of one column.
    """
    if isinstance(value, pd.Series):
        value = value.to_frame("" if value.name is None else value.name)
    if isinstance(value, pd.DataFrame):
        return NamedFrame(name, value.copy())
    if isinstance(value, str | os.PathLike):
        return Path(value)
    raise wrong_type(name, value, "Give a file's path or a pandas DataFrame.")


def origin_of(source: TableSource) -> Origin:
    if isinstance(source, NamedFrame):
        return Origin(source.name, is_frame=True)
    return Origin(str(source))


def frame_sheet(frame: pd.DataFrame) -> RawSheet:
    """The column names as line 0, and then the rows. An index that says something comes first."""
    # An index holds values of every type but the narrowest floats.
    wide = (c.astype(np.float32) if c.dtype == np.float16 else c for _, c in frame.items())
    values = [pd.Index(column, tupleize_cols=False) for column in wide]
    named = [
        ("" if _WAS_INDEX.fullmatch(name) and not is_numeric_dtype(column) else name, column)
        for name, column in zip(_headers(frame.columns), values, strict=True)
    ]
    columns = [_column(*pair) for pair in (*_index_columns(frame.index, named), *named)]
    lines = np.arange(len(frame) + 1)
    return RawSheet(columns, lines, np.full(len(lines), len(columns), dtype=np.int32))


def _levels(index: pd.Index) -> list[pd.Index]:
    return [index.get_level_values(level) for level in range(index.nlevels)]


def _headers(labels: pd.Index) -> list[str]:
    """The levels of a name are joined, but a pivot table's ("calls", 08:00) is just its time."""
    levels = (_column("", level)[1:].tolist() for level in _levels(labels))
    names = [
        [part for part in parts if part and not _UNNAMED.fullmatch(part)]
        for parts in zip(*levels, strict=True)
    ]
    times = [[part for part in parts if kind_of(part) in TIMES] for parts in names]
    figures = {frozenset(parts) - set(own) for parts, own in zip(names, times, strict=True) if own}
    if len(figures) == 1:
        names = [own or parts for parts, own in zip(names, times, strict=True)]
    return [" ".join(parts) for parts in names]


def _index_columns(
    index: pd.Index, columns: list[tuple[str, pd.Index]]
) -> list[tuple[str, pd.Index]]:
    """Numbers without a name only count the rows, and a copy of a column adds nothing."""
    levels = [(_text(level.name), level) for level in _levels(index) if len(level) or level.name]
    return [
        (name, level)
        for name, level in levels
        if (name or not is_numeric_dtype(level.infer_objects()))
        and not any(name in ("", own) and level.equals(column) for own, column in columns)
    ]


def _column(header: str, values: pd.Index) -> Cells:
    """Each different value is written once."""
    codes: NDArray[np.intp]
    if values.dtype == object and infer_dtype(values) not in _ONE_SPELLING:
        codes, different = np.arange(len(values)), values
    else:
        codes, found = values.factorize()
        different = pd.Index(found)
    texts: Cells = np.empty(
        len(different) + 2, _STRINGS if len(different) > MOST_SHARED else object
    )
    # The code of a missing value is -1.
    texts[:-2], texts[-2], texts[-1] = _texts(different), header, ""
    return texts[np.insert(codes, 0, -2)]


def _texts(values: pd.Index) -> Cells | list[str]:
    if isinstance(values, pd.CategoricalIndex):
        return _texts(values.categories[values.codes])
    if isinstance(values, pd.IntervalIndex):
        return _texts(values.left)
    if isinstance(values, pd.PeriodIndex):
        return _texts(values.to_timestamp())
    if values.dtype.kind == "M":
        return _moment_texts(pd.DatetimeIndex(values))
    plain: NDArray[Any] = values.to_numpy()
    if plain.dtype.kind in "iu":
        return plain.astype(_STRINGS)
    if plain.dtype.kind == "m":
        plain = plain.astype("timedelta64[us]")
    elif plain.dtype == np.float32:
        # Widened as a number, 1.234 would become 1.2339999675750732.
        plain = plain.astype(str).astype(np.float64)
    return list(map(_text if plain.dtype == object else cell_text, plain.tolist()))


def _moment_texts(moments: pd.DatetimeIndex) -> Cells:
    """To the second, with the offset of any zone. A column of midnights is one of plain dates."""
    local = moments.tz_localize(None).to_numpy()
    # A time that came from a spreadsheet may be a few microseconds short of its second.
    seconds = (local + np.timedelta64(500, "us")).astype("datetime64[s]")
    texts = np.strings.replace(seconds.astype(bytes).astype(_STRINGS), "T", " ")
    if moments.tz is None or (local == local.astype("datetime64[D]")).all():
        return texts
    east = (local - moments.tz_convert(None).to_numpy()) // np.timedelta64(1, "m")
    codes, offsets = pd.factorize(east)
    written = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in offsets]
    return np.strings.add(texts, np.array(written, dtype=_STRINGS)[codes])


def _text(value: Any) -> str:
    """Any one object. A list, as of a person's days of leave, has semicolons between its parts."""
    if isinstance(value, str):
        return cell_text(value)
    if is_list_like(value):
        return ";".join(map(_text, value))
    match value:
        case _ if pd.isna(value):
            return ""
        case Decimal() | np.floating():
            value = float(str(value))
        case np.timedelta64():
            value = pd.Timedelta(value)
        case pd.Period():
            value = value.start_time
    return cell_text(value)
