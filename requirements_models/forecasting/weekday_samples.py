"""History as one sample of calls for each weekday and time.

History is an array of consecutive days (rows) of periods, with NaN where nothing is known.
"""

import numpy as np

from requirements_models.terms import Floats

FEWEST_WEEKS = 4
# On a weekday that has this many calls, a day with none was closed or lost.
SURELY_NOT_SILENT = 10


def without_closed_days(history: Floats) -> Floats:
    """A copy in which a day without calls is unknown, unless its weekday is usually quiet
    and was so last time."""
    kept = history.astype(float)
    for weekday in range(7):
        days = kept[weekday::7]
        totals = np.nansum(days, axis=1)
        known = np.isfinite(days).any(axis=1)
        if known.any() and max(np.median(totals[known]), totals[known][-1]) >= SURELY_NOT_SILENT:
            days[totals == 0] = np.nan
    return kept


def weekday_samples(history: Floats) -> dict[tuple[int, int], Floats]:
    """The known calls by first row (0 to 6) and period, if there are four weeks and any call."""
    kept = without_closed_days(history)
    return {
        (weekday, period): calls
        for weekday in range(7)
        for period, column in enumerate(kept[weekday::7].T)
        if len(calls := column[np.isfinite(column)]) >= FEWEST_WEEKS and calls.any()
    }
