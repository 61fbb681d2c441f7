"""What service-level terms cost, and what to charge for them."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import cast, get_args

from planner.engine.solve import Effort
from planner.errors import InputError
from planner.evaluate.outcome import DIGITS
from planner.explain.phrases import warnings_once
from planner.reports.studies import check_out, runs_folder, write_prices
from planner.result.prices import Basis, OtherVolume, PricedRow, Prices
from planner.scenario.arguments import MARGIN, Arguments, format_terms, parse_amount, parse_terms
from planner.scenario.fields import parse_window
from planner.scenario.loading import load_scenario
from planner.scenario.values import quoted
from planner.studies.planning import check_options
from planner.studies.price.penalties import CONFIDENCES, best_confidences, penalty_of
from planner.studies.price.quotes import Inquiry, Quote, QuoteBook, QuotedService, Window
from planner.studies.progress import Progress, silent
from planner.studies.runs.cases import Cases, refuse_too_many
from planner.studies.runs.running import Failure, Workers

FEWER, MORE = 0.9, 1.1


def price(
    scenario: str | os.PathLike[str],
    *,
    terms: Iterable[str],
    per: Iterable[str] = (),
    margin: float | str = 0.0,
    penalty: float | str | None = None,
    basis: str = "roster",
    out: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, object] | None = None,
    seed: int = 0,
    time_limit: float = 300.0,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
) -> Prices:
    """Price the scenario's week under each of `terms`, such as "90/80/20", in each window `per`.

    `margin` is the share of the price that is left after all costs, and `penalty` is paid for each
    missed window. The `basis` "requirements" prices bare agent hours in place of a "roster".

    Results go to the folder `out`, if one is given. So does each finished run, and a later call
    goes on from there. A run that fails or misses its terms raises nothing: see the row's `status`.
    """
    check_options(seed, time_limit)
    where, given, arguments = (
        Workers(jobs, cluster),
        load_scenario(scenario, overrides),
        Arguments(),
    )
    promises = arguments.each("--terms", terms, parse_terms)
    windows: list[Window] = arguments.each(
        "--per", per, partial(parse_window, interval=given.interval)
    )
    markup = _Markup(
        arguments.one("--margin", margin, MARGIN.share) or 0.0,
        arguments.one("--penalty", penalty, parse_amount),
    )
    priced = arguments.one("--basis", basis, _parse_basis) or "roster"
    arguments.close()
    if not promises:
        raise InputError("--terms: there are none. Give some, as in --terms 90/80/20.")
    windows = windows or [given.target.per]
    asks = [Inquiry(promise, window) for promise in promises for window in windows]
    averages = list(dict.fromkeys(ask.at(None) for ask in asks))
    others = [ask._replace(volume=volume) for ask in asks for volume in (FEWER, MORE)]
    searched = len(CONFIDENCES) * len(averages) * bool(markup.penalty)
    refuse_too_many(len({*asks, *averages, *others}) + searched, "Price fewer terms or windows.")
    path = None if out is None else Path(out)
    check_out(path, [Path(scenario), *given.files])

    with where.runs(runs_folder(path), progress or silent) as runs:
        cases = Cases(runs)
        calls = cases.case(given.name, given).problem.demand.calls.sum()
        book = QuoteBook(cases, given, Effort(seed, float(time_limit)), priced, windows)
        book.ask([*asks, *averages, *others])
        best = best_confidences(book, averages, markup.penalty) if markup.penalty else []

    obstacles = [
        f"{ask.name}: {' '.join(reasons)}"
        for ask in dict.fromkeys([*asks, *averages, *others])
        if (reasons := _reasons(book.quotes[ask]))
    ]
    obstacles = list(dict.fromkeys(obstacles))
    result = Prices(
        name=given.name,
        currency=given.currency,
        basis=priced,
        calls=round(float(calls), 1),
        margin=markup.margin,
        penalty=markup.penalty,
        rows=tuple(_row(book, ask, markup) for ask in asks),
        best_confidence=tuple(best),
        warnings=(*obstacles, *_warnings(book, asks)),
        obstacles=tuple(obstacles),
    )
    if path:
        write_prices(path, result)
    return result


def _parse_basis(text: str) -> Basis:
    if text.lower() not in get_args(Basis):
        raise ValueError(f"{quoted(text)} is not a basis. Use roster or requirements.")
    return cast(Basis, text.lower())


@dataclass(frozen=True)
class _Markup:
    margin: float
    penalty: float | None

    def priced(self, quote: Quote, judged: QuotedService) -> OtherVolume:
        owed = penalty_of(judged, self.penalty or 0).expected
        total = (quote.cost + owed) / (1 - self.margin)
        each = round(total / quote.calls, DIGITS) if quote.calls else None
        return OtherVolume(quote.calls, round(total, 2), each, judged.met)


def _row(book: QuoteBook, ask: Inquiry, markup: _Markup) -> PricedRow:
    row = PricedRow(
        terms=format_terms(ask.terms),
        per=ask.per_text,
        confidence=ask.terms.confidence,
        status="failed",
        obstacles=_reasons(book.quotes[ask]),
    )
    if not (answer := book.answer(ask)):
        return row
    (quote, judged), average = answer, book.answer(ask.at(None))
    fewer, more = (book.answer(ask._replace(volume=volume)) for volume in (FEWER, MORE))
    own, base = markup.priced(quote, judged), average[0].cost if average else 0
    return replace(
        row,
        status="met" if judged.met else "missed",
        met=judged.met,
        paid_hours=quote.paid_hours,
        cost=quote.cost,
        surcharge=round(quote.cost / base - 1, DIGITS) if base else None,
        price=own.price,
        price_per_call=own.price_per_call,
        level=judged.level,
        probability=judged.probability,
        probability_interval=judged.interval,
        penalty=penalty_of(judged, markup.penalty) if markup.penalty else None,
        fewer_calls=markup.priced(*fewer) if fewer else None,
        more_calls=markup.priced(*more) if more else None,
    )


def _reasons(quote: Quote | Failure) -> tuple[str, ...]:
    return (quote.reason,) if isinstance(quote, Failure) else quote.obstacles


def _warnings(book: QuoteBook, asks: list[Inquiry]) -> list[str]:
    return warnings_once(
        (ask.name, answer[0].warnings) for ask in asks if (answer := book.answer(ask))
    )
