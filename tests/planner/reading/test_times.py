from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from planner.errors import InputError
from planner.reading.tables.table import read_table
from planner.reading.values.times import (
    looks_like_moments,
    parse_clocks,
    parse_moments,
)


def parse_days(dates, column, order=None):
    """The dates, read beside a column of times that are all 00:00."""
    timed = [dates.columns[column], np.full(len(dates.lines), "00:00", object)]
    both = replace(dates, names=[dates.names[column], "clock"], columns=timed)
    return parse_moments(both, 0, 1, order).seconds


def at(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp()


@pytest.fixture
def table(save):
    return lambda *cells: read_table(save("time;calls\n" + "".join(f"{c};5\n" for c in cells)))


@pytest.mark.parametrize(
    "times",
    [
        ("2026-01-13T12:30:00", "2026-01-13T13:00:00.250"),
        ("2026/1/13 12:30", "2026/1/13  13:00"),
        ("13.01.2026 12.30", "13.01.2026 13.00"),
        ("1/13/26 12:30 PM", "1/13/26 1:00\u202fPM"),
        ("01-13-2026, 12:30 p.m.", "01-13-2026, 1pm"),
        ("January 13, 2026 at 12:30 PM", "Jan 13 2026 1:00:00 PM"),
        ("Tue Jan 13 12:30:00 2026", "13JAN2026:13:00:00"),
        ("mardi 13 janvier 2026 à 12h30", "13 janv. 2026 13h"),
        ("20260113 12:30", "20260113T130000"),
        ("202601131230", "202601131300"),
        ("2026-01-13 12:30-13:00", "2026-01-13 13:00 - 13:30"),
        ("46035.520833333", "46035,541666667"),
    ],
)
def test_spellings_of_a_moment_give_the_same_seconds(table, times):
    found = parse_moments(table(*times), 0, 0)
    assert found.seconds.tolist() == [at(2026, 1, 13, 12, 30), at(2026, 1, 13, 13)]
    assert found.offsets is None


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-17", "17/03/2026", "3/17/26", "17.3.26", "260317", "20260317", "17032026"),
        *("46098", "46098.75", "1773748800", "2026-03-17 00:00:00", "17-Mar-26", "Mar 17 2026"),
        *("Tuesday, March 17th, 2026", "martes, 17 de marzo de 2026", "mar. 17 mars 2026"),
        *("terça-feira, 17 de março de 2026", "Di., 17. März 2026", "dinsdag 17 mrt 2026"),
        *("mar 17/03/2026", "2026-03-17 (Tue)"),
    ],
)
def test_spellings_of_a_date_give_the_same_day(table, text):
    assert parse_days(table(text), 0).tolist() == [at(2026, 3, 17)]


@pytest.mark.parametrize(
    "months",
    [
        "Jan Feb Mar Apr May Jun Jul Aug Sept Oct Nov Dec",
        "ene feb mar abr may jun jul ago sep oct nov dic",
        "jan fev mar abr mai jun jul ago set out nov dez",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "Jan Feb Mrz Apr Mai Juni Juli Aug Sep Okt Nov Dez",
        "jan feb maart apr mei jun jul augustus sep okt nov dec",
    ],
)
def test_months_are_named_in_six_languages(table, months):
    days = parse_days(table(*(f"2 {month} 2026" for month in months.split())), 0)
    assert days.tolist() == [at(2026, month, 2) for month in range(1, 13)]


@pytest.mark.parametrize(
    ("others", "order", "first", "note"),
    [
        (["13/03/2026"], None, (2026, 3, 2), "day first"),
        (["03/13/2026"], None, (2026, 2, 3), "month first"),
        ([], "dmy", (2026, 3, 2), "day first"),
        ([], "mdy", (2026, 2, 3), "month first"),
        ([f"0{day}/03/2026" for day in (3, 4, 5, 6)], None, (2026, 3, 2), "day first"),
        ([f"02/0{day}/2026" for day in (4, 5, 6, 9)], None, (2026, 2, 3), "month first"),
    ],
)
def test_the_order_of_day_and_month_is_settled_for_the_column(table, others, order, first, note):
    found = parse_moments(table(*(f"{day} 08:00" for day in ["02/03/2026", *others])), 0, 0, order)
    assert (found.seconds[0], found.notes) == (at(*first, 8), (note,))


def test_a_given_order_leaves_iso_dates_alone_and_must_fit_others(table):
    assert parse_days(table("2026-03-02"), 0, "dmy").tolist() == [at(2026, 3, 2)]
    with pytest.raises(InputError, match="'13/03/2026' is not a date in the order mdy"):
        parse_days(table("13/03/2026"), 0, "mdy")


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (["9:00", "13:30:00", "", "-", "NULL"], [9, 13.5, np.nan, np.nan, np.nan]),
        (["12:00 AM", "9am", "12:30 PM"], [0, 9, 12.5]),
        (["0", "30", "900", "1330", "2400"], [0, 0.5, 9, 13.5, 24]),
        (["90000", "133000"], [9, 13.5]),
        (["0", "9", "23.0"], [0, 9, 23]),
        (["0.375", "0,5625", "1"], [9, 13.5, 24]),
        (["9.00", "9.30"], [9, 9.5]),
        (["9", "9.5"], [9, 9.5]),
        (["9h", "9h30", "10 Uhr"], [9, 9.5, 10]),
        (["09:00-09:30", "0930\u20131000", "23:30 to 24:00"], [9, 9.5, 23.5]),
        (["11:30-12:00 PM", "12:00-12:30 PM", "1:00 - 1:30 PM"], [11.5, 12, 13]),
        (["1899-12-30 09:00:00"], [9]),
    ],
)
def test_times_of_day_are_read_for_the_column(table, cells, hours):
    np.testing.assert_array_equal(parse_clocks(table(*cells), 0) / 3600, hours)


@pytest.mark.parametrize("cells", [["1", "47"], ["480", "510"], ["24:15:00"], ["8.3", "9.1"]])
def test_numbers_that_are_no_times_of_day_are_refused(table, cells):
    with pytest.raises(InputError, match=r"time of day|past 24:00"):
        parse_clocks(table(*cells), 0)


def test_date_and_time_may_be_two_columns(save):
    found = parse_moments(read_table(save("date,time\n990201,7:02:47\n990202,23:59:59")), 0, 1)
    assert found.seconds.tolist() == [at(1999, 2, 1, 7, 2, 47), at(1999, 2, 2, 23, 59, 59)]


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (["2026-01-05T08:00:00Z", "2026-01-05 08:30 UTC"], [0, 0]),
        (["2026-01-05T08:00:00.000+01:00", "2026-01-05 08:30:00 +0530"], [1, 5.5]),
        (["2026-01-05 08:00-05:00", "2026-01-05 08:30-05:00"], [-5, -5]),
        (["2026-01-05 08:00-09:00", "2026-01-05 08:30-09:00"], [-9, -9]),
        (["1767600000", "1767601800"], [0, 0]),
        (["1767600000000", "1767601800999"], [0, 0]),
    ],
)
def test_an_offset_is_kept_apart_from_the_time_as_written(table, cells, hours):
    found = parse_moments(table(*cells), 0, 0)
    assert found.seconds.tolist() == [at(2026, 1, 5, 8), at(2026, 1, 5, 8, 30)]
    assert (found.offsets / 3600).tolist() == hours


def test_hourly_ranges_are_not_offsets(table):
    found = parse_moments(table("2026-01-05 08:00-09:00", "2026-01-05 09:00-10:00"), 0, 0)
    assert found.offsets is None


@pytest.mark.parametrize(("first", "is_end"), [("00:30", True), ("00:00", False)])
def test_times_up_to_24_00_mark_ends_unless_they_begin_at_00_00(table, first, is_end):
    found = parse_moments(table(f"2026-01-05 {first}", "2026-01-05 24:00"), 0, 0)
    assert (found.seconds[1], found.is_end) == (at(2026, 1, 6), is_end)


def test_a_bare_date_among_night_rows_is_midnight(table):
    found = parse_moments(table("2026-01-05", "2026-01-05 12:30 AM"), 0, 0)
    assert found.seconds.tolist() == [at(2026, 1, 5), at(2026, 1, 5, 0, 30)]


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S.%fZ", "%d %B %Y %I:%M:%S %p"])
def test_a_log_of_random_moments_is_read_back(table, form):
    seconds = np.random.default_rng(1).integers(0, 40 * 86400, 35_000).tolist()
    moments = [datetime(2026, 1, 20) + timedelta(seconds=s, microseconds=s % 999) for s in seconds]
    found = parse_moments(table(*(moment.strftime(form) for moment in moments)), 0, 0)
    assert (found.seconds - at(2026, 1, 20)).tolist() == seconds


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (["02/03/2026 08:00"], "could be 2 March 2026 or 3 February 2026"),
        (["02/03/2026 08:00", "03/03/2026 08:00"], '`date_order="dmy"` or mdy (demand.date_order'),
        (["26/01/05 08:00", "26/01/06 08:00"], "could be 26 January 2005 or 5 January 2026"),
        (["130126 08:00", "140126 08:00"], "could be 26 January 2013 or 13 January 2026"),
        (["13/01/2026 08:00", "01/14/2026 08:00"], "another order"),
        (["13/01/2026 08:00", "2026-05-01 08:00"], "another order"),
        (["2026-02-30 08:00"], "valid date"),
        (["2026-01-05 08:00", "2026-01-05 09:00", "soon"], "1.csv:4 time: 'soon'"),
        (["2026-01-05 08:00", "2026-01-05 09:00", "2026-01-05"], "does not give a time of day"),
        (["2026-01-05 08:61"], "does not give a time of day"),
        (["2026-01-05 12:30", "2026-01-05 1:00"], "before or after noon"),
        (["2026-01-05 2:00 PM", "2026-01-05 2:30"], "before or after noon"),
        (["2026-01-05 08:00 EST"], "Give an offset"),
        (["2026-01-05 08:00Z", "2026-01-05 08:30"], "1.csv:3 time: '2026-01-05 08:30' has no time"),
        (["1767600000", "1767600060", "0"], "1.csv:4 time: '0' is not a time in epoch seconds"),
    ],
)
def test_a_doubtful_time_is_refused_with_the_cause(table, times, cause):
    with pytest.raises(InputError) as error:
        parse_moments(table(*times), 0, 0)
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["", "2026-01-05", "5 Jan 2026", "Total"], False),
        (["2026-01-05T08:00:00Z", "20260105 08:00"], True),
        (["08:00", "9am", "09:00-09:30"], False),
        (["990201", "900", "1767600000"], False),
        (["1.234.567", "12.30", "123456 789"], False),
        ([], False),
    ],
)
def test_only_unmistakable_cells_look_like_times(cells, expected):
    assert looks_like_moments(cells) == expected
