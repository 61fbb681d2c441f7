"""Between the planner's rules, teams and rosters and their records in format 1.

Every field is named on both sides, so that renaming one of the planner's own is caught here.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from planner.store import format_1 as stored
from requirements_models.demand.busyness import Busyness
from requirements_models.terms import Queue, Target
from shifts.calendar import Hours, Span
from shifts.people import Employee, Limits, ShiftKind, Team, Weekends, Wish
from shifts.roster import Person, Shift
from shifts.rules import Allowance, BreakRule, Contract, Premium, Recourse, WorkRules


def times_of(spans: Iterable[Span]) -> tuple[stored.Times, ...]:
    return tuple((span.start, span.end) for span in spans)


def spans_from(times: Iterable[stored.Times]) -> tuple[Span, ...]:
    return tuple(Span(start, end) for start, end in times)


def busyness_record(busyness: Busyness) -> stored.BusynessRecord:
    return stored.BusynessRecord(
        day_cv=busyness.day_cv.tolist(),
        drift_cv=busyness.drift_cv.tolist(),
        drift_persistence=busyness.drift_persistence,
        drift_time=busyness.drift_time,
        day_correlation=busyness.day_correlation,
    )


def busyness_from(record: stored.BusynessRecord) -> Busyness:
    return Busyness(
        day_cv=np.array(record.day_cv, float),
        drift_cv=np.array(record.drift_cv, float),
        drift_persistence=record.drift_persistence,
        drift_time=record.drift_time,
        day_correlation=record.day_correlation,
    )


def queue_record(queue: Queue) -> stored.QueueRecord:
    assert queue.patience is None or isinstance(queue.patience, int | float)
    return stored.QueueRecord(queue.handle_time, queue.patience, queue.handle_time_cv)


def queue_from(record: stored.QueueRecord) -> Queue:
    return Queue(
        handle_time=record.handle_time,
        patience=record.patience,
        handle_time_cv=record.handle_time_cv,
    )


def target_record(target: Target) -> stored.TargetRecord:
    return stored.TargetRecord(
        level=target.level,
        wait=target.wait,
        confidence=target.confidence,
        window=target.window,
        definition=target.definition,
        max_abandoned=target.max_abandoned,
        max_occupancy=target.max_occupancy,
        min_agents=target.min_agents,
        max_delayed=target.max_delayed,
        max_wait=target.max_wait,
    )


def target_from(record: stored.TargetRecord) -> Target:
    return Target(
        level=record.level,
        wait=record.wait,
        confidence=record.confidence,
        window=record.window,
        definition=record.definition,
        max_abandoned=record.max_abandoned,
        max_occupancy=record.max_occupancy,
        min_agents=record.min_agents,
        max_delayed=record.max_delayed,
        max_wait=record.max_wait,
    )


def contract_record(contract: Contract) -> stored.ContractRecord:
    return stored.ContractRecord(
        name=contract.name,
        wage=contract.wage,
        lengths=contract.lengths,
        min_days=contract.min_days,
        max_days=contract.max_days,
        breaks=tuple(
            stored.BreakRecord(rule.length, rule.earliest, rule.latest, rule.paid)
            for rule in contract.breaks
        ),
        starts=(contract.starts.start, contract.starts.end),
        max_share=contract.max_share,
        max_people=contract.max_people,
    )


def contract_from(record: stored.ContractRecord) -> Contract:
    return Contract(
        name=record.name,
        wage=record.wage,
        lengths=record.lengths,
        min_days=record.min_days,
        max_days=record.max_days,
        breaks=tuple(
            BreakRule(length=one.length, earliest=one.earliest, latest=one.latest, paid=one.paid)
            for one in record.breaks
        ),
        starts=Span(*record.starts),
        max_share=record.max_share,
        max_people=record.max_people,
    )


def rules_record(rules: WorkRules) -> stored.RulesRecord:
    def allowance(one: Allowance | None) -> stored.AllowanceRecord | None:
        return stored.AllowanceRecord(one.up_to, one.volunteers, one.premium) if one else None

    recourse = rules.recourse
    return stored.RulesRecord(
        contracts=tuple(map(contract_record, rules.contracts)),
        min_rest=rules.min_rest,
        premiums=tuple(
            stored.PremiumRecord(tuple((h.weekday, h.start, h.end) for h in one.when), one.extra)
            for one in rules.premiums
        ),
        recourse=None
        if recourse is None
        else stored.RecourseRecord(
            review=recourse.review,
            notice=recourse.notice,
            overtime=allowance(recourse.overtime),
            time_off=allowance(recourse.time_off),
        ),
    )


def rules_from(record: stored.RulesRecord) -> WorkRules:
    def allowance(one: stored.AllowanceRecord | None) -> Allowance | None:
        if one is None:
            return None
        return Allowance(up_to=one.up_to, volunteers=one.volunteers, premium=one.premium)

    recourse = record.recourse
    return WorkRules(
        contracts=tuple(map(contract_from, record.contracts)),
        min_rest=record.min_rest,
        premiums=tuple(
            Premium(when=tuple(Hours(*hours) for hours in one.when), extra=one.extra)
            for one in record.premiums
        ),
        recourse=None
        if recourse is None
        else Recourse(
            review=recourse.review,
            notice=recourse.notice,
            overtime=allowance(recourse.overtime),
            time_off=allowance(recourse.time_off),
        ),
    )


def team_record(team: Team, places: dict[Contract, int]) -> stored.TeamRecord:
    """`places` numbers the contracts."""
    return stored.TeamRecord(
        people=tuple(_employee_record(one, places[one.contract]) for one in team.people),
        kinds=tuple((kind.name, (kind.starts.start, kind.starts.end)) for kind in team.kinds),
        known_days=team.known_days,
        wish_worth=team.wish_worth,
        fair=team.fair,
    )


def team_from(record: stored.TeamRecord, contracts: Sequence[Contract]) -> Team:
    return Team(
        people=tuple(_employee_from(one, contracts[one.contract]) for one in record.people),
        kinds=tuple(ShiftKind(name=name, starts=Span(*starts)) for name, starts in record.kinds),
        known_days=record.known_days,
        wish_worth=record.wish_worth,
        fair=record.fair,
    )


def person_record(person: Person, places: dict[Contract, int]) -> stored.PersonRecord:
    shifts = tuple(
        stored.ShiftRecord((shift.span.start, shift.span.end), times_of(shift.breaks))
        for shift in person.shifts
    )
    return stored.PersonRecord(person.name, places[person.contract], shifts)


def person_from(record: stored.PersonRecord, contracts: Sequence[Contract]) -> Person:
    shifts = (Shift(span=Span(*one.span), breaks=spans_from(one.breaks)) for one in record.shifts)
    return Person(name=record.name, contract=contracts[record.contract], shifts=tuple(shifts))


def _employee_record(employee: Employee, contract: int) -> stored.EmployeeRecord:
    limits, weekends = employee.limits, employee.limits.max_weekends
    return stored.EmployeeRecord(
        name=employee.name,
        contract=contract,
        limits=stored.LimitsRecord(
            min_time=limits.min_time,
            max_time=limits.max_time,
            min_days_in_a_row=limits.min_days_in_a_row,
            max_days_in_a_row=limits.max_days_in_a_row,
            days_off_together=limits.days_off_together,
            max_weekends=weekends and (weekends.most, weekends.weeks),
            max_shifts=limits.max_shifts,
            forbidden=limits.forbidden,
        ),
        away=times_of(employee.away),
        leave=tuple(sorted(employee.leave)),
        pinned=times_of(employee.pinned),
        earlier=times_of(employee.earlier),
        wishes=tuple(
            stored.WishRecord(wish.what, wish.words, wish.weight, wish.day, wish.shift_kind)
            for wish in employee.wishes
        ),
    )


def _employee_from(record: stored.EmployeeRecord, contract: Contract) -> Employee:
    limits, weekends = record.limits, record.limits.max_weekends
    return Employee(
        name=record.name,
        contract=contract,
        limits=Limits(
            min_time=limits.min_time,
            max_time=limits.max_time,
            min_days_in_a_row=limits.min_days_in_a_row,
            max_days_in_a_row=limits.max_days_in_a_row,
            days_off_together=limits.days_off_together,
            max_weekends=weekends and Weekends(most=weekends[0], weeks=weekends[1]),
            max_shifts=limits.max_shifts,
            forbidden=limits.forbidden,
        ),
        away=spans_from(record.away),
        leave=frozenset(record.leave),
        pinned=spans_from(record.pinned),
        earlier=spans_from(record.earlier),
        wishes=tuple(
            Wish(what=w.what, words=w.words, weight=w.weight, day=w.day, shift_kind=w.shift_kind)
            for w in record.wishes
        ),
    )
