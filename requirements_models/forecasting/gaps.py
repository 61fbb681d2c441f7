"""Long stretches in which a history lost its calls, whether they show as zeros or as nothing."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from requirements_models.terms import Counts, Floats

SHORTEST_GAP = 14
# A day is silent with up to so many calls, if they are no more than this share of a usual day's.
SILENT_CALLS, SILENT_SHARE = 3, 0.02
# Between silent days, so many days in a row may have stray calls.
MOST_STRAY_DAYS = 4
# Stray calls are up to a share of a usual day's, or a handful if that is well below it.
STRAY_SHARE, HANDFUL, HANDFUL_SHARE = 0.1, 5, 0.4
# A weekday with this share of the busiest one's calls is expected to have calls.
OPEN_SHARE = 0.1
# A quiet queue's silence is a gap only if it is less likely than this.
MOST_CHANCE = 1e-6
# The day on which the calls stop or resume is incomplete below this share of its weekday's.
INCOMPLETE_SHARE = 0.6
COMPARED_DAYS = 28


def find_gaps(history: Floats) -> list[range]:
    """The rows of each stretch of two weeks or more with no calls but stray ones.

    Weekends and short closures are too short to count. A low season has calls on most days, and a
    tiny queue is silent too often for a stretch of silence to be a surprise.
    """
    totals = np.nansum(history, axis=1)
    if len(totals) <= SHORTEST_GAP or not totals.any():
        return []
    usual = _usual_day(totals)
    silent = totals <= min(SILENT_CALLS, SILENT_SHARE * usual)
    low = totals <= max(STRAY_SHARE * usual, min(HANDFUL, HANDFUL_SHARE * usual))
    by_weekday = np.bincount(np.arange(len(totals)) % 7, totals)
    is_open = np.resize(by_weekday >= OPEN_SHARE * by_weekday.max(), len(totals))
    suspects = [
        part
        for run in _long_runs(low)
        for part in _long_runs(_without_low_season(run, silent, is_open))
    ]
    gaps: list[range] = []
    # The longest go first, so that they do not make the others' silence look usual.
    for rows in sorted(suspects, key=len, reverse=True):
        if _is_beyond_chance(rows, totals, silent, ~in_gaps(len(totals), [*gaps, rows])):
            gaps.append(rows)
    return [_with_incomplete_days(rows, totals) for rows in sorted(gaps, key=min)]


def in_gaps(days: int, gaps: Sequence[range]) -> NDArray[np.bool_]:
    """Marks the first `days` rows."""
    marked = np.zeros(days, bool)
    for gap in gaps:
        marked[gap.start : gap.stop] = True
    return marked


def without_gaps(history: Floats, gaps: Sequence[range]) -> Floats:
    """A copy in which the days of the gaps are unknown."""
    return np.where(in_gaps(len(history), gaps)[:, None], np.nan, history)


def with_shorter_gaps(history: Floats, gaps: Sequence[range], weeks: int) -> Floats:
    """Each gap keeps so many whole `weeks` at most. Every row keeps its weekday."""
    return history[~in_gaps(len(history), [gap[7 * weeks + len(gap) % 7 :] for gap in gaps])]


def latest_rows(history: Floats, days: int) -> Counts:
    """The last `days` rows that lie in no gap."""
    return np.flatnonzero(~in_gaps(len(history), find_gaps(history)))[-days:]


def stretches_between(gaps: Sequence[range], days: int) -> list[range]:
    """What the gaps leave of the first `days` rows."""
    edges = [range(0), *gaps, range(days, days)]
    return [rows for one, other in pairwise(edges) if (rows := range(one.stop, other.start))]


def calls_around(history: Floats, gap: range) -> tuple[float, float]:
    """The calls of up to four weeks after a gap, and what the weeks before it had at such times."""
    before = after = 0.0
    for row in range(gap.stop, min(gap.stop + COMPARED_DAYS, len(history))):
        earlier = history[row % 7 : gap.start : 7][-COMPARED_DAYS // 7 :]
        seen = np.isfinite(earlier).sum(axis=0)
        both = (seen > 0) & np.isfinite(history[row])
        after += history[row, both].sum()
        before += (np.nansum(earlier, axis=0)[both] / seen[both]).sum()
    return float(after), float(before)


def _usual_day(totals: Floats) -> float:
    """The median of the days, each weighted so that neither silence nor a freak day moves it."""
    ordered = np.sort(totals)
    weights = np.minimum(ordered, ordered[ordered > 0][-MOST_STRAY_DAYS:][0]).cumsum()
    return float(ordered[weights.searchsorted(weights[-1] / 2)])


def _long_runs(marked: NDArray[np.bool_]) -> list[range]:
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [range(start, stop) for start, stop in edges if stop - start >= SHORTEST_GAP]


def _without_low_season(
    run: range, silent: NDArray[np.bool_], is_open: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Marks the `run` of low days, except where calls came on too many open days in a row."""
    marked = in_gaps(len(silent), [run])
    with_calls = np.flatnonzero(marked & ~silent)
    silences = (silent & is_open).cumsum()[with_calls]
    for rows in np.split(with_calls, np.flatnonzero(np.diff(silences)) + 1):
        if len(rows) > MOST_STRAY_DAYS:
            marked[rows[0] : rows[-1] + 1] = False
    return marked


def _is_beyond_chance(
    rows: range, totals: Floats, silent: NDArray[np.bool_], elsewhere: NDArray[np.bool_]
) -> bool:
    """Whether so few calls, and so many silent days, are far from what the other days show."""
    weekdays = np.arange(len(totals)) % 7
    days, calls, silences = (
        np.bincount(weekdays[elsewhere], one[elsewhere], 7)
        for one in (np.ones(len(totals)), totals, silent)
    )
    inside = weekdays[rows]
    expected = (calls / np.maximum(days, 1))[inside].sum()
    chances = ((silences + 0.5) / (days + 1))[inside][silent[rows] & (calls[inside] > 0)]
    # Poisson calls are all absent with the chance e^-expected. Calls in bursts are so more often.
    log_chance = max(-expected, np.log(chances).sum())
    return bool(totals[rows].sum() <= STRAY_SHARE * expected and log_chance < np.log(MOST_CHANCE))


def _with_incomplete_days(rows: range, totals: Floats) -> range:
    """The calls may have stopped, or resumed, in the middle of a day."""

    def is_incomplete(row: int, peer: int) -> bool:
        return 0 <= peer < len(totals) and bool(totals[row] < INCOMPLETE_SHARE * totals[peer])

    start, stop = rows.start, rows.stop
    return range(start - is_incomplete(start - 1, start - 8), stop + is_incomplete(stop, stop + 7))
