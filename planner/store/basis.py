"""basis.json: all that a plan rests on, since the scenario's files may change or go."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from planner.errors import InputError, Issue
from planner.explain.phrases import target_in_words
from planner.inputs.sources import hints_of
from planner.problem.problem import Problem, Workload
from planner.reading.calls.hints import Hints
from planner.reports.folder import BASIS_FILE
from planner.scenario.schema import Scenario
from planner.store import converters, format_1
from shifts.calendar import Calendar, ClockChange, Span
from shifts.roster import Change, Playbook, Roster


@dataclass(frozen=True, eq=False)
class Basis:
    """A plan as it was made. On each day, the playbook's rows begin at `calls_from`."""

    name: str
    target: str
    currency: str | None
    problem: Problem
    hints: Hints
    roster: Roster
    playbook: Playbook
    calls_from: list[list[int]]


def basis_bytes(
    scenario: Scenario, problem: Problem, roster: Roster, playbook: Playbook, seed: int
) -> bytes:
    calendar, workload, hints, team = (
        problem.calendar,
        problem.workload,
        hints_of(scenario),
        problem.team,
    )
    # Hundreds of people share a few contracts, so each names theirs by its place in one list.
    contracts = [one.contract for one in (team.people if team else ())]
    contracts += [person.contract for person in roster]
    places = {contract: place for place, contract in enumerate(dict.fromkeys(contracts))}
    change = calendar.change
    record = format_1.BasisRecord(
        name=scenario.name,
        target_in_words=target_in_words(scenario.target),
        seed=int(seed),
        scenario=scenario.as_given(),
        timezone=hints.timezone,
        columns=dict(hints.columns),
        queue_name=hints.queue,
        date_order=hints.date_order,
        origin=calendar.origin,
        is_open=calendar.is_open.astype(int).tolist(),
        clock_change=change and ((change.span.start, change.span.end), change.goes_back),
        carried=None if calendar.carried is None else converters.times_of(calendar.carried),
        forecast=workload.calls.tolist(),
        busyness=converters.busyness_record(workload.busyness),
        queue=converters.queue_record(workload.queue),
        handle_times=workload.handle_times.tolist(),
        target=converters.target_record(problem.workload.target),
        windows=problem.workload.windows.tolist(),
        shrinkage=problem.shrinkage,
        absence=problem.absence,
        rules=converters.rules_record(problem.rules),
        team=converters.team_record(team, places) if team else None,
        roster=tuple(converters.person_record(person, places) for person in roster),
        calls_from=[outlooks.calls_from.tolist() for outlooks in problem.outlooks],
        playbook=[[[(c.person.name, c.end) for c in row] for row in day] for day in playbook],
        currency=scenario.currency,
        contracts=tuple(map(converters.contract_record, places)),
    )
    return format_1.encode(record)


def read_basis(folder: Path) -> Basis:
    path = folder / BASIS_FILE
    try:
        content = path.read_bytes()
    except OSError as error:
        message, remedy = (
            f"it cannot be read: {error.strerror}.",
            "Name a folder that `planner plan` wrote.",
        )
        raise InputError(Issue(file=str(path), message=message, remedy=remedy)) from None
    try:
        values = json.loads(content)
        version = values["format"]
        if version <= format_1.VERSION:
            return _basis_from(format_1.decode(values))
        message = f"it has format {version}, and this planner reads format {format_1.VERSION}."
        remedy = "Upgrade staffing-planner."
    except (ValueError, LookupError, TypeError):
        message = "it is damaged, or has been edited."
        remedy = (
            "Restore it from a copy, or plan again into another folder and copy your roster.csv "
            "there."
        )
    raise InputError(Issue(file=str(path), message=message, remedy=remedy))


def _basis_from(record: format_1.BasisRecord) -> Basis:
    change, carried = record.clock_change, record.carried
    calendar = Calendar(
        origin=record.origin,
        is_open=np.array(record.is_open, bool),
        change=change and ClockChange(span=Span(*change[0]), goes_back=change[1]),
        carried=None if carried is None else converters.spans_from(carried),
    )
    contracts = list(map(converters.contract_from, record.contracts))
    workload = Workload(
        calls=np.array(record.forecast),
        busyness=converters.busyness_from(record.busyness),
        queue=converters.queue_from(record.queue),
        handle_times=np.array(record.handle_times),
        target=converters.target_from(record.target),
        windows=np.array(record.windows),
    )
    problem = Problem(
        calendar=calendar,
        workloads=(workload,),
        rules=converters.rules_from(record.rules),
        team=converters.team_from(record.team, contracts) if record.team else None,
        shrinkage=record.shrinkage,
        absence=record.absence,
    )
    roster = tuple(converters.person_from(one, contracts) for one in record.roster)
    shifts = {(one.name, shift.day): (one, shift) for one in roster for shift in one.shifts}
    playbook = tuple(
        tuple(tuple(Change(*shifts[name, day], end) for name, end in row) for row in rows)
        for day, rows in enumerate(record.playbook)
    )
    hints = Hints(record.columns, record.queue_name, record.timezone, record.date_order)
    names = record.name, record.target_in_words, record.currency
    return Basis(*names, problem, hints, roster, playbook, record.calls_from)
