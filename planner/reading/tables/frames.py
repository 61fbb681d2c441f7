"""A pandas DataFrame in the place of a file."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from planner.errors import wrong_type


@dataclass(frozen=True, eq=False)
class NamedFrame:
    """`name` is that of the argument or key that gave the frame, by which messages know it."""

    name: str
    frame: pd.DataFrame


TableSource: TypeAlias = Path | NamedFrame


def table_source(name: str, value: object) -> TableSource:
    """What the argument `name` holds, which must be a file's path or a DataFrame."""
    if isinstance(value, pd.DataFrame):
        return NamedFrame(name, value.copy())
    if isinstance(value, str | os.PathLike):
        return Path(value)
    raise wrong_type(name, value, "Give a file's path or a pandas DataFrame.")
