"""The requirements and the program that a problem calls for."""

from planner.engine.requirements import Requirements
from planner.errors import InputError, Issue
from planner.explain.obstacles import unusable_contracts
from planner.optimize.search.anonymous import AnonymousProgram
from planner.optimize.search.fixed import FixedProgram
from planner.optimize.search.named import NamedProgram, Replan
from planner.optimize.search.program import Program
from planner.problem.control import RunControl
from planner.problem.params import SolveParams
from planner.problem.problem import Problem
from shifts.candidates import cover_step
from shifts.catalogue import catalogue_for
from shifts.eligibility import eligibility_for
from shifts.leeway import leeway
from shifts.roster import Roster


def program_for(
    problem: Problem,
    params: SolveParams,
    *,
    replan: Replan | None = None,
    to_hire: int = 0,
    buffer: float = 0.0,
) -> tuple[Requirements, Program]:
    """For named people if the problem has a team, and otherwise for as many as are needed.

    The team's last `to_hire` people stand for any number like them. `buffer` is a flat share on
    top of every period's agents.
    """
    calendar, rules, team = problem.calendar, problem.rules, problem.team
    if team is None:
        catalogue = catalogue_for(calendar, rules)
        if not catalogue.tours:
            raise InputError(*unusable_contracts(catalogue))
        requirements = Requirements(problem, catalogue, params.requirements, buffer)
        return requirements, AnonymousProgram(catalogue, requirements.weights(), params.search)
    earlier = (replan.published, replan.settled_days) if replan else ({}, 0)
    eligibility = eligibility_for(calendar, rules, team, *earlier)
    if not eligibility.duties:
        raise InputError(
            Issue(
                message="Nobody in `staff.people` can work any shift in the week from "
                f"{calendar.origin:%Y-%m-%d}.",
                remedy="Check their leave and availability, and that their contracts' shifts fit "
                "within opening hours.",
            )
        )
    requirements = Requirements(problem, eligibility.catalogue, params.requirements, buffer)
    weights = requirements.weights(sparing=replan is not None)
    return requirements, NamedProgram(eligibility, weights, team, params, replan, to_hire)


def fixed_program(
    problem: Problem, roster: Roster, params: SolveParams, control: RunControl
) -> tuple[Requirements, FixedProgram]:
    """Only the playbook is left to choose."""
    calendar, rules, team = problem.calendar, problem.rules, problem.team
    catalogue, _ = leeway(roster, calendar, rules, team, cover_step(calendar, rules))
    requirements = Requirements(problem, catalogue, params.requirements)
    return requirements, FixedProgram(roster, catalogue, requirements.weights(), team, control)
