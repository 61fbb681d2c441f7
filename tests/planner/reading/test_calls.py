from datetime import datetime

import pytest


def day(date, *rows):
    return "".join(f"{date} {row}\n" for row in rows)


def monday(*rows):
    return "time,calls\n" + day("2026-01-05", *rows)


def test_unsorted_rows_with_gaps_give_sorted_calls_and_the_interval(read):
    table = read(monday("09:00,4", "08:00,1", "08:30,3", "08:15,2"))
    assert table.calls.tolist() == [1, 2, 3, 4]
    assert (table.interval, table.handle_time, table.warnings) == (900, None, ())


def test_the_handle_time_is_weighted_by_calls_over_the_last_eight_weeks(read):
    old = day("2026-01-05", "08:00,50,900")
    recent = day("2026-03-02", "08:00,1,100", "08:30,3,200", "09:00,5,", "09:30,2,0", "10:00,,700")
    assert read("time,calls,handle_time\n" + old + recent).handle_time == (100 + 3 * 200) / 4


def test_a_handle_time_that_looks_like_minutes_draws_a_warning(read):
    table = read("time,calls,aht\n" + day("2026-01-05", "08:00,1,4.5", "08:30,1,4.5"))
    assert "comes to 4.5 seconds" in table.warnings[0]


def test_later_rows_have_no_influence(read):
    rows = day("2026-01-05", "08:00,1,100", "08:30,3,200", "09:00,9,900", "09:07,x,y", "09:00,8,1")
    table = read("time,calls,aht\n" + rows, before=datetime(2026, 1, 5, 9))
    assert (table.calls.tolist(), table.interval, table.handle_time) == ([1, 3], 1800, 175)


def test_a_single_earlier_row_has_the_interval_of_its_file(read):
    table = read(monday("08:00,1", "08:30,2"), before=datetime(2026, 1, 5, 8, 30))
    assert (table.calls.tolist(), table.interval) == ([1], 1800)


def test_no_earlier_rows_is_refused_with_the_dates_of_the_file(refused):
    text = monday("08:00,1", "08:30,2") + day("2026-02-02", "08:00,3")
    assert "from 2026-01-05 to 2026-02-02" in refused(text, before=datetime(2026, 1, 5))


def test_a_file_wholly_after_the_cut_off_is_passed_over(read):
    later = "time,calls,aht\n" + day("2026-01-12", "08:00,7,60")
    table = read(later, monday("08:00,1", "08:30,2"), before=datetime(2026, 1, 6))
    assert (table.calls.tolist(), table.handle_time) == ([1, 2], None)


def test_an_overlap_between_files_counts_once_and_fills_missing_counts(read):
    table = read(monday("08:00,1", "08:30,2", "09:00,"), monday("08:30,2", "09:00,3"))
    assert (table.calls.tolist(), table.duplicates) == ([1, 2, 3], 2)
    assert "2 of 5 rows" in table.warnings[-1]


def test_files_that_disagree_are_refused_with_both_places(refused):
    message = refused(monday("08:00,1", "08:30,2"), monday("08:30,5", "09:00,3"))
    assert "2.csv:2: 2026-01-05 08:30:00 has 5 calls, but 2 at" in message
    assert "1.csv:3" in message


def test_a_row_pasted_twice_counts_once_with_a_warning(read):
    table = read(monday("08:00,1", "08:30,2", "08:30,2"))
    assert table.calls.tolist() == [1, 2]
    assert "1.csv:4 repeats an earlier row" in table.warnings[0]


def test_rows_that_differ_in_an_unknown_way_are_refused_even_when_their_counts_agree(refused):
    text = "time,calls,x\n" + day("2026-01-05", "08:00,2,7", "08:00,2,9", "08:30,2,7")
    assert "1.csv:3: 2026-01-05 08:00:00 (2 calls) is also on line 2" in refused(text)


@pytest.mark.parametrize("sunday", ["2026-10-25", "2026-11-01", "2026-04-05"])
def test_the_hour_repeated_when_clocks_go_back_is_averaged(read, sunday):
    rows = day(sunday, "00:30,9", "01:00,4", "01:30,6", "01:00,2", "01:30,6", "02:00,1")
    table = read("time,calls\n" + rows)
    assert table.calls.tolist() == [9, 3, 6, 1]
    assert (table.repeated_calls, table.duplicates) == (9, 0)
    assert "clocks go back" in table.warnings[0]


@pytest.mark.parametrize(
    "rows",
    [
        day("2026-10-18", "01:00,4", "01:00,2", "02:00,1"),
        day("2026-10-25", "09:00,4", "09:00,2", "10:00,1"),
        day("2026-10-25", "01:00,4", "01:00,2", "02:00,1", "02:00,3"),
        day("2026-10-25", "01:00,4", "01:00,2", "01:00,3", "02:00,1"),
    ],
)
def test_repeats_that_no_change_of_clocks_explains_are_refused(refused, rows):
    assert "is also on line 2" in refused("time,calls\n" + rows)


def test_counts_at_uneven_seconds_are_refused(refused):
    assert "no interval" in refused(monday("08:00:07,3", "08:00:52,1", "08:03:11,2"))


def test_a_mistyped_time_does_not_shorten_the_interval(refused):
    message = refused(monday("08:00,1", "08:30,2", "09:00,3", "09:35,4", "10:00,5"))
    assert "1.csv:5: 2026-01-05 09:35:00 is out of step with the 30-minute" in message


def test_a_change_of_interval_is_not_taken_for_omitted_rows(refused):
    halves = monday(*(f"{hour}:{minute},2" for hour in range(8, 16) for minute in ("00", "30")))
    hours = day("2026-01-06", *(f"{hour}:00,4" for hour in range(8, 16)))
    assert "1.csv:18: the rows of 2026-01-06 are 60 minutes apart" in refused(halves + hours)


def test_files_with_different_intervals_are_refused(refused):
    assert "same interval" in refused(monday("08:00,1", "08:30,2"), monday("09:00,1", "10:00,2"))


def test_files_whose_intervals_overlap_in_part_are_refused(refused):
    assert "out of step" in refused(monday("08:00,1", "08:30,2"), monday("08:15,1", "08:45,2"))


def test_one_time_a_day_is_refused_as_daily_totals(refused):
    assert "daily totals" in refused(monday("08:00,900") + day("2026-01-06", "08:00,800"))


def test_daily_totals_do_not_borrow_the_interval_of_another_file(refused):
    totals = "time,calls\n2026-01-06 08:00,900\n2026-01-07 08:00,800"
    assert "daily totals" in refused(monday("08:00,1", "08:30,2"), totals)


def test_the_decisions_say_how_a_file_was_read(read):
    text = "Datum;Uhrzeit;Anrufe;Büro\n13.01.2026;08:00;4;x\n13.01.2026;08:30;5;x\n"
    assert read(text.encode("cp1252")).decisions == (
        "1.csv: Windows-1252, semicolons, day first; 30-minute intervals; "
        "time from 'Datum' and 'Uhrzeit', calls from 'Anrufe'.",
    )


def test_files_that_are_read_alike_share_a_decision(read):
    files = ["time,calls\n" + day(f"2026-01-0{d}", "08:00,1", "08:30,2") for d in (5, 6, 7)]
    (decision,) = read(*files).decisions
    assert decision.startswith("1.csv and 2 more: ")


def test_a_file_of_one_day_borrows_the_order_of_dates_from_the_others(read, refused):
    fifth, later = ("time,calls\n" + day(f"{d}/01/2026", "08:00,1", "09:00,2") for d in ("05", 13))
    assert read(fifth, later).calls.index[0] == datetime(2026, 1, 5, 8)
    assert read(fifth, date_order="mdy").calls.index[0] == datetime(2026, 5, 1, 8)
    assert "`date_order=" in refused(fifth)


def test_a_date_that_fits_either_order_lends_none(refused):
    files = ["time,calls\n" + day(f"01/{d}/2026", "08:00,1", "09:00,2") for d in ("01", "02")]
    assert "`date_order=" in refused(*files)
