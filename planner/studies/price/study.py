"""What service-level terms cost, and what to charge for them."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import cast, get_args

from planner.errors import BadValueError, InputError, Issue, option
from planner.evaluation.outcome import DIGITS
from planner.explain.phrases import warnings_once
from planner.problem.control import OnEvent, Progress
from planner.problem.params import SolveParams
from planner.reports.studies import check_out, runs_folder, write_prices
from planner.result.prices import Basis, OtherVolume, PricedRow, Prices
from planner.scenario.arguments import MARGIN, Arguments, format_terms, parse_amount, parse_terms
from planner.scenario.fields import parse_window
from planner.scenario.loading import ScenarioInput, load_scenario
from planner.scenario.values import quoted
from planner.studies.arguments import (
    control_for,
    input_files,
    output_path,
    seconds,
    seeded,
)
from planner.studies.price.penalties import CONFIDENCES, best_confidences, penalty_of
from planner.studies.price.quotes import Inquiry, Quote, QuoteBook, QuotedService, Window
from planner.studies.runs.cases import Cases, refuse_too_many
from planner.studies.runs.running import Failure, Workers

FEWER, MORE = 0.9, 1.1


def price(
    scenario: ScenarioInput,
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
    on_event: OnEvent | None = None,
    params: SolveParams | None = None,
) -> Prices:
    """Price a scenario's week under each of several service-level terms.

    Args:
        scenario: A scenario file's path, or a mapping with the same keys.
        terms: Each as "80/20" for the average, or "90/80/20" for 90% of the windows.
        per: The windows in which the terms are judged, such as "day". The default is the
            scenario's.
        margin: The share of the price that is left after all costs.
        penalty: The amount that is paid for each missed window.
        basis: "roster", or "requirements" to price bare agent hours.
        out: A folder for the results, or a CSV file for the rows alone. A folder also keeps each
            finished run, and a later call goes on from there.
        overrides: Changes by dotted key, such as `{"target.confidence": "95%"}`.
        seed: The same inputs and seed give the same result.
        time_limit: The seconds allowed for each roster.
        jobs: How many rosters are made at once. The default is one for each core.
        cluster: The address of a Dask scheduler, whose workers then make the rosters.
        progress: Called with each line of text that the command prints as it goes.
        on_event: Called with an `Event` at each step.
        params: Tuning for the planner's own tests and benchmarks. Leave it out.

    Returns:
        The prices. A run that fails or misses its terms only sets its row's `status`.

    Raises:
        InputError: With each mistake's place and remedy in `issues`.
    """
    control, params = control_for(on_event=on_event, progress=progress), seeded(params, seed)
    time_limit, workers = seconds(time_limit), Workers(jobs, cluster, params.workers)
    given, arguments = load_scenario(scenario, overrides), Arguments()
    promises = arguments.each("terms", terms, parse_terms)
    windows: list[Window] = arguments.each(
        "per", per, partial(parse_window, interval=given.interval)
    )
    markup = _Markup(
        arguments.one("margin", margin, MARGIN.share) or 0.0,
        arguments.one("penalty", penalty, parse_amount),
    )
    priced = arguments.one("basis", basis, _parse_basis) or "roster"
    arguments.close()
    if not promises:
        remedy = f"Give some, as in {option('terms', '90/80/20')}."
        raise InputError(Issue(option="terms", message="there are none.", remedy=remedy))
    windows = windows or [given.target.per]
    asks = [Inquiry(promise, window) for promise in promises for window in windows]
    averages = list(dict.fromkeys(ask.at(None) for ask in asks))
    others = [ask._replace(volume=volume) for ask in asks for volume in (FEWER, MORE)]
    searched = len(CONFIDENCES) * len(averages) * bool(markup.penalty)
    refuse_too_many(len({*asks, *averages, *others}) + searched, "Price fewer terms or windows.")
    path = output_path(out)
    check_out(path, input_files(scenario, given))

    with workers.runs(runs_folder(path), control) as runs:
        cases = Cases(runs)
        calls = cases.case(given.name, given).problem.workload.calls.sum()
        book = QuoteBook(cases, given, params, time_limit, priced, windows)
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
    control.finish()
    return result


def _parse_basis(text: str) -> Basis:
    if text.lower() not in get_args(Basis):
        raise BadValueError(f"{quoted(text)} is not a basis.", "Use roster or requirements.")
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
