"""Many faults or names in a message of a readable length."""

from collections.abc import Iterable, Sequence
from itertools import groupby, islice
from pathlib import Path

from planner.errors import InputError

_MOST_SHOWN = 10


def refusal(problems: Iterable[str]) -> InputError:
    # Each cell of a row in a grid has the same line, and may have the same fault.
    remaining = (problem for problem, _ in groupby(problems))
    shown = list(islice(remaining, _MOST_SHOWN))
    if hidden := sum(1 for _ in remaining):
        shown.append(f"... and {hidden:,} more.")
    return InputError(*shown)


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be read ({error.strerror}). Give the path of a CSV file or a workbook."
    )


def quoted(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name[:40]) for name in names[:_MOST_SHOWN])
    hidden = len(names) - _MOST_SHOWN
    return f"{shown} and {hidden:,} more" if hidden > 0 else shown
