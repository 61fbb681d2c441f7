"""A comparison's cost, week by week."""

from datetime import date
from functools import partial

from planner.reports.pages.blocks import Block, Cell, Folded, PageSection, Table
from planner.reports.pages.charts import Chart, Panel, Scale, scale_over
from planner.reports.pages.figures import (
    STATUS,
    about,
    chance,
    date_ticks,
    long_day,
    money,
    rough_range,
)
from planner.result.comparison import BudgetWeek, Comparison

HEAD = "Week from", "Calls", "People", "Expected cost", "Likely range", "Chance", "Target"
MOST_UNFOLDED = 13


def budget_section(result: Comparison) -> PageSection | None:
    """Of the confidences that a budget tried, only those that it buys."""
    bought = {one.row for one in result.bought} - {None}
    shown = {
        f"{place + 1}. {row.name}": row.weeks
        for place, row in enumerate(result.rows)
        if len(row.weeks) > 1 and (place in bought or not bought)
    }
    if not shown:
        return None
    every = [week for weeks in shown.values() for week in weeks]
    amount = partial(money, currency=result.currency)
    up = scale_over([0, *(max(week.cost, week.cost_range[1]) for week in every)], amount)
    legend = [("range", "Expected cost"), ("whisker", "Likely range")]
    if not all(week.met for week in every):
        legend.append(("short", "Misses its target"))
    blocks: list[Block] = []
    is_open = len(every) <= MOST_UNFOLDED
    for name, weeks in shown.items():
        starts = [date.fromisoformat(week.week) for week in weeks]
        panel = Panel(Scale(-0.5, len(weeks) - 0.5, date_ticks(starts)), up)
        rows = [_cells(week, result.currency) for week in weeks]
        for at, week in enumerate(weeks):
            panel.column(
                "range" if week.met else "short", at, week.cost, min(len(weeks) / 10, 0.76)
            )
            panel.line("whisker", [(at, end) for end in week.cost_range])
            panel.tip(at - 0.5, at + 0.5, f"{long_day(starts[at])}: {amount(week.cost)}")
        blocks += [
            Chart(name, [panel], legend),
            Folded("Each week's figures", Table(HEAD, rows), is_open, is_printed=True),
        ]
    lead = "Every week is planned from what is known today, so the later ones are less certain."
    return PageSection("Weeks", "The budget by week", lead, blocks)


def _cells(week: BudgetWeek, currency: str | None) -> tuple[str | Cell, ...]:
    return (
        long_day(date.fromisoformat(week.week)),
        about(week.calls, week.calls * week.busyness_cv),
        f"{week.people:,}",
        money(week.cost, currency),
        rough_range(week.cost_range, currency),
        chance(week.probability),
        STATUS["met" if week.met else "missed"],
    )
