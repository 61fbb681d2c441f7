"""What comparing options gives back. Shares are fractions, and intervals are 95% ones."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import pandas as pd

from planner.result.plan import Cost, Service, SolverRun, Wishes
from planner.result.summaries import summary_of

Status: TypeAlias = Literal["met", "missed", "failed"]


@dataclass(frozen=True)
class Adjustment:
    """Overtime or time off, as expected. The cost of time off is negative."""

    hours: float
    cost: float


@dataclass(frozen=True)
class Estimate:
    value: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class Difference:
    """A row less the first. Its cost `is_clear` of chance, and of the searches' gaps too."""

    cost: Estimate
    level: Estimate
    probability: Estimate
    people: int
    is_clear: bool


@dataclass(frozen=True)
class BudgetWeek:
    """`busyness_cv` is how far a typical day's calls may stray from the forecast."""

    week: str
    calls: float
    busyness_cv: float
    people: int
    paid_hours: float
    cost: float
    cost_range: tuple[float, float]
    level: float
    probability: float
    met: bool


@dataclass(frozen=True, kw_only=True)
class ComparedRow:
    """A plan's summary over all `weeks`, where `people` is the most that any of them needs.

    `option` numbers the scenario and values that were asked for, which a budget tries at several
    confidences. `cost_range` is the total's 10th and 90th percentile. A row that failed has its
    reason in `obstacles`, and no figures.
    """

    name: str
    option: int
    varied: dict[str, str]
    target: str
    confidence: float | None
    status: Status
    calls: float | None = None
    people: int | None = None
    paid_hours: float | None = None
    cost: Cost | None = None
    overtime: Adjustment | None = None
    time_off: Adjustment | None = None
    cost_range: tuple[float, float] | None = None
    cost_per_call: float | None = None
    service: Service | None = None
    solver: SolverRun | None = None
    wishes: Wishes | None = None
    difference: Difference | None = None
    weeks: tuple[BudgetWeek, ...] = ()
    warnings: tuple[str, ...] = ()
    obstacles: tuple[str, ...] = ()


@dataclass(frozen=True)
class Bought:
    """The highest `confidence` within the budget, and its place in the rows; None for none."""

    name: str
    confidence: float | None
    row: int | None


@dataclass(frozen=True)
class Saving:
    """Money in one week, give or take `error`."""

    value: float
    error: float


@dataclass(frozen=True)
class Worth:
    """For the first row's first week, which has this `cost`. None where no rival met the target."""

    cost: float
    stochastic_solution: Saving | None
    recourse: Saving | None
    perfect_forecast: Saving | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """The cost and service of several options, side by side.

    An option is one scenario with one mix of the values that were varied.

    Attributes:
        name: The names of the scenarios, joined by "and".
        currency: The currency of all amounts, or None if no scenario names one.
        weeks: The number of weeks that were planned for each option.
        rows: One for each option, followed by one for each confidence that a budget tried for it.
            Differences are from the first row.
        budget: The money that may be spent over all the weeks, or None if no budget was given.
        bought: For each option, the highest confidence that the budget buys. It is empty without a
            budget.
        worth: What the model saves in the first row's first week, against simpler ways of planning,
            and what a perfect forecast would save. None if it was not asked for, or that week
            failed or missed its target.
        warnings: What to know before relying on the figures, starting with the `obstacles`.
        obstacles: The warnings that say why a row failed, an option missed its target, or the
            budget is too small.
    """

    name: str
    currency: str | None
    weeks: int
    rows: tuple[ComparedRow, ...]
    budget: float | None
    bought: tuple[Bought, ...]
    worth: Worth | None
    warnings: tuple[str, ...]
    obstacles: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """Give the result as plain JSON values.

        Returns:
            The object in summary.json: a `format` number, and every field.
        """
        return summary_of(self)

    def table(self) -> pd.DataFrame:
        """Give the main figures as a table.

        Returns:
            The table in rows.csv, with a row for each of `rows`.
        """
        return pd.DataFrame(map(_cells, self.rows), columns=COLUMNS).astype({"people": "Int64"})

    def by_week(self) -> pd.DataFrame:
        """Give each week's figures as a table.

        Returns:
            The table in weeks.csv, with a row for each week of each of `rows`.
        """
        cells = [
            {"name": row.name, **vars(week), **_ends("cost", week.cost_range)}
            for row in self.rows
            for week in row.weeks
        ]
        return pd.DataFrame(cells, columns=WEEK_COLUMNS)


def _ends(name: str, ends: tuple[float, float]) -> dict[str, float]:
    return {f"{name}_low": ends[0], f"{name}_high": ends[1]}


def _ranged(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


DIFFERENCES = ("cost", "level", "probability")
COLUMNS = [
    *("name", "status", "target", "calls", "people", "paid_hours", "wages", "overtime", "time_off"),
    *(*_ranged("cost"), "cost_per_call", "level", "probability"),
    *(column for name in DIFFERENCES for column in _ranged(f"{name}_difference")),
]
WEEK_COLUMNS = [
    *("name", "week", "calls", "busyness_cv", "people", "paid_hours"),
    *(*_ranged("cost"), "level", "probability", "met"),
]


def _cells(row: ComparedRow) -> dict[str, object]:
    cells = dict(vars(row))
    if row.cost and row.overtime and row.time_off and row.cost_range and row.service:
        cells |= {
            "wages": row.cost.wages,
            "overtime": row.overtime.cost,
            "time_off": row.time_off.cost,
            "cost": row.cost.expected_total,
            **_ends("cost", row.cost_range),
            "level": row.service.level,
            "probability": row.service.probability,
        }
    for name in DIFFERENCES if row.difference else ():
        estimate, column = getattr(row.difference, name), f"{name}_difference"
        cells |= {column: estimate.value, **_ends(column, estimate.interval)}
    return cells
