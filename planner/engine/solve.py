"""From a problem to its roster, or from a given roster to its playbook; then the final check."""

from dataclasses import dataclass, replace

from planner.engine.calibration import Calibration, calibrate
from planner.engine.programs import fixed_program, program_for
from planner.engine.replanning import replanned
from planner.engine.shortage import shortage
from planner.engine.wishes import with_wishes
from planner.errors import Issue
from planner.evaluation.outcome import Outcome, SimulatedCalls, outcome_of
from planner.evaluation.simulation import SimulatedWeeks
from planner.evaluation.violations import broken_rules
from planner.explain.obstacles import (
    findings,
    first_night,
    idle_review,
    low_service,
    remarks,
    shortfalls,
    unusable_contracts,
)
from planner.explain.shortage import fewer_days
from planner.optimize.search.named import NamedProgram, Replan
from planner.optimize.search.program import Solution
from planner.problem.control import RunControl, StoppedError
from planner.problem.params import SolveParams
from planner.problem.problem import Problem
from planner.result.plan import Stop
from requirements_models.terms import Counts
from shifts.roster import Roster

CUT_SHORT = {
    "time_limit": "The time limit ended the search.",
    "interrupted": "The search was interrupted.",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    """A roster with its playbook, and how it did on fresh weeks.

    `required` is the need by day and period before any review. `obstacles` say why the target is
    missed. `notes` are about the roster, and `cautions` about the problem. `stop` is what ended
    the search early, `seconds` when it ended, and `wish_cost` what granting wishes added.
    """

    solution: Solution
    required: Counts
    simulated: SimulatedCalls
    outcome: Outcome
    obstacles: tuple[Issue, ...]
    notes: tuple[Issue, ...] = ()
    cautions: tuple[Issue, ...] = ()
    stop: Stop | None = None
    seconds: float = 0.0
    wish_cost: float | None = None


def solve(
    problem: Problem, params: SolveParams, control: RunControl, replan: Replan | None = None
) -> Answer:
    """There is always an answer, however early the run is stopped."""
    weeks, wish_cost = SimulatedWeeks.for_search(problem, params), None
    if replan:
        requirements, found = replanned(problem, replan, weeks, params, control)
    else:
        requirements, program = program_for(problem, params)
        found = calibrate(requirements, program, weeks, params.calibration, control)
        if isinstance(program, NamedProgram):
            found, wish_cost = with_wishes(found, requirements, program, weeks, control)
    seconds = control.elapsed
    found, simulated = _final_check(problem, found, params, control)
    solution, outcome, lacking = found.solution, outcome_of(problem, simulated), []
    if problem.team and not found.stop and shortfalls(problem, solution, outcome):
        try:
            lacking = shortage(problem, solution.roster, weeks, params, control)
        except StoppedError as stopped:
            found = replace(found, stop=stopped.reason)

    catalogue = requirements.catalogue
    obstacles, notes = findings(problem, catalogue, solution, outcome, lacking, found.stop)
    obstacles += _unkept_rules(problem, solution)
    if found.stop and not obstacles:
        notes.insert(
            0, Issue(message=f"{CUT_SHORT[found.stop]} A cheaper or safer roster may exist.")
        )
    cautions = fewer_days(problem) if problem.team else unusable_contracts(catalogue)
    return Answer(
        solution=solution,
        required=found.required,
        simulated=simulated,
        outcome=outcome,
        obstacles=tuple(obstacles),
        notes=(*notes, *first_night(problem.calendar, solution.roster)),
        cautions=(*cautions, *idle_review(problem, catalogue)),
        stop=found.stop,
        seconds=seconds,
        wish_cost=wish_cost,
    )


def judge(problem: Problem, roster: Roster, params: SolveParams, control: RunControl) -> Answer:
    """The roster as it stands, with the cheapest playbook found that meets the target.

    A playbook that is half made would misjudge the roster, so a stop raises `StoppedError`.
    """
    requirements, program = fixed_program(problem, roster, params, control)
    if requirements.catalogue.pools:
        control.say("Working out the overtime and time off that this roster would need.")
        weeks = SimulatedWeeks.for_search(problem, params)
        found = calibrate(requirements, program, weeks, params.calibration, control.aside())
        if found.stop:
            raise StoppedError(found.stop)
        solution = found.solution
    else:
        requirements.size(control)
        solution = program.solve(requirements.needs(requirements.no_safety), control)
    solution = replace(solution, roster=roster)
    simulated = _on_fresh_weeks(problem, solution, params, control, None)
    outcome = outcome_of(problem, simulated)
    return Answer(
        solution=solution,
        required=requirements.before_review(requirements.no_safety),
        simulated=simulated,
        outcome=outcome,
        obstacles=(*shortfalls(problem, solution, outcome), *low_service(problem, outcome)),
        notes=tuple(remarks(problem, solution, outcome)),
    )


def _final_check(
    problem: Problem, found: Calibration, params: SolveParams, control: RunControl
) -> tuple[Calibration, SimulatedCalls]:
    """It is shorter when time has run out, and shorter still once the run is cancelled."""
    control.note_roster()
    if found.stop != "interrupted":
        hurry = found.stop if control.time_left < 0 else None
        try:
            return found, _on_fresh_weeks(problem, found.solution, params, control, hurry)
        except StoppedError:
            found = replace(found, stop="interrupted")
    last = control.unstoppable()
    return found, _on_fresh_weeks(problem, found.solution, params, last, "interrupted")


def _on_fresh_weeks(
    problem: Problem,
    solution: Solution,
    params: SolveParams,
    control: RunControl,
    hurry: Stop | None,
) -> SimulatedCalls:
    with control.stage("checking", "Drawing fresh weeks of calls.", 0.7):
        control.untimed().check()
        fresh = SimulatedWeeks.fresh(problem, params, hurry)
        control.say(f"Checking the roster on {len(fresh.calls):,} fresh simulated weeks.")
        return fresh.play(solution.roster, solution.playbook, control)


def _unkept_rules(problem: Problem, solution: Solution) -> list[Issue]:
    """Only named people can be given rules that contradict each other."""
    broken = broken_rules(problem, solution.roster, solution.playbook)
    if broken and not problem.team:
        raise RuntimeError(f"The optimizer's roster breaks a rule, which is a fault: {broken[0]}")
    return [Issue(message=f"No roster was found that keeps this rule. {one}") for one in broken]
