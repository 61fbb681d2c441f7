"""The answers of `history` and `init` in plain lines."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from planner.reports.text.plan import labelled
from planner.result.history import History, StartingScenario, SuspiciousDay

# Longer lists are cut short in the terminal.
MOST_ITEMS = 6


def history_lines(result: History, out: Path | None) -> list[str]:
    spread = result.handle_time_cv
    rows = {
        "Calls": f"{result.calls:,.12g} in {_count(result.periods, 'period')} of "
        f"{result.interval_minutes} minutes",
        "Span": f"{result.first} to {result.last}",
        "Open": _opening(result.open) if result.open else "no regular hours",
        "Handling": _average(result.handle_time_seconds)
        + (f", with a spread (CV) of {spread:.2f}" if spread is not None else ""),
        "Patience": _average(result.patience_seconds),
        "Queues": _some(result.queues),
        "Missing": _count(len(result.missing_days), "day") + f": {_some(result.missing_days)}"
        if result.missing_days
        else "no days",
        "Repeats": f"{_count(result.duplicates, 'row')} given twice and counted once"
        if result.duplicates
        else "",
    }
    lines = labelled({label: text for label, text in rows.items() if text})
    written = [f"The clean table is in {out}"] if out else []
    return [*result.decisions, *lines, *_unusual(result.suspicious_days), *written]


def starting_lines(result: StartingScenario) -> list[str]:
    rows = {
        "Week": f"from {date.fromisoformat(result.week):%A} {result.week}, in periods of "
        f"{result.interval_minutes} minutes",
        "Open": _opening(result.open),
    }
    advice = "Run"
    if result.assumed:
        rows["Assumed"] = ", ".join(result.assumed)
        advice = "Correct the lines marked ASSUMED, and run"
    name = str(result.scenario)
    plain = all(letter.isalnum() or letter in "._-/" for letter in name)
    return [
        *result.decisions,
        *labelled(rows),
        f"Wrote {' and '.join(map(str, result.files))}. {advice}:",
        f"  planner plan {name}" if plain else f'  planner plan "{name}"',
    ]


def _unusual(days: Sequence[SuspiciousDay]) -> list[str]:
    """The days that are furthest from the usual, in the order of their dates."""
    if not days:
        return []
    largest = sorted(days, key=lambda day: -abs(day.calls - day.usual))[:MOST_ITEMS]
    cut = "; these stand out most, and --json lists all" if len(days) > len(largest) else ""
    lines = labelled({"Unusual": _count(len(days), "day") + cut})
    for day in (day for day in days if day in largest):
        hours = f" {day.start}-{day.end}" if day.start else ""
        lines += labelled(
            {
                "": f"{date.fromisoformat(day.day):%a} {day.day}{hours}: {day.kind}, "
                f"{day.calls:,.0f} calls where {day.usual:,.0f} are usual"
            }
        )
    return lines


def _opening(hours: str | dict[str, str]) -> str:
    if isinstance(hours, str):
        return hours
    return "; ".join(f"{days.title()} {times}" for days, times in hours.items())


def _average(seconds: float | None) -> str:
    return "" if seconds is None else f"{seconds:,.1f}s on average"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _some(items: Sequence[str]) -> str:
    more = f" and {len(items) - MOST_ITEMS:,} more" if len(items) > MOST_ITEMS else ""
    return ", ".join(items[:MOST_ITEMS]) + more
