"""Judge a roster, wherever it was made: its rules, its cost and its service."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from planner.engine.calibration import calibrate
from planner.engine.programs import fixed_program
from planner.engine.solve import Effort
from planner.engine.wishes import wishes_of
from planner.errors import InputError
from planner.evaluate.cost import cost_of, paid_hours
from planner.evaluate.outcome import outcome_of, service_of
from planner.evaluate.violations import broken_rules
from planner.explain.obstacles import shortfalls
from planner.explain.phrases import stretches, target_in_words
from planner.inputs.loading import problem_for
from planner.inputs.team.rosters import read_roster
from planner.reports.folder import check_study_folder
from planner.reports.studies import write_check
from planner.result.check import Check
from planner.scenario.loading import load_scenario
from planner.studies.facts import week_facts
from planner.studies.planning import check_options
from planner.studies.progress import Progress, silent
from shifts.calendar import DAYS
from shifts.roster import at_work


def check(
    scenario: str | os.PathLike[str],
    roster: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, object] | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Check:
    """Every rule that a roster file breaks, and how it would perform as it stands.

    With recourse in the scenario, it is given the cheapest playbook found that meets the target.
    A broken rule or a missed target raises nothing: see `Check.violations` and `Check.obstacles`.
    The report and the summary are written to the folder `out`, if one is given.
    """
    check_options(seed, np.inf)
    say, given = progress or silent, load_scenario(scenario, overrides)
    folder = None if out is None else Path(out)
    if folder:
        check_study_folder(folder)
    problem = problem_for(given)
    calendar, rules, team = problem.calendar, problem.rules, problem.team
    warnings = [*given.warnings, *problem.all_warnings]
    people = read_roster(Path(roster), calendar, rules, team, warnings)
    if not at_work(people):
        raise InputError(f"{roster}: there is no shift in it. Give a roster with one row a shift.")
    for decision in problem.demand.decisions:
        say(decision)

    effort = Effort(seed, np.inf)
    requirements, program = fixed_program(problem, people)
    if requirements.catalogue.pools:
        say("Working out the overtime and time off that this roster would need.")
        found = calibrate(requirements, program, effort.weeks(problem), np.inf, silent)
        if found.stop:
            raise KeyboardInterrupt
        solution = found.solution
    else:
        solution = program.solve(requirements.needs(np.zeros(DAYS)), np.inf)
    fresh = effort.fresh(problem)
    say(f"Checking the roster on {len(fresh.calls):,} fresh simulated weeks.")
    played = fresh.play(people, solution.playbook)
    outcome = outcome_of(problem, played)

    obstacles = shortfalls(problem, solution, outcome)
    if not outcome.met and (
        low := stretches(calendar, outcome.level_by_period < problem.target.level)
    ):
        obstacles.append(f"Service is below the level at {low}.")
    result = Check(
        name=given.name,
        target=target_in_words(given.target),
        currency=given.currency,
        people=at_work(people),
        paid_hours=paid_hours(problem, people),
        violations=broken_rules(problem, people),
        cost=cost_of(problem, people, solution.playbook),
        service=service_of(problem, outcome),
        wishes=wishes_of(problem, people, None),
        warnings=(*obstacles, *warnings),
        obstacles=tuple(obstacles),
    )
    if folder:
        required = requirements.before_review(np.zeros(DAYS))
        facts = week_facts(given, problem, people, solution.playbook, required, played)
        write_check(folder, result, facts)
    return result
