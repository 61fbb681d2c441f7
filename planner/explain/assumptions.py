"""What a roster's figures rest on, in words for a reader who has not seen the scenario file."""

from collections.abc import Iterator

import numpy as np

from planner.explain.phrases import stretches
from planner.problem.problem import Problem
from planner.reports.text.plan import money
from planner.scenario.schema import Scenario
from planner.scenario.values import format_duration
from requirements_models.terms import Definition, Floats
from shifts.calendar import DAY, DAYS, MINUTE, within
from shifts.rules import Contract, Recourse

COUNTED: dict[Definition, str] = {
    "offered": "Calls answered in time, out of all calls.",
    "answered": "Calls answered in time, out of those that were answered.",
    "offered_less_quick_abandons": "Calls answered in time, leaving out those who hang up sooner.",
    "virtual": "Callers who would have been answered in time, had they all waited.",
}


def assumptions(
    scenario: Scenario, problem: Problem, scales: Floats, weeks: int, days_over: int
) -> dict[str, str]:
    calendar, rules, target = problem.calendar, problem.rules, problem.workload.target
    premiums = (
        f"{one.extra * 100:g}% more for "
        + stretches(calendar, within(one.when, calendar.origin, MINUTE, calendar.days))
        for one in rules.premiums
    )
    limits = (
        target.max_abandoned and f"at most {target.max_abandoned * 100:g}% of callers hang up",
        target.max_occupancy
        and f"agents are busy at most {target.max_occupancy * 100:g}% of the time",
        target.min_agents and f"at least {target.min_agents:,} on duty",
    )
    absent = f"{problem.absence * 100:g}% of those rostered do not come."
    found = {
        "Days that are over": f"Those before {calendar.moment(days_over * DAY):%A} count in the "
        "cost, but not in the service." * bool(days_over),
        "Opening hours": stretches(calendar, calendar.is_open, limit=2 * DAYS) + ".",
        **dict(_demand(scenario, problem, scales)),
        "Service level": COUNTED[target.definition],
        "Other limits": _sentence([limit for limit in limits if limit]),
        **{f"Contract: {one.name}": _contract(one, scenario.currency) for one in rules.contracts},
        "Premiums": _sentence(list(premiums)),
        "Rest": f"At least {format_duration(rules.min_rest)} between shifts.",
        "Off the phones": f"{problem.shrinkage * 100:g}% of the time, apart from breaks. "
        + (absent if problem.absence else "Everyone who is rostered comes."),
        "On the day": _recourse(rules.recourse) if rules.recourse else "",
        "Simulation": f"The roster was played call by call through {weeks:,} made-up weeks, which "
        "had no part in choosing it. “Likely” means four times out of five.",
    }
    return {term: meaning for term, meaning in found.items() if meaning}


def _sentence(parts: list[str]) -> str:
    text = "; ".join(parts)
    return text and f"{text[0].upper()}{text[1:]}."


def _demand(scenario: Scenario, problem: Problem, scales: Floats) -> Iterator[tuple[str, str]]:
    workload, own = problem.workload, scenario.demand.forecast
    source = f"Your own, from {own.name}" if own else "Made from your history of calls"
    if (scales != 1).any():
        factors = (f"{factor:.0%}" for factor in np.unique(scales))
        source += f", and scaled to {' or '.join(factors)}"
    strays = workload.busyness.total_cv(workload.calls, problem.calendar.interval)
    doubt = np.average(strays, weights=workload.calls.sum(axis=1) + 1e-9)
    yield "Forecast", f"{source}. A day is typically {doubt:.0%} off, beyond pure chance."
    handle_time = np.average(workload.handle_times, weights=workload.calls + 1e-9)
    yield "Handle time", f"{format_duration(round(handle_time))} a call, on average."
    if patience := scenario.demand.patience:
        yield "Patience", f"Callers hold on for {format_duration(round(patience))}, on average."
    else:
        yield "Patience", "Nobody hangs up."


def _contract(contract: Contract, currency: str | None) -> str:
    def span(*ends: object) -> str:
        return " to ".join(dict.fromkeys(map(str, ends)))

    lengths = span(*(format_duration(pick(contract.lengths)) for pick in (min, max)))
    parts = [
        f"{money(contract.wage, currency, 2)} an hour",
        f"shifts of {lengths}",
        f"{span(contract.min_days, contract.max_days)} day{'s' * (contract.max_days != 1)} a week",
        *(
            f"{'a paid' if one.paid else 'an unpaid'} break of {format_duration(one.length)}"
            for one in contract.breaks
        ),
    ]
    if contract.max_share is not None:
        parts.append(f"at most {contract.max_share * 100:g}% of the hours")
    if contract.max_people is not None:
        parts.append(f"at most {contract.max_people:,} people")
    return "; ".join(parts) + "."


def _recourse(recourse: Recourse) -> str:
    parts = [f"changes need {format_duration(recourse.notice)} of notice"]
    for action, one in recourse.allowances().items():
        what = "unpaid time off"
        if action == "overtime":
            what = f"overtime, at {one.premium * 100:g}% more pay"
        most = format_duration(one.up_to)
        parts.append(f"{one.volunteers * 100:g}% of people agree to up to {most} of {what}")
    return _sentence(parts)
