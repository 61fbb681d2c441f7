"""The page of a backtest."""

from collections.abc import Iterator
from functools import partial

from planner.reports.pages.blocks import Folded, Glossary, Page, PageSection, Table, Tile, Tone
from planner.reports.pages.charts import Chart, Panel, Scale, Strip, Strips, bars, share_scale
from planner.reports.pages.facts import Goal
from planner.reports.pages.figures import (
    asked,
    between,
    counted,
    date_ticks,
    days_from,
    money,
    short_day,
)
from planner.result.backtest import Backtest, Policy

OURS, FIXED = "This planner", "This planner, no changes on the day"
USUAL, BUFFERED, PERFECT = "The usual way", "The usual way, with a buffer", "A perfect forecast"
# An interval wider than this agrees with almost any promise.
TOO_WIDE = 0.5


def backtest_page(result: Backtest, goal: Goal) -> Page:
    ours, days = result.policies["planner"], result.by_day.day
    tone, headline = verdict(result.promised, ours.share_met, result.share_met_interval)
    windows = f"Of {goal.window}s"
    promised = asked(goal.confidence) if goal.confidence else f"{result.promised:.0%}"
    source = "as you asked" if goal.confidence else "by the plans' own estimate"
    tested = f"{counted(result.days, 'day')} in {counted(result.weeks, 'week')}"
    return Page(
        kind="Backtest",
        name=result.name,
        period=days_from(days.min(), days.max()),
        tone=tone,
        headline=headline,
        lead="Each week was planned from earlier calls alone, and then met the calls that really "
        f"came. The target is to answer {result.target}.",
        tiles=[
            Tile("Promised", promised, f"{windows} to reach {asked(goal.level)}, {source}."),
            Tile(
                "Delivered",
                f"{ours.share_met:.0%}",
                f"{windows}. In the long run it may be {between(result.share_met_interval)}.",
                tone,
            ),
            Tile("Cost", money(ours.cost, result.currency), f"For {tested}."),
            Tile(
                "Saving" if result.saving >= 0 else "Extra cost",
                f"{abs(result.saving):.1%}",
                "Against Erlang C, the usual way, with a buffer to make it about as reliable.",
            ),
        ],
        sections=[
            _promise(result, goal, promised),
            _costs(result, goal),
            _days(result, goal),
            PageSection("Methods", "The ways of planning", "", [Glossary(_methods(result))]),
        ],
        warnings=result.warnings,
    )


def verdict(promised: float, delivered: float, interval: tuple[float, float]) -> tuple[Tone, str]:
    low, high = interval
    if high < promised:
        return "bad", "On past weeks, the planner did not keep its promise."
    if low > promised:
        return "good", "On past weeks, the planner did better than it promised."
    if high - low > TOO_WIDE:
        return "plain", "These weeks are too few to tell whether the promise holds."
    if round(delivered, 2) >= promised:
        return "good", "On past weeks, the planner kept its promise."
    return "plain", "The planner fell short, but by no more than luck can explain."


def _named(result: Backtest) -> Iterator[tuple[str, Policy]]:
    yield OURS, result.policies["planner"]
    if result.without_recourse:
        yield FIXED, result.without_recourse
    yield USUAL, result.policies["erlang_c"]
    yield BUFFERED, result.policies["erlang_c_buffered"]
    yield PERFECT, result.policies["perfect_forecast"]


def _promise(result: Backtest, goal: Goal, promised: str) -> PageSection:
    rows = []
    for name, one in _named(result):
        doubt = [("range", *result.share_met_interval)] if name == OURS else []
        marks = [*doubt, ("point", one.share_met, one.share_met)]
        rows.append(Strip(name, marks, f"{one.share_met:.0%}"))
    scale = share_scale([result.promised, 1, *(mark[1] for row in rows for mark in row.marks)])
    legend = [
        ("point", "Delivered"),
        ("range", "Where the long run may lie"),
        ("rule", f"Promised, {promised}"),
    ]
    across = f"Share of {goal.window}s that reached {asked(goal.level)}"
    return PageSection(
        "Promise",
        "Promised against delivered",
        "Past weeks are a sample, so some luck is in them. The promise is broken only if the whole "
        "bar lies left of the dashed line.",
        [Strips(across, "Delivered", scale, rows, legend, result.promised)],
    )


def _costs(result: Backtest, goal: Goal) -> PageSection:
    amount = partial(money, currency=result.currency)
    costs = [(name, one.cost, "bar" if name == OURS else "past") for name, one in _named(result)]
    rows = [
        (
            name,
            amount(one.cost),
            *(f"{share:.0%}" for share in (one.share_met, one.service_level, one.forecast_wape)),
        )
        for name, one in _named(result)
    ]
    head = "Way of planning", "Cost", "On target", f"Answered within {goal.wait}", "Forecast off by"
    lead = "A cheaper way is better only if it is on target as often, so read the two together."
    if result.without_recourse:
        shares = result.saving_from.forecast, result.saving_from.recourse
        forecast, on_the_day = (f"{'save' if s >= 0 else 'add'} {abs(s):.1%}" for s in shares)
        lead += (
            f" Against the usual way with a buffer, the forecast and the choice of shifts "
            f"{forecast}, and changes on the day {on_the_day}."
        )
    if result.buffer < 0:
        lead += " Here the buffer takes agents away, since the usual way had more than it needed."
    blocks = bars("Cost of all the days", costs, amount), Table(head, rows)
    return PageSection("Cost", "What each way would have cost", lead, blocks)


def _days(result: Backtest, goal: Goal) -> PageSection:
    ours = result.by_day[result.by_day.policy == "planner"]
    across = Scale(-0.5, len(ours) - 0.5, date_ticks(list(ours.day)))
    panel, rows = Panel(across, share_scale([*ours.service_level, goal.level - 0.01, 1])), []
    panel.rule(goal.level)
    for at, day in enumerate(ours.to_dict("records")):
        level, counts = day["service_level"], (f"{day[key]:,.0f}" for key in ("calls", "forecast"))
        rows.append((short_day(day["day"]), *counts, f"{level:.0%}"))
        tip = "{}: {} calls against a forecast of {}; {} in time".format(*rows[-1])
        panel.dot("point" if level >= goal.level else "miss", (at, level), tip)
    legend = [
        ("point", "At the level or above"),
        ("miss", "Below it"),
        ("rule", f"Target level, {asked(goal.level)}"),
    ]
    in_time = f"Answered within {goal.wait}"
    return PageSection(
        "Days",
        "The planner, day by day",
        "Each mark is a real day's calls, played many times against the roster made for it.",
        [
            Chart(in_time, [panel], legend),
            Folded("Show the figures", Table(("Day", "Calls", "Forecast", in_time), rows)),
        ],
    )


def _methods(result: Backtest) -> dict[str, str]:
    margin = f"{abs(result.buffer):.1%} {'fewer' if result.buffer < 0 else 'more'}"
    meanings = {
        OURS: "A plan as it would have been made before each week.",
        FIXED: "The same, planned and worked with no overtime or time off.",
        USUAL: "The average of the last six weeks, staffed by the Erlang C formula.",
        BUFFERED: f"The same with {margin} agents: the margin that, with hindsight, comes closest "
        "to this planner's reliability.",
        PERFECT: "A plan that knew the calls in advance. Nobody can, so it is only a yardstick.",
    }
    return {name: meanings[name] for name, _ in _named(result)}
