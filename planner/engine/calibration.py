"""Solve, simulate, move the safety level and solve again, until the target is just met."""

import time
from dataclasses import dataclass

import numpy as np

from planner.engine.requirements import Requirements
from planner.engine.trials import SafetyLevels, Trial, Trials, aim_of, next_levels
from planner.evaluation.cost import cost_of
from planner.evaluation.outcome import Outcome
from planner.evaluation.simulation import SimulatedWeeks
from planner.explain.phrases import measure
from planner.optimize.model.needs import FLOOR, WANTED
from planner.optimize.search.program import Program, Solution
from planner.problem.control import RunControl, StoppedError
from planner.problem.params import CalibrationParams
from planner.reports.text.plan import percent
from planner.result.event import Best
from planner.result.plan import Stop
from requirements_models.terms import Counts, Floats
from shifts.roster import Playbook, Roster, at_work

# About what share of the work that is left one step of a search is.
STEP = 0.12


@dataclass(frozen=True, eq=False)
class Calibration:
    """`required` is the need by day and period before any review. `stop` says what, if anything,
    ended the search early. `trial` is the solution's, unless there was no time to simulate it."""

    solution: Solution
    required: Counts
    stop: Stop | None
    trial: Trial | None


def calibrate(
    requirements: Requirements,
    program: Program,
    weeks: SimulatedWeeks,
    params: CalibrationParams,
    control: RunControl,
) -> Calibration:
    """A search that is stopped gives its best roster so far, or failing that a sketch."""
    rounds = _Rounds(requirements, program, weeks, params, control)
    try:
        requirements.size(control)
        rounds.bracket()
        rounds.polish()
    except StoppedError as stopped:
        return rounds.best(stopped.reason)
    return rounds.best(None)


class _Rounds:
    def __init__(
        self,
        requirements: Requirements,
        program: Program,
        weeks: SimulatedWeeks,
        params: CalibrationParams,
        control: RunControl,
    ) -> None:
        self._problem, self._weeks, self._params = requirements.problem, weeks, params
        self._control, self._reserve = control, 0.0
        self._requirements, self._program = requirements, program
        self._by_formulas = SafetyLevels(0.0, requirements.no_safety)
        self._trials = Trials(params)
        self._solutions: dict[tuple[bytes, bool], Solution] = {}
        self._outcomes: dict[tuple[Roster, Playbook], Outcome] = {}
        self._unjudged: tuple[Solution, Floats] | None = None

    def bracket(self) -> None:
        """Find the safety level with quick, rough rosters."""
        rehearsed, params = self._rehearse(), self._params
        levels, leeways = (rehearsed, 2) if rehearsed else (self._by_formulas, 1)
        for _ in range(params.guesses):
            trial = self._try(levels, polish=False)
            needs = self._requirements.needs(levels.by_day)
            at_floor = self._trials.is_passing(trial) and (needs[WANTED] == needs[FLOOR]).all()
            spent = len(self._outcomes) == params.rough_rosters
            spent |= len(self._solutions) == params.rough_programs
            spent |= self._program.has_fixed_staff and self._trials.is_flat()
            is_settled = self._trials.is_settled(leeways)
            if at_floor or spent or is_settled or self._trials.is_out_of_reach():
                break
            levels = self._trials.next_levels()

    def polish(self) -> None:
        """A polished roster has fewer people to spare, so it may need a higher safety level."""
        rough = self._trials.best()
        levels = rough.levels
        for _ in range(0 if rough.solution.is_good else self._params.polished_rosters):
            trial = self._try(levels, polish=True)
            if self._trials.is_passing(trial) or self._trials.is_out_of_reach():
                break
            levels = self._trials.next_levels()

    def best(self, stop: Stop | None) -> Calibration:
        trial = self._trials.best() if self._trials else None
        if trial:
            solution, safety = trial.solution, trial.levels.by_day
        elif self._unjudged:
            solution, safety = self._unjudged
        else:
            solution = self._program.sketch(self._requirements.needs_unreviewed())
            safety = self._requirements.no_safety
        return Calibration(solution, self._requirements.before_review(safety), stop, trial)

    def _rehearse(self) -> SafetyLevels | None:
        """Where each roster takes long to make, find the level by simulation alone.

        The cover is taken to have as many people to spare as the program's relaxation.
        """
        requirements, control, params = self._requirements, self._control, self._params
        with control.stage("solving", "Setting up the program.", STEP / 2):
            needs = requirements.needs(requirements.no_safety)
            spare = self._program.spare(needs, control.until(control.deadline + params.grace))
        if spare is None:
            return None
        control.say("This is a large week, so each roster takes a while.")
        tried: list[tuple[SafetyLevels, Outcome]] = []
        levels = self._by_formulas
        for _ in range(params.rehearsals):
            if control.time_left <= 0 or abs(levels.common) >= params.furthest:
                break
            with control.stage("simulating", "Trying out a level of safety.", STEP / 2):
                cover = requirements.needs(levels.by_day)[WANTED] + spare
                outcome = self._weeks.judge_cover(cover, requirements.catalogue, control)
            tried.append((levels, outcome))
            margin = params.leeway * (1 - outcome.goal) / 2
            aim, has_calls = aim_of(outcome) + margin, outcome.promised.trials.sum(axis=0) > 0
            is_even = (outcome.promised.by_day[has_calls] >= outcome.day_goal + margin / 2).all()
            if is_even and abs(outcome.promised.value - aim) < margin / 2:
                break
            levels = next_levels(tried, aim, outcome.day_goal + margin, has_calls)
        return levels if np.abs(levels.by_day).max() < params.furthest else self._by_formulas

    def _try(self, levels: SafetyLevels, polish: bool) -> Trial:
        solution, simulated = self._solve(levels.by_day, polish), len(self._outcomes)
        # A roster with far too many people would make its safety level look safer than it is.
        if any(solution.gap > t.solution.gap + self._params.misleading_gap for t in self._trials):
            solution = self._solve(levels.by_day, polish=True)
        cost = cost_of(self._problem, solution.roster, solution.playbook).expected_total
        trial = Trial(levels, solution, cost + solution.penalty, self._judge(solution))
        self._trials.append(trial)
        if len(self._outcomes) > simulated:
            self._control.say(
                f"Roster {len(self._outcomes)}: {at_work(solution.roster):,} people, "
                f"cost {cost:,.0f}, {measure(self._problem.workload.target)} "
                f"{percent(trial.outcome.promised.value)}.",
                _figures(self._trials.best()),
            )
        return trial

    def _solve(self, safety: Floats, polish: bool) -> Solution:
        needs = self._requirements.needs(safety)
        key = needs.tobytes(), polish
        if key not in self._solutions:
            control = self._control.until(self._control.deadline - self._reserve)
            grace = 0.0 if self._trials else self._params.grace
            message = "Looking for savings in the roster." if polish else "Making a roster."
            with control.stage("solving", message, STEP):
                solution = self._program.solve(
                    needs, control.until(control.deadline + grace), polish
                )
            self._solutions[key], self._unjudged = solution, (solution, safety)
            if solution.stop:
                raise StoppedError(solution.stop)
            control.check()
        return self._solutions[key]

    def _judge(self, solution: Solution) -> Outcome:
        key = solution.roster, solution.playbook
        if key not in self._outcomes:
            started = time.monotonic()
            with self._control.stage("simulating", "Simulating the roster.", STEP):
                self._outcomes[key] = self._weeks.judge(*key, self._control)
            self._reserve = self._params.final_check * (time.monotonic() - started)
        return self._outcomes[key]


def _figures(trial: Trial) -> Best:
    return Best(
        people=at_work(trial.solution.roster),
        expected_total=round(trial.cost - trial.solution.penalty, 2),
        level=trial.outcome.level.value,
        probability=trial.outcome.probability.value,
    )
