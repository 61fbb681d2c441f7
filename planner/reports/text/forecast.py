"""A forecast in a few plain lines."""

from dataclasses import fields
from datetime import date
from textwrap import wrap

from planner.reports.text.plan import labelled
from planner.result.diagnostics import Diagnostics
from planner.result.forecast import Forecast

EFFECTS = {
    "holidays": "holidays",
    "around_holidays": "the days around holidays and closures",
    "day_of_month": "the day of the month",
    "time_of_year": "the time of year",
}


def forecast_lines(result: Forecast) -> list[str]:
    rows = {
        "Calls": f"{result.calls:,.0f} in the week",
        "Doubt": f"a day is typically {result.busyness_cv:.1%} off, and its pace drifts by "
        f"{result.drift_cv:.1%}, beyond pure chance",
    }
    if past := result.past_error:
        rows["Record"] = (
            f"on {past.days:,} past days, periods were {past.wape:.1%} off; "
            f"chance alone gives {past.poisson_wape:.1%}"
        )
    if result.effects:
        rows["Calendar"] = "allows for " + "; ".join(EFFECTS[one] for one in result.effects)
    days = [f"  {'Day':<14}{'Calls':>10}   4 times in 5, between"]
    days += [
        f"  {date.fromisoformat(day.day):%a %Y-%m-%d}{day.calls:>10,.0f}"
        f"   {day.low:,} and {day.high:,}"
        for day in result.days
    ]
    meanings = [
        line
        for meaning in meanings_of(result.diagnostics)
        for line in wrap(meaning, 98, initial_indent="  - ", subsequent_indent="    ")
    ]
    told = ["", "What the history says", *meanings] if meanings else []
    return [result.name, *labelled(rows), "", *days, *told]


def meanings_of(diagnostics: Diagnostics) -> list[str]:
    found = (getattr(diagnostics, one.name) for one in fields(diagnostics))
    return [one.meaning for one in found if one]
