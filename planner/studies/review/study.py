"""`planner.review`: from a plan's folder and the calls so far to what to do today."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from datetime import datetime, time

import numpy as np

from planner.problem.control import Progress
from planner.problem.problem import Problem
from planner.result.review import Request, Review
from planner.scenario.hints import hints_from_options
from planner.scenario.staff_options import staff_options
from planner.store.basis import Basis, read_basis
from planner.studies.arguments import control_for, path_of
from planner.studies.history.exports import Export, File, some_exports
from planner.studies.review.actuals import Actuals, read_actuals
from planner.studies.review.chance import Today
from planner.studies.review.moments import ReviewTime, parse_at, time_on, written
from planner.studies.review.requests import Requests
from planner.studies.review.standing import standing_roster
from requirements_models.demand.review import update
from requirements_models.terms import Floats
from shifts.calendar import DAY, MINUTE, Span
from shifts.pay import Pay
from shifts.roster import Change, Roster

# In standard deviations.
FAR_OFF = 4
LIKELY = 0.5
STILL_AT_RISK = (
    "Today is likely to miss the level even so. The playbook asks for the overtime that was "
    "planned, and the plan allows for some such days. Any further help shortens the waits."
)
AT_RISK = (
    "Today is likely to miss the level. The time off is the playbook's, and the plan allows for "
    "some such days; keeping those people would cost their pay, and can only help the chance."
)
NO_RECOURSE = (
    "This plan has no `recourse`, so nobody is asked to stay or to go. To allow that, add it to "
    "the scenario and plan again."
)


def review(
    plan_folder: File,
    actuals: Export | Iterable[Export],
    *,
    at: str | datetime | time | None = None,
    columns: str | Mapping[str, str] | None = None,
    queue: str | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Review:
    """Say how a day is going, and whom the plan's playbook asks to stay or lets go.

    Nothing is written.

    Args:
        plan_folder: The folder that `plan` or `Plan.save` wrote.
        actuals: Today's calls so far: a path, a DataFrame, or a list of them.
        at: The moment of the review, such as "10:30". The default is the plan's review time.
        columns: Which column is which, as in `{"time": "When"}`, where that is not detected.
        queue: The queue whose calls to keep.
        timezone: The centre's own, such as "Europe/London".
        date_order: "dmy", "mdy" or "ymd", where the dates do not show it.
        encoding: That of files which are not in UTF-8, such as `cp932`. By default it is guessed.
        seed: The same inputs and seed give the same chances.
        progress: Called with each line of text that says how the actuals were read.

    Returns:
        The day's chance before and after the actions, and the actions.

    Raises:
        InputError: With each mistake's place and remedy in `issues`.
    """
    control, folder = control_for(progress=progress), path_of("plan_folder", plan_folder)
    options = hints_from_options(columns, queue, timezone, date_order, encoding)
    seed = staff_options({"seed": seed}).seed
    basis = read_basis(folder)
    problem, calendar = basis.problem, basis.problem.calendar
    asked = parse_at(at, calendar, options.get("timezone") or basis.hints.timezone)
    warnings: list[str] = []
    roster = standing_roster(folder, basis, warnings)
    sources = some_exports(actuals, "actuals")
    known = read_actuals(sources, problem, basis.hints, options)
    for decision in known.table.decisions:
        control.say(decision)
    warnings += known.table.warnings
    day, now = _moment(asked, known)
    so_far = known.so_far(Span(day * DAY, now), warnings)

    calls, expected = float(so_far.sum()), _forecast_until(problem, day, now)
    updated = update(expected, problem.workload.busyness.covariance(day, calendar.interval), calls)
    if abs(updated.surprise) > FAR_OFF:
        warnings.append(
            f"{calls:,.0f} calls against a forecast of {expected.sum():,.0f} is far beyond what "
            "the plan allowed for, so the chances are rough. Check that these are the right calls."
        )
    today = Today(problem, day, so_far, known.grain, updated)
    changes = _changes(basis, roster, today, warnings)
    before, after = today.chances(roster, changes, seed)
    if after < LIKELY and any(one.action == "time_off" for one in changes):
        warnings.append(AT_RISK)
    elif after < LIKELY and changes:
        warnings.append(STILL_AT_RISK)
    rest, pay = problem.workload.calls[day] - expected, Pay(calendar, problem.rules)
    # Once the day is over, its busyness as a whole is all there is to tell.
    weights = rest if rest.any() else expected + 1e-12
    return Review(
        name=basis.name,
        target=basis.target,
        currency=basis.currency,
        day=f"{calendar.moment(day * DAY):%Y-%m-%d}",
        at=written(calendar, now),
        calls=round(calls, 2),
        forecast=round(float(expected.sum()), 2),
        busyness=round(float(np.average(updated.mean, weights=weights)), 4),
        probability_before=round(before, 4),
        probability_after=round(after, 4),
        actions=tuple(
            Request(one.person.name, one.action, *(written(calendar, edge) for edge in one.span))
            for one in sorted(changes, key=lambda one: (one.action, one.span, one.person.name))
        ),
        cost=round(sum((_cost(pay, one) for one in changes), 0.0), 2),
        warnings=tuple(warnings),
    )


def _moment(asked: ReviewTime, known: Actuals) -> tuple[int, int]:
    """The day and the moment, with the defaults for what was not asked."""
    problem = known.problem
    day = (known.last_call() - 1) // DAY if asked.day is None else asked.day
    if asked.clock is not None:
        return day, time_on(problem.calendar, day, asked.clock)
    if problem.rules.recourse:
        return day, day * DAY + problem.review_time
    return day, int(np.clip(known.last_call(), day * DAY, (day + 1) * DAY))


def _forecast_until(problem: Problem, day: int, moment: int) -> Floats:
    """The part of each period's forecast that comes before the moment."""
    interval = problem.calendar.interval
    passed = (moment - day * DAY - np.arange(0, DAY, interval)) / interval
    return np.asarray(problem.workload.calls[day] * passed.clip(0, 1))


def _changes(basis: Basis, roster: Roster, today: Today, warnings: list[str]) -> tuple[Change, ...]:
    """The playbook's row for the calls by the review time, as far as it can still be followed."""
    problem, day, recourse = basis.problem, today.day, basis.problem.rules.recourse
    if recourse is None:
        warnings.append(NO_RECOURSE)
        return ()
    now, due = day * DAY + len(today.so_far) * MINUTE, day * DAY + problem.review_time
    calls, clock = today.so_far[: problem.review_time // MINUTE].sum(), problem.calendar.moment
    if now < due:
        to_come = _forecast_until(problem, day, due) - _forecast_until(problem, day, now)
        calls += to_come @ today.update.mean
        warnings.append(
            f"This is provisional: it expects {calls:,.0f} calls by the review at "
            f"{clock(due):%H:%M}. Review again then, before you ask anyone."
        )
    elif now > due:
        warnings.append(
            f"The review was due at {clock(due):%H:%M}. The actions are those for the "
            f"{calls:,.0f} calls by then, as far as the notice allows: none begins before "
            f"{clock(now + recourse.notice):%H:%M}."
        )
    row = bisect_right(basis.calls_from[day], round(calls)) - 1
    asking = Requests(problem, roster, basis.playbook, day)
    return asking.changes(row, max(now, due) + recourse.notice, warnings)


def _cost(pay: Pay, change: Change) -> float:
    """On an edited roster, time off may take in an unpaid break, which saves nothing."""
    contract, span, breaks = change.person.contract, change.shift.span, change.shift.breaks
    unsaved = sum(
        pay.during(contract, Span(max(pause.start, change.end), pause.end))
        for pause, is_paid in zip(breaks, contract.paid_breaks(span.length, breaks), strict=True)
        if not is_paid and pause.end > change.end
    )
    return pay.for_change(contract, span.end, change.end) + unsaved
