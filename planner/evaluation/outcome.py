"""What the calls of simulated weeks come to by a target's measure, and how sure that is."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.problem.problem import Problem
from planner.result.plan import TIME_FORMAT, DayService, Service, Window
from requirements_models.terms import Counts, Floats
from shifts.calendar import DAY

Z_95 = 1.959964
# One day may miss this many times as often as the target allows.
WORST_DAY_MISSES = 1.3
# A day is far below the target if it misses this many times as often, or is this far under it.
FAR_MISSES, FAR_POINTS = 2, 0.1
DIGITS = 5


@dataclass(frozen=True, eq=False)
class Share:
    """`hits` out of `trials`, by week and day. With no trials, nothing was missed."""

    hits: Counts
    trials: Counts

    @cached_property
    def value(self) -> float:
        return float(ratio(self.hits.sum(), self.trials.sum()))

    @cached_property
    def by_day(self) -> Floats:
        return ratio(self.hits.sum(axis=0), self.trials.sum(axis=0))

    def on(self, day: int) -> "Share":
        return Share(self.hits[:, [day]], self.trials[:, [day]])

    @property
    def residuals(self) -> Floats:
        """By how much each week pulls the share up or down."""
        return np.asarray(self.hits.sum(axis=1) - self.value * self.trials.sum(axis=1), float)

    @cached_property
    def error(self) -> float:
        """The standard error of a ratio. Only whole weeks count as independent."""
        return float(np.sqrt(self.residuals @ self.residuals) / max(self.trials.sum(), 1))

    def error_against(self, other: "Share") -> float:
        """That of the difference from a share that was found on the same weeks."""
        own, its = (one.residuals / max(one.trials.sum(), 1) for one in (self, other))
        return float(np.linalg.norm(own - its))

    @cached_property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, for as many independent trials as would give this error."""
        share, error = self.value, self.error
        size = share * (1 - share) / error**2 if error > 1e-12 else len(self.hits)
        return wilson_interval(share, size)


def wilson_interval(share: float, trials: float) -> tuple[float, float]:
    pull = Z_95**2 / trials
    middle = (share + pull / 2) / (1 + pull)
    half = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return max(min(middle - half, share), 0.0), min(max(middle + half, share), 1.0)


def ratio(hits: Counts | Floats, trials: Counts | Floats) -> Floats:
    return np.asarray(np.where(trials > 0, hits / np.where(trials > 0, trials, 1), 1.0))


@dataclass(frozen=True, eq=False)
class SimulatedCalls:
    """Calls by week, day and period. `outlooks` is the playbook's row, by week and day.

    `abandoned` is the calls of all weeks that hung up, and `left` those left waiting at closing.
    """

    calls: Counts
    timely: Counts
    counted: Counts
    abandoned: int
    outlooks: Counts
    left: int = 0


@dataclass(frozen=True, eq=False)
class Outcome:
    """`level` counts calls in time, and `probability` the windows that reached the level.

    `promised` is the one of the two that the target sets a `goal` for. Where the window is the
    week, `probability_by_day` is the chance that a day reaches the level on its own.
    `missed_windows` has a count for each simulated week, and `backlog` is the calls that are left
    waiting at closing in an average one.
    """

    level: Share
    probability: Share
    promised: Share
    goal: float
    missed_windows: Counts
    abandoned: float
    backlog: float
    level_by_period: Floats
    probability_by_window: Floats
    probability_by_day: Floats

    @property
    def met(self) -> bool:
        return self.promised.interval[1] >= self.goal

    @property
    def day_goal(self) -> float:
        """What each day of the week must reach, so that none is given up for the average."""
        return 1 - WORST_DAY_MISSES * (1 - self.goal)


def reach(level: float, timely: Counts, counted: Counts) -> NDArray[np.bool_]:
    """A window whose callers all hung up, and so were not counted, reached nothing."""
    return np.asarray(timely >= level * np.maximum(counted, 1) - 1e-9)


def outcome_of(problem: Problem, played: SimulatedCalls) -> Outcome:
    target, windows = problem.workload.target, problem.workload.windows
    timely, counted = played.timely, played.counted
    starts = np.flatnonzero(np.diff(windows.ravel(), prepend=-1))

    def by_window(calls: Counts) -> Counts:
        return np.add.reduceat(calls.reshape(len(calls), -1), starts, axis=1)

    held = by_window(played.calls) > 0
    reached = reach(target.level, by_window(timely), by_window(counted))
    in_day = np.array(
        [np.isin(np.arange(len(starts)), windows[day]) for day in range(problem.calendar.days)]
    )
    in_day = in_day.T.astype(np.int64) * problem.calendar.is_open.any(axis=1)
    level = Share(timely.sum(axis=2), counted.sum(axis=2))
    probability = Share(reached @ in_day, held @ in_day)
    by_day = probability
    if len(starts) == 1:
        own = reach(target.level, level.hits, level.trials)
        by_day = Share(own.astype(np.int64), (played.calls.sum(axis=2) > 0).astype(np.int64))
    return Outcome(
        level=level,
        probability=probability,
        promised=level if target.confidence is None else probability,
        goal=target.confidence or target.level,
        missed_windows=(held & ~reached).sum(axis=1),
        abandoned=played.abandoned / max(int(played.calls.sum()), 1),
        backlog=played.left / len(played.calls),
        level_by_period=ratio(timely.sum(axis=0), counted.sum(axis=0)),
        probability_by_window=ratio(reached.sum(axis=0), held.sum(axis=0)),
        probability_by_day=by_day.by_day,
    )


def service_of(problem: Problem, outcome: Outcome) -> Service:
    calendar = problem.calendar
    periods = np.flatnonzero(calendar.is_open)
    chances = outcome.probability_by_window[problem.workload.windows[calendar.is_open]]
    start = calendar.moment(int(periods[chances.argmin()]) * calendar.interval)
    low, high = outcome.probability.interval
    days = (
        DayService(
            day=f"{calendar.moment(day * DAY):%Y-%m-%d}",
            level=_rounded(outcome.level.by_day[day]),
            probability=_rounded(outcome.probability_by_day[day]),
            is_far_below=_is_far_below(problem, outcome, day),
        )
        for day in np.flatnonzero(calendar.is_open.any(axis=1)).tolist()
    )
    return Service(
        level=_rounded(outcome.level.value),
        probability=_rounded(outcome.probability.value),
        probability_interval=(_rounded(low), _rounded(high)),
        worst_window=Window(f"{start:{TIME_FORMAT}}", _rounded(chances.min())),
        abandoned=_rounded(outcome.abandoned),
        met=outcome.met,
        days=tuple(days),
        backlog=round(outcome.backlog, 1),
    )


def _is_far_below(problem: Problem, outcome: Outcome, day: int) -> bool:
    """A window of a week has no chance for one day, so there the day's level is judged."""
    windows, share, goal = problem.workload.windows, outcome.promised, outcome.goal
    if (np.delete(windows, day, axis=0) == windows[day, 0]).any():
        share, goal = outcome.level, problem.workload.target.level
    far = goal - min((FAR_MISSES - 1) * (1 - goal), FAR_POINTS)
    on_the_day = share.on(day)
    return bool(on_the_day.value < far and on_the_day.interval[1] < goal)


def _rounded(share: float) -> float:
    return round(float(share), DIGITS)
