"""Grant what wishes the cover allows."""

from dataclasses import replace

from planner.engine.calibration import STEP, Calibration
from planner.engine.requirements import Requirements
from planner.evaluation.cost import cost_of
from planner.evaluation.simulation import SimulatedWeeks
from planner.optimize.search.named import NamedProgram
from planner.problem.control import RunControl, StoppedError
from planner.problem.problem import Problem
from shifts.roster import Roster


def with_wishes(
    found: Calibration,
    requirements: Requirements,
    program: NamedProgram,
    weeks: SimulatedWeeks,
    control: RunControl,
) -> tuple[Calibration, float]:
    """The roster remade for wishes and fairness, and what that adds to its cost.

    It must serve the same callers as well as before. Failing that, people only swap shifts.
    """
    problem, trial = requirements.problem, found.trial
    if trial is None or found.stop or not (ways := _ways(problem, found.solution.roster)):
        return found, 0.0
    before, promised = found.solution, trial.outcome.promised
    least = min(promised.value, trial.aim) - promised.error / 2
    needs = requirements.needs(trial.levels.by_day)
    try:
        control.say("Granting wishes, and sharing out the unpopular shifts.")
        for by_swaps_alone in ways:
            with control.stage("solving", "Making a roster that grants wishes.", STEP):
                solution = program.granting_wishes(needs, control, by_swaps_alone)
            after = solution.roster, solution.playbook
            if solution.penalty > before.penalty:
                continue
            with control.stage("simulating", "Simulating the roster.", STEP):
                outcome = weeks.judge(*after, control)
            if outcome.promised.value >= least:
                solution = replace(solution, gap=before.gap)
                costs = cost_of(problem, *after), cost_of(problem, before.roster, before.playbook)
                extra = costs[0].expected_total - costs[1].expected_total
                return replace(found, solution=solution), round(max(extra, 0.0), 2)
    except StoppedError as stopped:
        return replace(found, stop=stopped.reason), 0.0
    return found, 0.0


def _ways(problem: Problem, roster: Roster) -> tuple[bool, ...]:
    """For each way worth trying, whether it is by swaps alone."""
    team = problem.team
    assert team is not None
    wishes = {wish.what for person in team.people for wish in person.wishes}
    if wishes - {"steady"}:
        return False, True
    kinds = (team.kinds_of(problem.calendar, shift.span) for one in roster for shift in one.shifts)
    return (True,) if wishes or any(one.intersection(team.fair) for one in kinds) else ()
