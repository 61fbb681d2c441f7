"""How a message names a table and its rows, and many faults or names at a readable length."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

from planner.errors import InputError, Issue, option

_MOST_SHOWN = 10
# What may differ between warnings that are the same: a line's text, counts, lines and dates.
_PARTICULARS = re.compile(
    r"""(?:'[^']*'|"[^"]*"|the text)(?= is (?:left out|read) as )"""
    r"|\((?:1 row|[\d,]+ rows: [^)]*)\)|(?<![\w-])\d[\d,.:-]*"
)


class Fault(NamedTuple):
    """What is wrong with a cell, worded to follow its value, and what to do about it."""

    message: str
    remedy: str


@dataclass(frozen=True)
class Origin:
    """Where a table is from: a file or its sheet, or the argument that gave a DataFrame.

    A DataFrame's rows count from 1, and its header, which is no row, is line 0.
    """

    name: str
    is_frame: bool = False

    def __str__(self) -> str:
        return option(self.name) if self.is_frame else self.name

    @property
    def kind(self) -> str:
        return "DataFrame" if self.is_frame else "file"

    @property
    def line_word(self) -> str:
        return "row" if self.is_frame else "line"

    def at(self, line: int) -> str:
        """A line's place, as an `Issue` words it."""
        if not self.is_frame:
            return f"{self}:{line}"
        return f"{self} row {line}" if line else str(self)

    def issue(self, message: str, remedy: str, line: int = 0, cell: str | None = None) -> Issue:
        return Issue(
            message=message,
            remedy=remedy,
            file=None if self.is_frame else self.name,
            option=self.name if self.is_frame else None,
            line=int(line) or None,
            cell=cell,
        )

    def error(self, message: str, remedy: str, line: int = 0) -> InputError:
        return InputError(self.issue(message, remedy, line))


def refusal(issues: Iterable[Issue]) -> InputError:
    """The first few issues, and a count of the rest."""
    # Each cell of a row in a grid has the same line, and may have the same fault.
    remaining = (issue for issue, _ in groupby(issues))
    shown = list(islice(remaining, _MOST_SHOWN))
    if hidden := sum(1 for _ in remaining):
        shown.append(Issue(message=f"... and {hidden:,} more."))
    return InputError(*shown)


def condensed(warnings: Iterable[str], origins: Iterable[Origin]) -> list[str]:
    """One line for a warning that several of these files or sheets begin: the first one's."""
    places = sorted(set(map(str, origins)), key=len, reverse=True)
    alike: dict[tuple[str, int], tuple[str, list[str]]] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for warning in warnings:
        place = next((place for place in places if warning.startswith(place)), "")
        gist = _PARTICULARS.sub("", warning.removeprefix(place)) if place else warning
        seen[place, gist] += 1
        alike.setdefault((gist, seen[place, gist]), (warning, []))[1].append(Path(place).name)
    return [
        f"{warning} The same goes for {len(others):,} more: {quoted(others)}."
        if others
        else warning
        for warning, (_, *others) in alike.values()
    ]


def unreadable(path: Path, error: OSError) -> InputError:
    return Origin(str(path)).error(
        f"cannot be read ({error.strerror}).", "Give the path of a CSV file or a workbook."
    )


def quoted(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name[:40]) for name in names[:_MOST_SHOWN])
    hidden = len(names) - _MOST_SHOWN
    return f"{shown} and {hidden:,} more" if hidden > 0 else shown
