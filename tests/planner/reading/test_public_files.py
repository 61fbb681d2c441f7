from datetime import date

import numpy as np
import pytest

from planner.reading.calls.call_table import read_calls
from planner.reading.calls.periods import by_period

pytestmark = pytest.mark.real_data


@pytest.mark.parametrize(
    ("name", "total", "interval", "days_with_rows"),
    [
        ("bank_calls", 5_323_661, 300, 164),
        ("emergency_iowa", 275_971, 3600, 1735),
        ("small_bank_1999", 441_384, 360, 362),
    ],
)
def test_histories_have_their_published_totals(public_data, name, total, interval, days_with_rows):
    table = read_calls([public_data / "data" / f"{name}.csv"])
    assert (table.calls.sum(), table.interval, table.warnings) == (total, interval, ())
    daily = by_period(table, 900, 0).calls.sum(axis=1)
    assert np.nansum(daily) == pytest.approx(total)
    assert np.isfinite(daily).sum() == days_with_rows


def test_the_banks_last_row_of_each_day_does_not_fill_a_period(public_data):
    periods = by_period(read_calls([public_data / "data/bank_calls.csv"]), 1800, 0)
    assert periods.first_day == date(2003, 3, 3)
    assert np.nansum(periods.calls[:, 42]) == 11_427
    assert np.flatnonzero(periods.whole.any(axis=0)).tolist() == list(range(14, 42))


@pytest.mark.parametrize(
    ("name", "rows", "interval", "first"),
    [("scenarios/round_the_clock.csv", 672, 900, 25.4), ("reference/bank_day.csv", 24, 1800, 353)],
)
def test_forecasts_are_read(public_data, name, rows, interval, first):
    table = read_calls([public_data / name])
    assert (len(table.calls), table.interval, table.calls.iloc[0]) == (rows, interval, first)


def test_the_call_log_gives_its_published_figures(public_data):
    table = read_calls([public_data / "data/small_bank_calls_february.txt"])
    assert table.calls.sum() == 31_094
    assert (table.patience, table.handle_time) == pytest.approx((347.7, 176.4), abs=0.05)
    phantoms, early = table.warnings
    assert "(278 of 33,344 rows)" in phantoms
    assert f"({5_904 - 3_932:,} of 33,344 rows)" in early
