"""What it takes to staff a week for each set of terms, and how that does in each kind of window."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from planner.engine.requirements import Requirements
from planner.evaluation.cost import cost_of, paid_hours
from planner.evaluation.outcome import DIGITS, Outcome, outcome_of
from planner.evaluation.simulation import SimulatedWeeks, search_weeks
from planner.problem.control import RunControl
from planner.problem.params import SolveParams
from planner.problem.problem import Problem, number_windows
from planner.result.prices import Basis
from planner.scenario.arguments import format_terms
from planner.scenario.schema import Scenario
from planner.scenario.staff_options import Promise
from planner.scenario.values import ServiceLevel, format_duration
from planner.studies.planning import plan_for
from planner.studies.runs.cases import Case, Cases
from planner.studies.runs.running import Failure, Run
from shifts.calendar import DAY, Span, runs
from shifts.catalogue import catalogue_for
from shifts.roster import Person, Playbook, Roster, Shift

Window = int | str


@dataclass(frozen=True)
class QuotedService:
    """`weeks_by_misses` counts the simulated weeks in which none, one, two... windows missed."""

    met: bool
    level: float
    probability: float
    interval: tuple[float, float]
    weeks_by_misses: list[int]


@dataclass(frozen=True)
class Quote:
    """`judged` has one entry for each of the windows that were asked for."""

    calls: float
    paid_hours: float
    cost: float
    judged: list[QuotedService]
    obstacles: tuple[str, ...]
    warnings: tuple[str, ...]


def quote_for(
    case: Case, params: SolveParams, time_limit: float, basis: Basis, windows: tuple[Window, ...]
) -> Quote:
    problem, control = case.problem, RunControl(time_limit)
    obstacles: tuple[str, ...] = ()
    warnings = problem.warnings
    if basis == "roster":
        plan, answer = plan_for(problem, params, control)
        roster, playbook, played = (
            answer.solution.roster,
            answer.solution.playbook,
            answer.simulated,
        )
        obstacles, warnings = plan.obstacles, plan.warnings[len(plan.obstacles) :]
    else:
        wrapping = replace(problem.calendar, carried=None)
        problem = replace(problem.without_recourse(), calendar=wrapping)
        roster, playbook = _bare_hours(problem, params)
        played = SimulatedWeeks.fresh(problem, params).play(roster, playbook, control)
    outcomes = (
        outcome_of(problem.with_workload(windows=number_windows(problem.calendar, per)), played)
        for per in windows
    )
    return Quote(
        calls=round(float(problem.workload.calls.sum()), 1),
        paid_hours=paid_hours(problem, roster),
        cost=cost_of(problem, roster, playbook).expected_total,
        judged=[_judged(outcome, not obstacles) for outcome in outcomes],
        obstacles=obstacles,
        warnings=warnings,
    )


def _bare_hours(problem: Problem, params: SolveParams) -> tuple[Roster, Playbook]:
    """Exactly the people that each period's formula asks for, at the lowest wage."""
    calendar = problem.calendar
    catalogue = catalogue_for(calendar, problem.rules)
    requirements = Requirements(problem, catalogue, params.requirements)
    needed = requirements.before_review(requirements.no_safety)
    contract = min(problem.rules.contracts, key=lambda contract: contract.wage)

    def seat(number: int) -> Person:
        shifts = (
            Shift(Span(day * DAY + start, day * DAY + end))
            for day in range(calendar.days)
            for start, end in runs(needed[day] > number, calendar.interval)
        )
        return Person(str(number), contract, tuple(shifts))

    playbook = tuple(((),) * len(outlooks.probability) for outlooks in problem.outlooks)
    return tuple(map(seat, range(needed.max()))), playbook


def _judged(outcome: Outcome, is_within_limits: bool) -> QuotedService:
    low, high = outcome.probability.interval
    return QuotedService(
        met=outcome.met and is_within_limits,
        level=round(outcome.level.value, DIGITS),
        probability=round(outcome.probability.value, DIGITS),
        interval=(round(low, DIGITS), round(high, DIGITS)),
        weeks_by_misses=np.bincount(outcome.missed_windows).tolist(),
    )


class Inquiry(NamedTuple):
    """`volume` is a factor on the scenario's calls. Other volumes get a shorter final check."""

    terms: Promise
    per: Window
    volume: float = 1.0

    @property
    def per_text(self) -> str:
        return self.per if isinstance(self.per, str) else format_duration(self.per)

    @property
    def name(self) -> str:
        per = f" per {self.per_text}" if self.terms.confidence else ""
        volume = "" if self.volume == 1 else f", with {self.volume:.0%} of the calls"
        return f"{format_terms(self.terms)}{per}{volume}"

    def at(self, confidence: float | None) -> "Inquiry":
        return self._replace(terms=self.terms._replace(confidence=confidence))


class QuoteBook:
    def __init__(
        self,
        cases: Cases,
        scenario: Scenario,
        params: SolveParams,
        time_limit: float,
        basis: Basis,
        windows: list[Window],
    ) -> None:
        self._cases, self._scenario, self._params = cases, scenario, params
        self._time_limit = time_limit
        self._basis, self._windows = basis, tuple(windows)
        self.quotes: dict[Inquiry, Quote | Failure] = {}

    def ask(self, asks: Iterable[Inquiry]) -> None:
        new = [ask for ask in dict.fromkeys(asks) if ask not in self.quotes]
        found = self._cases.results([self._run(ask) for ask in new], Quote)
        self.quotes.update(zip(new, found, strict=True))

    def answer(self, ask: Inquiry) -> tuple[Quote, QuotedService] | None:
        """None for a run that failed."""
        quote = self.quotes[ask]
        if isinstance(quote, Failure):
            return None
        return quote, quote.judged[self._judged_in(ask).index(ask.per)]

    def _judged_in(self, ask: Inquiry) -> tuple[Window, ...]:
        return (ask.per,) if ask.terms.confidence else self._windows

    def _run(self, ask: Inquiry) -> Run:
        confidence, *service_level = ask.terms
        scenario = self._scenario.with_demand(
            scale=self._scenario.demand.scale * ask.volume
        ).with_target(
            service_level=ServiceLevel(*service_level),
            confidence=confidence,
            per=ask.per if confidence else "day",
        )
        case = self._cases.case(ask.name, scenario)
        params, sizes = self._params, self._params.simulation
        if ask.volume != 1:
            weeks = int(sizes.hurried * search_weeks(case.problem, sizes))
            params = replace(params, simulation=replace(sizes, fresh_weeks=weeks))
        return self._cases.run(
            quote_for, case, params, self._time_limit, self._basis, self._judged_in(ask)
        )
