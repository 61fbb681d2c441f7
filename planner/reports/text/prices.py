"""Prices as tables for the terminal."""

from functools import partial

from planner.reports.text.plan import MARKS, money, percent, table
from planner.result.prices import OtherVolume, PricedRow, Prices

BASES = {"roster": "real rosters", "requirements": "bare agent hours"}


def price_lines(result: Prices) -> list[str]:
    title = (
        f"{result.name}: one week of {result.calls:,.0f} calls, priced on {BASES[result.basis]} "
        f"at a margin of {result.margin * 100:g}%"
    )
    parts = [_prices(result), _volumes(result), *([_penalties(result)] if result.penalty else [])]
    return [title, *(line for part in parts for line in ("", *part))]


def _name(row: PricedRow) -> str:
    return f"{row.terms} per {row.per}"


def _prices(result: Prices) -> list[str]:
    amount = partial(money, currency=result.currency)
    rows: list[tuple[str, ...]] = [
        ("", "Cost", "Surcharge", "Price", "A call", "Level", "Chance", "Terms")
    ]
    for row in result.rows:
        figures = (
            (row.cost, amount),
            (row.surcharge, "{:.2%}".format),
            (row.price, amount),
            (row.price_per_call, partial(amount, digits=3)),
            (row.level, percent),
            (row.probability, percent),
        )
        cells = ("" if value is None else show(value) for value, show in figures)
        rows.append((_name(row), *cells, MARKS[row.status]))
    lines = table(*rows)
    if result.basis == "requirements" and any(row.status == "missed" for row in result.rows):
        lines.append("  Where the formulas' agents miss the terms, the price is too low for them.")
    return lines


def _volumes(result: Prices) -> list[str]:
    def cells(other: OtherVolume | None) -> tuple[str, str]:
        if other is None:
            return MARKS["failed"], ""
        each = other.price_per_call
        price = money(other.price, result.currency) + "*" * (not other.met)
        return price, "" if each is None else money(each, result.currency, 3)

    rows = [(_name(row), *cells(row.fewer_calls), *cells(row.more_calls)) for row in result.rows]
    lines = table(("Price with", "10% fewer calls", "A call", "10% more calls", "A call"), *rows)
    return lines + ["  * Misses the terms."] * any("*" in row[1] + row[3] for row in rows)


def _penalties(result: Prices) -> list[str]:
    amount = partial(money, currency=result.currency)
    title = f"Penalty of {amount(result.penalty or 0)} a window"
    rows = [
        (
            _name(row),
            amount(one.expected),
            percent(one.bad_week_chance),
            amount(one.bad_week_size),
            amount(one.one_in_twenty),
        )
        for row in result.rows
        if (one := row.penalty)
    ]
    head = (title, "Expected", "Weeks with any", "In such a week", "One week in 20")
    return table(head, *rows) + [
        f"  For {best.terms} per {best.per}, cost plus penalty is least at a confidence of "
        f"{best.confidence * 100:g}%: {amount(best.total)}. Tried: "
        f"{', '.join(f'{one.confidence * 100:g}%' for one in best.tried)}."
        for best in result.best_confidence
    ]
