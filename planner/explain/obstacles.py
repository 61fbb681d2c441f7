"""What stands between a roster and its target, and what a planner might overlook, in words.

An issue here has at most a scenario's key. Whoever knows the scenario adds the file and the line.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from planner.errors import Issue
from planner.evaluation.outcome import Outcome
from planner.evaluation.tables import on_duty
from planner.explain.phrases import measure, stretches
from planner.optimize.model.needs import FLOOR, WANTED
from planner.optimize.search.program import Solution
from planner.problem.problem import NEARLY_ALWAYS, Problem
from planner.result.plan import Stop
from requirements_models.terms import Floats
from shifts.calendar import DAY, HOUR, Calendar
from shifts.catalogue import ShiftCatalogue
from shifts.roster import Playbook, Roster
from shifts.rules import Contract

Marks = NDArray[np.bool_]
# As a share of the week's calls.
BACKLOG_WORTH_TELLING = 0.005


def unusable_contracts(catalogue: ShiftCatalogue) -> list[Issue]:
    """The contracts that no tour can be made of."""
    usable, open_days = {tour.contract for tour in catalogue.tours}, catalogue.calendar.open_days
    return [
        Issue(
            key=f"staff.contracts.{contract.name}",
            message="nobody can work this contract this week. Its shifts must lie within opening "
            f"hours, on at least {max(contract.days_in(open_days)[0], 1)} days, with `min_rest` "
            "between them.",
            remedy="Allow a shorter `shift`, fewer `days` or other `starts`.",
        )
        for contract in catalogue.rules.contracts
        if contract not in usable
    ]


def shortfalls(problem: Problem, solution: Solution, outcome: Outcome) -> list[Issue]:
    """The parts of the target that a roster misses."""
    target = problem.workload.target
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
    is_bare = on_duty(problem.calendar, solution.roster) == 0
    overtime = _chance_of_overtime(problem, solution.playbook)
    if (bare := is_bare & (overtime > 0) & (problem.workload.calls.ravel() > 0)).any():
        where = stretches(problem.calendar, bare)
        misses.append(f"Nobody is rostered at {where}, so those calls rest on overtime alone.")
    return [Issue(message=miss) for miss in misses]


def remarks(problem: Problem, solution: Solution, outcome: Outcome) -> list[Issue]:
    """What to know about any roster, whether or not it meets its target."""
    return [
        *_backlog(problem, outcome),
        *_standing_overtime(problem, solution.playbook),
        *_too_many_hang_up(problem, outcome),
    ]


def low_service(problem: Problem, outcome: Outcome) -> list[Issue]:
    """Where a roster that misses its target is weak."""
    low = "" if outcome.met else _below_the_level(problem, outcome)
    return [Issue(message=f"Service is below the level at {low}.")] if low else []


def findings(
    problem: Problem,
    catalogue: ShiftCatalogue,
    solution: Solution,
    outcome: Outcome,
    shortage: list[Issue],
    stop: Stop | None,
) -> tuple[list[Issue], list[Issue]]:
    """Why the target is out of reach, if it is; and what to know about a roster that meets it.

    For named people, the `shortage` gives the causes.
    """
    misses, short = shortfalls(problem, solution, outcome), solution.short
    weak = list(_weak_days(problem, outcome))
    lacking = short[WANTED:].max(axis=0) if misses or weak else short[FLOOR]
    causes = list(shortage if problem.team else _causes(catalogue, solution.roster, lacking))
    notes = remarks(problem, solution, outcome)
    if not misses:
        return [], [*_near_miss(problem, outcome), *weak, *causes, *notes]
    if stop:
        causes.append(
            Issue(message="The search was cut short.", remedy="Run it again with more time.")
        )
    elif not causes:
        low = _below_the_level(problem, outcome)
        where = f"; service is too low at {low}" if low else ""
        causes.append(
            Issue(
                message=f"No roster that was tried met it{where}.",
                remedy="Ask for a lower level or confidence, or allow more kinds of shift.",
            )
        )
    return misses + causes, notes


def idle_review(problem: Problem, catalogue: ShiftCatalogue) -> Iterator[Issue]:
    if problem.rules.recourse is None:
        return
    periods_seen = -(-problem.review_time // problem.calendar.interval)
    if not catalogue.pools:
        yield Issue(
            key="recourse.review",
            message="after this and the notice, no shift can still change.",
            remedy="Review earlier.",
        )
    elif not problem.workload.calls[:, :periods_seen].any():
        yield Issue(
            key="recourse.review",
            message="this comes before any calls, so it cannot tell a busy day from a quiet one.",
            remedy="Review a few hours after opening.",
        )


def first_night(calendar: Calendar, roster: Roster) -> Iterator[Issue]:
    overhangs = (shift.span.end - calendar.length for one in roster for shift in one.shifts)
    ends = [end for end in overhangs if end > 0]
    if ends and calendar.carried is None:
        yield Issue(
            message=f"Until {calendar.moment(max(ends)):%A %H:%M}, the plan counts on {len(ends)} "
            f"{'people' if len(ends) > 1 else 'person'} still at work from the night before, as "
            "on its own last night.",
            remedy="Check that last week's roster has them.",
        )


def _below_the_level(problem: Problem, outcome: Outcome) -> str:
    return stretches(problem.calendar, outcome.level_by_period < problem.workload.target.level)


def _comparison(problem: Problem, outcome: Outcome) -> str:
    return (
        f"the {measure(problem.workload.target)} is {outcome.promised.value:.1%}, "
        f"and {outcome.goal * 100:g}% was asked"
    )


def _near_miss(problem: Problem, outcome: Outcome) -> Iterator[Issue]:
    if round(outcome.promised.value, 3) < outcome.goal:
        yield Issue(
            message=f"In the final check {_comparison(problem, outcome)}. The difference is within "
            "the simulation's margin of error, so the target counts as met."
        )


def _weak_days(problem: Problem, outcome: Outcome) -> Iterator[Issue]:
    for day, share in enumerate(outcome.promised.by_day):
        if outcome.promised.on(day).interval[1] < outcome.day_goal:
            name = f"{problem.calendar.moment(day * DAY):%A}"
            what = f"the {measure(problem.workload.target)} on {name}"
            yield Issue(message=f"The week meets its target, but {what} is only {share:.0%}.")


def _backlog(problem: Problem, outcome: Outcome) -> Iterator[Issue]:
    workload = problem.workload
    share = outcome.backlog / max(workload.calls.sum(), 1)
    if share >= BACKLOG_WORTH_TELLING and outcome.backlog >= 1:
        hours = share * (workload.calls * workload.handle_times).sum() / HOUR
        yield Issue(
            message=f"There is a backlog: about {outcome.backlog:,.0f} calls a week ({share:.1%} "
            f"of all, or {hours:,.1f} hours of work) are still waiting at closing, or as the week "
            "ends.",
            remedy="To clear it, roster more people.",
        )


def _standing_overtime(problem: Problem, playbook: Playbook) -> Iterator[Issue]:
    if (standing := _chance_of_overtime(problem, playbook) > NEARLY_ALWAYS).any():
        yield Issue(
            message="The playbook asks for overtime on nearly every day, busy or quiet, at "
            f"{stretches(problem.calendar, standing)}.",
            remedy="That work belongs in the roster: allow longer or later shifts, or add people.",
        )


def _chance_of_overtime(problem: Problem, playbook: Playbook) -> Floats:
    """For each period, the chance that the playbook asks somebody to stay for it."""
    calendar = problem.calendar
    chance = np.zeros(calendar.is_open.size)
    for outlooks, by_outlook in zip(problem.outlooks, playbook, strict=False):
        for probability, changes in zip(outlooks.probability, by_outlook, strict=True):
            spans = (change.span for change in changes if change.action == "overtime")
            chance += probability * (calendar.presence(spans, calendar.interval) > 0)
    return chance


def _too_many_hang_up(problem: Problem, outcome: Outcome) -> Iterator[Issue]:
    limit = problem.workload.target.max_abandoned
    if limit is not None and round(outcome.abandoned, 3) > limit:
        yield Issue(
            message=f"In simulation {outcome.abandoned:.1%} of callers hang up, which is above "
            "`max_abandoned`.",
            remedy=f"Set it lower than {limit * 100:g}% to make up for that.",
        )


def _causes(catalogue: ShiftCatalogue, roster: Roster, short: Marks) -> Iterator[Issue]:
    calendar = catalogue.calendar
    if (bare := short & ~catalogue.can_be_covered).any():
        yield Issue(
            key="staff.contracts",
            message=f"no contract has a shift at {stretches(calendar, bare)}.",
            remedy="Allow a shorter `shift` or other `starts`, or change `open`.",
        )
    explained = bare
    for contract in catalogue.rules.contracts:
        spans = (shift.span for shift in catalogue.shifts if shift.contract == contract)
        could_help = short & (calendar.presence(spans, catalogue.step) > 0)
        for key, limit in _caps_reached(contract, roster) if could_help.any() else ():
            explained = explained | could_help
            yield Issue(
                key=f"staff.contracts.{contract.name}.{key}",
                message=f"with at most {limit}, too few are on duty at "
                f"{stretches(calendar, could_help)}.",
                remedy="Raise the limit, or add a contract.",
            )
    if (on_break := short & ~explained & ~catalogue.can_be_on_duty).any():
        yield Issue(
            key="staff.contracts",
            message=f"every shift that covers {stretches(calendar, on_break)} has a break then.",
            remedy="Widen `starts_after`, or add a shift.",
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
