"""Solve, simulate, move the safety level and solve again, until the target is just met."""

import time
from dataclasses import dataclass

import numpy as np

from planner.engine.requirements import Requirements
from planner.engine.trials import LEEWAY, Trial, Trials, aim_of, next_safety
from planner.evaluate.cost import cost_of
from planner.evaluate.outcome import Outcome
from planner.evaluate.simulation import SimulatedWeeks
from planner.explain.phrases import measure
from planner.inputs.loading import Problem
from planner.optimize.milp.solver import OutOfTimeError
from planner.optimize.model.compiled import Program, Solution
from planner.optimize.model.needs import FLOOR, WANTED
from planner.reports.text.plan import percent
from planner.result.plan import Stop
from planner.studies.progress import Progress
from requirements_models.terms import Counts, Floats
from shifts.calendar import DAYS
from shifts.roster import Playbook, Roster, at_work

# The most rosters to simulate, programs to solve and safety levels to guess. With a small team
# many levels give the same program, and many programs the same roster.
ROUGH_ROSTERS = 8
ROUGH_PROGRAMS = 14
GUESSES = 30
POLISHED_ROSTERS = 2
MISLEADING_GAP = 0.03
# Time is kept back for the final check, in multiples of what simulating one trial takes.
FINAL_CHECK = 2.5
# The first roster may take this many seconds beyond the deadline, before a sketch stands in.
GRACE = 1.0
# The final check has this many times the search's weeks; fewer when there is no time left.
FRESH, HURRIED = 2, 0.25
# Each trial roster meets about this many simulated calls, within these numbers of weeks.
SEARCH_CALLS = 80_000_000
SEARCH_WEEKS = 100, 2000
REHEARSALS = 6
# Beyond this many spreads something other than the safety level is in the way.
FURTHEST = 1.5


@dataclass(frozen=True, eq=False)
class Calibration:
    """`required` is the need by day and period before any review. `stop` says what, if anything,
    ended the search early. `trial` is the solution's, unless there was no time to simulate it."""

    solution: Solution
    required: Counts
    stop: Stop | None
    trial: Trial | None


def search_weeks(problem: Problem) -> int:
    fewest, most = SEARCH_WEEKS
    return min(max(int(SEARCH_CALLS // max(problem.demand.calls.sum(), 1)), fewest), most)


def calibrate(
    requirements: Requirements,
    program: Program,
    weeks: SimulatedWeeks,
    deadline: float,
    progress: Progress,
) -> Calibration:
    """Ctrl-C before the first roster raises `KeyboardInterrupt`."""
    rounds = _Rounds(requirements, program, weeks, deadline, progress)
    try:
        rounds.bracket()
        rounds.polish()
    except OutOfTimeError:
        return rounds.best("time_limit")
    except KeyboardInterrupt:
        return rounds.best("interrupted")
    return rounds.best(None)


class _Rounds:
    def __init__(
        self,
        requirements: Requirements,
        program: Program,
        weeks: SimulatedWeeks,
        deadline: float,
        progress: Progress,
    ) -> None:
        self._problem, self._weeks, self._progress = requirements.problem, weeks, progress
        self._deadline, self._reserve = deadline, 0.0
        self._requirements, self._program = requirements, program
        self._trials = Trials()
        self._solutions: dict[tuple[bytes, bool], Solution] = {}
        self._outcomes: dict[tuple[Roster, Playbook], Outcome] = {}
        self._unjudged: tuple[Solution, Floats] | None = None

    def bracket(self) -> None:
        """Find the safety level with quick, rough rosters."""
        rehearsed = self._rehearse()
        levels, leeways = (rehearsed, 2) if rehearsed else ((0.0, np.zeros(DAYS)), 1)
        for _ in range(GUESSES):
            trial = self._try(*levels, polish=False)
            needs = self._requirements.needs(trial.safety)
            at_floor = self._trials.is_passing(trial) and (needs[WANTED] == needs[FLOOR]).all()
            spent = len(self._outcomes) == ROUGH_ROSTERS or len(self._solutions) == ROUGH_PROGRAMS
            spent |= self._program.has_fixed_staff and self._trials.is_flat()
            is_settled = self._trials.is_settled(leeways)
            if at_floor or spent or is_settled or self._trials.is_out_of_reach():
                break
            levels = self._trials.next_levels()

    def polish(self) -> None:
        """A polished roster has fewer people to spare, so it may need a higher safety level."""
        rough = self._trials.best()
        levels = rough.common, rough.safety
        for _ in range(0 if rough.solution.is_good else POLISHED_ROSTERS):
            trial = self._try(*levels, polish=True)
            if self._trials.is_passing(trial) or self._trials.is_out_of_reach():
                break
            levels = self._trials.next_levels()

    def best(self, stop: Stop | None) -> Calibration:
        trial = self._trials.best() if self._trials else None
        if trial:
            solution, safety = trial.solution, trial.safety
        elif self._unjudged:
            solution, safety = self._unjudged
        elif stop == "time_limit":
            solution = self._program.sketch(self._requirements.needs_unreviewed())
            safety = np.zeros(DAYS)
        else:
            raise KeyboardInterrupt
        return Calibration(solution, self._requirements.before_review(safety), stop, trial)

    def _rehearse(self) -> tuple[float, Floats] | None:
        needs = self._requirements.needs(np.zeros(DAYS))
        spare = self._program.spare(needs, self._deadline + GRACE)
        if spare is None:
            return None
        self._progress("This is a large week, so each roster takes a while.")
        return rehearsed_levels(self._requirements, spare, self._weeks, self._deadline)

    def _try(self, common: float, safety: Floats, polish: bool) -> Trial:
        solution = self._solve(safety, polish)
        # A roster with far too many people would make its safety level look safer than it is.
        if any(solution.gap > one.solution.gap + MISLEADING_GAP for one in self._trials):
            solution = self._solve(safety, polish=True)
        cost = cost_of(self._problem, solution.roster, solution.playbook).expected_total
        outcome = self._judge(solution, cost)
        self._trials.append(Trial(common, safety, solution, cost + solution.penalty, outcome))
        return self._trials[-1]

    def _solve(self, safety: Floats, polish: bool) -> Solution:
        needs, deadline = self._requirements.needs(safety), self._deadline - self._reserve
        key = needs.tobytes(), polish
        if key not in self._solutions:
            solution = self._program.solve(needs, deadline + GRACE * (not self._trials), polish)
            self._solutions[key], self._unjudged = solution, (solution, safety)
            if solution.stop == "interrupted":
                raise KeyboardInterrupt
            if solution.stop or time.monotonic() > deadline:
                raise OutOfTimeError
        return self._solutions[key]

    def _judge(self, solution: Solution, cost: float) -> Outcome:
        key = solution.roster, solution.playbook
        if key not in self._outcomes:
            started = time.monotonic()
            outcome = self._outcomes[key] = self._weeks.judge(*key)
            self._reserve = FINAL_CHECK * (time.monotonic() - started)
            self._progress(
                f"Roster {len(self._outcomes)}: {at_work(solution.roster):,} people, "
                f"cost {cost:,.0f}, "
                f"{measure(self._problem.target)} {percent(outcome.promised.value)}."
            )
        return self._outcomes[key]


def rehearsed_levels(
    requirements: Requirements, spare: Floats, weeks: SimulatedWeeks, deadline: float
) -> tuple[float, Floats]:
    """The week's level and each day's, if a roster has `spare` people beyond the need."""
    commons: list[float] = []
    levels: list[Floats] = []
    outcomes: list[Outcome] = []
    common, safety = 0.0, np.zeros(DAYS)
    while len(outcomes) < REHEARSALS and time.monotonic() < deadline and abs(common) < FURTHEST:
        outcome = weeks.judge_cover(
            requirements.needs(safety)[WANTED] + spare, requirements.catalogue
        )
        commons.append(common)
        levels.append(safety)
        outcomes.append(outcome)
        margin = LEEWAY * (1 - outcome.goal) / 2
        aim, by_day = aim_of(outcome) + margin, outcome.promised.by_day
        has_calls = outcome.promised.trials.sum(axis=0) > 0
        is_even = (by_day[has_calls] >= outcome.day_goal + margin / 2).all()
        if is_even and abs(outcome.promised.value - aim) < margin / 2:
            break
        common = next_safety(commons, [one.promised.value for one in outcomes], aim)
        days = [
            next_safety(
                [one[day] for one in levels],
                [one.promised.by_day[day] for one in outcomes],
                outcome.day_goal + margin,
            )
            for day in range(DAYS)
        ]
        safety = np.where(has_calls, np.maximum(days, common), common)
    return (common, safety) if np.abs(safety).max() < FURTHEST else (0.0, np.zeros(DAYS))
