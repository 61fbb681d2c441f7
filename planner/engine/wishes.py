"""Grant what wishes the cover allows, and count them."""

from dataclasses import replace

from planner.engine.calibration import Calibration
from planner.engine.requirements import Requirements
from planner.evaluate.cost import cost_of
from planner.evaluate.simulation import SimulatedWeeks
from planner.inputs.loading import Problem
from planner.optimize.milp.solver import OutOfTimeError
from planner.optimize.search.named import NamedProgram
from planner.result.plan import Refusal, Wishes
from planner.studies.progress import Progress
from shifts.eligibility import duty_of, eligibility_for
from shifts.roster import Roster
from shifts.wishes import is_granted


def with_wishes(
    found: Calibration,
    requirements: Requirements,
    program: NamedProgram,
    weeks: SimulatedWeeks,
    deadline: float,
    progress: Progress,
) -> tuple[Calibration, float]:
    """The roster remade for wishes and fairness, and what that adds to its cost.

    It must serve the same callers as well as before. Failing that, people only swap shifts.
    """
    problem, trial = requirements.problem, found.trial
    if trial is None or found.stop or not (ways := _ways(problem, found.solution.roster)):
        return found, 0.0
    before, promised = found.solution, trial.outcome.promised
    least = min(promised.value, trial.aim) - promised.error / 2
    needs = requirements.needs(trial.safety)
    try:
        progress("Granting wishes, and sharing out the unpopular shifts.")
        for by_swaps_alone in ways:
            solution = program.granting_wishes(needs, deadline, by_swaps_alone)
            after = solution.roster, solution.playbook
            if solution.penalty <= before.penalty and weeks.judge(*after).promised.value >= least:
                solution = replace(solution, gap=before.gap)
                costs = cost_of(problem, *after), cost_of(problem, before.roster, before.playbook)
                extra = costs[0].expected_total - costs[1].expected_total
                return replace(found, solution=solution), round(max(extra, 0.0), 2)
    except OutOfTimeError:
        return replace(found, stop="time_limit"), 0.0
    except KeyboardInterrupt:
        return replace(found, stop="interrupted"), 0.0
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


def wishes_of(problem: Problem, roster: Roster, cost: float | None) -> Wishes | None:
    team, calendar = problem.team, problem.calendar
    asked = sum(len(person.wishes) for person in team.people) if team else 0
    if team is None or not asked:
        return None
    eligibility, refused = eligibility_for(calendar, problem.rules, team, {}), []
    for employee, person, allowed in zip(team.people, roster, eligibility.allowed, strict=True):
        worked = [duty_of(shift.span, 0, calendar, team) for shift in person.shifts]
        possible = [eligibility.duties[s] for s in allowed]
        refused += [
            Refusal(person.name, wish.words)
            for wish in employee.wishes
            if not is_granted(wish, worked, possible, calendar)
        ]
    return Wishes(asked, asked - len(refused), cost, tuple(refused))
