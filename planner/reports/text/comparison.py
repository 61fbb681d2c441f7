"""A comparison as tables for the terminal."""

from collections.abc import Iterator
from functools import partial

from planner.reports.text.plan import MARKS, money, percent, table
from planner.result.comparison import ComparedRow, Comparison, Estimate, Worth

WORTH = {
    "stochastic_solution": "Choosing shifts for an uncertain forecast saves",
    "recourse": "Overtime and time off save",
    "perfect_forecast": "A perfect forecast would save a further",
}


def comparison_lines(result: Comparison) -> list[str]:
    span = "one week" if result.weeks == 1 else f"{result.weeks} weeks"
    targets = {row.target for row in result.rows}
    lines = [f"{result.name}: {span}" + (f" at {targets.pop()}" if len(targets) == 1 else "")]
    parts = [_costs(result), _service(result)]
    if result.weeks > 1:
        parts += [_weeks(row, result.currency) for row in _main_rows(result)]
    parts += [list(_bought(result)), _worth(result.worth, result.currency) if result.worth else []]
    return lines + [line for part in parts if part for line in ("", *part)]


def _costs(result: Comparison) -> list[str]:
    amount = partial(money, currency=result.currency)
    rows: list[tuple[str, ...]] = [
        ("", "People", "Hours", "Wages", "Overtime", "Time off", "Total", "10% to 90%", "A call")
    ]
    for row in result.rows:
        cells = [MARKS[row.status], *[""] * 7]
        if row.cost and row.overtime and row.time_off and row.cost_range:
            parts = row.cost.wages, row.overtime.cost, row.time_off.cost, row.cost.expected_total
            cells = [f"{row.people:,}", f"{row.paid_hours:,.0f}", *map(amount, parts)]
            cells.append(" to ".join(map(amount, row.cost_range)))
            cells.append("" if row.cost_per_call is None else amount(row.cost_per_call, digits=2))
        rows.append((row.name, *cells))
    return table(*rows)


def _service(result: Comparison) -> list[str]:
    rows: list[tuple[str, ...]] = [
        ("", "Level", "Chance", "Target", "Cost against the first", "Chance against it")
    ]
    for row in result.rows:
        shares, differences = ["", ""], ["", ""]
        if row.service:
            shares = [percent(row.service.level), percent(row.service.probability)]
        if (more := row.difference) and row is not result.rows[0]:
            unclear = "" if more.is_clear or not more.cost.value else "~ "
            cost = money(more.cost.value, result.currency, plus=True)
            points = f"{more.probability.value * 100:+.1f} +/- {_half(more.probability) * 100:.1f}"
            differences = [f"{unclear}{cost} +/- {_half(more.cost):,.0f}", f"{points} points"]
        rows.append((row.name, *shares, MARKS[row.status], *differences))
    lines = table(*(row if len(result.rows) > 1 else row[:4] for row in rows))
    if any(row[4].startswith("~") for row in rows):
        lines.append("  ~ Too small to tell from chance, or from what a longer search might save.")
    return lines


def _half(estimate: Estimate) -> float:
    return estimate.interval[1] - estimate.value


def _main_rows(result: Comparison) -> list[ComparedRow]:
    """Of a budget's tries, only those that it buys."""
    bought = [result.rows[one.row] for one in result.bought if one.row is not None]
    return [row for row in bought or result.rows if row.weeks]


def _weeks(row: ComparedRow, currency: str | None) -> list[str]:
    amount = partial(money, currency=currency)
    head = (row.name, "Calls", "A day strays", "People", "Hours", "Total", "10% to 90%", "Chance")
    cells = (
        (
            week.week if week.met else f"{week.week} {MARKS['missed']}",
            f"{week.calls:,.0f}",
            f"{week.busyness_cv:.1%}",
            f"{week.people:,}",
            f"{week.paid_hours:,.0f}",
            amount(week.cost),
            " to ".join(map(amount, week.cost_range)),
            percent(week.probability),
        )
        for week in row.weeks
    )
    return table(head, *cells)


def _bought(result: Comparison) -> Iterator[str]:
    budget = money(result.budget or 0, result.currency)
    for one in result.bought:
        if one.confidence and one.row is not None and (cost := result.rows[one.row].cost):
            yield (
                f"  {one.name}: {budget} buys a confidence of {one.confidence * 100:g}%, at an "
                f"expected cost of {money(cost.expected_total, result.currency)}."
            )


def _worth(worth: Worth, currency: str | None) -> list[str]:
    rows = []
    for name, words in WORTH.items():
        cells = ("not known: the target was missed", "")
        if saving := getattr(worth, name):
            share = f"{saving.value / worth.cost:.1%}" if worth.cost else ""
            cells = f"{money(saving.value, currency)} +/- {saving.error:,.0f}", share
        rows.append((words, *cells))
    return table(("In the first week, at the same promise", "", "Of its cost"), *rows)
