"""A comparison as a workbook."""

from collections.abc import Iterator

import pandas as pd

from planner.reports.text.comparison import WORTH
from planner.reports.text.plan import MARKS
from planner.reports.workbooks.book import CHANCE, DATE, SHARE, TEXT, WHOLE, Book
from planner.reports.workbooks.tables import Fact, add_summary, add_table
from planner.result.comparison import Comparison

OPTION = {"name": ("Option", TEXT)}
STAFF = {"people": ("People", WHOLE), "paid_hours": ("Paid hours", WHOLE)}
SERVICE = {
    "level": ("Calls answered in time", SHARE),
    "probability": ("Chance of reaching the level", CHANCE),
}
RANGE_NOTE = "Four times in five, the cost lies from low to high."
POINTS = "+0.0%;-0.0%;0.0%"


def comparison_workbook(result: Comparison) -> bytes:
    book, table = Book(result.name, result.currency), result.table()
    table["status"] = table.status.map(MARKS)
    span = "For one week." if result.weeks == 1 else f"For {result.weeks} weeks in all."
    money = book.money()
    total = {
        "cost": ("Expected cost", money),
        "cost_low": ("Cost, low", money),
        "cost_high": ("Cost, high", money),
    }
    columns = {
        **OPTION,
        "status": ("Target", TEXT),
        **STAFF,
        "wages": ("Wages", money),
        "overtime": ("Overtime", money),
        "time_off": ("Time off", money),
        **total,
        "cost_per_call": ("Cost a call", book.money(2)),
    }
    add_table(book, "Costs", table, columns, f"{span} {RANGE_NOTE}")

    columns = {**OPTION, "target": ("Asked", TEXT), "status": ("Target", TEXT)}
    add_table(book, "Service", table, {**columns, "calls": ("Calls", WHOLE), **SERVICE}, span)
    if len(result.rows) > 1:
        _add_differences(book, result, table)
    if result.weeks > 1:
        weeks = result.by_week()
        weeks = weeks.assign(
            week=pd.to_datetime(weeks.week),
            met=weeks.met.map({True: MARKS["met"], False: MARKS["missed"]}),
        )
        columns = {**OPTION, "week": ("Week from", DATE), "calls": ("Calls", WHOLE)}
        columns |= {**STAFF, **total, **SERVICE, "met": ("Target", TEXT)}
        add_table(book, "Weeks", weeks, columns, RANGE_NOTE, list(OPTION))

    sections = {
        "Compared": [Fact("Options", len(result.rows), WHOLE), Fact("Weeks", result.weeks, WHOLE)],
        "Budget": [Fact("Budget", result.budget, money), *_bought(result, money)],
        "In the first week, at the same promise": list(_worth(result, money)),
    }
    add_summary(book, "What each option costs, and what it buys.", sections, result.warnings)
    return book.finish()


def _add_differences(book: Book, result: Comparison, table: pd.DataFrame) -> None:
    more = book.money(plus=True)
    found = (row.difference for row in result.rows)
    clear = [("yes" if one.is_clear else "no") if one else "" for one in found]
    columns = {
        **OPTION,
        "cost_difference": ("Extra cost", more),
        "cost_difference_low": ("Extra cost, at least", more),
        "cost_difference_high": ("Extra cost, at most", more),
        "is_clear": ("Cost clearly differs", TEXT),
        "level_difference": ("More calls in time", POINTS),
        "probability_difference": ("Extra chance", POINTS),
        "probability_difference_low": ("Extra chance, at least", POINTS),
        "probability_difference_high": ("Extra chance, at most", POINTS),
    }
    note = (
        f"Against the first option, {result.rows[0].name}, with 95% intervals. A cost clearly "
        "differs if neither chance nor a longer search would explain it. Shares differ in points."
    )
    add_table(book, "Differences", table.assign(is_clear=clear).iloc[1:], columns, note)


def _bought(result: Comparison, money: str) -> Iterator[Fact]:
    for one in result.bought:
        yield Fact(f"{one.name}: the confidence that it buys", one.confidence or "none", SHARE)
        if one.row is not None and (cost := result.rows[one.row].cost):
            yield Fact("At an expected cost of", cost.expected_total, money)


def _worth(result: Comparison, money: str) -> Iterator[Fact]:
    for name, words in WORTH.items() if result.worth else ():
        if saving := getattr(result.worth, name):
            yield Fact(words, saving.value, money)
            yield Fact("Give or take", saving.error, money)
        else:
            yield Fact(words, "not known: the target was missed")
