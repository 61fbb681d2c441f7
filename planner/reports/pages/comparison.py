"""The page of a comparison. Its options are numbered, since names are too long for a chart."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from planner.reports.pages.blocks import Cell, Page, PageSection, Table, Tile, Tone
from planner.reports.pages.budget import budget_section
from planner.reports.pages.charts import Chart, Panel, scale_over, share_scale
from planner.reports.pages.figures import (
    STATUS,
    asked,
    chance,
    counted,
    give_or_take,
    money,
    rough_range,
)
from planner.reports.text.comparison import WORTH
from planner.reports.text.plan import percent
from planner.result.comparison import ComparedRow, Comparison


class _Costed(NamedTuple):
    number: int
    row: ComparedRow
    cost: float
    probability: float


def comparison_page(result: Comparison) -> Page:
    costed = [
        _Costed(number, row, row.cost.expected_total, row.service.probability)
        for number, row in enumerate(result.rows, start=1)
        if row.cost and row.service
    ]
    met = [one for one in costed if one.row.status == "met"]
    targets = {row.target for row in result.rows}
    lead = "Each option has a roster of its own, made for its own target."
    if len(targets) == 1:
        lead = f"The target is to answer {targets.pop()}."
    return Page(
        kind="Comparison",
        name=result.name,
        period=counted(result.weeks, "week"),
        tone="bad" if result.obstacles else "plain",
        headline=_headline(result, met),
        lead=lead,
        obstacles=result.obstacles,
        tiles=list(_tiles(result, met or costed)),
        sections=[
            _frontier(costed, result.currency),
            _options(result),
            _costs(result),
            budget_section(result),
            _worth(result),
        ],
        warnings=result.warnings,
    )


def _headline(result: Comparison, met: list[_Costed]) -> str:
    amount = partial(money, currency=result.currency)
    span = "a week" if result.weeks == 1 else f"over {result.weeks} weeks"
    if result.budget is not None:
        best = max((one.confidence or 0 for one in result.bought), default=0)
        buys = f"buys a confidence of {asked(best)}" if best else "is not enough"
        return f"A budget of {amount(result.budget)} {span} {buys}."
    if not met:
        return "No option meets its target."
    costs = " to ".join(dict.fromkeys(amount(pick(one.cost for one in met)) for pick in (min, max)))
    if len(result.rows) == 1:
        return f"Meeting the target costs {costs} {span}."
    if len(met) == len(result.rows):
        return f"The {len(met)} options cost {costs} {span}."
    verb = "meets its" if len(met) == 1 else "meet their"
    return f"{len(met)} of {len(result.rows)} options {verb} target, for {costs} {span}."


def _tiles(result: Comparison, costed: list[_Costed]) -> Iterator[Tile]:
    if not costed:
        return
    amount = partial(money, currency=result.currency)
    places = {one.row for one in result.bought}
    bought = [one for one in costed if one.number - 1 in places]
    if bought:
        label, lead = "Within the budget", max(bought, key=lambda one: one.row.confidence or 0)
    else:
        label = "Lowest cost" if len(costed) > 1 else "Expected cost"
        lead = min(costed, key=lambda one: one.cost)
    row = lead.row
    yield Tile(label, amount(lead.cost), f"{_option(lead)}.")
    hours = f"{row.paid_hours:,.0f} paid hours in all."
    if result.weeks > 1:
        hours = f"In the fullest week. {hours}"
    yield Tile(f"People in option {lead.number}", f"{row.people:,}", hours)
    words = f"Of reaching the level. The target is {row.target}."
    tone: Tone = "good" if row.status == "met" else "bad"
    yield Tile(f"Chance in option {lead.number}", _chance(row), words, tone)
    safest = max(costed, key=lambda one: one.probability)
    if safest is not lead:
        note = f"{_option(safest)}, for {amount(safest.cost)}."
        yield Tile("Highest chance", _chance(safest.row), note)


def _option(one: _Costed) -> str:
    """A dotted key is too long a word for a tile, so it is split."""
    name = one.row.name
    for key in one.row.varied:
        name = name.replace(f"{key}=", f"{key.replace('.', ' ')} ")
    return f"Option {one.number}: {name}"


def _chance(row: ComparedRow) -> str:
    return chance(row.service.probability, row.service.probability_interval) if row.service else ""


def _frontier(costed: list[_Costed], currency: str | None) -> PageSection | None:
    if len(costed) < 2:
        return None
    amount = partial(money, currency=currency)
    panel = Panel(
        share_scale(one.probability for one in costed),
        scale_over((one.cost for one in costed), amount),
    )
    legend = [("point", "Meets its target")]
    if any(one.row.status != "met" for one in costed):
        legend.append(("miss", "Misses it"))
    best: list[tuple[float, float]] = []
    for one in sorted(costed, key=lambda one: (one.cost, -one.probability)):
        point, style = (one.probability, one.cost), "point" if one.row.status == "met" else "miss"
        tip = f"{one.row.name}: {amount(one.cost)}, {_chance(one.row)}"
        panel.dot(style, point, tip, str(one.number))
        if not best or one.probability > best[-1][0]:
            best.append(point)
    lead = "Lower is cheaper, and further right is safer. The numbers are those of the table below."
    # Chances can be set against each other only for the same calls, level and window.
    terms = {
        (row.calls, row.target.split(",")[0], row.varied.get("target.per")) for _, row, *_ in costed
    }
    if len(terms) > 1:
        lead += " These options differ in their calls or their terms, so cheaper is not better."
    elif len(best) > 1:
        panel.line("line", best)
        legend.append(("line", "The least cost found for each chance"))
    chart = Chart("Expected cost", [panel], legend, "Chance of reaching the level")
    return PageSection("Frontier", "What safety costs", lead, [chart])


def _options(result: Comparison) -> PageSection:
    currency, rows = result.currency, []
    are_alike = len({row.target for row in result.rows}) == 1
    for number, row in enumerate(result.rows, start=1):
        name = Cell(f"{number}. {row.name}", "" if are_alike else row.target)
        cells: list[str | Cell] = [""] * 5
        if row.cost and row.service:
            cells = [
                Cell(money(row.cost.expected_total, currency), style="strong"),
                _difference(row, currency) if number > 1 else "",
                f"{row.people:,}",
                _chance(row),
                percent(row.service.level, 0),
            ]
        rows.append((name, *cells, STATUS[row.status]))
    head = "Option", "Expected cost", "Against option 1", "People", "Chance", "In time", "Target"
    lead = (
        "“Chance” is that of reaching the level, and “in time” is the share of calls answered in "
        "time on average."
    )
    return PageSection("Options", "The options side by side", lead, [Table(head, rows)])


def _difference(row: ComparedRow, currency: str | None) -> Cell:
    if not row.difference:
        return Cell("")
    cost = row.difference.cost
    note = "" if row.difference.is_clear or not cost.value else "too small to be sure of"
    return Cell(give_or_take(cost.value, cost.interval[1] - cost.value, currency, True), note)


def _costs(result: Comparison) -> PageSection | None:
    amount = partial(money, currency=result.currency)
    rows = [
        (
            f"{number}. {row.name}",
            f"{row.paid_hours:,.0f}",
            *map(amount, (row.cost.wages, row.overtime.cost, row.time_off.cost)),
            rough_range(row.cost_range, result.currency),
            "" if row.cost_per_call is None else amount(row.cost_per_call, digits=2),
        )
        for number, row in enumerate(result.rows, start=1)
        if row.cost and row.overtime and row.time_off and row.cost_range
    ]
    head = "Option", "Paid hours", "Wages", "Overtime", "Time off", "Likely total", "A call"
    lead = (
        "Overtime and unpaid time off depend on how busy the days turn out. The total lies within "
        "its likely range four times out of five."
    )
    return PageSection("Costs", "Where the money goes", lead, [Table(head, rows)]) if rows else None


def _worth(result: Comparison) -> PageSection | None:
    if not (worth := result.worth):
        return None
    rows = []
    for name, words in WORTH.items():
        cell = Cell("Not known", "target missed")
        if saving := getattr(worth, name):
            share = f"{saving.value / worth.cost:.1%} of the cost" if worth.cost else ""
            cell = Cell(give_or_take(saving.value, saving.error, result.currency), share)
        rows.append((words, cell))
    lead = "For the first week of option 1, against other ways of keeping the same promise."
    table = Table(("", "In one week"), rows)
    return PageSection("Savings", "What the method saves", lead, [table])
