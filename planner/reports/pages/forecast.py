"""The page of a forecast."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from statistics import NormalDist

from planner.reports.pages.blocks import Folded, Notes, Page, PageSection, Table, Tile, Watch
from planner.reports.pages.charts import Chart, Panel, Scale, count_scale, steps
from planner.reports.pages.facts import Calls, PastDay
from planner.reports.pages.figures import (
    about,
    counted,
    date_ticks,
    days_from,
    rough_range,
    short_day,
    week_from,
)
from planner.reports.pages.week_charts import calls_section
from planner.reports.text.forecast import EFFECTS, meanings_of
from planner.result.diagnostics import StandardizedErrors
from planner.result.forecast import DayForecast, Forecast

HISTORY_DAYS = 60


def forecast_page(result: Forecast, calls: Calls, past: Sequence[PastDay]) -> Page:
    # The days' errors may be linked, but the week's is at least that of independent days.
    total = about(result.calls, math.hypot(*map(_doubt, result.days)))
    busiest = max(result.days, key=lambda day: day.calls)
    tiles = [
        Tile("Calls in the week", total, f"Over {counted(len(result.days), 'open day')}."),
        Tile(
            "Busiest day",
            f"{date.fromisoformat(busiest.day):%A}",
            "About {} calls, likely {}.".format(*_figures(busiest)),
        ),
        Tile(
            "A day may be off by",
            f"{result.busyness_cv:.0%}",
            "Typically, either way, and beyond pure chance.",
        ),
    ]
    if record := result.past_error:
        note = (
            f"Period by period, on {counted(record.days, 'past day')}. A perfect forecast would "
            f"still be off by {record.poisson_wape:.0%}."
        )
        tiles.append(Tile("Past forecast error", f"{record.wape:.0%}", note))
    effects = ", and for ".join(EFFECTS[one] for one in result.effects)
    rows = [(short_day(date.fromisoformat(day.day)), *_figures(day)) for day in result.days]
    lead = "The real count lies within the likely range on four days out of five."
    meanings = meanings_of(result.diagnostics)
    return Page(
        kind="Forecast",
        name=result.name,
        period=week_from(calls.calendar.origin),
        tone="plain",
        headline=f"Expect about {total} calls.",
        lead="This is the forecast that a plan for the week would use, with how wrong it may be.",
        tiles=tiles,
        watch=[Watch(f"The forecast allows for {effects}.", "Days")] if effects else [],
        sections=[
            _history(past[-HISTORY_DAYS:], result.days),
            PageSection(
                "Days", "Day by day", lead, [Table(("Day", "Forecast", "Likely range"), rows)]
            ),
            calls_section(calls),
            _errors(result.diagnostics.standardized_errors),
            PageSection("Findings", "What the history says", "", [Notes(meanings)])
            if meanings
            else None,
        ],
        warnings=result.warnings,
    )


def _doubt(day: DayForecast) -> float:
    return (day.high - day.low) / 2


def _figures(day: DayForecast) -> tuple[str, str]:
    return about(day.calls, _doubt(day)), rough_range((day.low, day.high))


def _history(past: Sequence[PastDay], coming: Sequence[DayForecast]) -> PageSection | None:
    if not past:
        return None
    days = [*(one.day for one in past), *(date.fromisoformat(one.day) for one in coming)]
    heights = [max(one.calls, one.forecast or 0) for one in past]
    heights += [max(one.calls, one.high) for one in coming]
    panel = Panel(Scale(-0.5, len(days) - 0.5, date_ticks(days)), count_scale(heights))
    rows = []
    for at, (day, calls, forecast) in enumerate(past):
        panel.column("past", at, calls)
        if forecast is not None:
            panel.line("need", [(at - 0.38, forecast), (at + 0.38, forecast)])
        rows.append((short_day(day), f"{calls:,.0f}", f"{forecast:,.0f}" if forecast else ""))
        panel.tip(at - 0.5, at + 0.5, "{}: {} calls".format(*rows[-1]))
    for at, one in enumerate(coming, start=len(past)):
        panel.column("range", at, one.calls)
        panel.line("whisker", [(at, one.low), (at, one.high)])
        words = "{}: about {} calls, likely {}".format(short_day(days[at]), *_figures(one))
        panel.tip(at - 0.5, at + 0.5, words)
    legend = [("past", "Real calls"), ("range", "This forecast"), ("whisker", "Likely range")]
    if any(one.forecast is not None for one in past):
        legend.insert(1, ("need", "Forecast at the time"))
    return PageSection(
        "History",
        "The recent past, and the week ahead",
        f"Calls on each open day from {days_from(past[0].day, past[-1].day)}, and then the "
        "forecast. Days that are closed, ignored or missing are left out.",
        [
            Chart("Calls in a day", [panel], legend),
            Folded("Show the figures", Table(("Day", "Real calls", "Forecast at the time"), rows)),
        ],
    )


def _errors(errors: StandardizedErrors | None) -> PageSection | None:
    if errors is None:
        return None
    edges, counts = errors.histogram.edges, errors.histogram.counts
    below = [0, *map(NormalDist().cdf, edges[1:-1]), 1]
    by_chance = [sum(counts) * (high - low) for low, high in pairwise(below)]
    ticks = [(at, f"{at:+g}" if at else "0") for at in (edges[0] / 2, 0, edges[-1] / 2)]
    panel = Panel(Scale(edges[0], edges[-1], ticks), count_scale([*counts, *by_chance]))
    for (low, high), count, expected in zip(pairwise(edges), counts, by_chance, strict=True):
        panel.column("range", (low + high) / 2, count, 0.9 * (high - low))
        panel.tip(low, high, f"{count:,} periods; chance alone would give {expected:,.0f}")
    panel.line("need", steps(edges, by_chance))
    legend = ("range", "Past forecasts"), ("need", "Chance alone (Poisson)")
    across = "← fewer calls than forecast · more calls than forecast →"
    return PageSection(
        "Errors",
        "Past errors, against chance alone",
        "Even a perfect forecast misses, because callers ring at random: its errors would follow "
        f"the dark line. The real ones spread {errors.sd:.1f} times as widely. The wider they "
        "spread, the more a plan must keep in hand.",
        [
            Chart("Past periods", [panel], legend, across),
            "Errors are counted in steps of the usual miss by chance, which is the square root of "
            "the forecast. The outer bars include all beyond.",
        ],
    )
