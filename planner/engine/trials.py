"""The rosters tried so far, and what they say about the safety level to try next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from planner.evaluation.outcome import Outcome
from planner.optimize.model.needs import VITAL
from planner.optimize.search.program import Solution
from planner.problem.params import CalibrationParams
from requirements_models.terms import Floats

# Until two trials give a slope, one spread of safety is taken to add this much to the probit.
FIRST_SLOPE = 2.5
LONGEST_STEP = 1.0
SHORTEST_STEP = 0.02
# From this many trials on, a bracket is cut near its middle, wherever the line points.
PATIENT_TRIALS = 4
# A rise of this many spreads that brings no gain worth having shows a limit in the way.
FAIR_TRY = 0.9


class SafetyLevels(NamedTuple):
    """Safety, in spreads: the level `common` to all days, and each day's, which may be higher."""

    common: float
    by_day: Floats


def next_levels(
    tried: Sequence[tuple[SafetyLevels, Outcome]],
    aim: float,
    day_aim: float,
    counts: NDArray[np.bool_],
) -> SafetyLevels:
    """A day that `counts`, and that would fall too far behind the others, gets more than they."""
    shares = [outcome.promised for _, outcome in tried]
    common = next_safety([one.common for one, _ in tried], [one.value for one in shares], aim)
    days = [
        next_safety(
            [float(one.by_day[day]) for one, _ in tried],
            [float(one.by_day[day]) for one in shares],
            day_aim,
        )
        for day in range(len(counts))
    ]
    return SafetyLevels(common, np.where(counts, np.maximum(days, common), common))


def next_safety(levels: Sequence[float], shares: Sequence[float], aim: float) -> float:
    """Shares are close to a straight line in the safety level once turned into probits.

    Whole people make the line ragged. So the guess always lies above the highest level that fell
    short, and well inside the bracket once there is one.
    """
    margins = _probit(np.array(shares)) - _probit(np.array(aim))
    trials = sorted(dict(zip(levels, margins.tolist(), strict=True)).items())
    short = [index for index, (_, margin) in enumerate(trials) if margin < 0]
    if short and short[-1] < len(trials) - 1:
        (low, below), (high, above) = trials[short[-1] : short[-1] + 2]
        edge = 0.15 if len(trials) < PATIENT_TRIALS else 0.35
        return low + (high - low) * float(np.clip(below / (below - above), edge, 1 - edge))
    (level, margin), *others = reversed(trials) if short else trials
    slope = (others[0][1] - margin) / (others[0][0] - level) if others else FIRST_SLOPE
    longest = LONGEST_STEP * len(trials)
    step = max(min(abs(margin) / max(slope, FIRST_SLOPE / 6), longest), SHORTEST_STEP)
    return level + step if short else level - step


def is_stuck(levels: Sequence[float], service: Sequence[float], miss: float) -> bool:
    """Whether the highest level did no better than one well below it."""
    highest, reached = max(zip(levels, service, strict=True))
    lower = (one for level, one in zip(levels, service, strict=True) if level <= highest - FAIR_TRY)
    return any(reached - one < _least_gain(miss) for one in lower)


def _least_gain(miss: float) -> float:
    """The least gain in service worth paying for, when the goal is missed by this much."""
    return 0.005 + miss / 10


def _probit(shares: Floats) -> Floats:
    return np.asarray(special.ndtri(shares.clip(1e-5, 1 - 1e-5)))


def aim_of(outcome: Outcome) -> float:
    """Two standard errors above the goal, so that fresh weeks bear the choice out."""
    return min(outcome.goal + 2 * outcome.promised.error, (1 + outcome.goal) / 2)


@dataclass(frozen=True, eq=False)
class Trial:
    """`cost` includes the solution's penalty."""

    levels: SafetyLevels
    solution: Solution
    cost: float
    outcome: Outcome

    @property
    def aim(self) -> float:
        return aim_of(self.outcome)

    @property
    def surplus(self) -> float:
        return self.outcome.promised.value - self.aim

    @property
    def service(self) -> float:
        """A score that still moves when no window at all reaches the level."""
        return self.outcome.promised.value + self.outcome.level.value

    @property
    def held_back(self) -> NDArray[np.bool_]:
        """The days on which the contracts leave the roster well short of what was asked for."""
        short = self.solution.short[VITAL:].max(axis=0)
        return np.asarray(short.reshape(len(self.levels.by_day), -1).any(axis=1))


class Trials(list[Trial]):
    def __init__(self, params: CalibrationParams) -> None:
        super().__init__()
        self._params = params

    def next_levels(self) -> SafetyLevels:
        nearest = min(self, key=lambda trial: abs(trial.surplus))
        tried, margin = [(one.levels, one.outcome) for one in self], self._leeway(nearest) / 2
        aims = nearest.aim + margin, nearest.outcome.day_goal + margin
        return next_levels(tried, *aims, self._days_that_count())

    def best(self) -> Trial:
        """The cheapest that passes or, failing that, the cheapest that comes closest."""
        if passing := self._passing():
            cheapest = min(passing, key=lambda trial: trial.cost)
            nearly = [one for one in self if self._all_but_passes(one, cheapest)]
            return min(nearly, key=lambda trial: trial.cost, default=cheapest)
        if on_average := [trial for trial in self if trial.surplus >= 0]:
            return max(on_average, key=self._weakest_day)
        most = max(trial.service for trial in self)
        close = (trial for trial in self if trial.service > most - _least_gain(self._miss()))
        return min(close, key=lambda trial: trial.cost)

    def is_out_of_reach(self) -> bool:
        levels, service = [trial.levels.common for trial in self], [trial.service for trial in self]
        held_back = any(trial.held_back.any() for trial in self)
        return held_back and self._miss() > 0 and is_stuck(levels, service, self._miss())

    def is_settled(self, leeways: float) -> bool:
        """Whether a further trial could save next to nothing, which is so many `leeways`."""
        passing = self._passing()
        if not passing:
            return False
        best = self.best()
        lowest = min(trial.levels.common for trial in passing)
        close_cost = max(self._params.close_cost, best.solution.gap / 2) * best.cost
        failing = [trial for trial in self if trial not in passing]
        # A change or a person to hire is worth avoiding, however little it costs.
        return (best.surplus <= leeways * self._leeway(best) and not best.solution.penalty) or any(
            0 < best.cost - trial.cost <= close_cost
            or 0 <= lowest - trial.levels.common < self._params.close_safety
            for trial in failing
        )

    def is_flat(self) -> bool:
        """Whether a much lower safety level has passed too, and saved nothing."""
        passing = sorted(self._passing(), key=lambda trial: trial.levels.common)
        return any(
            trial.levels.common - passing[0].levels.common >= FAIR_TRY
            and trial.cost <= passing[0].cost + 0.01
            for trial in passing
        )

    def is_passing(self, trial: Trial) -> bool:
        return trial.surplus >= 0 and self._weakest_day(trial) >= trial.outcome.day_goal

    def _all_but_passes(self, trial: Trial, passing: Trial) -> bool:
        """It keeps the promise at much less cost, and its weakest day is only a trifle short."""
        goal = trial.outcome.day_goal
        is_even = self._weakest_day(trial) >= goal - self._params.day_leeway * (1 - goal)
        return (
            trial.surplus >= 0
            and is_even
            and trial.cost < (1 - self._params.much_less) * passing.cost
        )

    def _miss(self) -> float:
        return -max(trial.surplus for trial in self)

    def _passing(self) -> list[Trial]:
        return list(filter(self.is_passing, self))

    def _weakest_day(self, trial: Trial) -> float:
        return float(trial.outcome.promised.by_day[self._days_that_count()].min(initial=1))

    def _leeway(self, trial: Trial) -> float:
        """A surplus too small to measure, or worth less than the program's own gap."""
        share = max(self._params.leeway, self._params.leeway_per_gap * trial.solution.gap)
        misses = share * (1 - trial.outcome.goal)
        return max(trial.outcome.promised.error, min(misses, (1 - trial.aim) / 2))

    def _days_that_count(self) -> NDArray[np.bool_]:
        """Days with calls, but for those that no safety level can lift to their goal."""
        counts = self[0].outcome.promised.trials.sum(axis=0) > 0
        for day in range(len(counts)):
            levels = [float(trial.levels.by_day[day]) for trial in self]
            shares = [float(trial.outcome.promised.by_day[day]) for trial in self]
            service = np.add(shares, [trial.outcome.level.by_day[day] for trial in self]).tolist()
            miss = self[0].outcome.day_goal - max(shares)
            held_back = any(trial.held_back[day] for trial in self)
            if held_back and miss > 0 and is_stuck(levels, service, miss):
                counts[day] = False
        return np.asarray(counts)
