"""What `announce` gives back. A figure is None where `obstacles` says that there is none."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from planner.result.summaries import summary_of


@dataclass(frozen=True, kw_only=True)
class Announcement:
    """The wait to tell one caller. The first four fields are None if no estimate can be made.

    Attributes:
        seconds: The wait to announce.
        mean_seconds: The wait that is expected.
        sd_seconds: Its standard deviation.
        chance_longer: The chance of waiting longer than is announced.
        method: The rule that chose the announcement.
        under_penalty: What announcing a second too few costs, if a second too many costs 1.
        obstacles: Why no estimate can be made, if none can.
        warnings: What you should know about this answer, with the obstacles.
    """

    seconds: float | None = None
    mean_seconds: float | None = None
    sd_seconds: float | None = None
    chance_longer: float | None = None
    method: str
    under_penalty: float
    obstacles: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def summary(self) -> dict[str, Any]:
        """The figures as plain JSON values, as the command line prints them."""
        return summary_of(self)


@dataclass(frozen=True)
class RuleScore:
    """How one rule would have done.

    Attributes:
        cost: The seconds too many, plus the penalty times the seconds too few, for the average
            caller.
        excess: How far that is above the best in hindsight, as a share of it. None if that is 0.
        waited_longer: The share of the judged callers who waited longer than they were told.
        hung_up_later: The same share of those who hung up, or None if nobody did.
    """

    cost: float
    excess: float | None
    waited_longer: float
    hung_up_later: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Scores:
    """How the rules would have done for a group of callers.

    Attributes:
        delayed: How many callers had to wait. The next three add up to this.
        judged: How many of them had an estimate and were answered.
        no_estimate: How many had no estimate.
        hung_up: How many had an estimate and hung up.
        hindsight_cost: The cost a caller of the best announcements in hindsight, or None if nobody
            is judged.
        rules: Each rule's score, by its name.
    """

    delayed: int
    judged: int
    no_estimate: int
    hung_up: int
    hindsight_cost: float | None
    rules: dict[str, RuleScore]


@dataclass(frozen=True, eq=False, kw_only=True)
class Replay(Scores):
    """How each rule would have done on a log of calls.

    Attributes:
        delayed: How many callers had to wait. The next three add up to this.
        judged: How many of them had an estimate and were answered.
        no_estimate: How many had no estimate.
        hung_up: How many had an estimate and hung up.
        hindsight_cost: The cost a caller of the best announcements in hindsight, or None if nobody
            is judged.
        rules: Each rule's score, by its name.
        calls: All calls in the log, with those that did not wait.
        under_penalty: What announcing a second too few costs, if a second too many costs 1.
        window_seconds: How far back calls were counted to find the rates.
        classes: The scores of each priority, first served first. Empty if there is only one.
        decisions: How the calls were read.
        obstacles: Why nobody is judged, if nobody is.
        warnings: What you should know about this answer, with the obstacles.
        table: A row for each caller who waited: `time`, `queue`, `priority`, `wait`, `answered`,
            `ahead`, and the seconds that each rule and `hindsight` announce.
    """

    calls: int
    under_penalty: float
    window_seconds: float
    classes: dict[str, Scores]
    decisions: tuple[str, ...]
    obstacles: tuple[str, ...]
    warnings: tuple[str, ...]
    table: pd.DataFrame = field(repr=False)

    def summary(self) -> dict[str, Any]:
        """The figures as plain JSON values, as the command line prints them."""
        return summary_of(self)
