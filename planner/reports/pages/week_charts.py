"""The pictures of a week: its calls, its cover, and where its service is at risk."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from datetime import date

import numpy as np

from planner.reports.pages.blocks import Cell, Folded, PageSection, Table
from planner.reports.pages.charts import (
    Chart,
    Panel,
    Scale,
    Strip,
    Strips,
    count_scale,
    share_scale,
    steps,
)
from planner.reports.pages.facts import Calls, WeekFacts
from planner.reports.pages.figures import about, asked, chance, counted, short_day
from planner.result.plan import Service
from shifts.calendar import DAY, HOUR, MINUTE, Calendar, runs

PERIODS = {15 * MINUTE: "quarter of an hour", 30 * MINUTE: "half hour", HOUR: "hour"}
RISK_STEPS = 0.1, 0.25, 0.5, 0.75
RISK_WORDS = "Under 10%", "10% to 24%", "25% to 49%", "50% to 74%", "75% or more"


def date_of(calendar: Calendar, day: int) -> date:
    return calendar.moment(day * DAY).date()


def calls_section(calls: Calls) -> PageSection:
    period, rows = PERIODS[calls.calendar.interval], []
    panels = _day_panels(calls, count_scale([calls.high.max(), calls.mean.max()]))
    for day, panel, edges in _open_stretches(calls, panels):
        # A stretch of one period has no two middles to join.
        places = [edges[0], *(edge + 0.5 for edge in edges[:-1]), edges[-1]]
        periods = [edges[0], *edges[:-1], edges[-2]]
        mean, low, high = (
            list(zip(places, table[day, periods], strict=True))
            for table in (calls.mean, calls.low, calls.high)
        )
        panel.area("band", high, low)
        panel.line("line", mean)
        for at in edges[:-1]:
            least, most = calls.low[day, at], calls.high[day, at]
            row = _when(calls.calendar, day, at), about(calls.mean[day, at], (most - least) / 2)
            rows.append((*row, f"{least:,} to {most:,}"))
            panel.tip(at, at + 1, "{}: about {} calls, likely {}".format(*rows[-1]))
    legend = ("line", "Forecast"), ("band", "Likely range")
    return PageSection(
        "Calls",
        "The calls to expect",
        f"Four times out of five, the real calls of each {period} will lie within the band.",
        [
            Chart(f"Calls in each {period}", list(panels.values()), legend),
            Folded("Show the figures", Table(("Time", "Forecast", "Likely range"), rows)),
        ],
    )


def cover_section(facts: WeekFacts, lead: str) -> PageSection:
    calls, rows = facts.calls, []
    most = np.maximum(facts.required, facts.scheduled)[calls.shown].max()
    panels = _day_panels(calls, count_scale([most]))
    for day, panel, edges in _open_stretches(calls, panels):
        needed, there = facts.required[day, edges[:-1]], facts.scheduled[day, edges[:-1]]
        panel.area("band", steps(edges, there), [(edges[0], 0), (edges[-1], 0)])
        panel.area("short", steps(edges, np.maximum(needed, there)), steps(edges, there))
        panel.line("need", steps(edges, needed))
        for at, need, have in zip(edges, needed, there, strict=False):
            rows.append((_when(calls.calendar, day, at), f"{need:,}", f"{round(have, 1):,g}"))
            panel.tip(at, at + 1, "{}: {} required, {} scheduled".format(*rows[-1]))
    legend = ("band", "Scheduled"), ("need", "Required"), ("short", "Fewer than required")
    return PageSection(
        "Cover",
        "People required and scheduled",
        lead,
        [
            Chart("People at work, not on a break", list(panels.values()), legend),
            Folded("Show the figures", Table(("Time", "Required", "Scheduled"), rows)),
        ],
    )


def _day_panels(calls: Calls, up: Scale) -> dict[int, Panel]:
    """Every day has the same hours across, counted in periods, so that days can be compared."""
    calendar = calls.calendar
    first, last = np.flatnonzero(calls.shown.any(axis=0))[[0, -1]].tolist()
    hours = (last + 1 - first) * calendar.interval / HOUR
    step = next(step for step in (1, 2, 4, 6) if hours <= 4 * step) * HOUR
    marked = (
        at for at in range(first, last + 1) if calendar.clock(at * calendar.interval) % step == 0
    )
    ticks = [(at, f"{calendar.moment(at * calendar.interval):%H}h") for at in marked]
    days = np.flatnonzero(calls.shown.any(axis=1)).tolist()
    across = Scale(first, last + 1, ticks)
    return {day: Panel(across, up, short_day(date_of(calendar, day))) for day in days}


def _open_stretches(
    calls: Calls, panels: dict[int, Panel]
) -> Iterator[tuple[int, Panel, list[int]]]:
    """Each with its day, its panel and the edges of its periods."""
    for day, panel in panels.items():
        for start, end in runs(calls.shown[day], 1):
            yield day, panel, list(range(start, end + 1))


def _when(calendar: Calendar, day: int, period: int) -> str:
    return f"{calendar.moment(day * DAY + period * calendar.interval):%a %H:%M}"


def spread_section(facts: WeekFacts, service: Service) -> PageSection | None:
    if not facts.spreads:
        return None
    goal, rows = facts.goal, []
    by_day = {one.day: one.probability for one in service.days}
    for day, spread in facts.spreads.items():
        when = date_of(facts.calls.calendar, day)
        marks = [
            ("whisker", spread.lowest, spread.highest),
            ("range", spread.low, spread.high),
            ("point", spread.middle, spread.middle),
        ]
        rows.append(Strip(short_day(when), marks, chance(by_day[when.isoformat()])))
    scale = share_scale([goal.level, *(one.lowest for one in facts.spreads.values()), 1])
    legend = [
        ("point", "A typical day"),
        ("range", "8 days in 10"),
        ("whisker", "19 days in 20"),
        ("rule", f"Target level, {asked(goal.level)}"),
    ]
    figure = "Days on target" if goal.window in ("day", "week") else "Windows on target"
    across = f"The day's calls answered within {goal.wait}"
    return PageSection(
        "Days",
        "How each day may turn out",
        "The same roster gives a better or a worse day, as the calls happen to fall. Whatever lies "
        f"left of the dashed line is a day that ends below {asked(goal.level)}.",
        [Strips(across, figure, scale, rows, legend, goal.level), _precision(facts.weeks)],
    )


def risk_section(facts: WeekFacts) -> PageSection | None:
    if not facts.risks:
        return None
    goal, calendar = facts.goal, facts.calls.calendar
    days, hours = (sorted(set(keys)) for keys in zip(*facts.risks, strict=True))

    def cell(risk: float | None) -> Cell:
        if risk is None:
            return Cell("", style="closed")
        text = chance(risk).replace("under ", "<").replace("over ", ">")
        return Cell(text, style=f"risk{bisect_right(RISK_STEPS, round(risk, 2))}")

    head = ["", *(f"{hour % 24:02}h" for hour in hours)]
    rows: list[list[str | Cell]] = [
        [f"{date_of(calendar, day):%a}", *(cell(facts.risks.get((day, hour))) for hour in hours)]
        for day in days
    ]
    lead = (
        f"The chance that an hour, taken alone, has fewer than {asked(goal.level)} of its calls "
        f"answered within {goal.wait}. Keep meetings and training out of the darker hours."
    )
    if goal.confidence is None or goal.window in ("day", "week"):
        lead += " Some weak hours are normal: the target lets good hours make up for them."
    legend = [(f"risk{number}", words) for number, words in enumerate(RISK_WORDS)]
    blocks = Table(head, rows, "heat", legend), _precision(facts.weeks)
    return PageSection("Risk", "The hours at risk", lead, blocks)


def _precision(weeks: int) -> str:
    """Two standard errors of a share, where they are largest."""
    points = counted(math.ceil(100 / math.sqrt(weeks)), "point")
    return f"From {counted(weeks, 'simulated week')}, so each chance may be up to {points} off."
