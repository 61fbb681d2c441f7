"""The priority of each call of a log, and which priority is served first."""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from planner.errors import InputError, Issue, option
from planner.reading.calls.columns import Layout
from planner.reading.tables.cells import MISSING, Cells, distinct
from planner.reading.tables.messages import quoted
from planner.reading.tables.words import plain

# Classes from the first served to the last, each with the values that belong to it.
Order: TypeAlias = Sequence[Sequence[str]]

_NAME = re.compile(
    "(?:call|caller|customer|queue|routing)?"
    "prio(?:rity|ridade?|rite|ritat|ritaet|riteit)?(?:class|level)?"
)
_NUMBER = re.compile(r"[-+]?\d{1,9}(?:[.,]\d+)?(?:[eE][-+]?\d{1,2})?")
_SCALE = ("vip", "top", "urgent", "high", "medium", "normal", "standard", "low")


def read_priorities(layout: Layout) -> tuple[Cells, list[str]]:
    """Each row's value, empty if it has none, and where the values come from."""
    named = [column for column in layout.having(None) if _NAME.fullmatch(plain(column.name))]
    column = layout.only(layout.having("priority") or named, "priority")
    if column is None:
        return np.full(len(layout.table.lines), "", dtype=object), []
    texts, codes = distinct(layout.table.columns[column.index])
    values = np.array([_value(text) for text in texts], dtype=object)
    return values[codes], [f"priority from {column.name!r}"]


def serving_order(values: Sequence[str], given: Order | None) -> list[list[str]]:
    """The values that occur, in classes from the first served to the last.

    Calls without a value join the last class. An empty order makes one class of all calls.
    """
    present = sorted(set(values) - {""})
    if given is None:
        order = [[value] for value in _evident_order(present)]
    else:
        order = _checked(present, given) if given else [present]
    order = [members for members in order if members] or [[]]
    order[-1] += [""] * ("" in values)
    return order


def _value(text: str) -> str:
    """One spelling for `2` and `2.0`, and for `VIP` and `vip`."""
    if _NUMBER.fullmatch(text):
        return f"{float(text.replace(',', '.')):.12g}"
    return "" if text.casefold() in MISSING else text.casefold()


def _evident_order(values: list[str]) -> list[str]:
    if all(_NUMBER.fullmatch(value) for value in values):
        return sorted(values, key=float, reverse=True)
    if len(values) == 1 or all(re.fullmatch("[a-e]", value) for value in values):
        return values
    if set(values) <= set(_SCALE):
        return sorted(values, key=_SCALE.index)
    raise _order_error(
        f"the log has the priorities {quoted(values)}, which do not show who is served first.",
        f"List them from first to last, as in {option('priorities', 'gold,silver')}, or give none.",
    )


def _checked(values: list[str], given: Order) -> list[list[str]]:
    order = [[_value(name) for name in members] for members in given]
    listed = [value for members in order for value in members]
    if not values:
        raise _order_error(
            "the log gives no priorities.",
            f"Name their column with {option('columns', 'priority=NAME')}, or leave this out.",
        )
    if unclear := [value for value in values if listed.count(value) != 1]:
        raise _order_error(
            f"the log has {quoted(unclear)}, which must be listed once.",
            f"Give each of {quoted(values)}, from the first served to the last.",
        )
    return [[value for value in members if value in values] for members in order]


def _order_error(message: str, remedy: str) -> InputError:
    return InputError(Issue(option="priorities", message=message, remedy=remedy))
