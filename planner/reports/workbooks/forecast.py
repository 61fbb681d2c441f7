"""A forecast as a workbook."""

from dataclasses import fields

import pandas as pd

from planner.reports.text.forecast import EFFECTS
from planner.reports.workbooks.book import CLOCK, DATE, SHARE, TENTHS, WHOLE, Book
from planner.reports.workbooks.tables import Fact, add_summary, add_table
from planner.result.forecast import Forecast

RANGE = {"low": ("Low", WHOLE), "high": ("High", WHOLE)}
RANGE_NOTE = "Four times in five, the real count lies from low to high."
TESTS = {
    "standardized_errors": "Errors against pure chance",
    "gamma_shape": "Spread about the weekday's mean",
    "forecast_gamma_shape": "Spread about the forecast",
    "brown_zhao": "One rate for all weeks",
    "exponent": "Spread and volume",
    "gamma_poisson": "Fit of the model",
    "within_day": "Within a day",
    "between_days": "From day to day",
}


def forecast_workbook(result: Forecast) -> bytes:
    book = Book(result.name)
    add_summary(book, "The forecast for one week.", _sections(result), result.warnings)

    days = pd.DataFrame(result.days)
    columns = {"day": ("Date", DATE), "calls": ("Calls forecast", WHOLE), **RANGE}
    columns["busyness_cv"] = "Typically off by, beyond chance", SHARE
    add_table(book, "Days", days.assign(day=pd.to_datetime(days.day)), columns, RANGE_NOTE)

    periods = result.table()
    start = pd.to_datetime(periods.time).dt
    columns = {"date": ("Date", DATE), "time": ("Period from", CLOCK)}
    columns |= {"calls": ("Calls forecast", TENTHS), **RANGE}
    table = periods.assign(date=start.date, time=start.time)
    add_table(book, "Periods", table, columns, RANGE_NOTE, ["date"])
    return book.finish()


def _sections(result: Forecast) -> dict[str, list[Fact]]:
    sections = {
        "In short": [
            Fact("Calls in the week", result.calls, WHOLE),
            Fact("Beyond chance, a day is typically off by", result.busyness_cv, SHARE),
            Fact("Within a day, the pace drifts by", result.drift_cv, SHARE),
            Fact("Errors carry over to the next day (1 is fully)", result.day_correlation, "0.00"),
            Fact("Allows for", "; ".join(EFFECTS[one] for one in result.effects) or None),
        ]
    }
    if past := result.past_error:
        sections["Its record"] = [
            Fact("Past days forecast in advance", past.days, WHOLE),
            Fact("Their periods were off by", past.wape, SHARE),
            Fact("Chance alone gives", past.poisson_wape, SHARE),
        ]
    sections["What the history says"] = [
        Fact(TESTS[test.name], found.meaning)
        for test in fields(result.diagnostics)
        if (found := getattr(result.diagnostics, test.name))
    ]
    return sections
