"""The page of a price study."""

from collections.abc import Iterator
from functools import partial

from planner.reports.pages.blocks import Block, Cell, Page, PageSection, Table, Tile
from planner.reports.pages.charts import bars
from planner.reports.pages.figures import STATUS, asked, chance, counted, money
from planner.reports.text.prices import BASES
from planner.result.prices import BestConfidence, OtherVolume, PricedRow, Prices

CALL_DIGITS = 2


def prices_page(result: Prices) -> Page:
    priced = sorted((row for row in result.rows if row.price is not None), key=_price)
    ends = dict.fromkeys(money(_price(row), result.currency) for row in priced[:1] + priced[-1:])
    headline = f"Charge {' to '.join(ends)} a week{', depending on the terms' * (len(ends) > 1)}."
    lead = f"For a week of {result.calls:,.0f} calls, priced on {BASES[result.basis]}."
    if missed := sum(row.status == "missed" for row in result.rows):
        lead += f" Take care: in {counted(missed, 'case')} the staffing priced misses the terms."
    return Page(
        kind="Prices",
        name=result.name,
        period="One week",
        tone="bad" if result.obstacles or missed else "plain",
        headline=headline if priced else "None of the terms could be priced.",
        lead=lead,
        obstacles=result.obstacles,
        tiles=list(_tiles(result, priced)),
        sections=[_prices(result), _volumes(result), _penalties(result)],
        warnings=result.warnings,
    )


def _price(row: PricedRow) -> float:
    return row.price or 0


def _name(row: PricedRow | BestConfidence) -> str:
    return f"{row.terms} per {row.per}"


def _in_words(row: PricedRow) -> str:
    *_, level, wait = row.terms.split("/")
    calls = f"{level}% of calls within {wait}{'s' * wait[-1].isdigit()}"
    if row.confidence is None:
        return f"{calls}, on average"
    windows = f"{row.per}s" if row.per in ("day", "week") else f"{row.per} windows"
    return f"{calls}, in {asked(row.confidence)} of {windows}"


def _each(price: float | None, currency: str | None) -> str:
    return "" if price is None else money(price, currency, CALL_DIGITS + (price < 1))


def _tiles(result: Prices, priced: list[PricedRow]) -> Iterator[Tile]:
    labels = {0: "Lowest price", -1: "Highest price"} if priced[1:] else {0: "Price"}
    for place, label in labels.items() if priced else ():
        row = priced[place]
        each = _each(row.price_per_call, result.currency)
        note = f"For {_in_words(row)}." + f" That is {each} a call." * bool(each)
        yield Tile(label, money(_price(row), result.currency), note, "plain" if row.met else "bad")
    yield Tile("Margin", asked(result.margin), "The share of the price that is left after costs.")
    if result.penalty:
        note = "For each missed window. The prices include what you can expect to pay."
        yield Tile("Penalty", money(result.penalty, result.currency), note)


def _prices(result: Prices) -> PageSection:
    amount, rows = partial(money, currency=result.currency), []
    for row in result.rows:
        cells: list[str | Cell] = [""] * 5
        if row.price is not None and row.cost is not None and row.probability is not None:
            cells = [
                Cell(amount(row.price), style="strong"),
                _each(row.price_per_call, result.currency),
                amount(row.cost),
                "" if row.surcharge is None or not row.confidence else f"{row.surcharge:+.1%}",
                chance(row.probability, row.probability_interval),
            ]
        rows.append((Cell(_name(row), _in_words(row)), *cells, STATUS[row.status]))
    head = "Terms", "Price", "A call", "Staff cost", "Surcharge", "Chance", "Promise"
    blocks: list[Block] = [Table(head, rows)]
    amounts = [(_name(r), r.price, "bar" if r.met else "short") for r in result.rows if r.price]
    if amounts[1:]:
        blocks.append(bars("Price for the week", amounts, amount))
    lead = (
        "Promising a level in most windows, such as days, takes more staff than promising it on "
        "average: that is the surcharge. The chance is that of one window reaching the level."
    )
    if result.penalty:
        lead += " The price also covers the penalties that are listed below."
    return PageSection("Prices", "The price of each promise", lead, blocks)


def _volumes(result: Prices) -> PageSection:
    def cell(price: float | None, each: float | None, met: bool) -> Cell:
        if price is None:
            return STATUS["failed"]
        notes = [] if each is None else [f"{_each(each, result.currency)} a call"]
        return Cell(
            money(price, result.currency), "\n".join(notes + ["misses the terms"] * (not met))
        )

    def other(one: OtherVolume | None) -> Cell:
        return cell(one.price, one.price_per_call, one.met) if one else STATUS["failed"]

    rows = [
        (
            _name(row),
            other(row.fewer_calls),
            cell(row.price, row.price_per_call, row.met),
            other(row.more_calls),
        )
        for row in result.rows
    ]
    table = Table(("Terms", "10% fewer calls", "As forecast", "10% more calls"), rows)
    lead = "The price of the same terms, if the week is planned for a different volume."
    return PageSection("Volume", "If the calls are fewer or more", lead, [table])


def _penalties(result: Prices) -> PageSection | None:
    amount = partial(money, currency=result.currency)
    rows = [
        (
            _name(row),
            amount(one.expected),
            chance(one.bad_week_chance),
            amount(one.bad_week_size),
            amount(one.one_in_twenty),
        )
        for row in result.rows
        if (one := row.penalty)
    ]
    if not rows:
        return None
    head = "Terms", "In an average week", "Weeks with a penalty", "In such a week", "One week in 20"
    blocks: list[Block] = [Table(head, rows)]
    for best in result.best_confidence:
        totals = [
            (f"{asked(one.confidence)} sure", one.total, style)
            for one in best.tried
            for style in ["bar" if one.confidence == best.confidence else "past"]
        ]
        title = f"{_name(best)}: staff cost plus penalties is least at {asked(best.confidence)}"
        blocks.append(bars(title, totals, amount))
    lead = (
        "Staffing to be surer of each window costs more in wages and less in penalties. The "
        "cheapest choice may not be sure enough to keep the promise."
    )
    return PageSection("Penalties", "The penalties to expect", lead, blocks)
