"""The example scenario, and its twenty weeks of made-up calls."""

from datetime import datetime, timedelta
from importlib.resources import files

import numpy as np

from requirements_models.terms import Floats

CALLS_FILE = "call_centre.csv"
FIRST_MONDAY = datetime(2026, 8, 24)
WEEKS = 20
# Opening hour, closing hour and calls on an ordinary day, from Monday to Saturday.
DAYS = [(8, 20, 3700), (8, 20, 3300), (8, 20, 3100), (8, 20, 3050), (8, 20, 2900), (9, 14, 850)]


def example_scenario() -> str:
    return files(__package__).joinpath("call_centre.yaml").read_text(encoding="utf-8")


def _shape(hours: Floats) -> Floats:
    """A peak before lunch and a lower one after it."""
    morning = np.exp(-(((hours - 10.75) / 2.1) ** 2))
    afternoon = 0.8 * np.exp(-(((hours - 15.25) / 2.8) ** 2))
    calls = 0.2 + morning + afternoon
    return np.asarray(calls / calls.sum())


def example_calls(rng: np.random.Generator) -> str:
    """Busy days follow one another, and each day's pace drifts from hour to hour."""
    lines, mood = ["time,calls"], 0.0
    for week in range(WEEKS):
        for weekday, (opens, closes, total) in enumerate(DAYS):
            hours = np.arange(opens, closes, 0.5)
            mood = 0.5 * mood + rng.normal(0, 0.05)
            drift = np.convolve(rng.normal(0, 0.02, len(hours) + 5), np.ones(6), "valid")
            calls = rng.poisson(total * _shape(hours + 0.25) * np.exp(mood + drift))
            day = FIRST_MONDAY + timedelta(weeks=week, days=weekday)
            lines += [
                f"{day + timedelta(hours=hour):%Y-%m-%d %H:%M},{count}"
                for hour, count in zip(hours, calls, strict=True)
            ]
    return "\n".join(lines) + "\n"
