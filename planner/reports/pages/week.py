"""The page of a plan, or of a roster that was checked."""

from collections.abc import Iterator, Sequence

from planner.reports.pages.blocks import Glossary, Page, PageSection, Tile, Tone, Watch
from planner.reports.pages.facts import Goal, WeekFacts
from planner.reports.pages.figures import (
    asked,
    between,
    chance,
    counted,
    money,
    rough_range,
    week_from,
)
from planner.reports.pages.playbook import playbook_section
from planner.reports.pages.roster import (
    changes_section,
    roster_section,
    rules_section,
    wishes_granted,
    wishes_section,
)
from planner.reports.pages.week_charts import (
    calls_section,
    cover_section,
    date_of,
    risk_section,
    spread_section,
)
from planner.reports.text.plan import bad_days, percent
from planner.result.check import Check, Violation
from planner.result.plan import Plan, Service

WORTH_WATCHING = 0.1


def week_page(result: Plan | Check, facts: WeekFacts) -> Page:
    is_plan = isinstance(result, Plan)
    violations = () if isinstance(result, Plan) else result.violations
    changes = result.changes if isinstance(result, Plan) else None
    watch = list(_weak_spots(result.service, facts))
    if violations:
        watch.insert(0, Watch(_first_broken(violations), "Rules"))
    if changes is not None:
        count = counted(len(changes), "shift differs", "shifts differ") if changes else ""
        words = f"{count or 'No shift differs'} from the published roster."
        watch.insert(0, Watch(words, "Changes" if changes else "Roster"))
    if wishes := result.wishes:
        more = "Wishes" if wishes.refused else "Roster"
        watch.append(Watch(wishes_granted(wishes, result.currency), more))
    headline, bad = _headline(result, len(violations)), bad_days(result.service)
    if bad:
        headline += f" {bad[0].upper()}{bad[1:]} far below the target."
    calendar = facts.calls.calendar
    precision = (
        f"The chance is from {between(result.service.probability_interval)}, as far as the "
        "luck of the simulation goes. A wrong assumption can move it further."
    )
    assumed = Glossary(facts.assumptions | {"Precision": precision} | _search(result))
    return Page(
        kind="Weekly plan" if is_plan else "Roster check",
        name=result.name,
        period=week_from(calendar.origin),
        tone="bad" if result.obstacles or violations or bad else "good",
        headline=headline,
        lead=f"The target is to answer {result.target}.",
        obstacles=result.obstacles,
        tiles=[*_resources(result, facts), *_service(result.service, facts.goal)],
        watch=watch,
        sections=[
            rules_section(violations),
            changes_section(changes),
            calls_section(facts.calls),
            cover_section(facts, _cover_lead(is_plan, facts)),
            roster_section(calendar, facts.roster),
            wishes_section(result.wishes, result.currency),
            spread_section(facts, result.service),
            risk_section(facts),
            playbook_section(facts),
            PageSection("Assumptions", "What these figures assume", "", [assumed]),
        ],
        warnings=result.warnings,
    )


def _headline(result: Plan | Check, broken: int) -> str:
    if not result.service.met:
        service = "misses the target"
    elif result.obstacles:
        service = "reaches the service level, but not all else that was asked"
    else:
        service = "meets the target"
    if broken:
        joint = "and" if result.obstacles else "but"
        return f"This roster {service}, {joint} breaks the rules in {counted(broken, 'place')}."
    if isinstance(result, Check):
        return f"This roster keeps every rule, {'and' if result.service.met else 'but'} {service}."
    return f"This roster {service}."


def _first_broken(violations: Sequence[Violation]) -> str:
    first = violations[0]
    more = f" ({len(violations) - 1:,} more below.)" if violations[1:] else ""
    return f"A rule is broken for {first.person or 'the team'}. {first.message}{more}"


def _resources(result: Plan | Check, facts: WeekFacts) -> list[Tile]:
    cost, currency = result.cost, result.currency
    note = "Wages for the week, as rostered."
    if cost.expected_recourse:
        # Taken from the rounded amounts, so that the three add up.
        change = round(cost.expected_total) - round(cost.wages)
        note = (
            f"{money(cost.wages, currency)} in wages, {'plus' if change >= 0 else 'less'} "
            f"{money(abs(change), currency)} from changes on the day. "
            f"Likely {rough_range(facts.cost_range, currency)}."
        )
    return [
        Tile("Expected cost", money(cost.expected_total, currency), note),
        Tile("People", f"{result.people:,}", f"{result.paid_hours:,.0f} paid hours in the week."),
    ]


def _service(service: Service, goal: Goal) -> list[Tile]:
    """The figure that the target is about comes first, and carries the verdict."""
    tone: Tone = "good" if service.met else "bad"
    hang_up = f" {service.abandoned:.1%} of callers hang up." if service.abandoned >= 5e-4 else ""
    level = Tile(
        f"Answered within {goal.wait}",
        percent(service.level, 0),
        f"Of all calls, on average.{hang_up}",
    )
    sure = Tile(
        f"Chance of meeting the {'level' if goal.confidence is None else 'target'}",
        chance(service.probability, service.probability_interval),
        f"That a {goal.window} has {asked(goal.level)} of its calls answered in time.",
    )
    if goal.confidence is None:
        note = f"On average. You asked for {asked(goal.level)}.{hang_up}"
        return [level._replace(value=percent(service.level), note=note, tone=tone), sure]
    note = f"{sure.note} You asked for {asked(goal.confidence)}."
    return [sure._replace(note=note, tone=tone), level]


def _weak_spots(service: Service, facts: WeekFacts) -> Iterator[Watch]:
    calendar, level = facts.calls.calendar, asked(facts.goal.level)
    names = {str(date_of(calendar, day)): f"{date_of(calendar, day):%A}" for day in facts.spreads}
    days = [one for one in service.days if one.day in names]
    if len({chance(one.probability) for one in days}) > 1:
        worst = min(days, key=lambda one: one.probability)
        each = "" if facts.goal.window in ("day", "week") else f" in each {facts.goal.window}"
        words = f"its chance of reaching the {level} level{each} is {chance(worst.probability)}"
        yield Watch(f"{names[worst.day]} is the weakest day: {words}.", "Days")
    (day, hour), risk = max(facts.risks.items(), key=lambda one: one[1], default=((0, 0), 0))
    if risk >= WORTH_WATCHING:
        when = f"{date_of(calendar, day + hour // 24):%A} from {hour % 24:02}:00"
        words = f"its chance of falling below the {level} level is {chance(risk)}"
        yield Watch(f"The riskiest hour is {when}: {words}.", "Risk")
    if len(facts.playbook):
        words = "to ask for overtime or offer time off. The figures count on it"
        yield Watch(f"Look at the calls at {facts.review} each day, {words}.", "On the day")


def _cover_lead(is_plan: bool, facts: WeekFacts) -> str:
    source = "the plan worked out" if is_plan else "the queueing formulas give"
    lead = (
        f"The line is the need that {source} for each period, before anything is known of the "
        "day. Shifts come whole, so some periods have more and some fewer."
    )
    if facts.review:
        return f"{lead} After the review at {facts.review}, overtime can fill a gap on a busy day."
    return lead


def _search(result: Plan | Check) -> dict[str, str]:
    if isinstance(result, Check) or result.solver.status in ("time_limit", "interrupted"):
        return {}
    if result.solver.status == "optimal":
        return {"Search": "No roster that was considered covers the same need for less."}
    gap = max(result.solver.gap, 0.001)
    return {"Search": f"A longer search could cover the same need for at most {gap:.1%} less."}
