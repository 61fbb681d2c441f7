"""What to ask of people at the review, for each day and each range of calls."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from planner.reports.pages.blocks import Cell, Folded, PageSection, Table
from planner.reports.pages.facts import WeekFacts
from planner.reports.pages.figures import counted
from planner.reports.pages.week_charts import date_of

NOBODY = Cell("Nobody", style="faint")
# More actions than these would push the other days far out of sight.
MOST_UNFOLDED = 80


def playbook_section(facts: WeekFacts) -> PageSection:
    if facts.review is None:
        lead = (
            "This roster is worked as it stands: the figures count on no overtime and no time off. "
            "To allow those, add “recourse” to the scenario."
        )
        return PageSection("On the day", "What to do on the day", lead, [])
    days: list[Folded] = []
    for day in np.flatnonzero(facts.calls.shown.any(axis=1)).tolist():
        when = date_of(facts.calls.calendar, day)
        actions = facts.playbook[facts.playbook.day == when]
        # On paper the head is repeated, so every sheet says which day it is for.
        head = f"{when:%A}'s calls by {facts.review}", "Stay longer", "Leave early"
        table = Table(head, list(ranges_of(actions)), "words")
        title = f"{when:%A} {when.day} {when:%B}"
        is_open = not days and len(actions) <= MOST_UNFOLDED
        days.append(Folded(title, table, is_open, is_printed=True))
    lead = (
        f"At {facts.review} each day, count the calls so far, find that line, and ask for those "
        "volunteers. The cost and the chances in this report hold only if you do."
    )
    return PageSection("On the day", f"What to do at {facts.review}", lead, days)


def ranges_of(day: pd.DataFrame) -> Iterator[tuple[str, Cell, Cell]]:
    """The playbook leaves out ranges that need no action, but a reader must find every count."""
    upto = 0
    for first, group in groupby(day.to_dict("records"), key=lambda row: row["calls_from"]):
        rows = list(group)
        last = None if pd.isna(rows[0]["calls_to"]) else rows[0]["calls_to"]
        if first > upto:
            yield _range(upto, first - 1), NOBODY, NOBODY
        yield _range(first, last), _asked(rows, "overtime"), _asked(rows, "time_off")
        if last is None:
            return
        upto = last + 1
    yield _range(upto, None), NOBODY, NOBODY


def _range(first: int, last: int | None) -> str:
    if last is None:
        return f"{first:,} or more" if first else "Any number"
    if first == last:
        return f"{first:,}"
    return f"{first:,} to {last:,}" if first else f"Up to {last:,}"


def _asked(rows: list[dict[Any, Any]], action: str) -> Cell:
    own = [row for row in rows if row["action"] == action]
    if not own:
        return NOBODY
    words = (
        "{people:,} until {end:%H:%M} instead of {start:%H:%M}"
        if action == "overtime"
        else "{people:,} at {start:%H:%M} instead of {end:%H:%M}"
    )
    total = counted(sum(row["people"] for row in own), "person", "people")
    return Cell(total, "\n".join(words.format_map(row) for row in own), "strong")
