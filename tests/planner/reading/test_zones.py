from datetime import datetime

import pytest


def file(*times, header="time"):
    return f"{header},calls\n" + "".join(f"{t},{2 * n}\n" for n, t in enumerate(times, 1))


@pytest.mark.parametrize(
    "text",
    [
        file("2026-01-05T13:00:00Z", "2026-01-05T14:00:00Z"),
        file("2026-01-05T14:00:00+01:00", "2026-01-05T15:00:00+01:00"),
        file(1767618000, 1767621600),
        file("2026-01-05 13:00", "2026-01-05 14:00", header="Time (UTC)"),
        file("2026-01-05 15:00", "2026-01-05 16:00", header="Time (GMT+2)"),
        file("2026-01-05 22:00,Asia/Tokyo", "2026-01-05 14:00,UTC", header="time,time zone"),
        file("2026-01-05 08:00", "2026-01-05 09:00"),
    ],
)
def test_times_are_converted_to_the_centres_zone(read, text):
    table = read(text, timezone="America/New_York")
    assert table.calls.to_dict() == {datetime(2026, 1, 5, 8): 2, datetime(2026, 1, 5, 9): 4}
    assert table.warnings == ()


def test_with_no_zone_utc_is_kept_with_a_warning_and_an_offset_without_one(read):
    utc = read(file("2026-01-05T13:00Z", "2026-01-05T14:00Z"))
    local = read(file("2026-01-05T13:00:00+05:30", "2026-01-05T14:00:00+05:30"))
    assert utc.calls.index[0] == local.calls.index[0] == datetime(2026, 1, 5, 13)
    assert "`timezone=` (timezone in a scenario)" in utc.warnings[0]
    assert local.warnings == ()


def test_several_zones_in_a_file_need_the_centres_own(refused):
    assert "`timezone=`" in refused(file("2026-01-05T13:00:00+01:00", "2026-01-05T14:00:00+09:00"))


@pytest.mark.parametrize(
    ("times", "zone"),
    [
        (["24T23:00Z", "25T00:00Z", "25T01:00Z", "25T02:00Z"], "Europe/Paris"),
        ([f"25T0{h}:00:00+0{offset}:00" for h, offset in ["12", "22", "21", "31"]], None),
        (["25 01:00", "25 02:00", "25 02:00", "25 03:00"], "Europe/Paris"),
    ],
)
def test_a_day_of_25_hours_has_the_mean_of_its_repeated_hour(read, times, zone):
    table = read(file(*(f"2026-10-{time}" for time in times)), timezone=zone)
    assert (table.calls.tolist(), table.repeated_calls) == ([2, 5, 8], 5)
    assert table.calls.index.hour.tolist() == [1, 2, 3]


def test_a_given_zone_decides_which_hour_may_repeat(refused):
    text = file("2026-10-25 01:00", "2026-10-25 02:00", "2026-10-25 02:00")
    assert "is also on line 3" in refused(text, timezone="America/New_York")


@pytest.mark.parametrize(
    ("day", "zone", "calls"),
    [
        ("03-29", "Europe/Paris", [2, 4, 0, 6]),
        ("03-29", None, [2, 4, 0, 6]),
        ("03-08", None, [2, 4, 0, 6]),
        ("03-08", "Europe/Paris", [2, 4, 6]),
        ("03-22", None, [2, 4, 6]),
    ],
)
def test_a_skipped_hour_is_no_gap(read, day, zone, calls):
    table = read(file(*(f"2026-{day} 0{hour}:00" for hour in (0, 1, 3))), timezone=zone)
    assert table.calls.tolist() == calls


def test_a_log_has_the_mean_of_a_repeated_hour(read):
    times = ["00:05:01", "00:06:02", "01:05:01", "02:00:03"]
    text = "id,time\n" + "".join(f"c{n},2026-10-25T{time}Z\n" for n, time in enumerate(times))
    table = read(text, timezone="Europe/Paris")
    assert (table.calls.tolist(), table.repeated_calls) == ([1.5, 0, 0, 0, 1], 1.5)
