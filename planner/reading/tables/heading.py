"""Where a sheet's header is, and which rows are no data: blank ones, totals and footers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.reading.tables.cells import Cells, RawSheet
from planner.reading.tables.forms import TIMES, VALUES, Kind, is_weekday, kind_of

Indices = NDArray[np.intp]
_Rows = Sequence[Sequence[str]]

_SUM = (
    r"(?:grand |sub-?|sous-|eind)?tota(?:ls?|les|len|al|ux|is)(?: g[eé]n[eé]ral| geral)?"
    r"|gesamt(?:summe|ergebnis)?|insgesamt|(?:zwischen)?summe|sum|average"
)
# The later words could also name a queue or a person, so they count only where a value belongs.
_SUMMARY = re.compile(
    rf"\b(?:{_SUM}|summary|avg|mean|suma|soma|somme|som|m[eé]dia|promedio|moyenne|durchschnitt"
    r"|mittelwert|ergebnis|gemiddelde?)\b",
    re.IGNORECASE,
)
_ONLY_SUM = re.compile(rf"(?:{_SUM}) ?:?", re.IGNORECASE)
_PROSE = re.compile(r"[^\W\d]{3}|^[-=_*]{3}")
_LONGEST_LABEL = 60

# These change what a column's figures mean, so they are kept with its name.
_SCALE = re.compile(
    r"m?s|se[ckg]s?|se[ckg][ou]nd(?:s|os|es|en)?|millisec(?:ond)?s?|mins?|minut(?:es|os|en)"
    r"|h|hrs?|hours|horas|heures|stunden|uren|days|utc|gmt|mm:ss",
    re.IGNORECASE,
)
_UNIT = re.compile(
    rf"{_SCALE.pattern}|[#%n]|no\.?|count|number|qty|[-=_+ ]+"
    r"|[dmyhsja]{1,4}(?:[-/.: ][dmyhsja]{1,4})+",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"\(.*\)|\[.*\]")


@dataclass(frozen=True)
class Heading:
    """Positions among the sampled rows. Titles end at `titles`, and data begins at `body`.

    `kinds` is what each column usually holds. `names` is None if there is no header.
    """

    titles: int
    body: int
    names: list[str] | None
    kinds: list[Kind]


def find_heading(rows: _Rows, *, header_first: bool = False) -> Heading:
    """`rows` are the first that are not blank. The header is sought, unless it is known."""
    found = [[kind_of(cell) for cell in row] for row in rows]
    plain = [kinds for kinds, row in zip(found, rows, strict=True) if not is_summary(row[0])]
    usual = _usual_kinds(plain if len(plain) > 1 else found)
    used = [column for column, kind in enumerate(usual) if kind is not Kind.EMPTY] or [0]
    data = _first_data(rows, found, usual, used)

    def named(index: int) -> int:
        # The corner of a grid, or the name of an index, is often left empty.
        return sum(bool(cell) or column == used[0] for column, cell in enumerate(rows[index]))

    def merit(index: int) -> tuple[int, ...]:
        row, kinds = rows[index], found[index]
        axis = sum(k in TIMES and u is Kind.NUMBER for k, u in zip(kinds, usual, strict=True))
        return (
            index == 0 or not _is_units(row),
            sum(bool(row[column]) for column in used[1:]),
            not any(cell.endswith(":") for cell in row),
            axis > 1,
            sum(kinds[column] is Kind.WORD for column in used[1:]),
            # Above values, the last row of words is the header. Above words it may be data.
            index if usual[used[0]] in VALUES else -index,
        )

    candidates = [index for index in range(data) if named(index) >= min(2, len(used))]
    if header_first:
        candidates = [0]
    if not candidates:
        titles = next((i for i in range(data) if found[i][used[0]] is not Kind.WORD), data)
        return Heading(titles, titles, None, usual)
    header = max(candidates, key=merit)
    names, body = list(rows[header]), header + 1
    while body < data and any(kind in VALUES for kind in usual) and _is_units(rows[body]):
        names = [_with_unit(name, unit) for name, unit in zip(names, rows[body], strict=True)]
        body += 1
    return Heading(header, body, names, usual)


def copies(sheet: RawSheet, row: Sequence[str]) -> Indices:
    """The rows whose cells are these."""
    order = sorted(range(len(row)), key=lambda column: not row[column])
    found = np.flatnonzero(sheet.columns[order[0]] == row[order[0]])
    for column in order[1:]:
        found = found[sheet.columns[column][found] == row[column]]
    return found


def is_summary(text: str) -> bool:
    return len(text) < _LONGEST_LABEL and bool(_SUMMARY.search(text))


def totals(sheet: RawSheet, body: NDArray[np.bool_], kinds: Sequence[Kind]) -> Indices:
    """The rows of the body that are labelled as sums or averages of others."""
    times = [column for column, kind in zip(sheet.columns, kinds, strict=True) if kind in TIMES]
    found: set[int] = set()
    for column, kind in zip(sheet.columns, kinds, strict=True):
        for label in _summary_labels(column):
            rows = np.flatnonzero((column == label) & body)
            # Where every row says Total, that is the name of the only series.
            if kind is Kind.WORD and len(rows) == body.sum():
                continue
            certain = kind in TIMES or (kind in VALUES and not times) or _ONLY_SUM.fullmatch(label)
            if not certain:
                rows = rows[[_lacks_times(times, row) for row in rows.tolist()]]
            found.update(rows.tolist())
    return np.array(sorted(found), dtype=np.intp)


def unlabelled_total(sheet: RawSheet, body: NDArray[np.bool_], kinds: Sequence[Kind]) -> Indices:
    """The last row, if it has only numbers and one of them is the sum of those above."""
    rows = np.flatnonzero(body)
    if len(rows) > 2 and any(kind in TIMES for kind in kinds):
        filled = [column for column, cell in enumerate(sheet.row(rows[-1])) if cell]
        if all(kinds[column] is Kind.NUMBER for column in filled):
            for column in filled:
                cells = pd.Series(sheet.columns[column][rows], dtype=object)
                values = pd.to_numeric(cells, errors="coerce")
                if values.iloc[-1] > 0 and np.isclose(values.iloc[:-1].sum(), values.iloc[-1]):
                    return rows[-1:]
    return rows[:0]


def footers(sheet: RawSheet, body: NDArray[np.bool_], kinds: Sequence[Kind]) -> Indices:
    """The notes after the last row of data."""
    rows = np.flatnonzero(body)
    first = len(rows)
    while first > 1 and _is_note(sheet.row(rows[first - 1]), kinds):
        first -= 1
    leading = next((kind for kind in kinds if kind is not Kind.EMPTY), Kind.WORD)
    if leading is Kind.WORD and Kind.DATE not in kinds:
        # In a list of names, only a blank line tells a note from one more name.
        while first < len(rows) and rows[first] == rows[first - 1] + 1:
            first += 1
        if not any(kind in VALUES for kind in kinds):
            return rows[:0]
    return rows[first:]


def _summary_labels(column: Cells) -> list[str]:
    if column.dtype != object:
        # Too many different texts to search one by one, and most are figures.
        column = column[column >= "A"]
    return [text for text in set(column.tolist()) if is_summary(text)]


def _lacks_times(times: Sequence[Cells], row: int) -> bool:
    return bool(times) and not any(kind_of(column[row]) in TIMES for column in times[:2])


def _is_note(row: Sequence[str], kinds: Sequence[Kind]) -> bool:
    cells = [cell for cell in row if cell]
    if kind_of(cells[0]) is not Kind.WORD or not _PROSE.search(cells[0]):
        return False
    if cells[0].endswith(":"):
        return True
    has_data = any(k in VALUES and kind_of(cell) is k for cell, k in zip(row, kinds, strict=True))
    return not has_data and len(cells) <= max(2, len(row) // 2)


def _usual_kinds(found: list[list[Kind]]) -> list[Kind]:
    """Judged on the later rows with values, which are the least likely to be titles."""
    records = [kinds for kinds in found if any(kind in VALUES for kind in kinds)] or found
    fullest = max(len(kinds) - kinds.count(Kind.EMPTY) for kinds in records)
    records = [kinds for kinds in records if 3 * (len(kinds) - kinds.count(Kind.EMPTY)) > fullest]
    usual = []
    for column in zip(*(records or found), strict=True):
        counts = Counter(column[len(column) // 3 :] if len(column) > 2 else column[::-1])
        del counts[Kind.EMPTY]
        # A short table may have as many totals and notes as rows.
        usual.append(
            max(counts, key=lambda k: counts[k] * (2 if k in VALUES else 1), default=Kind.EMPTY)
        )
    return usual


def _first_data(rows: _Rows, found: list[list[Kind]], usual: list[Kind], used: list[int]) -> int:
    """The position of the first row of data, or the number of rows if none stands out."""
    data = [index for index, kinds in enumerate(found) if _is_data(kinds, usual)]
    words = (i for i, kinds in enumerate(found) if all(kinds[c] is Kind.WORD for c in used))
    # A report's dates may stand above its header, where they pass for data.
    header = next(words, -1)
    above = [index for index in data if index < header]
    if 0 < len(above) < min(len(data), 3) and not any(
        all(row[c] for c in used[1:]) for row in rows[: above[0]]
    ):
        data = data[len(above) :]
    return next((i for i in data if sum(map(bool, rows[i])) >= min(2, len(used))), len(rows))


def _is_data(kinds: list[Kind], usual: list[Kind]) -> bool:
    """Whether a row has the value that leads the others, and is more like them than not."""
    pairs = [(kind, other) for kind, other in zip(kinds, usual, strict=True) if other in VALUES]
    if not pairs:
        return False
    leading = next((pair for pair in pairs if pair[1] is Kind.DATE), pairs[0])
    alike = sum(kind is other for kind, other in pairs)
    unlike = sum(kind not in (other, Kind.EMPTY) for kind, other in pairs)
    return leading[0] is leading[1] and alike >= unlike


def _is_units(row: Sequence[str]) -> bool:
    """Whether a row only explains the one above, as units do, or weekdays under dates."""
    cells = [cell for cell in row if cell]
    if not row[0] and all(map(is_weekday, cells)):
        return True
    return all(_BRACKETED.fullmatch(cell) or _UNIT.fullmatch(cell) for cell in cells)


def _with_unit(name: str, unit: str) -> str:
    bare = unit.strip("()[] ").removeprefix("in ").rstrip(".")
    return f"{name} ({bare})" if _SCALE.fullmatch(bare) else name
