"""What a backtest gives back. Shares are fractions."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from planner.result.summaries import summary_of


@dataclass(frozen=True)
class Policy:
    """Over all scored days. `share_met` is of the target's windows, which are usually days."""

    cost: float
    share_met: float
    service_level: float
    forecast_wape: float


@dataclass(frozen=True)
class SavingFrom:
    forecast: float
    recourse: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Backtest:
    """How the planner would have done on past weeks, beside other ways of planning.

    Shares are fractions from 0 to 1. A window is the time over which the target's service level is
    measured, usually a day.

    Attributes:
        name: The scenario's name.
        target: The service target, in words.
        currency: The currency of all amounts, or None if the scenario names none.
        days: The number of past days that were scored.
        weeks: The number of weeks that were planned.
        policies: The cost and service of each way of planning, over all scored days. The keys are
            "planner", "erlang_c", "erlang_c_buffered" and "perfect_forecast".
        promised: The share of windows that should reach the level: the target's confidence or, if
            it has none, `stated`.
        stated: The chance of reaching the level that the plans gave for themselves, on average.
        share_met_interval: A 95% interval for the share of windows in which the planner reached the
            level.
        buffer: The share of agents that "erlang_c_buffered" adds to Erlang C's, so as to reach the
            level as often as the planner, or as nearly as it can. It is negative where fewer will
            do.
        saving: How much less the planner cost than "erlang_c_buffered", as a share of the latter's
            cost. It is negative if the planner cost more.
        saving_from: `saving` in two parts: `recourse` is what overtime and time off on the day
            saved, and `forecast` is the rest.
        without_recourse: The planner's cost and service without overtime and time off on the day,
            or None if the scenario allows neither.
        warnings: What to know before relying on the figures, each as a text.
        by_day: The table in days.csv, with a row for each day and way of planning.
    """

    name: str
    target: str
    currency: str | None
    days: int
    weeks: int
    policies: dict[str, Policy]
    promised: float
    stated: float
    share_met_interval: tuple[float, float]
    buffer: float
    saving: float
    saving_from: SavingFrom
    without_recourse: Policy | None
    warnings: tuple[str, ...]
    by_day: pd.DataFrame = field(repr=False)

    def summary(self) -> dict[str, Any]:
        """Give the result as plain JSON values.

        Returns:
            The object in summary.json: a `format` number, and every field but `by_day`.
        """
        return summary_of(self)
