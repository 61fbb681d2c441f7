"""Write a plan's folder."""

import os
from collections.abc import Callable
from pathlib import Path

from planner.engine.solve import Answer
from planner.errors import InputError, Issue, as_warning
from planner.evaluation.tables import roster_table
from planner.inputs.loading import LoadedProblem
from planner.optimize.search.named import Replan
from planner.problem.problem import Problem
from planner.reports.calendars import CalendarFiles
from planner.reports.folder import (
    BASIS_FILE,
    REPORT,
    check_folder,
    interrupted_folder,
    write_folder,
)
from planner.reports.pages.rendering import render
from planner.reports.pages.week import week_page
from planner.reports.workbooks.schedule import schedule_workbook
from planner.reports.workbooks.tabs import SCHEDULE_FILE
from planner.reports.writing import turn_at
from planner.result.plan import Plan
from planner.store.basis import basis_bytes
from planner.studies.arguments import path_of
from planner.studies.facts import week_facts
from shifts.calendar import HOUR
from shifts.roster import Person, at_work

# Seconds to allow for writing, and more for each hour of calls, since that brings more people.
WRITING, FOR_AN_HOUR = 0.5, 2e-4


def writing_time(problem: Problem) -> float:
    work = float((problem.workload.calls * problem.workload.handle_times).sum())
    return WRITING + FOR_AN_HOUR * work / HOUR


class PlanWriter:
    """All that a plan's files need beyond the plan. The simulated weeks are too large to keep.

    `source` is where the published roster of a `replan` was read, if that was a file or folder.
    `warnings` are about the files, and so do not apply to a plan that is never written.
    """

    def __init__(
        self,
        problem: LoadedProblem,
        answer: Answer,
        seed: int,
        replan: Replan | None,
        source: Path | None,
    ) -> None:
        self._problem, self._seed, self._replan = problem, seed, replan
        self._source = source.absolute() if source else None
        self._roster, self._playbook = answer.solution.roster, answer.solution.playbook
        self._facts = week_facts(problem, answer, replan.settled_days if replan else 0)
        scenario = problem.scenario
        self._calendar_files = CalendarFiles(scenario.name, problem.calendar, scenario.timezone)
        issues = self._calendar_files.warnings() if at_work(self._roster) else []
        self.warnings = [as_warning(scenario.locate(issue)) for issue in issues]

    def __call__(
        self,
        plan: Plan,
        folder: str | os.PathLike[str],
        while_waiting: Callable[[], object] = lambda: None,
    ) -> list[str]:
        """All the files. Returns a line for each thing that the user should know of them."""
        path = path_of("folder", folder)
        self._refuse_edits(plan)
        check_folder(path)
        files = {
            REPORT: render(week_page(plan, self._facts)),
            SCHEDULE_FILE: schedule_workbook(plan),
            BASIS_FILE: self._basis(),
        }
        with turn_at(path, while_waiting):
            calendars, stale = self._calendars(path)
            lines = write_folder(path, plan, calendars | files, stale)
        return lines + [one for one in self.warnings if one not in plan.warnings]

    def interrupted(self, plan: Plan, folder: Path) -> list[str]:
        """The JSON and CSV files alone, which is quick. They never replace a finished plan."""
        with turn_at(folder):
            path = interrupted_folder(folder)
            lines = write_folder(path, plan, {BASIS_FILE: self._basis()}, [])
        if path != folder:
            lines.append(f"The finished plan in {folder} is left as it is. This one is in {path}.")
        return lines

    def _basis(self) -> bytes:
        problem = self._problem
        return basis_bytes(problem.scenario, problem, self._roster, self._playbook, self._seed)

    def _refuse_edits(self, plan: Plan) -> None:
        """The folder would hold one roster, and the cost and chance of another."""
        made = roster_table(self._problem.calendar, self._roster)
        if not (plan.roster.equals(made) and plan.playbook.equals(self._facts.playbook)):
            raise InputError(
                Issue(
                    message="This plan's tables have been edited, so its cost and its chance no "
                    "longer describe them.",
                    remedy="Edit a copy, as in `plan.roster.copy()`. To make a plan of an edited "
                    "roster, pass it to `planner.solve` as `start`.",
                )
            )

    def _calendars(self, folder: Path) -> tuple[dict[str, bytes], list[str]]:
        problem, earlier = self._problem, None
        if self._replan:
            earlier = self._source or folder, tuple(self._replan.published.values())
        # Someone without shifts still needs to hear of those that were cancelled.
        team = problem.team.people if problem.team else ()
        everyone = {one.name: Person(one.name, one.contract, ()) for one in team}
        everyone |= {person.name: person for person in self._roster}
        return self._calendar_files.draft(folder, tuple(everyone.values()), earlier)
