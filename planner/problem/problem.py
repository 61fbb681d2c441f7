"""What is to be solved: a calendar, the work that comes in, the rules, and perhaps a team."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np

from requirements_models.demand.busyness import Busyness
from requirements_models.demand.review import Outlooks, outlooks
from requirements_models.terms import Counts, Floats, Queue, Target
from shifts.calendar import DAY, DAYS, Calendar
from shifts.people import Team
from shifts.rules import WorkRules

# What is asked for on more than this share of days is no longer a change on the day.
NEARLY_ALWAYS = 0.9


@dataclass(frozen=True, eq=False, kw_only=True)
class Workload:
    """One queue, and what is promised of it. Tables are by day and period.

    `calls` is the forecast, which is zero while closed, and `busyness` how wrong that may be.
    `windows` numbers the window in whose service level each period counts. `extra_agents` is what
    the chosen method adds to the usual requirement.
    """

    calls: Floats
    busyness: Busyness
    queue: Queue
    handle_times: Floats
    target: Target
    windows: Counts
    extra_agents: Floats | float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """All that a roster is made from and judged by. It never changes, and it reads no file.

    `planner.load` makes one. Pass it on as it is: its fields may change between releases.

    Attributes:
        calendar: The planned days and their opening hours.
        workloads: The queues, each with its forecast and its target.
        rules: The contracts, and what else the law and the centre allow.
        team: The named people, or None if as many may be employed as are needed.
        shrinkage: The share of their time on duty that people are off the phones.
        absence: The chance that someone misses a shift.
        outlook_count: Into how many ranges a review sorts the calls so far. More of them slow
            the program, and fewer make the playbook coarse.
    """

    calendar: Calendar
    workloads: tuple[Workload, ...]
    rules: WorkRules
    team: Team | None = None
    shrinkage: float = 0.0
    absence: float = 0.0
    outlook_count: int = 8

    @property
    def workload(self) -> Workload:
        """The only one."""
        (workload,) = self.workloads
        return workload

    def with_workload(self, **changes: Any) -> Self:
        """A copy in which the only workload has these `changes`."""
        return replace(self, workloads=(replace(self.workload, **changes),))

    def without_recourse(self) -> Self:
        """A copy in which nothing may change on the day."""
        return replace(self, rules=replace(self.rules, recourse=None))

    def certain_of(self, calls: Floats) -> Self:
        """A copy that takes `calls` for the true rates, which leaves nothing to learn on a day."""
        busyness = Busyness.even(calls.shape, 0)
        certain = self.with_workload(calls=calls, busyness=busyness, extra_agents=0.0)
        return certain.without_recourse()

    @cached_property
    def review_time(self) -> int:
        """How far into each day the review comes. Without one, nothing is ever seen."""
        return self.calendar.time_of(0, self.rules.recourse.review) if self.rules.recourse else 0

    @cached_property
    def outlooks(self) -> list[Outlooks]:
        """For each day, what the calls by the review may say about the rest of it."""
        interval, busyness = self.calendar.interval, self.workload.busyness
        seen = ((self.review_time - np.arange(0, DAY, interval)) / interval).clip(0, 1)
        return [
            outlooks(calls * seen, busyness.covariance(day, interval), self.outlook_count)
            for day, calls in enumerate(self.workload.calls)
        ]


ProblemKind = TypeVar("ProblemKind", bound=Problem)


def number_windows(calendar: Calendar, per: int | str) -> Counts:
    """Windows of `per` seconds are counted from each day's opening; the last may be shorter."""
    days, periods = calendar.is_open.shape
    if per == "week":
        return np.zeros((days, periods), np.int64) + np.arange(days)[:, None] // DAYS
    length = per // calendar.interval if isinstance(per, int) else periods
    since_opening = np.arange(periods) - calendar.is_open.argmax(axis=1)[:, None]
    in_day = since_opening.clip(0) // length
    numbers = np.unique(np.arange(days)[:, None] * periods + in_day, return_inverse=True)[1]
    return np.asarray(numbers.reshape(days, periods), np.int64)
