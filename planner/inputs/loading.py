"""From a scenario and its files or frames to a problem."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.errors import InputError
from planner.inputs.demand import Demand, calendar_and_demand
from planner.inputs.method import extra_agents
from planner.inputs.team.people import team_for
from planner.scenario.schema import Scenario
from requirements_models.demand.busyness import Busyness
from requirements_models.demand.review import Outlooks, outlooks
from requirements_models.terms import Counts, Floats, Target
from shifts.calendar import DAY, DAYS, HOUR, WEEK, Calendar, Span
from shifts.people import Team
from shifts.rules import WorkRules

# More outlooks slow the program; fewer make the playbook coarse.
OUTLOOKS = 8
MOST_CALLS, MOST_ERLANGS = 10_000_000, 10_000
MOST_SHIFTS = 20_000


@dataclass(frozen=True, eq=False)
class Problem:
    """`windows` numbers, for each day and period, the window whose service level it counts in.

    `extra_agents` is what the chosen method adds to the usual requirement. `warnings` are about
    the team's files.
    """

    calendar: Calendar
    rules: WorkRules
    demand: Demand
    target: Target
    windows: Counts
    shrinkage: float = 0.0
    absence: float = 0.0
    extra_agents: Floats | float = 0.0
    team: Team | None = None
    warnings: tuple[str, ...] = ()

    @property
    def all_warnings(self) -> tuple[str, ...]:
        return (*self.demand.file_warnings, *self.demand.warnings, *self.warnings)

    def without_recourse(self) -> "Problem":
        return replace(self, rules=replace(self.rules, recourse=None))

    def certain_of(self, calls: Floats) -> "Problem":
        """These are taken for the true rates, which leaves nothing to learn on the day."""
        demand = replace(self.demand, calls=calls, busyness=Busyness.even(calls.shape, 0))
        return replace(self.without_recourse(), demand=demand, extra_agents=0.0)

    @cached_property
    def review_time(self) -> int:
        """How far into each day the review comes. Without one, nothing is ever seen."""
        return self.calendar.time_of(0, self.rules.recourse.review) if self.rules.recourse else 0

    @cached_property
    def outlooks(self) -> list[Outlooks]:
        interval, busyness = self.calendar.interval, self.demand.busyness
        seen = ((self.review_time - np.arange(0, DAY, interval)) / interval).clip(0, 1)
        return [
            outlooks(calls * seen, busyness.covariance(day, interval), OUTLOOKS)
            for day, calls in enumerate(self.demand.calls)
        ]


def problem_for(scenario: Scenario) -> Problem:
    return problem_with(scenario, *calendar_and_demand(scenario))


def problem_with(scenario: Scenario, calendar: Calendar, demand: Demand) -> Problem:
    rules = scenario.work_rules()
    check_load(scenario, calendar, demand)
    check_shifts(scenario, calendar, rules)
    warnings: list[str] = []
    calendar, team = team_for(scenario, calendar, warnings)
    asked = scenario.target
    windows = number_windows(calendar, asked.per)
    periods = np.bincount(windows[calendar.is_open])
    target = Target(
        level=asked.service_level.level,
        wait=asked.service_level.wait,
        confidence=asked.confidence,
        window=float(np.median(periods[periods > 0])) * calendar.interval,
        definition=asked.definition,
        max_abandoned=asked.max_abandoned,
        max_occupancy=asked.max_occupancy,
        min_agents=asked.min_agents,
    )
    staff = scenario.staff
    extra = extra_agents(scenario, demand, target)
    return Problem(
        calendar,
        rules,
        demand,
        target,
        windows,
        staff.shrinkage,
        staff.absence,
        extra,
        team,
        tuple(warnings),
    )


def number_windows(calendar: Calendar, per: int | str) -> Counts:
    """Windows of `per` seconds are counted from each day's opening; the last may be shorter."""
    if per == "week":
        return np.zeros(calendar.is_open.shape, np.int64)
    periods = calendar.is_open.shape[1]
    length = per // calendar.interval if isinstance(per, int) else periods
    since_opening = np.arange(periods) - calendar.is_open.argmax(axis=1)[:, None]
    in_day = since_opening.clip(0) // length
    numbers = np.unique(np.arange(DAYS)[:, None] * periods + in_day, return_inverse=True)[1]
    return np.asarray(numbers.reshape(DAYS, periods), np.int64)


def check_load(scenario: Scenario, calendar: Calendar, demand: Demand) -> None:
    calls = demand.calls.sum()
    peak = np.max(demand.calls * demand.handle_times) / calendar.interval
    if calls > MOST_CALLS or peak > MOST_ERLANGS:
        raise InputError(
            f"{scenario.place('demand')}: the week has {calls:,.0f} calls, which at their peak "
            f"keep {peak:,.0f} agents busy. The limits are {MOST_CALLS:,} calls and "
            f"{MOST_ERLANGS:,} busy agents. Check `scale`, `handle_time` and the column of calls."
        )


def check_shifts(scenario: Scenario, calendar: Calendar, rules: WorkRules) -> None:
    """Where there are many shifts they start on the hour, so those are the ones counted."""
    hours = [at for at in range(0, WEEK, HOUR) if calendar.is_open_during(Span(at, at + 1))]
    shifts = 0
    for contract in rules.contracts:
        starts = sum(contract.may_start_at(calendar.clock(at)) for at in hours)
        shifts += len(contract.lengths) * max(starts, DAYS)
    if shifts > MOST_SHIFTS:
        raise InputError(
            f"{scenario.place('staff.contracts')}: these allow about {shifts:,} different shifts "
            f"a week, and the limit is {MOST_SHIFTS:,}. List a few lengths in place of a range, "
            "as in `shift: [4h, 6h, 8h]`, or narrow `starts`."
        )
