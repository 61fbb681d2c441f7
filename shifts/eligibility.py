"""The shifts that each named person could work."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from shifts.calendar import DAY, Calendar, Span
from shifts.candidates import Candidate, candidate
from shifts.catalogue import ShiftCatalogue, contract_shifts
from shifts.people import Employee, Team
from shifts.roster import Person
from shifts.rules import Contract, WorkRules
from shifts.terms import Duty, Terms, terms_of


@dataclass(frozen=True, eq=False)
class Eligibility:
    """`duties` match `choices.shifts`. `terms` and `allowed` shifts are by person, in order."""

    catalogue: ShiftCatalogue
    duties: list[Duty]
    terms: list[Terms]
    allowed: list[tuple[int, ...]]


def duty_of(span: Span, paid: int, calendar: Calendar, team: Team) -> Duty:
    return Duty(
        span, paid + calendar.true_length(span) - span.length, team.kinds_of(calendar, span)
    )


def eligibility_for(
    calendar: Calendar,
    rules: WorkRules,
    team: Team,
    published: Mapping[str, Person],
    settled_days: int = 0,
) -> Eligibility:
    """In the first `settled_days` there are only pinned shifts. `published` ones need not start
    at the usual times."""
    step, regular = contract_shifts(calendar, rules)
    contracts = {contract.name: contract for contract in rules.contracts}
    known = {(one.contract.name, one.span): one for some in regular for one in some}
    by_contract = dict(zip(contracts, regular, strict=True))
    variants: dict[tuple[str, Span, tuple[int, ...]], int] = {}
    shifts: list[Candidate] = []
    all_terms, allowed = [], []
    for employee in team.people:
        contract, terms = contracts[employee.contract.name], terms_of(employee, calendar, team)
        had = (
            [shift.span for shift in published[employee.name].shifts]
            if employee.name in published
            else []
        )
        pinned = {span.start // DAY for span in terms.pinned}
        spans = [one.span for one in by_contract[contract.name]]
        spans = _workable(spans, had, employee, calendar, rules)
        spans = [one for one in spans if settled_days <= one.start // DAY not in pinned]
        spans = [
            one
            for one in spans
            if one.start >= DAY or not terms.banned & team.kinds_of(calendar, one)
        ]
        own, (least, most) = [], _paid_range(contract, terms)
        for span in sorted({*spans, *terms.pinned}):
            if (contract.name, span) not in known:
                known[contract.name, span] = candidate(calendar, rules, contract, span, step)
            shift = known[contract.name, span]
            key = contract.name, span, _likely_ends(shift, employee, terms, least, most)
            if key not in variants:
                variants[key] = len(shifts)
                shifts.append(replace(shift, ends=key[2]))
            own.append(variants[key])
        all_terms.append(terms)
        allowed.append(tuple(own))
    duties = [duty_of(s.span, s.contract.paid_time(s.span.length), calendar, team) for s in shifts]
    return Eligibility(ShiftCatalogue(calendar, rules, step, shifts), duties, all_terms, allowed)


def _workable(
    regular: list[Span], had: list[Span], employee: Employee, calendar: Calendar, rules: WorkRules
) -> list[Span]:
    """On a day with no regular shift that fits, one may start or end with the person's hours."""
    contract = employee.contract
    rested = max((span.end + rules.min_rest for span in employee.earlier), default=0)

    def fits(span: Span) -> bool:
        return span.start >= rested and employee.is_free(span)

    found = list(filter(fits, regular))
    bare = set(range(calendar.days)) - {span.start // DAY for span in found}
    edges = [
        Span(start, start + length)
        for away in employee.away
        for length in contract.lengths
        for start in (away.end, away.start - length)
        if start // DAY in bare
    ]
    return found + [
        one for one in (*edges, *had) if fits(one) and _is_allowed(one, contract, calendar)
    ]


def _is_allowed(span: Span, contract: Contract, calendar: Calendar) -> bool:
    return (
        0 <= span.start < calendar.length
        and span.length in contract.lengths
        and contract.may_start_at(calendar.clock(span.start))
        and calendar.is_open_during(span)
    )


def _paid_range(contract: Contract, terms: Terms) -> tuple[int, int]:
    """The least and the most paid time that someone's shifts may add up to."""
    least = max(terms.min_days * contract.paid_time(min(contract.lengths)), terms.limits.min_time)
    return least, terms.max_days * contract.paid_time(max(contract.lengths))


def _likely_ends(
    shift: Candidate, employee: Employee, terms: Terms, least: int, most: int
) -> tuple[int, ...]:
    """The changes that the program may count on. Those of the playbook are worked out exactly."""
    end, limits = shift.span.end, terms.limits
    if not shift.ends or shift.span in terms.pinned:
        return ()
    may_stay = employee.is_free(Span(shift.span.start, shift.latest_end)) and (
        limits.max_time is None or least + shift.latest_end - end <= limits.max_time
    )
    may_go = most - (end - shift.ends[0]) >= limits.min_time
    return tuple(one for one in shift.ends if (may_stay if one > end else may_go))
