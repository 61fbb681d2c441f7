"""Tours: the ways to string a contract's shifts into weeks that keep the rest rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np

from shifts.calendar import DAY, Calendar
from shifts.candidates import Candidate
from shifts.rules import Contract


@dataclass(frozen=True, eq=False)
class Band:
    """One day's shifts of a contract that start at about the same time."""

    day: int
    shifts: tuple[Candidate, ...]


@dataclass(frozen=True, eq=False)
class Tour:
    """Any shift of one band leaves enough rest before any shift of the others, overtime included.

    Each person on the tour takes one shift from between `min_days` and `max_days` of the bands.
    """

    contract: Contract
    bands: tuple[Band, ...]
    min_days: int
    max_days: int


def tours(shifts: Sequence[Candidate], min_rest: int, calendar: Calendar) -> list[Tour]:
    """Tours for the shifts of one contract, which keep to one band of starts all week.

    On a day with other opening hours the nearest band stands in. Where rest then rules out some
    days together, there is a tour for each largest set of days that go together. If the longest
    shifts leave no week with enough days, the tours are made without them.
    """
    if not shifts:
        return []
    contract = shifts[0].contract
    min_days, max_days = contract.days_in(calendar.open_days)
    longest = max(shift.latest_end - shift.span.start for shift in shifts)
    width = (-longest - min_rest) % DAY if max_days > 1 else DAY
    number = _band_numbers(sorted({shift.span.start % DAY for shift in shifts}), width)
    members: dict[int, dict[int, list[Candidate]]] = {}
    for shift in sorted(shifts, key=lambda shift: shift.span):
        members.setdefault(shift.day, {}).setdefault(number[shift.span.start % DAY], []).append(
            shift
        )
    days = [{n: Band(day, tuple(some)) for n, some in members[day].items()} for day in members]
    found: dict[tuple[Band, ...], None] = {}
    for wanted in sorted(set(number.values())):
        nearest = [bands[min(bands, key=lambda n: abs(n - wanted))] for bands in days]
        sets = (
            _largest_sets(nearest, min_rest, calendar.length) if max_days > 1 else [tuple(nearest)]
        )
        found |= dict.fromkeys(bands for bands in sets if len(bands) >= min_days)
    if not found:
        too_long = max(shift.span.length for shift in shifts)
        shorter = [shift for shift in shifts if shift.span.length < too_long]
        return tours(shorter, min_rest, calendar)
    return [Tour(contract, bands, min_days, max_days) for bands in found]


def _band_numbers(starts: list[int], width: int) -> dict[int, int]:
    """Split the day's start times into the fewest bands no wider than `width`, evenly."""

    def split(width: int) -> dict[int, int]:
        numbers, first, number = {}, starts[0], 0
        for start in starts:
            if start - first > width:
                first, number = start, number + 1
            numbers[start] = number
        return numbers

    fewest = split(width)[starts[-1]]
    widths = sorted({start - starts[0] for start in starts if start - starts[0] < width} | {width})
    return next(numbers for numbers in map(split, widths) if numbers[starts[-1]] == fewest)


def _largest_sets(bands: list[Band], min_rest: int, cycle: int) -> list[tuple[Band, ...]]:
    clashes = [{a, b} for a, b in permutations(bands, 2) if _rest_between(a, b, cycle) < min_rest]
    found: list[tuple[Band, ...]] = []
    for size in range(len(bands), 0, -1):
        for some in combinations(bands, size):
            chosen = set(some)
            if not any(clash <= chosen for clash in clashes) and not any(
                chosen.issubset(larger) for larger in found
            ):
                found.append(some)
    return found


def _rest_between(earlier: Band, later: Band, cycle: int) -> int:
    """The days come round again after `cycle` seconds."""
    start = min(shift.span.start for shift in later.shifts) + cycle * (later.day < earlier.day)
    return start - max(shift.latest_end for shift in earlier.shifts)


def deal(tour: Tour, working: Sequence[int]) -> list[list[Band]]:
    """Each person's bands, for the fewest people who put `working` of them in each band.

    People get equal numbers of days, give or take one, and each day goes to those with the most
    days left, which always comes out (Ryser, 1957). Ties go to those who worked the day before.
    """
    total = sum(working)
    people = max(*working, -(-total // tour.max_days))
    left = np.array([len(range(person, total, people)) for person in range(people)], int)
    rested = np.ones(people, bool)
    weeks: list[list[Band]] = [[] for _ in range(people)]
    for band, count in zip(tour.bands, working, strict=True):
        chosen = np.lexsort((rested, -left))[:count]
        left[chosen] -= 1
        rested = ~np.isin(np.arange(people), chosen)
        for person in chosen:
            weeks[person].append(band)
    return weeks
