from datetime import date
from math import nan

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from planner.reading.calls.call_table import CallTable
from planner.reading.calls.periods import by_period

HOUR = 3600


def table(minutes, *runs):
    """Each run is a day of January 2026 with a time, and the counts from then on."""
    parts = [
        pd.Series(
            counts,
            pd.date_range(f"2026-01-{start}", periods=len(counts), freq=f"{minutes}min"),
            dtype=float,
        )
        for start, counts in runs
    ]
    return CallTable(pd.concat(parts), 60 * minutes, None, ())


def test_finer_rows_are_summed_and_a_lone_row_leaves_its_period_not_whole():
    periods = by_period(table(30, ("05 08:00", [1, 2, 3, 4, 5])), HOUR, 0)
    assert (periods.first_day, periods.warnings) == (date(2026, 1, 5), ())
    assert_array_equal(periods.calls, [[0] * 8 + [3, 7, 5] + [0] * 13])
    assert np.flatnonzero(periods.whole).tolist() == [8, 9]


def test_a_row_that_straddles_two_periods_is_split_in_proportion():
    periods = by_period(table(6, ("05 00:00", [1, 2, 10, 3, 4])), 900, 0)
    assert_allclose(periods.calls[0, :3], [8, 12, 0])


def test_coarser_rows_are_spread_evenly_with_a_warning():
    periods = by_period(table(60, ("05 00:00", [8, 2])), 1800, 0)
    assert_array_equal(periods.calls[0, :5], [4, 4, 1, 1, 0])
    assert "spread evenly" in periods.warnings[0]


def test_a_day_without_rows_is_unknown_and_not_zero():
    periods = by_period(table(60, ("05 08:00", [1]), ("07 08:00", [2])), HOUR, 0)
    assert_array_equal(periods.calls.sum(axis=1), [1, nan, 2])
    assert np.isnan(periods.calls[1]).all()
    assert not periods.whole[1].any()


def test_a_missing_count_makes_its_period_unknown():
    periods = by_period(table(30, ("05 00:00", [1, nan, 3, 4])), HOUR, 0)
    assert_array_equal(periods.calls[0, :2], [nan, 7])


def test_an_omitted_row_is_zero_with_a_warning_if_other_days_have_it():
    calls = table(60, ("05 08:00", [1, 2, 3]), ("06 08:00", [4]), ("06 10:00", [6]))
    periods = by_period(calls, HOUR, 0)
    assert_array_equal(periods.calls[1, 8:11], [4, 0, 6])
    assert "no row for 2026-01-06 09:00" in periods.warnings[0]


def test_an_export_cut_in_mid_day_is_unknown_only_in_the_usual_hours():
    calls = table(30, ("05 09:00", [1] * 4), ("06 08:00", [1] * 6), ("07 08:00", [1] * 3))
    assert_array_equal(
        by_period(calls, HOUR, 0).calls[:, 7:12],
        [[0, nan, 2, 2, 0], [0, 2, 2, 2, 0], [0, 2, nan, nan, 0]],
    )


def test_the_small_hours_belong_to_the_day_that_began_before_them():
    periods = by_period(table(60, ("05 04:00", [1, 2, 3])), HOUR, 6 * HOUR)
    assert periods.first_day == date(2026, 1, 4)
    assert_array_equal(periods.calls[0, 22:], [1, 2])
    assert periods.calls[1, 0] == 3


def test_a_lost_date_is_unknown_in_both_days_that_share_it():
    calls = table(360, ("05 06:00", [1] * 11), ("09 00:00", [1] * 5))
    periods = by_period(calls, 6 * HOUR, 6 * HOUR)
    assert_array_equal(periods.calls[2:4], [[1, 1, 1, nan], [nan, nan, nan, 1]])


@given(
    counts=st.lists(st.integers(0, 99), min_size=1, max_size=60),
    minutes=st.sampled_from([5, 6, 15, 60]),
    interval=st.sampled_from([900, 1800, HOUR]),
    day_start=st.sampled_from([0, 6 * HOUR + 1800]),
)
def test_regrouping_an_unbroken_run_from_the_days_start_keeps_every_call(
    counts, minutes, interval, day_start
):
    start = f"05 {day_start // HOUR}:{day_start % HOUR // 60:02}"
    periods = by_period(table(minutes, (start, counts)), interval, day_start)
    assert_allclose(np.nansum(periods.calls), sum(counts))
