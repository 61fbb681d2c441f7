"""A DataFrame is read as the file that holds the same figures would be."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from io import StringIO
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from planner.errors import InputError
from planner.reading.calls.call_table import read_calls
from planner.reading.calls.hints import Hints
from planner.reading.calls.period_list import read_periods
from planner.reading.calls.waits import read_waits
from planner.reading.tables.frames import table_source
from planner.reading.tables.table import read_table

TIMES = pd.to_datetime([f"2026-01-0{d} {t}" for d in (5, 6) for t in ("09:00", "09:30", "10:00")])
CALLS = [12, 14, 9, 20, 7, 11]
PLAIN = pd.DataFrame({"time": TIMES, "calls": CALLS})
APART = pd.DataFrame({"date": TIMES.date, "time": TIMES.time, "calls": CALLS})


def read(frame, **hints):
    return read_calls([table_source("history", frame)], hints=Hints(**hints))


def refused(frame):
    with pytest.raises(InputError) as caught:
        read(frame)
    return caught.value.issues


SHAPES = {
    "plain": PLAIN,
    "index": PLAIN.set_index("time"),
    "index without a name": pd.DataFrame({"calls": CALLS}, TIMES),
    "index that was reset": pd.DataFrame({"calls": CALLS}, TIMES).reset_index(),
    "index and its column": PLAIN.set_index("time", drop=False),
    "filtered index": PLAIN.set_axis([3, 8, 9, 40, 41, 57]),
    "concatenated": pd.concat([PLAIN[3:].reset_index(drop=True), PLAIN[:3]]),
    "two levels": APART.set_index(["date", "time"]),
    "series": pd.Series(CALLS, TIMES, name="calls"),
    "dates and times": APART,
    "midnights and timedeltas": APART.assign(
        date=TIMES.normalize(), time=TIMES - TIMES.normalize()
    ),
    "midnights in a zone": APART.assign(date=TIMES.normalize().tz_localize("Asia/Tokyo")),
    "periods": PLAIN.assign(time=TIMES.to_period("30min")),
    "intervals": PLAIN.assign(time=pd.IntervalIndex.from_arrays(TIMES, TIMES + timedelta(0, 1800))),
    "zone": PLAIN.assign(time=TIMES.tz_localize("America/St_Johns")),
    "just short of the second": PLAIN.assign(time=TIMES - timedelta(microseconds=3)),
    "categories": PLAIN.astype("category"),
    "objects": PLAIN.astype(object),
    "text": PLAIN.astype(str),
    "nullable": PLAIN.astype({"calls": "Int64"}),
    "floats": PLAIN.astype({"calls": float}),
    "empty row": PLAIN.reindex([0, 1, 2, 99, 3, 4, 5]),
    "names twice": PLAIN.assign(a="x", b="y").set_axis(["time", "calls", "note", "note"], axis=1),
    "aggregated": PLAIN.groupby("time").agg({"calls": ["sum"]}),
    "times across": APART.pivot(index="date", columns="time", values="calls"),
    "dates across": APART.pivot(index="time", columns="date", values=["calls"]),
    "from read_csv": pd.read_csv(StringIO(pd.Series(CALLS, TIMES, name="calls").to_csv())),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_calls(shape):
    table = read(SHAPES[shape])
    assert table.calls.to_dict() == dict(zip(TIMES, CALLS, strict=True))
    assert (table.interval, table.warnings) == (1800, ())


@pytest.mark.parametrize("frame", [pd.Series(CALLS, TIMES), PLAIN.set_axis([0, 1], axis=1)])
def test_calls_without_a_name_are_taken_with_a_warning(frame):
    table = read(frame)
    assert table.calls.tolist() == CALLS
    assert "is taken as the calls" in table.warnings[0]


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float64", "Float32", object, "category"])
def test_a_point_in_a_float_is_never_a_thousands_mark(dtype):
    calls = [1.234, 900.0, 2.125, 950.0, 1.001, 0.00001]
    assert read(PLAIN.assign(calls=pd.Series(calls, dtype=dtype))).calls.tolist() == calls


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([12.0, np.nan, -0.0], ["12", "", "0"]),
        ([0.1 + 0.2, 1e22, 1.5], ["0.30000000000000004", "1" + "0" * 22, "1.5"]),
        (pd.array([2**60 + 1, None, 0], "Int64"), ["1152921504606846977", "", "0"]),
        (pd.array([True, None, False], "boolean"), ["True", "", "False"]),
        ([Decimal("1.234"), np.float32(1.234), Decimal("NaN")], ["1.2340", "1.2340", ""]),
        (np.array([1.5, 12, np.nan], np.float16), ["1.5", "12", ""]),
        ([1, True, pd.NA], ["1", "True", ""]),
        ([" a\u00a0b ", None, "007"], ["a b", "", "007"]),
        (pd.to_timedelta([270.5, None, 90000], "s"), ["0:04:30.500", "", "25:00:00"]),
        ([time(9), date(2026, 1, 5), pd.NaT], ["09:00:00", "2026-01-05", ""]),
        (pd.to_datetime([None] * 3), ["", "", ""]),
        ([[date(2026, 1, 5), "x"], [], None], ["2026-01-05;x", "", ""]),
    ],
)
def test_each_value_has_one_spelling(values, texts):
    table = read_table(table_source("history", PLAIN[:3].assign(other=values)))
    assert table.columns[2].tolist() == texts


def test_a_missing_count_is_not_zero_and_is_named_by_its_row():
    table = read(PLAIN.assign(calls=[12, None, 9, 20, 7, 11]))
    assert np.isnan(table.calls.iloc[1])
    assert table.warnings[0].startswith("`history=` row 2 calls: '' is taken as missing")
    assert table.decisions[0].startswith("history: a DataFrame; 30-minute intervals")


def test_times_in_utc_are_put_on_the_centres_clock():
    table = read(PLAIN.assign(time=TIMES.tz_localize("UTC")), timezone=ZoneInfo("Asia/Kolkata"))
    assert table.calls.index[0] == datetime(2026, 1, 5, 14, 30)


def test_the_two_passes_through_an_hour_are_averaged():
    times = pd.date_range("2025-10-26 01:00", periods=4, freq="h", tz="Europe/Paris")
    assert read(pd.DataFrame({"calls": [5, 10, 20, 7]}, times)).calls.tolist() == [5, 15, 7]


def test_a_frame_and_a_file_make_one_history(save):
    table = read_calls([table_source("history", PLAIN[:3]), save(PLAIN[3:].to_csv(index=False))])
    assert table.calls.tolist() == CALLS


def test_the_column_names_are_the_header_whatever_the_rows_hold():
    frame = pd.read_csv(StringIO("Report,\ntime,calls\n2026-01-05 09:00,1\n2026-01-05 09:30,2\n"))
    assert read_table(table_source("history", frame)).names == ["Report", ""]


def test_a_log_gives_calls_waits_and_handle_times():
    log = pd.DataFrame(
        {
            "arrival": pd.Timestamp("2026-01-05 09:00")
            + pd.to_timedelta([7, 200, 899.7, 950], "s"),
            "wait": pd.to_timedelta([10, 30, 0, 20], "s"),
            "talk time": [100.5, None, 199.5, 300],
            "answered": [True, False, True, True],
        }
    )
    table = read(log)
    assert (table.calls.tolist(), table.handle_time, table.patience) == ([3, 1], 200, 60)
    calls = read_waits([table_source("log", log)], Hints()).calls
    assert calls["wait"].tolist() == [10, 30, 0, 20]
    assert calls["answered"].tolist() == [True, False, True, True]


def test_a_long_log_of_different_times_is_counted_in_full():
    """One call every 9 seconds is 100 in a quarter of an hour."""
    log = pd.DataFrame({"start": pd.date_range("2026-01-05", periods=120_000, freq="9s")})
    assert read(log.assign(call_id=range(len(log)))).calls.tolist() == [100] * 1200


def test_periods_need_no_dates():
    frame = pd.DataFrame({"calls": [10, 20.5]}, [time(9), time(9, 15)])
    periods = read_periods(table_source("file", frame), None)
    assert (periods.interval, periods.rows["calls"].tolist()) == (900, [10, 20.5])


@pytest.mark.parametrize(
    ("frame", "line", "cell", "words"),
    [
        (PLAIN.assign(calls=[1, 2, -3, 4, 5, 6])[1:], 2, "calls", "'-3' is negative"),
        (PLAIN.assign(time=TIMES.where(TIMES.day == 5)).head(4), 4, "time", "begin with a date"),
        (PLAIN.assign(time=TIMES.strftime("%d %b")), 1, "time", "has no year"),
        (pd.concat([PLAIN, PLAIN[:1].assign(calls=1)]), 7, None, "is also on row 1"),
        (PLAIN[["calls"]], None, None, "none of 'calls' holds dates"),
        (PLAIN.assign(note="x")[["time", "note"]], None, None, "none of 'time', 'note' names a"),
        (PLAIN[:0], None, None, "no values under 'time', 'calls'"),
        (pd.DataFrame(), None, None, "the DataFrame is empty"),
    ],
)
def test_an_issue_names_the_argument_and_the_row(frame, line, cell, words):
    (issue,) = refused(frame)
    assert (issue.file, issue.option, issue.line, issue.cell) == (None, "history", line, cell)
    assert words in issue.message
    assert issue.remedy
    assert not re.search("file|sheet|CSV|[Ss]ave", str(issue))


def test_two_figures_by_time_are_not_added_up():
    grid = APART.assign(aht=180).pivot(index="date", columns="time")
    assert "has no time of day" in refused(grid)[0].message
