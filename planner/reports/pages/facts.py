"""What a page shows beyond a study's result. Shares are fractions."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from requirements_models.terms import Counts, Floats
from shifts.calendar import Calendar
from shifts.roster import Roster


@dataclass(frozen=True)
class Goal:
    """`wait` is such as "20s", and `window` is "day", "week" or such as "30min window"."""

    level: float
    wait: str
    confidence: float | None
    window: str


@dataclass(frozen=True, eq=False)
class Calls:
    """The forecast and its 80% range by day and period, for the periods that are `shown`."""

    calendar: Calendar
    shown: NDArray[np.bool_]
    mean: Floats
    low: Counts
    high: Counts


class Spread(NamedTuple):
    """The 2.5th, 10th, 50th, 90th and 97.5th percentile."""

    lowest: float
    low: float
    middle: float
    high: float
    highest: float


@dataclass(frozen=True, eq=False, kw_only=True)
class WeekFacts:
    """A roster in its simulated `weeks`. Days count from 0, and hours from the first midnight.

    `spreads` are of each day's service level. `risks` has the chance that an hour of a day falls
    short of the level. `cost_range` holds 80% of the weeks. `review` is a time such as "10:30".
    """

    weeks: int
    goal: Goal
    calls: Calls
    required: Counts
    scheduled: Floats
    roster: Roster
    spreads: dict[int, Spread]
    risks: dict[tuple[int, int], float]
    cost_range: tuple[float, float]
    review: str | None
    playbook: pd.DataFrame
    assumptions: dict[str, str]


class PastDay(NamedTuple):
    """`forecast` was made in advance, if there is one."""

    day: date
    calls: float
    forecast: float | None
