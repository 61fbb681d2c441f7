"""Write a plan's folder."""

from pathlib import Path

from planner.engine.solve import Made
from planner.inputs.loading import Problem
from planner.optimize.search.named import Replan
from planner.reports.calendars import CalendarFiles, shelved
from planner.reports.folder import BASIS_FILE, REPORT, write_folder
from planner.reports.pages.rendering import render
from planner.reports.pages.week import week_page
from planner.reports.workbooks.schedule import schedule_workbook
from planner.reports.workbooks.tabs import SCHEDULE_FILE
from planner.scenario.schema import Scenario
from planner.store.basis import basis_bytes
from planner.studies.facts import week_facts
from shifts.calendar import HOUR
from shifts.roster import Person

# Seconds to allow for writing, and more for each hour of calls, since that brings more people.
WRITING, FOR_AN_HOUR = 0.5, 2e-4


def writing_time(problem: Problem) -> float:
    work = float((problem.demand.calls * problem.demand.handle_times).sum())
    return WRITING + FOR_AN_HOUR * work / HOUR


def save_plan(
    folder: Path,
    made: Made,
    scenario: Scenario,
    problem: Problem,
    seed: int,
    published: tuple[Path, Replan] | None,
) -> list[str]:
    """Returns a line for each of the user's files that was kept under another name.

    `published` is what a replan started from. An interrupted plan gets its tables alone.
    """
    if made.plan.solver.status == "interrupted":
        files, stale = shelved(folder)
        stale += [REPORT, SCHEDULE_FILE]
    else:
        files, stale = _for_people(folder, made, scenario, problem, published)
    roster, playbook = made.solution.roster, made.solution.playbook
    files[BASIS_FILE] = basis_bytes(scenario, problem, roster, playbook, seed)
    return write_folder(folder, made.plan, files, stale)


def _for_people(
    folder: Path,
    made: Made,
    scenario: Scenario,
    problem: Problem,
    published: tuple[Path, Replan] | None,
) -> tuple[dict[str, bytes], list[str]]:
    roster, playbook = made.solution.roster, made.solution.playbook
    earlier, over = None, 0
    if published:
        source, replan = published
        earlier, over = (source, tuple(replan.published.values())), replan.settled_days
    # Someone without shifts still needs to hear of those that were cancelled.
    team = problem.team.people if problem.team else ()
    everyone = {one.name: Person(one.name, one.contract, ()) for one in team}
    everyone |= {person.name: person for person in roster}
    calendars = CalendarFiles(scenario.name, problem.calendar, scenario.timezone)
    files, stale = calendars.draft(folder, tuple(everyone.values()), earlier)
    facts = week_facts(scenario, problem, roster, playbook, made.required, made.played, over)
    files[REPORT] = render(week_page(made.plan, facts))
    files[SCHEDULE_FILE] = schedule_workbook(made.plan)
    return files, stale
