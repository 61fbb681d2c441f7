"""`planner.solve` and `planner.plan`: from a problem, or from a scenario, to its plan."""

import os
import threading
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from planner.engine import solve as engine
from planner.engine.replanning import from_published
from planner.errors import InputError, Issue, as_warning, option
from planner.evaluation.cost import cost_of, paid_hours
from planner.evaluation.outcome import service_of
from planner.evaluation.tables import changes_between, coverage_table, playbook_table, roster_table
from planner.evaluation.wishes import wishes_of
from planner.explain.phrases import target_in_words
from planner.inputs.loading import LoadedProblem, loaded, located, problem_for
from planner.inputs.team.rosters import read_roster
from planner.optimize.search.named import Replan
from planner.problem.control import OnEvent, Progress, RunControl
from planner.problem.params import SolveParams
from planner.problem.problem import Problem
from planner.reading.tables.frames import TableInput, TableSource, origin_of, table_source
from planner.reports.folder import check_folder
from planner.result.plan import Plan, PlanInterrupted, SolverRun
from planner.scenario.loading import ScenarioInput, load_scenario
from planner.studies.arguments import (
    control_for,
    date_of,
    output_path,
    seeded,
)
from planner.studies.saving import PlanWriter, writing_time
from shifts.calendar import DAY, Calendar
from shifts.roster import at_work

PROVEN_GAP = 1e-6


def solve(
    problem: Problem,
    *,
    seed: int = 0,
    time_limit: float = 300.0,
    start: TableInput | None = None,
    changes_from: date | str | None = None,
    on_event: OnEvent | None = None,
    stop: threading.Event | None = None,
    params: SolveParams | None = None,
) -> Plan:
    """Make the cheapest roster found that meets a problem's target. Nothing is written.

    Args:
        problem: What `load` returned.
        seed: The same problem and seed give the same plan, unless the search is cut short.
        time_limit: The seconds after which the best roster so far is taken.
        start: A roster to begin from, as a path or a DataFrame like `Plan.roster`. Its people are
            kept, and as few of their shifts change as will do. `Plan.changes` lists those.
        changes_from: With `start`, the first day whose shifts may change.
        on_event: Called with an `Event` at each step, in the thread that called this function.
        stop: Setting it, from any thread, ends the run with its best plan so far. That plan's
            `solver.status` is `interrupted`.
        params: Tuning for the planner's own tests and benchmarks. Leave it out.

    Returns:
        The plan. A target that is out of reach raises nothing: see `Plan.obstacles`.

    Raises:
        InputError: An argument is wrong, or the rules let nobody work.
        PlanInterrupted: Ctrl-C came after a roster had been found. It holds that plan.
    """
    control = control_for(time_limit, stop=stop, on_event=on_event)
    params = seeded(params, seed)
    published = _published(("start", start), ("changes_from", changes_from))
    with control.taking_ctrl_c():
        return _finished(_solved(loaded(problem), published, params, control), control)


def plan(
    scenario: ScenarioInput,
    *,
    out: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, object] | None = None,
    published: TableInput | None = None,
    start: date | str | None = None,
    seed: int = 0,
    time_limit: float = 300.0,
    progress: Progress | None = None,
    on_event: OnEvent | None = None,
    stop: threading.Event | None = None,
    params: SolveParams | None = None,
) -> Plan:
    """Do what `planner plan` does: `load` a scenario, `solve` it, and perhaps `save` the plan.

    Args:
        scenario: A scenario file's path, or a mapping with the same keys.
        out: The folder for the plan's files. Without one, nothing is written. A plan that was
            interrupted gets its JSON and CSV files alone. If the folder holds a finished plan,
            they go beside it, to one whose name ends in `-interrupted`.
        overrides: Changes by dotted key, such as `{"target.confidence": "95%"}`.
        published: A roster, as a path or a DataFrame, of which as few shifts change as will do.
        start: With `published`, the first day whose shifts may change.
        seed: The same inputs and seed give the same plan, unless the search is cut short.
        time_limit: The seconds allowed for it all, reading and writing included.
        progress: Called with each line of text that the command prints as it goes.
        on_event: Called with an `Event` at each step.
        stop: Setting it, from any thread, ends the run with its best plan so far.
        params: Tuning for the planner's own tests and benchmarks. Leave it out.

    Returns:
        The plan. A target that is out of reach raises nothing: see `Plan.obstacles`.

    Raises:
        InputError: With each mistake's place and remedy in `issues`.
        PlanInterrupted: Ctrl-C came after a roster had been found. It holds that plan.
    """
    control = control_for(time_limit, stop=stop, on_event=on_event, progress=progress)
    params = seeded(params, seed)
    earlier = _published(("published", published), ("start", start))
    folder = output_path(out)
    with control.taking_ctrl_c():
        with control.stage("reading", "Reading the scenario and its calls.", 0.05):
            given = load_scenario(scenario, overrides)
            if folder:
                check_folder(folder)
            problem = problem_for(given)
        for decision in problem.demand.decisions:
            control.say(decision)
        deadline = control.deadline - (writing_time(problem) if folder else 0)
        result = _solved(problem, earlier, params, control.until(deadline))
        if folder:
            result = _written(result, folder, control)
        return _finished(result, control)


def plan_for(
    problem: LoadedProblem, params: SolveParams, control: RunControl, replan: Replan | None = None
) -> tuple[Plan, engine.Answer]:
    """The engine's answer, and the same in the figures, tables and words that users get."""
    scenario, calendar = problem.scenario, problem.calendar
    with located(scenario):
        answer = engine.solve(problem, params, control, replan)
    roster, playbook, gap = answer.solution.roster, answer.solution.playbook, answer.solution.gap
    obstacles, notes, cautions = (
        tuple(as_warning(scenario.locate(issue)) for issue in issues)
        for issues in (answer.obstacles, answer.notes, answer.cautions)
    )
    status = answer.stop or ("optimal" if gap < PROVEN_GAP else "within_gap")
    stages = {name: round(spent, 2) for name, spent in control.stages.items()}
    published = tuple(replan.published.values()) if replan else None
    result = Plan(
        name=scenario.name,
        target=target_in_words(scenario.target),
        currency=scenario.currency,
        people=at_work(roster),
        paid_hours=paid_hours(problem, roster),
        cost=cost_of(problem, roster, playbook),
        service=service_of(problem, answer.outcome),
        solver=SolverRun(status, round(gap, 6), round(answer.seconds, 1), stages),
        wishes=wishes_of(problem, roster, answer.wish_cost),
        changes=None if published is None else changes_between(published, roster, calendar),
        warnings=(*obstacles, *notes, *problem.warnings, *cautions),
        obstacles=obstacles,
        roster=roster_table(calendar, roster),
        coverage=coverage_table(problem, roster, answer.required, answer.outcome),
        playbook=playbook_table(problem, playbook),
    )
    return result, answer


class _Published(NamedTuple):
    """A roster to begin from, and the first day that may change, with that argument's name."""

    roster: TableSource
    first_day: date | None
    day_name: str


def _published(
    roster: tuple[str, TableInput | None], first_day: tuple[str, date | str | None]
) -> _Published | None:
    """Each is an argument's name and its value."""
    (roster_name, given), (day_name, day) = roster, first_day
    if given is not None:
        first = None if day is None else date_of(day_name, day)
        return _Published(table_source(roster_name, given), first, day_name)
    if day is not None:
        message = f"{option(day_name)} is for changing a roster."
        remedy = f"Name that roster with {option(roster_name)}."
        raise InputError(Issue(message=message, remedy=remedy))
    return None


def _solved(
    problem: LoadedProblem, published: _Published | None, params: SolveParams, control: RunControl
) -> Plan:
    """A plan that can be saved."""
    replan, source = None, None
    if published:
        calendar, warnings = problem.calendar, list(problem.warnings)
        settled = _days_before(published, calendar)
        roster = read_roster(published.roster, calendar, problem.rules, problem.team, warnings)
        if not roster:
            remedy = "Give a roster with one row a shift."
            raise origin_of(published.roster).error("there is no shift in it.", remedy)
        problem, replan = from_published(replace(problem, warnings=(*warnings,)), roster, settled)
        source = published.roster if isinstance(published.roster, Path) else None
    calls = problem.workload.calls.sum()
    control.say(f"Planning for {calls:,.0f} calls in the week from {problem.scenario.week}.")
    result, answer = plan_for(problem, params, control, replan)
    return replace(result, _writer=PlanWriter(problem, answer, params.seed, replan, source))


def _written(result: Plan, folder: Path, control: RunControl) -> Plan:
    def while_waiting() -> None:
        if control.saw_ctrl_c:
            raise KeyboardInterrupt

    writer = result._writer
    assert isinstance(writer, PlanWriter)
    with control.stage("writing", "Writing the plan's files.", 0.9):
        if result.solver.status == "interrupted":
            lines = writer.interrupted(result, folder)
        else:
            result = replace(result, warnings=(*result.warnings, *writer.warnings))
            lines = writer(result, folder, while_waiting)
    for line in lines:
        control.say(line)
    return result


def _days_before(published: _Published, calendar: Calendar) -> int:
    first = published.first_day
    days = 0 if first is None else (first - calendar.origin.date()).days
    if not 0 <= days < calendar.days:
        last = calendar.moment(calendar.length - DAY)
        raise InputError(
            Issue(
                message=f"{option(published.day_name, first)} is not in the planned week.",
                remedy=f"Use a date from {calendar.origin:%Y-%m-%d} to {last:%Y-%m-%d}.",
            )
        )
    return days


def _finished(result: Plan, control: RunControl) -> Plan:
    control.finish()
    if control.saw_ctrl_c:
        raise PlanInterrupted(result)
    return result
