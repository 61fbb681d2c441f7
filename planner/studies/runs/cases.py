"""Many scenarios as runs. Those with the same calls share one reading and one forecast."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from pydantic import TypeAdapter

from planner.errors import InputError, Issue
from planner.inputs.demand import ClosedWeekError, Demand, calendar_and_demand, rescaled
from planner.inputs.loading import LoadedProblem, problem_with
from planner.scenario.schema import Scenario
from planner.studies.runs.fingerprints import Fingerprints
from planner.studies.runs.running import Failure, Run, Runs
from shifts.calendar import Calendar

MOST_RUNS = 1000

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    problem: LoadedProblem


def refuse_too_many(runs: int, remedy: str) -> None:
    if runs > MOST_RUNS:
        message = f"That takes up to {runs:,} runs, and {MOST_RUNS:,} is the most."
        raise InputError(Issue(message=message, remedy=remedy))


class Cases:
    def __init__(self, runs: Runs) -> None:
        self._runs, self._fingerprints = runs, Fingerprints()
        self._demands: dict[str, tuple[Calendar, Demand] | ClosedWeekError] = {}

    def forecast(self, scenarios: Sequence[Scenario]) -> None:
        """Read the calls of them all, side by side."""
        new = {self._key(one): one for one in scenarios if self._key(one) not in self._demands}
        weeks = [one.week for one in new.values()]
        found = self._runs.locally(
            (partial(_demand_of, one) for one in new.values()),
            lambda place: f"Forecast the week from {weeks[place]}.",
        )
        self._demands.update(zip(new, found, strict=True))

    def case(self, name: str, scenario: Scenario) -> Case:
        """A week that is closed throughout raises `ClosedWeekError`."""
        self.forecast([scenario])
        found = self._demands[self._key(scenario)]
        if isinstance(found, ClosedWeekError):
            raise found
        calendar, demand = found
        return Case(name, problem_with(scenario, calendar, rescaled(scenario, calendar, demand)))

    def run(self, work: Callable[..., object], case: Case, *options: object) -> Run:
        """`work` takes the case and the options, whose `repr` must tell them apart."""
        inputs = self._fingerprints.of(case.problem.scenario, work.__qualname__, *options)
        return Run(case.name, inputs, partial(_as_json, work, case, *options))

    def results(self, runs: Sequence[Run], kind: type[Result]) -> list[Result | Failure]:
        read = TypeAdapter(kind).validate_python
        return [one if isinstance(one, Failure) else read(one) for one in self._runs.each_of(runs)]

    def _key(self, scenario: Scenario) -> str:
        others = dict.fromkeys(("name", "currency", "target", "recourse"))
        calls_alone = scenario.with_demand(scale=1.0).model_copy(update=others)
        staffless = scenario.staff.model_construct()
        return self._fingerprints.of(calls_alone.model_copy(update={"staff": staffless}))


def _demand_of(scenario: Scenario) -> tuple[Calendar, Demand] | ClosedWeekError:
    try:
        return calendar_and_demand(scenario)
    except ClosedWeekError as error:
        return error


def _as_json(work: Callable[..., object], *arguments: object) -> Any:
    result = work(*arguments)
    return TypeAdapter(type(result)).dump_python(result, mode="json")
