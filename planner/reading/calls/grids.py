"""A grid of days by times, either way round, as one row an interval."""

import re
from dataclasses import replace

import numpy as np

from planner.reading.calls.columns import Holds, contents
from planner.reading.tables.messages import quoted
from planner.reading.tables.table import TextTable
from planner.reading.tables.words import NO_TAG, Tag, tags_of

_BARE_TIME = re.compile(r"(?:[01]?\d|2[0-4])(?:[0-5]\d)?")
_BARE_DATE = re.compile(r"\d{5,6}|\d{8}")


def unfolded(table: TextTable) -> TextTable | None:
    """None if the header is not a row of times or dates."""
    kinds = [_heading(name) for name in table.names]
    times = [i for i, kind in enumerate(kinds) if kind is Holds.CLOCK]
    days = [i for i, kind in enumerate(kinds) if kind in (Holds.DATE, Holds.MOMENT)]
    across = max(times, days, key=len)
    if not table.has_header or len(across) < (2 if across is times else 1) or across[0] == 0:
        return None
    heading, side = ("time", "date") if across is times else ("date", "time")
    # Labels stand to the left of a grid. What stands to its right sums it up.
    labels = [i for i in range(across[0]) if any(table.columns[i])]
    if not labels:
        return None
    names = [table.names[i] for i in labels]
    if not any(tags_of(name) & (Tag.YEAR | Tag.MONTH) for name in names):
        names = _with_side(table, labels, side)
    skipped = table.skipped
    if rest := [table.names[i] for i in range(across[0], len(kinds)) if i not in across]:
        skipped += (
            f"{table.origin.at(table.header_line)} the grid is read without {quoted(rest)}, "
            f"where the heading is no {heading}.",
        )
    headings = np.array([table.names[i] for i in across], dtype=object)
    return replace(
        table,
        names=[*names, heading, "calls"],
        columns=[
            *(np.repeat(table.columns[i], len(across)) for i in labels),
            np.tile(headings, len(table.lines)),
            np.column_stack([table.columns[i] for i in across]).ravel(),
        ],
        lines=np.repeat(table.lines, len(across)),
        notes=(*table.notes, f"a grid with {heading}s across"),
        skipped=skipped,
    )


def _heading(name: str) -> Holds:
    if _BARE_TIME.fullmatch(name):
        return Holds.CLOCK
    if _BARE_DATE.fullmatch(name):
        return Holds.DATE
    return contents(np.array([name], dtype=object), NO_TAG)


def _with_side(table: TextTable, labels: list[int], side: str) -> list[str]:
    """The labels' names. A grid's corner often holds a title in place of the last one's name."""
    names = [table.names[i] for i in labels]
    tag, wanted = (Tag.DATE, Holds.DATE) if side == "date" else (Tag.TIME, Holds.CLOCK)
    fitting = [n for n, i in enumerate(labels) if contents(table.columns[i], tag) is wanted]
    own = Tag.START | Tag.END | Tag.UTC
    if fitting and not any(tags_of(names[n]) & own for n in fitting):
        names[fitting[-1]] = side
    return names
