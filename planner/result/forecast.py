"""What a forecast gives back. Shares are fractions and times are local."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from planner.result.diagnostics import Diagnostics
from planner.result.summaries import summary_of


@dataclass(frozen=True)
class PeriodForecast:
    """The real count lies from `low` to `high` in 80% of periods."""

    time: str
    calls: float
    low: int
    high: int


@dataclass(frozen=True)
class DayForecast:
    day: str
    calls: float
    low: int
    high: int
    busyness_cv: float


@dataclass(frozen=True)
class PastError:
    """The weighted absolute error of the forecasts of `days` past days, made in advance.

    `poisson_wape` is what chance alone would leave, were the forecast perfect.
    """

    days: int
    wape: float
    poisson_wape: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """The calls to expect in a week, and how far off that may be.

    Attributes:
        name: The scenario's name.
        calls: The number of calls expected in the whole week.
        busyness_cv: How far a typical day's total strays from its forecast, beyond pure chance. It
            is a standard deviation, as a fraction of the forecast.
        drift_cv: How far the pace of calls drifts within a day, in the same unit.
        day_correlation: The correlation between one day's busyness and the next day's.
        effects: The effects of the calendar that the history bore out and the forecast uses, of
            "holidays", "around_holidays", "day_of_month" and "time_of_year".
        past_error: How far off the forecasts of past days were, or None if none was measured.
        days: For each open day, the calls expected and the range that holds the real count four
            times in five.
        periods: The same for each open period, by its local starting time.
        diagnostics: What the history says of its own randomness.
        warnings: What to know before relying on the figures, each as a text.
    """

    name: str
    calls: float
    busyness_cv: float
    drift_cv: float
    day_correlation: float
    effects: tuple[str, ...]
    past_error: PastError | None
    days: tuple[DayForecast, ...]
    periods: tuple[PeriodForecast, ...] = field(repr=False)
    diagnostics: Diagnostics = field(repr=False)
    warnings: tuple[str, ...]

    def table(self) -> pd.DataFrame:
        """Give the periods as a table.

        Returns:
            The table in periods.csv, with the columns `time`, `calls`, `low` and `high`.
        """
        return pd.DataFrame(self.periods)

    def summary(self) -> dict[str, Any]:
        """Give the result as plain JSON values.

        Returns:
            The object in summary.json: a `format` number, and every field.
        """
        return summary_of(self)
