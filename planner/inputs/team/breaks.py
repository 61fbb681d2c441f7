"""The breaks of a shift in a roster file: as they are written, or else as its contract has them."""

from collections import Counter
from functools import lru_cache
from itertools import pairwise

from planner.errors import BadValueError
from planner.inputs.team.entries import ShiftEntry
from planner.scenario.hours import format_clock, parse_clock_span
from planner.scenario.team import entries
from planner.scenario.values import quoted
from shifts.calendar import DAY, Calendar, Span
from shifts.candidates import candidate, cover_step
from shifts.roster import Shift
from shifts.rules import Contract, WorkRules

_NO_BREAK = ("none", "0", "no break", "no breaks")
# A large roster has thousands of breaks, at a few hundred different times.
_clocks_of = lru_cache(maxsize=4096)(parse_clock_span)


class BreakPlacer:
    """Gives breaks to the shifts of a grid that names none."""

    def __init__(self, calendar: Calendar, rules: WorkRules) -> None:
        self._calendar, self._rules = calendar, rules
        self._turns: Counter[Span] = Counter()
        self._placed: list[tuple[ShiftEntry, Shift]] = []

    def shift(self, entry: ShiftEntry, contract: Contract) -> Shift | None:
        """People on the same shift take turns, from the middle of each break's window."""
        if not entry.shift or not entry.lacks_breaks:
            return entry.shift
        calendar, rules, span = self._calendar, self._rules, entry.shift.span
        windows = candidate(calendar, rules, contract, span, cover_step(calendar, rules)).breaks
        turn = self._turns[span]
        shift = Shift(span, tuple(one[(len(one) // 2 + turn) % len(one)] for one in windows))
        if shift.breaks:
            self._turns[span] += 1
            self._placed.append((entry, shift))
        return shift

    @property
    def warnings(self) -> list[str]:
        if not self._placed:
            return []
        (entry, shift), *others = self._placed
        times = ", ".join(clock_span(pause, self._calendar) for pause in shift.breaks)
        return [
            f"{entry.when} names no break, so it gets its contract's, at {times}. "
            + f"The same goes for {len(others):,} more. " * bool(others)
            + "To choose a break, add its times in brackets; for none, add (none)."
        ]


def clock_span(span: Span, calendar: Calendar) -> str:
    return "-".join(format_clock(calendar.clock(time)) for time in span)


def parse_breaks(text: str, shift: Span, calendar: Calendar) -> tuple[Span, ...]:
    if text.lower() in _NO_BREAK:
        return ()
    breaks = sorted((_break(entry, shift, calendar), entry) for entry in entries(text))
    for (earlier, first), (later, second) in pairwise(breaks):
        if later.start < earlier.end:
            raise BadValueError(
                f"{quoted(first)} and {quoted(second)} overlap.", "Correct one of them."
            )
    return tuple(span for span, _ in breaks)


def _break(text: str, shift: Span, calendar: Calendar) -> Span:
    if text.isdecimal() or not (clocks := _clocks_of(text)).length:
        raise BadValueError(
            f"{quoted(text)} needs a start and an end.", "Write it as in 11:00-11:30."
        )
    start = shift.start + (clocks.start - calendar.clock(shift.start)) % DAY
    if start + clocks.length > shift.end:
        hours = clock_span(shift, calendar)
        raise BadValueError(
            f"{quoted(text)} is not within its shift, {hours}.", "Move or remove it."
        )
    return Span(start, start + clocks.length)
