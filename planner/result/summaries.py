"""Results as plain JSON values."""

import math
from dataclasses import asdict, fields, is_dataclass
from typing import Any

import pandas as pd

FORMAT = 1


def summary_of(result: Any) -> dict[str, Any]:
    """A result's figures without its tables."""
    values = {field.name: getattr(result, field.name) for field in fields(result)}
    figures = {
        name: value
        for name, value in values.items()
        if not name.startswith("_") and not isinstance(value, pd.DataFrame)
    }
    return {"format": FORMAT, **as_json(figures)}


def as_json(value: Any) -> Any:
    """JSON has lists for tuples, and null for a number that is missing or endless."""
    if is_dataclass(value) and not isinstance(value, type):
        return as_json(asdict(value))
    if isinstance(value, dict):
        return {key: as_json(entry) for key, entry in value.items()}
    if isinstance(value, tuple | list):
        return [as_json(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
