"""The requirements and the program that a setting calls for."""

from planner.engine.requirements import Requirements
from planner.errors import InputError
from planner.inputs.loading import Problem
from planner.optimize.model.compiled import Program
from planner.optimize.search.anonymous import AnonymousProgram
from planner.optimize.search.fixed import FixedProgram
from planner.optimize.search.named import NamedProgram, Replan
from shifts.candidates import cover_step
from shifts.catalogue import catalogue_for
from shifts.eligibility import eligibility_for
from shifts.leeway import leeway
from shifts.roster import Roster


def program_for(problem: Problem, buffer: float = 0.0) -> tuple[Requirements, Program]:
    if problem.team:
        return named_program(problem, buffer=buffer)
    eligibility = catalogue_for(problem.calendar, problem.rules)
    requirements = Requirements(problem, eligibility, buffer)
    return requirements, AnonymousProgram(eligibility, requirements.weights())


def fixed_program(problem: Problem, roster: Roster) -> tuple[Requirements, FixedProgram]:
    """Only the playbook is left to choose."""
    calendar, rules, team = problem.calendar, problem.rules, problem.team
    grid, _ = leeway(roster, calendar, rules, team, cover_step(calendar, rules))
    requirements = Requirements(problem, grid)
    return requirements, FixedProgram(roster, grid, requirements.weights(), team)


def named_program(
    problem: Problem, replan: Replan | None = None, to_hire: int = 0, buffer: float = 0.0
) -> tuple[Requirements, NamedProgram]:
    team = problem.team
    assert team is not None
    earlier = (replan.published, replan.settled_days) if replan else ({}, 0)
    eligibility = eligibility_for(problem.calendar, problem.rules, team, *earlier)
    if not eligibility.duties:
        raise InputError(
            f"Nobody in `staff.people` can work any shift in the week from "
            f"{problem.calendar.origin:%Y-%m-%d}. Check their leave and availability, and that their "
            "contracts' shifts fit within opening hours."
        )
    requirements = Requirements(problem, eligibility.catalogue, buffer)
    weights = requirements.weights(sparing=replan is not None)
    return requirements, NamedProgram(eligibility, weights, team, replan, to_hire)
