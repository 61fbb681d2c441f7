"""What pricing gives back. Amounts are for one week, and shares are fractions."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import pandas as pd

from planner.result.comparison import Status
from planner.result.summaries import summary_of

Basis: TypeAlias = Literal["roster", "requirements"]


@dataclass(frozen=True)
class Penalty:
    """A bad week is one with any penalty. One week in twenty has `one_in_twenty` or more."""

    expected: float
    bad_week_chance: float
    bad_week_size: float
    one_in_twenty: float


@dataclass(frozen=True)
class OtherVolume:
    """The same terms, staffed for other calls."""

    calls: float
    price: float
    price_per_call: float | None
    met: bool


@dataclass(frozen=True, kw_only=True)
class PricedRow:
    """`probability` is the simulated share of windows that reach the level.

    A row that failed has its reason in `obstacles`, and no figures.
    """

    terms: str
    per: str
    confidence: float | None
    status: Status
    met: bool = False
    paid_hours: float | None = None
    cost: float | None = None
    surcharge: float | None = None
    price: float | None = None
    price_per_call: float | None = None
    level: float | None = None
    probability: float | None = None
    probability_interval: tuple[float, float] | None = None
    penalty: Penalty | None = None
    fewer_calls: OtherVolume | None = None
    more_calls: OtherVolume | None = None
    obstacles: tuple[str, ...] = ()


@dataclass(frozen=True)
class Staffed:
    confidence: float
    probability: float
    cost: float
    expected_penalty: float
    total: float


@dataclass(frozen=True)
class BestConfidence:
    """Of the confidences `tried` for a service level and window, the one of the least `total`."""

    terms: str
    per: str
    confidence: float
    total: float
    tried: tuple[Staffed, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Prices:
    """What to charge for a week's calls under each of several service agreements.

    Attributes:
        name: The scenario's name.
        currency: The currency of all amounts, or None if the scenario names none.
        basis: What is costed: "roster" for whole shifts, or "requirements" for the bare agent hours
            that each period needs.
        calls: The number of calls expected in the week.
        margin: The share of the price that is left after all costs, as a fraction.
        penalty: The money owed for each window that misses the level, or None if none was given.
        rows: The cost, price and service for each of the terms, in each window that was asked for.
        best_confidence: For each service level and window, the confidence at which the cost plus
            the expected penalties is least, of those that were tried. It is empty without a
            penalty.
        warnings: What to know before relying on the figures, starting with the `obstacles`.
        obstacles: The warnings that say why a run failed or fell short of its terms.
    """

    name: str
    currency: str | None
    basis: Basis
    calls: float
    margin: float
    penalty: float | None
    rows: tuple[PricedRow, ...]
    best_confidence: tuple[BestConfidence, ...]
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
        return pd.DataFrame(map(_cells, self.rows), columns=COLUMNS)


VOLUMES = ("fewer_calls", "more_calls")
COLUMNS = [
    *("terms", "per", "status", "paid_hours", "cost", "surcharge", "price", "price_per_call"),
    *("level", "probability", "penalty_expected", "penalty_bad_week_chance"),
    *("penalty_bad_week_size", "penalty_one_in_twenty"),
    *(f"{volume}_{name}" for volume in VOLUMES for name in ("price", "price_per_call")),
]


def _cells(row: PricedRow) -> dict[str, object]:
    parts = {name: vars(part) for name in ("penalty", *VOLUMES) if (part := getattr(row, name))}
    return vars(row) | {f"{name}_{k}": v for name, part in parts.items() for k, v in part.items()}
