"""A review, for the team leader who has to act on it."""

import textwrap
from datetime import date
from itertools import groupby

from planner.reports.text.plan import labelled, money, percent
from planner.result.review import Review

WIDTH = 96
_NO_BREAK = "\N{NO-BREAK SPACE}"


def review_lines(review: Review) -> list[str]:
    calls = f"{review.calls:,.0f} so far, against a forecast of {review.forecast:,.0f}"
    if review.forecast >= 1:
        calls += f" ({_against(review.calls / review.forecast)} it)"
    before, after = (
        percent(chance, 0) if chance >= 0.01 else "under 1%"
        for chance in (review.probability_before, review.probability_after)
    )
    rows = {
        "Target": review.target,
        "Calls": calls,
        "Expect": f"the rest of the day {_against(review.busyness)} its forecast",
        "Chance": f"{before} of reaching the level today",
    }
    if review.actions:
        rows["Chance"] += f" if you do nothing, {after} with the changes below"
        amount = money(abs(review.cost), review.currency, 2)
        rows["Cost"] = f"{amount} {'saved' if review.cost < 0 else 'more'} in pay"
    title = (
        f"{review.name}: {date.fromisoformat(review.day):%A} {review.day} at {_clock(review.at)}"
    )
    lines = [title, *labelled(rows)]
    alike = groupby(review.actions, key=lambda one: (one.action, one.start, one.end))
    for (action, start, end), group in alike:
        names = ", ".join(one.person.replace(" ", _NO_BREAK) for one in group)
        heading = (
            f"Ask to stay until {_clock(end)} instead of {_clock(start)}:"
            if action == "overtime"
            else f"May leave at {_clock(start)} instead of {_clock(end)}:"
        )
        wrapped = textwrap.wrap(names, WIDTH, break_long_words=False, break_on_hyphens=False)
        lines += ["", heading, *(f"  {line.replace(_NO_BREAK, ' ')}" for line in wrapped)]
    return lines if review.actions else [*lines, "", "Nobody is asked to stay or to go."]


def _against(factor: float) -> str:
    if abs(factor - 1) <= 0.005:
        return "in line with"
    return f"{abs(factor - 1):.0%} {'above' if factor > 1 else 'below'}"


def _clock(moment: str) -> str:
    return moment.split()[1]
