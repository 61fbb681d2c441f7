"""The handle time to expect in each period of a week."""

import numpy as np

from requirements_models.forecasting.gaps import latest_rows
from requirements_models.terms import Floats

RECENT_WEEKS = 8
# The mean of this many calls is about 7% off, which is about how much periods truly differ.
CREDIBLE_CALLS = 200


def forecast_handle_times(work: Floats, calls: Floats, first: int, mean: float) -> Floats:
    """For the seven days from row `first`, from the seconds of `work` that past `calls` took.

    Each time of day is pulled towards the overall `mean`, and each weekday's period towards its
    time of day, as if that had been seen in 200 more calls. So thin periods add no noise.
    """
    rows = latest_rows(calls[: max(first, 0)], 7 * RECENT_WEEKS)
    seconds, counted = np.zeros((2, 7, calls.shape[1]))
    np.add.at(seconds, (rows - first) % 7, np.nan_to_num(work[rows]))
    np.add.at(counted, (rows - first) % 7, np.nan_to_num(calls[rows]))
    by_time = (seconds.sum(axis=0) + CREDIBLE_CALLS * mean) / (counted.sum(axis=0) + CREDIBLE_CALLS)
    return np.asarray((seconds + CREDIBLE_CALLS * by_time) / (counted + CREDIBLE_CALLS))
