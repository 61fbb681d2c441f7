"""A plan in a few plain lines."""

from collections.abc import Sequence
from datetime import date

from planner.result.check import Check
from planner.result.plan import Plan, Service

MARKS = {"met": "met", "missed": "MISSED", "failed": "FAILED"}


def plan_lines(plan: Plan) -> list[str]:
    lines = [plan.name, *labelled(_figures(plan))]
    if plan.changes is not None:
        lines += labelled({"Changes": f"{len(plan.changes) or 'none'} to the published roster"})
        lines += [
            f"    {date.fromisoformat(one.day):%a %Y-%m-%d}  {one.person}: "
            f"{one.before or 'off'} becomes {one.after or 'off'}"
            for one in plan.changes
        ]
    return lines


def check_lines(check: Check) -> list[str]:
    rules = f"{len(check.violations):,} BROKEN" if check.violations else "all kept"
    lines = [check.name, *labelled({**_figures(check), "Rules": rules})]
    return lines + [f"    {one}" for one in check.violations]


def _figures(plan: Plan | Check) -> dict[str, str]:
    cost, service = plan.cost, plan.service
    low, high = service.probability_interval
    total = money(cost.expected_total, plan.currency)
    if cost.expected_recourse:
        sign = "plus" if cost.expected_recourse > 0 else "less"
        total += (
            f" ({money(cost.wages, plan.currency)} in wages, {sign} "
            f"{money(abs(cost.expected_recourse), plan.currency)} expected from changes on the day)"
        )
    days = (
        f"{date.fromisoformat(day.day):%a} {percent(day.probability, 0)}" for day in service.days
    )
    hang_up = f"; {service.abandoned:.1%} hang up" if service.abandoned else ""
    margin = f" (between {low:.1%} and {high:.1%})" if high < 0.9995 else ""
    rows = {
        "Target": f"{plan.target}: {verdict(plan, 'met', 'NOT met')}",
        "People": f"{plan.people:,}, for {plan.paid_hours:,.0f} paid hours",
        "Cost": total,
        "Chance": f"{percent(service.probability)} of reaching the level{margin}",
        "By day": ", ".join(days),
        "Service": f"{service.level:.1%} of calls in time on average{hang_up}",
    }
    if wishes := plan.wishes:
        price = "" if wishes.cost is None else f", at a cost of {money(wishes.cost, plan.currency)}"
        rows["Wishes"] = f"{wishes.granted:,} of {wishes.asked:,} granted{price}"
    return rows


def verdict(result: Plan | Check, met: str, missed: str) -> str:
    """One of the two words, with the days that the week's figures would hide."""
    word, joint = (missed, "and") if result.obstacles else (met, "but")
    bad = bad_days(result.service)
    return f"{word}, {joint} {bad} far below it" if bad else word


def bad_days(service: Service) -> str:
    """Such as "Monday and Friday are", for the days far below the target. Empty without any."""
    names = [f"{date.fromisoformat(day.day):%A}" for day in service.days if day.is_far_below]
    if len(names) < 2:
        return f"{names[0]} is" if names else ""
    if len(names) == len(service.days):
        return "every day is"
    return f"{', '.join(names[:-1])} and {names[-1]} are"


def labelled(rows: dict[str, str]) -> list[str]:
    return [f"  {label:<8} {text}" for label, text in rows.items()]


def table(*rows: Sequence[str]) -> list[str]:
    """The first column is set to the left, and the others to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join(["", name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in rows
    ]


def money(amount: float, currency: str | None = None, digits: int = 0, plus: bool = False) -> str:
    """Such as -£1,200 or EUR 0.85. With `plus`, a gain carries its sign too."""
    rounded, unit = round(amount, digits), currency or ""
    sign = "-" if rounded < 0 else "+" * (plus and rounded > 0)
    return f"{sign}{unit}{' ' * unit[-1:].isalpha()}{abs(rounded):,.{digits}f}"


def percent(share: float, digits: int = 1) -> str:
    """A simulation never proves a certainty, so none is printed."""
    most = 1 - 10 ** -(digits + 2)
    return f"over {most:.{digits}%}" if share > most else f"{share:.{digits}%}"
