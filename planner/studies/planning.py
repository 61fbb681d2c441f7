"""From a scenario file to a week's plan."""

import os
import time
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from planner.engine.replanning import read_published
from planner.engine.solve import Effort, make_plan
from planner.errors import InputError
from planner.inputs.loading import problem_for
from planner.reports.folder import check_folder
from planner.result.plan import Plan, PlanInterrupted
from planner.scenario.dates import parse_date
from planner.scenario.loading import load_scenario
from planner.studies.progress import Progress, silent
from planner.studies.saving import save_plan, writing_time


def plan(
    scenario: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, object] | None = None,
    published: str | os.PathLike[str] | None = None,
    start: date | str | None = None,
    seed: int = 0,
    time_limit: float = 300.0,
    progress: Progress | None = None,
) -> Plan:
    """Make the cheapest roster found that meets the target in a scenario file.

    `overrides` changes keys of the file, as in `{"target.confidence": "95%"}`. The plan's files
    are written to the folder `out`, if one is given. `time_limit` is in seconds, and `progress` is
    called with a line of text at each stage.

    Given a `published` roster, as few shifts change as will do, and none before `start`.

    Bad input raises `InputError`. A target that is out of reach does not: see `Plan.obstacles`.
    Ctrl-C raises `PlanInterrupted` once there is a roster, after writing its JSON and CSV files.
    """
    started = time.monotonic()
    check_options(seed, time_limit)
    say = progress or silent
    given = load_scenario(scenario, overrides)
    folder = None if out is None else Path(out)
    if folder:
        check_folder(folder)
    problem = problem_for(given)
    warnings = [*given.warnings, *problem.all_warnings]
    replan = None
    if published is not None:
        first = None if start is None else option_date("--from", start)
        problem, replan = read_published(Path(published), first, problem, warnings)
    elif start is not None:
        raise InputError("--from is for changing a roster. Name that roster with --published.")

    calls = problem.demand.calls.sum()
    for decision in problem.demand.decisions:
        say(decision)
    say(f"Planning for {calls:,.0f} calls in the week from {given.week}.")
    effort = Effort(seed, time_limit - (writing_time(problem) if folder else 0))
    made = make_plan(given, problem, replan, effort, started, say, warnings)
    if folder:
        earlier = (Path(published), replan) if published and replan else None
        try:
            kept = save_plan(folder, made, given, problem, seed, earlier)
        except KeyboardInterrupt:
            solver = replace(made.plan.solver, status="interrupted")
            made = replace(made, plan=replace(made.plan, solver=solver))
            kept = save_plan(folder, made, given, problem, seed, earlier)
        for line in kept:
            say(line)
    if made.plan.solver.status == "interrupted":
        raise PlanInterrupted(made.plan)
    return made.plan


def check_options(seed: int, time_limit: float) -> None:
    problems = []
    if not isinstance(seed, int | np.integer) or seed < 0:
        problems.append(f"seed: {seed!r} is not a whole number from 0 up. Use one such as 1.")
    if not isinstance(time_limit, int | float) or not time_limit > 0:
        problems.append(f"time limit: {time_limit!r} is no time at all. Allow some seconds.")
    if problems:
        raise InputError(*problems)


def option_date(option: str, day: date | str) -> date:
    try:
        return parse_date(str(day))
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None
