"""Judge a roster, wherever it was made: its rules, its cost and its service."""

import os
from collections.abc import Mapping

from planner.engine.solve import Answer, judge
from planner.errors import InputError
from planner.evaluation.cost import cost_of, paid_hours
from planner.evaluation.outcome import service_of
from planner.evaluation.violations import broken_rules
from planner.evaluation.wishes import wishes_of
from planner.explain.phrases import target_in_words
from planner.inputs.loading import LoadedProblem, loaded, problem_for
from planner.inputs.team.rosters import read_roster
from planner.problem.control import OnEvent, Progress, RunControl
from planner.problem.params import SolveParams
from planner.problem.problem import Problem
from planner.reading.tables.frames import TableInput, TableSource, origin_of, table_source
from planner.reports.folder import check_study_folder
from planner.reports.studies import write_check
from planner.result.check import Check, Violation
from planner.scenario.loading import ScenarioInput, load_scenario
from planner.studies.arguments import control_for, output_path, seeded
from planner.studies.facts import week_facts
from shifts.roster import Roster, at_work


def validate(problem: Problem, roster: TableInput) -> tuple[Violation, ...]:
    """Every rule of work that a roster breaks. Nothing is simulated, so this is quick.

    Args:
        problem: What `load` returned.
        roster: A DataFrame like `Plan.roster`, or the path of a roster file or a plan's folder.

    Returns:
        The broken rules, by person and time. A legal roster has none.

    Raises:
        InputError: The roster cannot be read, or has a person or contract that the problem lacks.
    """
    problem = loaded(problem)
    return broken_rules(problem, _read(problem, table_source("roster", roster), []))


def evaluate(
    problem: Problem,
    roster: TableInput,
    *,
    seed: int = 0,
    on_event: OnEvent | None = None,
    params: SolveParams | None = None,
) -> Check:
    """Every rule that a roster breaks, what it costs, and how it would do as it stands.

    Where the problem allows overtime or time off, the roster is given the cheapest playbook found
    that meets the target.

    Args:
        problem: What `load` returned.
        roster: A DataFrame like `Plan.roster`, or the path of a roster file or a plan's folder.
        seed: Rosters that are evaluated with the same seed meet the same simulated callers.
        on_event: Called with an `Event` at each step.
        params: Tuning for the planner's own tests and benchmarks. Leave it out.

    Returns:
        The check. A broken rule or a missed target raises nothing: see `Check.violations` and
        `Check.obstacles`.

    Raises:
        InputError: The roster cannot be read, or has a person or contract that the problem lacks.
    """
    control, source = control_for(on_event=on_event), table_source("roster", roster)
    result, _ = _evaluated(loaded(problem), source, seeded(params, seed), control)
    control.finish()
    return result


def check(
    scenario: ScenarioInput,
    roster: TableInput,
    *,
    out: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, object] | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    on_event: OnEvent | None = None,
    params: SolveParams | None = None,
) -> Check:
    """Do what `planner check` does: `load` a scenario, `evaluate` a roster, and perhaps report.

    Args:
        scenario: A scenario file's path, or a mapping with the same keys.
        roster: A DataFrame like `Plan.roster`, or the path of a roster file or a plan's folder.
        out: The folder for the report and the summary. Without one, nothing is written.
        overrides: Changes by dotted key, such as `{"target.confidence": "95%"}`.
        seed: Rosters that are checked with the same seed meet the same simulated callers.
        progress: Called with each line of text that the command prints as it goes.
        on_event: Called with an `Event` at each step.
        params: Tuning for the planner's own tests and benchmarks. Leave it out.

    Returns:
        The check. A broken rule or a missed target raises nothing: see `Check.violations` and
        `Check.obstacles`.

    Raises:
        InputError: With each mistake's place and remedy in `issues`.
    """
    control, params = control_for(on_event=on_event, progress=progress), seeded(params, seed)
    source, folder = table_source("roster", roster), output_path(out)
    with control.stage("reading", "Reading the scenario and its calls.", 0.05):
        given = load_scenario(scenario, overrides)
        if folder:
            check_study_folder(folder)
        problem = problem_for(given)
    result, answer = _evaluated(problem, source, params, control)
    if folder:
        with control.stage("writing", "Writing the report.", 0.9):
            write_check(folder, result, week_facts(problem, answer))
    control.finish()
    return result


def _read(problem: Problem, source: TableSource, warnings: list[str]) -> Roster:
    return read_roster(source, problem.calendar, problem.rules, problem.team, warnings)


def _evaluated(
    problem: LoadedProblem, source: TableSource, params: SolveParams, control: RunControl
) -> tuple[Check, Answer]:
    scenario, warnings = problem.scenario, list(problem.warnings)
    roster = _read(problem, source, warnings)
    if not at_work(roster):
        remedy = "Give a roster with one row a shift."
        raise InputError(origin_of(source).issue("there is no shift in it.", remedy))
    for decision in problem.demand.decisions:
        control.say(decision)
    answer = judge(problem, roster, params, control)
    obstacles = tuple(map(str, answer.obstacles))
    result = Check(
        name=scenario.name,
        target=target_in_words(scenario.target),
        currency=scenario.currency,
        people=at_work(roster),
        paid_hours=paid_hours(problem, roster),
        violations=broken_rules(problem, roster),
        cost=cost_of(problem, roster, answer.solution.playbook),
        service=service_of(problem, answer.outcome),
        wishes=wishes_of(problem, roster, None),
        warnings=(*obstacles, *map(str, answer.notes), *warnings),
        obstacles=obstacles,
    )
    return result, answer
