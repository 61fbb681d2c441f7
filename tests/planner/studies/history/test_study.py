from datetime import datetime, timedelta
from queue import SimpleQueue

import pandas as pd
import pytest

import planner
from planner.reading.tables.frames import NamedFrame
from planner.studies.history.exports import news_of_reading

QUARTERS = """\
time,calls,handle_time
2027-01-04 09:00,10,100
2027-01-04 09:15,30,200
2027-01-04 09:30,5,
2027-01-04 09:45,15,120
2027-01-06 09:00,7,300
2027-01-06 09:15,0,
2027-01-06 09:30,4,60
"""


@pytest.fixture
def quarters(tmp_path):
    (tmp_path / "quarters.csv").write_text(QUARTERS)
    return tmp_path / "quarters.csv"


def office(moment):
    return 20 * (moment.weekday() < 5 and 9 <= moment.hour < 17)


def test_totals_and_span(quarters):
    found = planner.history(quarters)
    assert (found.calls, found.periods, found.interval_minutes) == (71, 7, 15)
    assert isinstance(found.calls, int)
    assert (found.first, found.last) == ("2027-01-04 09:00", "2027-01-06 09:30")
    assert found.handle_time_seconds == pytest.approx((1000 + 6000 + 1800 + 2100 + 240) / 66)
    assert found.patience_seconds is found.handle_time_cv is None


def test_longer_periods_add_calls_and_weigh_handle_times(quarters):
    table = planner.history(quarters, interval="30min").table
    assert list(table.time.dt.strftime("%d %H:%M")) == [
        "04 09:00",
        "04 09:30",
        "06 09:00",
        "06 09:30",
    ]
    assert list(table.calls) == [40, 20, 7, 4]
    assert list(table.handle_time) == [175, 120, 300, 60]


def test_a_row_across_two_periods_is_shared_with_a_warning(quarters):
    found = planner.history(quarters, interval="10min")
    assert list(found.table.calls[:3]) == pytest.approx([20 / 3, 10 / 3 + 10, 20])
    assert found.table.calls.sum() == pytest.approx(71)
    assert set(found.table.time.dt.day) == {4, 6}
    assert any("spread evenly" in warning for warning in found.warnings)


def test_an_unknown_count_does_not_lose_the_calls_beside_it(quarters):
    quarters.write_text(QUARTERS.replace("09:15,30,200", "09:15,,"))
    found = planner.history(quarters, interval="30min")
    assert list(found.table.calls) == [10, 20, 7, 4]
    assert any("2027-01-04 09:00 has a row without a count" in text for text in found.warnings)


@pytest.mark.parametrize("interval", [None, "5min", "30min"])
def test_the_clean_table_reads_back_the_same(quarters, tmp_path, interval):
    first = planner.history(quarters, interval=interval, out=tmp_path / "clean.csv")
    again = planner.history(tmp_path / "clean.csv")
    assert (again.calls, again.interval_minutes) == (71, first.interval_minutes)
    assert list(again.table.time) == list(first.table.time)
    for column in ("calls", "handle_time"):
        assert list(again.table[column]) == pytest.approx(list(first.table[column]), nan_ok=True)


def test_only_usually_open_days_are_missing(tmp_path, write_calls):
    write_calls(office, [day for day in range(26) if day % 7 < 5 and day not in (4, 15)])
    found = planner.history(tmp_path / "calls.csv")
    assert found.missing_days == ("2027-01-08", "2027-01-19")
    assert found.open == {"mon-fri": "09:00-17:00"}
    assert list(found.table) == ["time", "calls"]


def test_a_long_gap_does_not_make_its_days_look_closed(tmp_path, write_calls):
    write_calls(office, [*range(5), *range(35, 40)])
    assert len(planner.history(tmp_path / "calls.csv").missing_days) == 20


def test_a_file_of_zeros_has_no_hours_and_no_findings(tmp_path, write_calls):
    write_calls(lambda moment: 0, range(35))
    found = planner.history(tmp_path / "calls.csv")
    assert (found.calls, found.open, found.missing_days, found.suspicious_days) == (0, None, (), ())


def test_hours_are_found_where_rows_without_calls_are_left_out(tmp_path):
    start = datetime(2027, 1, 4, 9)
    moments = (start + timedelta(minutes=5 * step) for step in range(24) if step % 6 != 2)
    path = tmp_path / "sparse.csv"
    path.write_text("time,calls\n" + "".join(f"{moment},2\n" for moment in moments))
    assert planner.history(path).open == {"mon": "09:00-11:00"}


def test_the_total_holds_both_of_a_repeated_hour_and_one_of_a_copied_row(tmp_path):
    rows = ["00:00,1", "01:00,10", "01:00,20", "02:00,3", "03:00,4", "03:00,4"]
    path = tmp_path / "autumn.csv"
    path.write_text("time,calls\n" + "".join(f"2026-10-25 {row}\n" for row in rows))
    found = planner.history(path, out=tmp_path / "clean.csv")
    assert (found.calls, found.duplicates) == (38, 1)
    assert any("15 calls lower" in warning for warning in found.warnings)


def test_the_hour_that_the_clocks_skip_is_no_outage(tmp_path, write_calls):
    write_calls(lambda moment: 100 * (moment != datetime(2027, 3, 28, 2)), range(63, 98))
    path = tmp_path / "calls.csv"
    assert [day.kind for day in planner.history(path).suspicious_days] == ["outage"]
    assert planner.history(path, timezone="Europe/Paris").suspicious_days == ()


def test_a_long_read_shows_progress(tmp_path):
    (tmp_path / "large.csv").write_bytes(bytes(1_000_000))
    frame = NamedFrame("files", pd.DataFrame({"calls": [1.0] * 25_000}))
    lines = SimpleQueue()
    with news_of_reading([tmp_path / "large.csv", frame], lines.put, every=0.01):
        assert lines.get(timeout=10) == "Reading 1.2 MB: 0.01s so far."


def test_a_frame_is_read_as_its_file_is(quarters, tmp_path):
    found = planner.history(pd.read_csv(quarters), interval="30min", out=tmp_path / "clean.csv")
    assert list(found.table.calls) == [40, 20, 7, 4]
    assert list(pd.read_csv(tmp_path / "clean.csv").handle_time) == [175, 120, 300, 60]


def test_frames_and_files_are_read_together(quarters):
    later = pd.DataFrame(
        {"time": pd.date_range("2027-01-07 09:00", periods=2, freq="15min"), "calls": [100, 200]}
    )
    assert planner.history([later, quarters]).calls == 371


def test_a_series_holds_calls_or_else_names_files(quarters):
    calls = pd.read_csv(quarters, index_col="time", parse_dates=True)["calls"]
    assert planner.history(calls).calls == planner.history(pd.Series([quarters])).calls == 71


def test_a_mistake_in_a_frame_names_its_row(quarters):
    with pytest.raises(planner.InputError, match="`files=` row 2"):
        planner.history(pd.read_csv(quarters).replace(30, -30))
