"""What missed windows cost, and the confidence at which staff and penalties cost least."""

from collections.abc import Sequence

import numpy as np

from planner.evaluation.outcome import DIGITS
from planner.result.prices import BestConfidence, Penalty, Staffed
from planner.scenario.arguments import format_terms
from planner.studies.price.quotes import Inquiry, QuoteBook, QuotedService

CONFIDENCES = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99)
FIRST_TRIES = (0.8, 0.9, 0.95)


def penalty_of(judged: QuotedService, each: float) -> Penalty:
    chances = np.array(judged.weeks_by_misses) / sum(judged.weeks_by_misses)
    expected, bad = each * float(chances @ np.arange(len(chances))), float(chances[1:].sum())
    return Penalty(
        expected=round(expected, 2),
        bad_week_chance=round(bad, DIGITS),
        bad_week_size=round(expected / bad, 2) if bad else 0.0,
        one_in_twenty=round(each * int((chances.cumsum() < 0.95 - 1e-9).sum()), 2),
    )


def best_confidences(
    book: QuoteBook, averages: Sequence[Inquiry], each: float
) -> list[BestConfidence]:
    """The search goes outward until the least total has a dearer one on both sides, or an end."""
    tries = [ask.at(confidence) for ask in averages for confidence in FIRST_TRIES]
    while tries:
        book.ask(tries)
        tries = [
            ask.at(confidence)
            for ask in averages
            for confidence in _beside_the_least(_tried(book, ask, each))
            if ask.at(confidence) not in book.quotes
        ]
    found = []
    for ask in averages:
        if tried := _tried(book, ask, each):
            best = min(tried, key=lambda one: one.total)
            terms = format_terms(ask.terms)
            found.append(BestConfidence(terms, ask.per_text, best.confidence, best.total, tried))
    return found


def _tried(book: QuoteBook, average: Inquiry, each: float) -> tuple[Staffed, ...]:
    tried = []
    for ask in book.quotes:
        if ask.terms.confidence and ask.at(None) == average and (answer := book.answer(ask)):
            quote, judged = answer
            penalty = penalty_of(judged, each).expected
            figures = judged.probability, quote.cost, penalty, round(quote.cost + penalty, 2)
            tried.append(Staffed(ask.terms.confidence, *figures))
    return tuple(sorted(tried, key=lambda one: one.confidence))


def _beside_the_least(tried: Sequence[Staffed]) -> list[float]:
    """A small team has one roster for many confidences, so there may be several least."""
    least = min((one.total for one in tried), default=None)
    best = [one.confidence for one in tried if one.total == least]
    lower = [one for one in CONFIDENCES if best and one < best[0]]
    higher = [one for one in CONFIDENCES if best and one > best[-1]]
    return lower[-1:] + higher[:1]
