"""From a scenario and its files or frames to a problem."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from planner.errors import InputError, wrong_type
from planner.inputs.demand import Demand, calendar_and_demand
from planner.inputs.method import extra_agents
from planner.inputs.team.people import team_for
from planner.problem.problem import Problem, Workload, number_windows
from planner.reading.tables.frames import TableInput, TableSource, table_source
from planner.scenario.loading import ScenarioInput, load_scenario
from planner.scenario.schema import Scenario
from requirements_models.terms import Target
from shifts.calendar import HOUR, Calendar, Span
from shifts.rules import WorkRules

MOST_CALLS, MOST_ERLANGS = 10_000_000, 10_000
MOST_SHIFTS = 20_000


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class LoadedProblem(Problem):
    """A problem that knows where it came from, which messages and reports need.

    `demand` is how its forecast was made, and `warnings` are about its scenario and its files.
    """

    scenario: Scenario
    demand: Demand
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        people = f"{len(self.team.people):,} named people" if self.team else "any number of people"
        return (
            f"<Problem {self.scenario.name!r}: {self.workload.calls.sum():,.0f} calls in "
            f"{self.calendar.days} days from {self.scenario.week}, for {people}>"
        )


def load(
    scenario: ScenarioInput,
    *,
    history: TableInput | Sequence[TableInput] | None = None,
    forecast: TableInput | None = None,
    people: TableInput | None = None,
    overrides: Mapping[str, object] | None = None,
) -> Problem:
    """Read a scenario and its tables, and forecast its calls, ready to be solved or evaluated.

    A DataFrame has the columns that the file would have. Its index may hold the times or names.

    Args:
        scenario: A scenario file's path, or a mapping with the same keys. Relative paths in a
            mapping start from the working directory.
        history: Past calls in place of `demand.history`: a DataFrame, a path, or a list of them.
        forecast: Your own forecast in place of `demand.forecast`: a DataFrame or a path.
        people: The named people in place of `staff.people`: a DataFrame or a path.
        overrides: Changes by dotted key, such as `{"target.confidence": "95%"}`.

    Returns:
        The problem, for `solve`, `validate` and `evaluate`. Later changes to the files or frames
        do not reach it.

    Raises:
        InputError: With each mistake's place and remedy in `issues`.
    """
    tables: dict[str, TableSource | tuple[TableSource, ...]] = {}
    if history is not None:
        several = history if isinstance(history, list | tuple) and history else [history]
        tables["demand.history"] = tuple(table_source("history", one) for one in several)
    if forecast is not None:
        tables["demand.forecast"] = table_source("forecast", forecast)
    if people is not None:
        tables["staff.people"] = table_source("people", people)
    return problem_for(load_scenario(scenario, overrides, tables))


def loaded(problem: object) -> LoadedProblem:
    """The argument `problem` of a public function, which only `load` can have made."""
    if not isinstance(problem, LoadedProblem):
        raise wrong_type("problem", problem, "Give what `planner.load(scenario)` returns.")
    return problem


@contextmanager
def located(scenario: Scenario) -> Iterator[None]:
    """Mistakes that know only their key get their file and line in this scenario."""
    try:
        yield
    except InputError as error:
        raise type(error)(*map(scenario.locate, error.issues)) from None


def problem_for(scenario: Scenario) -> LoadedProblem:
    return problem_with(scenario, *calendar_and_demand(scenario))


def problem_with(scenario: Scenario, calendar: Calendar, demand: Demand) -> LoadedProblem:
    """For a scenario whose calls have been read and forecast already."""
    rules, asked = scenario.work_rules(), scenario.target
    _check_load(scenario, calendar, demand)
    _check_shifts(scenario, calendar, rules)
    warnings = [*scenario.warnings, *demand.file_warnings, *demand.warnings]
    calendar, team = team_for(scenario, calendar, warnings)
    windows = number_windows(calendar, asked.per)
    periods = np.bincount(windows[calendar.is_open])
    target = Target(
        level=asked.service_level.level,
        wait=asked.service_level.wait,
        confidence=asked.confidence,
        window=float(np.median(periods[periods > 0])) * calendar.interval,
        definition=asked.definition,
        max_abandoned=asked.max_abandoned,
        max_occupancy=asked.max_occupancy,
        min_agents=asked.min_agents,
    )
    workload = Workload(
        calls=demand.calls,
        busyness=demand.busyness,
        queue=demand.queue,
        handle_times=demand.handle_times,
        target=target,
        windows=windows,
        extra_agents=extra_agents(scenario, demand, target),
    )
    return LoadedProblem(
        calendar=calendar,
        workloads=(workload,),
        rules=rules,
        team=team,
        shrinkage=scenario.staff.shrinkage,
        absence=scenario.staff.absence,
        scenario=scenario,
        demand=demand,
        warnings=tuple(warnings),
    )


def _check_load(scenario: Scenario, calendar: Calendar, demand: Demand) -> None:
    calls = demand.calls.sum()
    peak = np.max(demand.calls * demand.handle_times) / calendar.interval
    if calls > MOST_CALLS or peak > MOST_ERLANGS:
        raise InputError(
            scenario.issue(
                "demand",
                f"the week has {calls:,.0f} calls, which at their peak keep {peak:,.0f} agents "
                f"busy. The limits are {MOST_CALLS:,} calls and {MOST_ERLANGS:,} busy agents.",
                "Check `scale`, `handle_time` and the column of calls.",
            )
        )


def _check_shifts(scenario: Scenario, calendar: Calendar, rules: WorkRules) -> None:
    """Where there are many shifts they start on the hour, so those are the ones counted."""
    every_hour = range(0, calendar.length, HOUR)
    hours = [at for at in every_hour if calendar.is_open_during(Span(at, at + 1))]
    shifts = 0
    for contract in rules.contracts:
        starts = sum(contract.may_start_at(calendar.clock(at)) for at in hours)
        shifts += len(contract.lengths) * max(starts, calendar.days)
    if shifts > MOST_SHIFTS:
        raise InputError(
            scenario.issue(
                "staff.contracts",
                f"these allow about {shifts:,} different shifts a week, and the limit is "
                f"{MOST_SHIFTS:,}.",
                "List a few lengths in place of a range, as in `shift: [4h, 6h, 8h]`, or narrow "
                "`starts`.",
            )
        )
