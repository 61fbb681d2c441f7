"""Prices as a workbook."""

import pandas as pd

from planner.reports.text.plan import MARKS
from planner.reports.text.prices import BASES
from planner.reports.workbooks.book import CHANCE, SHARE, TEXT, WHOLE, Book
from planner.reports.workbooks.tables import Fact, add_summary, add_table
from planner.result.prices import VOLUMES, Prices

TERMS = {"terms": ("Terms", TEXT), "per": ("Measured per", TEXT)}
REACHED = {"probability": ("Chance of reaching the level", CHANCE)}


def prices_workbook(result: Prices) -> bytes:
    book, table = Book(result.name, result.currency), result.table()
    money = book.money()
    columns = {
        **TERMS,
        "paid_hours": ("Paid hours", WHOLE),
        "cost": ("Cost", money),
        "surcharge": ("Surcharge over meeting it on average", "0.00%"),
        "price": ("Price", money),
        "price_per_call": ("Price a call", book.money(3)),
        "level": ("Calls answered in time", SHARE),
        **REACHED,
        "status": ("The terms are", TEXT),
    }
    note = (
        f"For one week of {result.calls:,.0f} calls, priced on {BASES[result.basis]} at a margin "
        f"of {result.margin * 100:g}%. Terms such as 90/80/20 ask for 80% of calls within 20 "
        "seconds, 90% of the times that it is measured; 80/20 asks for that on average."
    )
    note += " The price covers the expected penalty too." * bool(result.penalty)
    add_table(book, "Prices", table.assign(status=table.status.map(MARKS)), columns, note)
    _add_volumes(book, result, table)
    if result.penalty:
        _add_penalties(book, result, table)
    facts = [
        Fact("Calls in the week", result.calls, WHOLE),
        Fact("Priced on", BASES[result.basis]),
        Fact("Margin, as a share of the price", result.margin, SHARE),
        Fact("Penalty each time that the level is missed", result.penalty, money),
    ]
    best = [
        Fact(f"{one.terms} per {one.per}", one.confidence, SHARE) for one in result.best_confidence
    ]
    sections = {"Assumed": facts, "The confidence at which cost plus penalty is least": best}
    add_summary(book, "What each service-level clause should cost.", sections, result.warnings)
    return book.finish()


def _add_volumes(book: Book, result: Prices, table: pd.DataFrame) -> None:
    columns, marks = dict(TERMS), {}
    for volume in VOLUMES:
        others = [getattr(row, volume) for row in result.rows]
        marks[volume] = [
            MARKS["failed" if one is None else "met" if one.met else "missed"] for one in others
        ]
        columns |= {
            f"{volume}_price": (f"Price with 10% {volume.replace('_', ' ')}", book.money()),
            f"{volume}_price_per_call": ("Price a call", book.money(3)),
            volume: ("The terms are", TEXT),
        }
    note = "The same terms, staffed for another number of calls."
    add_table(book, "Other volumes", table.assign(**marks), columns, note)


def _add_penalties(book: Book, result: Prices, table: pd.DataFrame) -> None:
    money = book.money()
    columns = {
        **TERMS,
        "penalty_expected": ("Expected penalty", money),
        "penalty_bad_week_chance": ("Weeks with any penalty", CHANCE),
        "penalty_bad_week_size": ("Penalty in such a week", money),
        "penalty_one_in_twenty": ("One week in 20, at least", money),
    }
    add_table(book, "Penalties", table, columns, "For one week.")
    tried = [
        {"terms": best.terms, "per": best.per, **vars(one)}
        for best in result.best_confidence
        for one in best.tried
    ]
    if tried:
        columns = {
            **TERMS,
            "confidence": ("Staffed for a confidence of", SHARE),
            **REACHED,
            "cost": ("Cost", money),
            "expected_penalty": ("Expected penalty", money),
            "total": ("Cost plus penalty", money),
        }
        note = "More staff cost more, and draw fewer penalties."
        add_table(book, "Confidences", pd.DataFrame(tried), columns, note, list(TERMS))
