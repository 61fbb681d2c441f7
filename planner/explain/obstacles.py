"""What stands between a roster and its target, and what a planner might overlook, in words."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from planner.engine.calibration import Calibration
from planner.errors import InputError
from planner.evaluate.outcome import Outcome
from planner.explain.phrases import measure, stretches
from planner.inputs.loading import Problem
from planner.optimize.model.compiled import Solution
from planner.optimize.model.needs import FLOOR, WANTED
from planner.scenario.schema import Scenario
from shifts.calendar import DAY, WEEK, Calendar, presence
from shifts.catalogue import ShiftCatalogue
from shifts.roster import Roster
from shifts.rules import Contract

Marks = NDArray[np.bool_]


def unusable_contracts(scenario: Scenario, catalogue: ShiftCatalogue) -> list[str]:
    """A warning for each contract that nobody can work. If that is all of them, an error."""
    usable = {tour.contract for tour in catalogue.tours}
    messages = [
        f"{_place(scenario, contract)}: nobody can work this contract this week. Its shifts must "
        "lie within opening hours, on at least "
        f"{max(contract.days_in(catalogue.calendar.open_days)[0], 1)} days, with `min_rest` between "
        "them. Allow a shorter `shift`, fewer `days` or other `starts`."
        for contract in catalogue.rules.contracts
        if contract not in usable
    ]
    if not usable:
        raise InputError(*messages)
    return messages


def shortfalls(problem: Problem, solution: Solution, outcome: Outcome) -> list[str]:
    """The parts of the target that a roster misses."""
    target = problem.target
    limits = {
        "min_agents": target.min_agents,
        "max_abandoned": target.max_abandoned,
        "max_occupancy": target.max_occupancy,
    }
    keys = " and ".join(f"`{key}`" for key, limit in limits.items() if limit)
    misses = [] if outcome.met else [f"The target is not met: {_comparison(problem, outcome)}."]
    if keys and solution.short[FLOOR].any():
        where = stretches(problem.calendar, solution.short[FLOOR])
        misses.append(f"There are too few people for {keys} at {where}.")
    return misses


def findings(
    scenario: Scenario,
    problem: Problem,
    catalogue: ShiftCatalogue,
    found: Calibration,
    outcome: Outcome,
    shortage: list[str],
) -> tuple[list[str], list[str]]:
    """Why the target is out of reach, if it is; and what to know about a roster that meets it.

    For named people, the `shortage` gives the causes.
    """
    target, short = problem.target, found.solution.short
    misses = shortfalls(problem, found.solution, outcome)
    weak = list(_weak_days(problem, outcome))
    lacking = short[WANTED:].max(axis=0) if misses or weak else short[FLOOR]
    roster = found.solution.roster
    causes = list(shortage if problem.team else _causes(scenario, catalogue, roster, lacking))
    notes = list(_too_many_hang_up(problem, outcome))
    if not misses:
        return [], [*_near_miss(problem, outcome), *weak, *causes, *notes]
    if found.stop:
        causes.append("The search was cut short. Run it again with more time.")
    elif not causes:
        low = stretches(problem.calendar, outcome.level_by_period < target.level)
        causes.append(
            f"No roster that was tried met it{f'; service is too low at {low}' if low else ''}. "
            "Ask for a lower level or confidence, or allow more kinds of shift."
        )
    return misses + causes, notes


def _comparison(problem: Problem, outcome: Outcome) -> str:
    return (
        f"the {measure(problem.target)} is {outcome.promised.value:.1%}, "
        f"and {outcome.goal * 100:g}% was asked"
    )


def _near_miss(problem: Problem, outcome: Outcome) -> Iterator[str]:
    if round(outcome.promised.value, 3) < outcome.goal:
        yield (
            f"In the final check {_comparison(problem, outcome)}. The difference is within the "
            "simulation's margin of error, so the target counts as met."
        )


def _weak_days(problem: Problem, outcome: Outcome) -> Iterator[str]:
    for day, share in enumerate(outcome.promised.by_day):
        if outcome.promised.on(day).interval[1] < outcome.day_goal:
            name = f"{problem.calendar.moment(day * DAY):%A}"
            what = f"the {measure(problem.target)} on {name}"
            yield f"The week meets its target, but {what} is only {share:.0%}."


def _too_many_hang_up(problem: Problem, outcome: Outcome) -> Iterator[str]:
    limit = problem.target.max_abandoned
    if limit is not None and round(outcome.abandoned, 3) > limit:
        yield (
            f"In simulation {outcome.abandoned:.1%} of callers hang up, which is above "
            f"`max_abandoned`. Set it lower than {limit * 100:g}% to make up for that."
        )


def _causes(
    scenario: Scenario, catalogue: ShiftCatalogue, roster: Roster, short: Marks
) -> Iterator[str]:
    calendar = catalogue.calendar
    if (bare := short & ~catalogue.can_be_covered).any():
        yield (
            f"{scenario.place('staff.contracts')}: no contract has a shift at "
            f"{stretches(calendar, bare)}. Allow a shorter `shift` or other `starts`, or change `open`."
        )
    explained = bare
    for contract in catalogue.rules.contracts:
        spans = (shift.span for shift in catalogue.shifts if shift.contract == contract)
        could_help = short & (presence(spans, catalogue.step) > 0)
        for key, limit in _caps_reached(contract, roster) if could_help.any() else ():
            explained = explained | could_help
            yield (
                f"{_place(scenario, contract, key)}: with at most {limit}, too few are on duty at "
                f"{stretches(calendar, could_help)}. Raise the limit, or add a contract."
            )
    if (on_break := short & ~explained & ~catalogue.can_be_on_duty).any():
        yield (
            f"{scenario.place('staff.contracts')}: every shift that covers "
            f"{stretches(calendar, on_break)} has a break then. Widen `starts_after`, or add a shift."
        )


def _caps_reached(contract: Contract, roster: Roster) -> Iterator[tuple[str, str]]:
    """The caps that leave no room for one more person."""
    team = [person for person in roster if person.contract == contract]
    if contract.max_people is not None and len(team) >= contract.max_people:
        yield "max_people", f"{contract.max_people} people"
    if contract.max_share is not None:
        more = contract.max_days * contract.paid_time(max(contract.lengths))
        own, total = (sum(person.paid_time for person in some) + more for some in (team, roster))
        if own > contract.max_share * total:
            yield "max_share", f"{contract.max_share * 100:g}% of the hours"


def _place(scenario: Scenario, contract: Contract, *key: str) -> str:
    return scenario.place(".".join(["staff.contracts", contract.name, *key]))


def idle_review(scenario: Scenario, problem: Problem, catalogue: ShiftCatalogue) -> list[str]:
    if problem.rules.recourse is None:
        return []
    place = scenario.place("recourse.review")
    if not catalogue.pools:
        return [f"{place}: after this and the notice, no shift can still change. Review earlier."]
    if not problem.demand.calls[:, : -(-problem.review_time // problem.calendar.interval)].any():
        return [
            f"{place}: this comes before any calls, so the playbook asks the same on every day, "
            "busy or quiet. Review a few hours after opening."
        ]
    return []


def first_night(calendar: Calendar, roster: Roster) -> list[str]:
    ends = [shift.span.end for person in roster for shift in person.shifts if shift.span.end > WEEK]
    if not ends or calendar.carried is not None:
        return []
    return [
        f"Until {calendar.moment(max(ends) - WEEK):%A %H:%M}, the plan counts on {len(ends)} "
        f"{'people' if len(ends) > 1 else 'person'} still at work from the night before, as on its "
        "own last night. Check that last week's roster has them."
    ]
