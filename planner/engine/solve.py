"""From a problem to its roster: the search, and the check on fresh weeks."""

import time
from dataclasses import dataclass, replace

import numpy as np

from planner.engine.calibration import FRESH, HURRIED, Calibration, calibrate, search_weeks
from planner.engine.programs import named_program
from planner.engine.replanning import changes_between, replanned
from planner.engine.requirements import Requirements
from planner.engine.shortage import fewer_days, shortage
from planner.engine.wishes import wishes_of, with_wishes
from planner.evaluate.cost import cost_of, paid_hours
from planner.evaluate.outcome import Outcome, SimulatedCalls, outcome_of, service_of
from planner.evaluate.simulation import SimulatedWeeks
from planner.evaluate.tables import coverage_table, playbook_table, roster_table
from planner.evaluate.violations import broken_rules
from planner.explain.obstacles import (
    findings,
    first_night,
    idle_review,
    shortfalls,
    unusable_contracts,
)
from planner.explain.phrases import target_in_words
from planner.inputs.loading import Problem
from planner.optimize.model.compiled import Solution
from planner.optimize.search.anonymous import AnonymousProgram
from planner.optimize.search.named import Replan
from planner.result.plan import Plan, SolverRun
from planner.scenario.schema import Scenario
from planner.studies.progress import Progress
from requirements_models.terms import Counts
from shifts.catalogue import ShiftCatalogue, catalogue_for
from shifts.roster import Roster, at_work

PROVEN_GAP = 1e-6
CUT_SHORT = {
    "time_limit": "The time limit ended the search. A cheaper or safer roster may exist.",
    "interrupted": "The search was interrupted. A cheaper or safer roster may exist.",
}


@dataclass(frozen=True, eq=False)
class Searched:
    found: Calibration
    catalogue: ShiftCatalogue
    wish_cost: float | None
    warnings: list[str]


def search(
    scenario: Scenario,
    problem: Problem,
    replan: Replan | None,
    weeks: SimulatedWeeks,
    deadline: float,
    progress: Progress,
) -> Searched:
    warnings, wish_cost = fewer_days(problem), None
    if replan:
        requirements, found = replanned(problem, replan, weeks, deadline, progress)
    elif problem.team:
        requirements, named = named_program(problem)
        found = calibrate(requirements, named, weeks, deadline, progress)
        found, wish_cost = with_wishes(found, requirements, named, weeks, deadline, progress)
    else:
        options = catalogue_for(problem.calendar, problem.rules)
        warnings += unusable_contracts(scenario, options)
        requirements = Requirements(problem, options)
        found = calibrate(
            requirements,
            AnonymousProgram(options, requirements.weights()),
            weeks,
            deadline,
            progress,
        )
    warnings += idle_review(scenario, problem, requirements.catalogue)
    return Searched(found, requirements.catalogue, wish_cost, warnings)


@dataclass(frozen=True)
class Effort:
    """Plans that are to be compared are checked on the same number of `fresh_weeks`."""

    seed: int
    time_limit: float
    fresh_weeks: int | None = None

    def weeks(self, problem: Problem) -> SimulatedWeeks:
        """Those that a roster is chosen on."""
        return SimulatedWeeks.sampled(problem, search_weeks(problem), self._seed(0))

    def fresh(self, problem: Problem, hurried: bool = False) -> SimulatedWeeks:
        """Those that the reported figures come from."""
        usual = int((HURRIED if hurried else FRESH) * search_weeks(problem))
        return SimulatedWeeks.sampled(problem, self.fresh_weeks or usual, self._seed(1))

    def _seed(self, use: int) -> np.random.SeedSequence:
        return np.random.SeedSequence(self.seed).spawn(2)[use]


@dataclass(frozen=True, eq=False)
class Made:
    """`played` are the fresh weeks, and `outcome` what they came to.

    `required` is the need by day and period, before any review.
    """

    plan: Plan
    solution: Solution
    played: SimulatedCalls
    outcome: Outcome
    required: Counts


def make_plan(
    scenario: Scenario,
    problem: Problem,
    replan: Replan | None,
    effort: Effort,
    started: float,
    say: Progress,
    warnings: list[str],
) -> Made:
    """`started` is a reading of `time.monotonic`, from which the time limit counts."""
    deadline, weeks = started + effort.time_limit, effort.weeks(problem)
    searched = search(scenario, problem, replan, weeks, deadline, say)
    found, seconds = searched.found, time.monotonic() - started

    def check(hurried: bool) -> SimulatedCalls:
        fresh = effort.fresh(problem, hurried)
        say(f"Checking the roster on {len(fresh.calls):,} fresh simulated weeks.")
        return fresh.play(found.solution.roster, found.solution.playbook)

    is_late = found.stop is not None and time.monotonic() > deadline
    try:
        played = check(hurried=is_late or found.stop == "interrupted")
    except KeyboardInterrupt:
        if found.stop == "interrupted":
            raise
        found = replace(found, stop="interrupted")
        played = check(hurried=True)

    outcome, lacking = outcome_of(problem, played), []
    if problem.team and not found.stop and shortfalls(problem, found.solution, outcome):
        try:
            lacking = shortage(problem, found, weeks, deadline, say)
        except KeyboardInterrupt:
            found = replace(found, stop="interrupted")

    searched = replace(searched, found=found, warnings=warnings + searched.warnings)
    before = tuple(replan.published.values()) if replan else None
    plan = _assemble(scenario, problem, searched, outcome, seconds, lacking, before)
    return Made(plan, found.solution, played, outcome, found.required)


def _assemble(
    scenario: Scenario,
    problem: Problem,
    searched: Searched,
    outcome: Outcome,
    seconds: float,
    lacking: list[str],
    published: Roster | None,
) -> Plan:
    found, warnings = searched.found, searched.warnings
    roster, playbook, gap = found.solution.roster, found.solution.playbook, found.solution.gap
    obstacles, notes = findings(scenario, problem, searched.catalogue, found, outcome, lacking)
    broken = broken_rules(problem, roster, playbook)
    # Only named people can be given rules that contradict each other.
    if broken and not problem.team:
        raise RuntimeError(f"The optimizer's roster breaks a rule, which is a fault: {broken[0]}")
    obstacles += [f"No roster was found that keeps this rule. {one}" for one in broken]
    cut_short = [CUT_SHORT[found.stop]] if found.stop and not obstacles else []
    status = found.stop or ("optimal" if gap < PROVEN_GAP else "within_gap")
    return Plan(
        name=scenario.name,
        target=target_in_words(scenario.target),
        currency=scenario.currency,
        people=at_work(roster),
        paid_hours=paid_hours(problem, roster),
        cost=cost_of(problem, roster, playbook),
        service=service_of(problem, outcome),
        solver=SolverRun(status, round(gap, 6), round(seconds, 1)),
        wishes=wishes_of(problem, roster, searched.wish_cost),
        changes=None if published is None else changes_between(published, roster, problem.calendar),
        warnings=(
            *obstacles,
            *cut_short,
            *notes,
            *first_night(problem.calendar, roster),
            *warnings,
        ),
        obstacles=tuple(obstacles),
        roster=roster_table(problem.calendar, roster),
        coverage=coverage_table(problem, roster, found.required, outcome),
        playbook=playbook_table(problem, playbook),
    )
