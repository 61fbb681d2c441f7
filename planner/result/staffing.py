"""What `staff` gives back. Shares are fractions."""

from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

from planner.result.summaries import as_json


@dataclass(frozen=True, kw_only=True)
class PeriodStaffing:
    """The agents for one period, and the service that they give.

    Attributes:
        agents: How many are on the phones.
        scheduled: How many must be on the roster, given the shrinkage.
        service_level: The share of calls that are answered in time, in the long run.
        probability: The chance that one window reaches the level, or 80/20 if none was asked.
        no_wait: The share of calls that are answered at once.
        abandoned: The share of callers who hang up.
        average_wait_seconds: The average wait of all callers. It is infinite where the queue can
            grow without end.
        usual_wait_seconds: The same or, where that is infinite, the average on a day that goes as
            forecast.
        occupancy: The share of the agents' time that is spent on calls.
        meets: Whether the target and every limit hold.
        method: The model that gave the answer.
        target: What was asked, in words.
        window_seconds: The length of the window over which the level is judged.
        service_level_sd: The standard deviation of one window's level. None for `simulation`.
        service_level_interval: The range that holds the level of eight windows in ten. None for
            `simulation`.
        rule: The `beta`, `exponent`, `factor` and `rank` of the method's rule, where it has them.
        approximation: What the rule's own formulas give, beside the exact figures above.
        warnings: What you should know about this answer.
        obstacles: Those of the warnings that say why the target is out of reach.
    """

    agents: int
    scheduled: int
    service_level: float
    probability: float
    no_wait: float
    abandoned: float
    average_wait_seconds: float
    usual_wait_seconds: float
    occupancy: float
    meets: bool
    method: str
    target: str
    window_seconds: float
    service_level_sd: float | None
    service_level_interval: tuple[float, float] | None
    rule: dict[str, float]
    approximation: dict[str, float]
    warnings: tuple[str, ...]
    obstacles: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """The figures as plain JSON values, as the command line prints them."""
        return dict(as_json(asdict(self)))


@dataclass(frozen=True, eq=False, kw_only=True)
class FileStaffing:
    """The agents for each period of a file or DataFrame.

    Attributes:
        periods: A row for each period: its `time` and `calls`, the figures from `agents` to `meets`
            as in `PeriodStaffing`, the `carry_over_level` when the queue is followed from period to
            period, and the `method`.
        agent_hours: The hours on the phones, over all periods.
        scheduled_hours: The hours on the roster, given the shrinkage.
        method: The model that gave the answer.
        target: What was asked, in words.
        window_seconds: The length of the window over which the level is judged.
        rule: The `beta`, `exponent`, `factor` and `rank` of the method's rule, where it has them.
        warnings: What you should know about this answer.
        obstacles: Those of the warnings that say why the target is out of reach.
    """

    periods: pd.DataFrame = field(repr=False)
    agent_hours: float
    scheduled_hours: float
    method: str
    target: str
    window_seconds: float
    rule: dict[str, float]
    warnings: tuple[str, ...]
    obstacles: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """The figures as plain JSON values, as the command line prints them."""
        return dict(as_json(vars(self) | {"periods": self.periods.to_dict("records")}))
