"""basis.json: all that a plan rests on, since the scenario's files may change or go."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from planner.errors import InputError
from planner.explain.phrases import target_in_words
from planner.inputs.demand import Demand
from planner.inputs.expectation import Expectation
from planner.inputs.loading import Problem
from planner.inputs.sources import hints_of
from planner.reading.calls.hints import Hints
from planner.reports.folder import BASIS_FILE
from planner.scenario.schema import Scenario
from planner.store import converters, format_1
from shifts.calendar import DAYS, Calendar, ClockChange, Span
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
    calendar, demand, hints, team = (
        problem.calendar,
        problem.demand,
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
        forecast=demand.calls.tolist(),
        busyness=converters.busyness_record(demand.busyness),
        queue=converters.queue_record(demand.queue),
        handle_times=demand.handle_times.tolist(),
        target=converters.target_record(problem.target),
        windows=problem.windows.tolist(),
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
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Name a folder that `planner plan` wrote."
        ) from None
    try:
        values = json.loads(content)
        version = values["format"]
        if version <= format_1.VERSION:
            return _basis_from(format_1.decode(values))
    except (ValueError, LookupError, TypeError):
        raise InputError(
            f"{path} is damaged, or has been edited. Restore it from a copy, or run `planner plan` "
            "again with another --out and copy your roster.csv there."
        ) from None
    raise InputError(
        f"{path} has format {version}, and this planner reads format {format_1.VERSION}. "
        "Upgrade staffing-planner."
    )


def _basis_from(record: format_1.BasisRecord) -> Basis:
    change, carried = record.clock_change, record.carried
    calendar = Calendar(
        origin=record.origin,
        is_open=np.array(record.is_open, bool),
        change=change and ClockChange(span=Span(*change[0]), goes_back=change[1]),
        carried=None if carried is None else converters.spans_from(carried),
    )
    calls, busyness = np.array(record.forecast), converters.busyness_from(record.busyness)
    contracts = list(map(converters.contract_from, record.contracts))
    demand = Demand(
        calls=calls,
        busyness=busyness,
        queue=converters.queue_from(record.queue),
        handle_times=np.array(record.handle_times),
        file_warnings=(),
        warnings=(),
        decisions=(),
        past=None,
        expected=Expectation(calls, busyness),
        scales=np.ones((DAYS, 1)),
    )
    problem = Problem(
        calendar,
        converters.rules_from(record.rules),
        demand,
        converters.target_from(record.target),
        np.array(record.windows),
        record.shrinkage,
        record.absence,
        team=converters.team_from(record.team, contracts) if record.team else None,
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
