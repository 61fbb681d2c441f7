"""The summary of a roster, whether it was planned or checked."""

from collections.abc import Iterable
from datetime import date, datetime

from planner.reports.text.plan import verdict
from planner.reports.workbooks.book import CHANCE, CLOCK, DATE, SHARE, WHOLE, Book
from planner.reports.workbooks.tables import Fact, add_summary
from planner.result.check import Check
from planner.result.plan import Plan


def add_roster_summary(
    book: Book, result: Plan | Check, note: str, rules: Iterable[Fact] = ()
) -> None:
    cost, service, money = result.cost, result.service, book.money()
    low, high = service.probability_interval
    worst = datetime.fromisoformat(service.worst_window.start)
    days = [(date.fromisoformat(one.day), one.probability) for one in service.days]
    sections = {
        "In short": [
            Fact("Target", result.target),
            Fact("Target met", verdict(result, "yes", "NO")),
            *rules,
            Fact("People", result.people, WHOLE),
            Fact("Paid hours", result.paid_hours, WHOLE),
            Fact("Expected cost", cost.expected_total, money),
        ],
        "Cost": [
            Fact("Wages", cost.wages, money),
            Fact("Overtime less time off, as expected", cost.expected_recourse or None, money),
        ],
        "Service": [
            Fact("Chance of reaching the level", service.probability, CHANCE),
            Fact("That chance is at least (95% interval)", low, CHANCE),
            Fact("That chance is at most (95% interval)", high, CHANCE),
            Fact("Calls answered in time, on average", service.level, SHARE),
            Fact("Callers who hang up", service.abandoned or None, SHARE),
            Fact("Calls left waiting at closing, in a week", round(service.backlog) or None, WHOLE),
            Fact("The level is most at risk from", worst, f"{DATE} {CLOCK}"),
            Fact("Chance of reaching it then", service.worst_window.probability, CHANCE),
        ],
        "Chance of reaching the level, by day": [
            Fact(f"{day:%A} {day.day} {day:%B %Y}", chance, CHANCE) for day, chance in days
        ],
    }
    if wishes := result.wishes:
        sections["Wishes"] = [
            Fact("Asked", wishes.asked, WHOLE),
            Fact("Granted", wishes.granted, WHOLE),
            Fact("Cost of granting them", wishes.cost, money),
            *(Fact(f"Refused: {one.person}", one.wish) for one in wishes.refused),
        ]
    add_summary(book, note, sections, result.warnings)
