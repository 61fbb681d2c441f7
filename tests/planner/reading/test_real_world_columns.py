import numpy as np
import pytest


def halves(header, *rows):
    """A file with a row for each half hour from 08:00."""
    lines = (f"2026-01-05 {8 + n // 2}:{n % 2 * 3}0;{row}" for n, row in enumerate(rows))
    return "\n".join([f"time;{header}", *lines])


def warned(table, text):
    return any(text in warning for warning in table.warnings)


@pytest.mark.parametrize(
    ("forecast", "actual"),
    [
        ("Forecast", "Actual"),
        ("Forecast Calls", "Calls"),
        ("Fcst Offered", "Calls"),
        ("Forecast Volume", "Offered"),
        ("Expected calls", "Act calls"),
        ("Prognose", "Ist"),
        ("Llamadas previstas", "Llamadas reales"),
    ],
)
def test_a_forecast_beside_the_calls_is_kept_apart(read, forecast, actual):
    table = read(halves(f"{forecast};{actual}", "10.5;12", ";7"))
    assert (table.calls.tolist(), table.warnings) == ([12, 7], ())
    np.testing.assert_equal(table.forecasts, [10.5, np.nan])
    assert f"your forecast from {forecast!r}" in table.decisions[0]


@pytest.mark.parametrize(
    "other", ["Forecast AHT", "Forecast SL", "Fcst handled", "Actual-Forecast"]
)
def test_a_forecast_of_another_figure_is_passed_over(read, other):
    table = read(halves(f"{other};Calls;Actual AHT", "80;1;200", "80;2;200"))
    assert (table.calls.tolist(), table.handle_time, table.forecasts) == ([1, 2], 200, None)


@pytest.mark.parametrize("name", ["Forecast", "Fcst Offered", "Volume"])
def test_a_forecast_alone_is_the_calls(read, name):
    table = read(halves(f"{name};Forecast AHT", "1;200", "2;200"))
    assert (table.calls.tolist(), table.handle_time) == ([1, 2], 200)
    assert (table.forecasts, table.warnings) == (None, ())


def test_a_forecast_beside_an_empty_column_is_the_calls_with_a_warning(read):
    table = read(halves("Forecast;Actual", "1;", "2;"))
    assert table.calls.tolist() == [1, 2]
    assert warned(table, "'Actual' is empty")


def test_a_forecast_that_is_chosen_as_the_calls_brings_its_handle_time(read):
    text = halves("Forecast;Actual;Forecast AHT;Actual AHT", "1;5;100;200", "2;6;100;200")
    table = read(text, columns={"calls": "Forecast"})
    assert (table.calls.tolist(), table.handle_time, table.forecasts) == ([1, 2], 100, None)


@pytest.mark.parametrize("bad", ["#REF!", "-3", "tbd", "12%"])
def test_a_bad_forecast_is_missing_and_named(read, bad):
    table = read(halves("Forecast;Calls", f"{bad};1", "4;2", "5;3"))
    np.testing.assert_equal(table.forecasts, [np.nan, 4, 5])
    assert table.calls.tolist() == [1, 2, 3]
    assert warned(table, f":2 Forecast: {bad!r}")


def test_a_hint_settles_which_of_two_forecasts_is_read(read):
    text = halves("Forecast;Planned;Calls", "1;3;5", "2;4;6")
    assert read(text).forecasts is None
    assert warned(read(text), '`columns="forecast=NAME"`')
    assert read(text, columns={"forecast": "Planned"}).forecasts.tolist() == [3, 4]


def test_a_hint_makes_any_column_the_forecast(read):
    table = read(halves("Calls;Foo", "1;3", "2;4"), columns={"forecast": "Calls"})
    assert (table.calls.tolist(), table.forecasts.tolist()) == ([3, 4], [1, 2])


def test_forecasts_are_added_over_queues_and_overlaps_count_once(read):
    sales = halves("Queue;Forecast;Calls", "Sales;1;5", "Sales;2;5")
    support = halves("Queue;Forecast;Calls", "Support;10;7", "Support;;7")
    np.testing.assert_equal(read(sales, support, sales).forecasts, [11, np.nan])


def test_the_forecast_of_a_repeated_hour_is_averaged_as_its_calls_are(read):
    rows = [("00", 1, 2), ("01", 10, 20), ("01", 30, 40), ("02", 3, 4)]
    lines = "".join(f"2026-11-01 {hour}:00,{own},{calls}\n" for hour, own, calls in rows)
    table = read(f"time,forecast,calls\n{lines}", timezone="America/New_York")
    assert (table.calls.tolist(), table.forecasts.tolist()) == ([2, 30, 4], [1, 20, 3])


def test_answered_and_abandoned_calls_come_before_a_forecast_of_the_offered(read):
    table = read(halves("Forecast Offered;Answered;Abandoned", "10;7;1", "20;15;2"))
    assert (table.calls.tolist(), table.forecasts.tolist()) == ([8, 17], [10, 20])


def queues(counts):
    """A file with these calls for each queue, by the half hour."""
    blocks = [halves("Queue;Calls", *(f"{name};{n}" for n in own)) for name, own in counts.items()]
    return "\n".join([blocks[0], *(block.partition("\n")[2] for block in blocks[1:])])


@pytest.mark.parametrize("name", ["Sales Total", "Overall", "Summary", "All_Sales"])
def test_a_queue_that_is_named_as_a_total_and_adds_up_is_left_out(read, name):
    table = read(queues({name: [4, 7], "New": [1, 2], "Renewals": [3, 5]}))
    assert (table.calls.tolist(), table.queues) == ([4, 7], ("New", "Renewals"))
    assert warned(table, f":2 the queue {name!r} is the sum of 'New', 'Renewals'")
    assert warned(table, "(2 of 6 rows)")


def test_subtotals_and_their_total_are_all_left_out(read):
    sales = {"Sales A": [1, 2], "Sales B": [3, 5], "Sales Total": [4, 7]}
    rest = {"Help": [2, 1], "Help Total": [2, 1], "Overall": [6, 8]}
    assert read(queues(sales | rest)).calls.tolist() == [6, 8]


def test_a_sum_of_some_queues_is_known_under_any_name(read):
    parts = {"A": [1, 2, 3, 4, 5, 6], "B": [1, 1, 2, 1, 1, 2], "C": [5, 3, 6, 2, 4, 1]}
    table = read(queues(parts | {"Retail": [6, 5, 9, 6, 9, 7]}))
    assert table.calls.tolist() == [7, 6, 11, 7, 10, 9]


def test_a_total_may_be_in_a_file_of_its_own(read):
    table = read(queues({"Overall": [4, 7]}), queues({"A": [1, 2], "B": [3, 5]}))
    assert table.calls.tolist() == [4, 7]


@pytest.mark.parametrize(
    ("counts", "calls"),
    [
        ({"A": [1, 2], "B": [3, 5], "C": [4, 7]}, 22),
        ({"A": [1, 2, 3, 4, 5, 6], "B": [1, 2, 3, 4, 5, 6]}, 42),
        ({name: [n * k for k in range(1, 7)] for name, n in [("A", 2), ("B", 3), ("C", 5)]}, 210),
    ],
    ids=["few intervals", "twins", "fixed shares"],
)
def test_queues_that_may_add_up_by_chance_are_kept(read, counts, calls):
    table = read(queues(counts))
    assert (table.calls.sum(), table.warnings) == (calls, ())


def test_a_total_that_does_not_add_up_is_kept_with_a_warning(read):
    table = read(queues({"Total Care": [9, 9], "A": [1, 2], "B": [3, 5]}))
    assert table.calls.tolist() == [13, 16]
    assert warned(table, "'Total Care' is named as a total but is no sum")


def test_a_total_can_be_chosen(read):
    text = queues({"Overall": [4, 7], "A": [1, 2], "B": [3, 5]})
    assert read(text, queue="Overall").calls.tolist() == [4, 7]


@pytest.mark.parametrize(
    ("header", "row", "seconds"),
    [
        ("Avg Talk Time;Avg Work Time", "200;40", 240),
        ("Avg Talk Time;Avg Hold Time;Total Work Time", "3:20;0:10;1:00", 240),
        ("Avg Talk Time;Avg ACW;Avg Work Time", "200;40;240", 240),
        ("Avg Talk Time;Work hours", "200;4", 200),
        ("Avg Work Time", "40", None),
    ],
)
def test_work_time_beside_talk_time_is_the_wrap_up(read, header, row, seconds):
    assert read(halves(f"Calls;{header}", f"2;{row}", f"2;{row}")).handle_time == seconds


def test_a_total_duration_of_intervals_draws_a_warning_until_it_is_confirmed(read):
    text = halves("Calls;Total Duration", "2;400", "3;600")
    assert warned(read(text), "'Total Duration' may include the wait")
    table = read(text, columns={"handle_time": "Total Duration"})
    assert (table.handle_time, table.warnings) == (200, ())


@pytest.mark.parametrize(
    "header", ["ATT;ACW", "ATT (s);Avg ACW", "Avg ACD Time;Avg ACW Time", "DMC;DMPA", "TMC;ACW"]
)
@pytest.mark.parametrize("row", ["200;40", "3:20;0:40"])
def test_abbreviations_of_talk_and_wrap_up_give_the_handle_time(read, header, row):
    table = read(halves(f"Calls;{header}", f"2;{row}", f"5;{row}"))
    assert (table.handle_time, table.warnings) == (240, ())


def test_acd_calls_are_the_answered_ones(read):
    header = "Avg Speed Ans;Avg Aban Time;ACD Calls;Avg ACD Time;Avg ACW Time;Aban Calls;% ACD Time"
    table = read(halves(header, "0:10;0:30;7;3:20;0:40;1;50", "0:10;0:30;15;3:20;0:40;2;60"))
    assert (table.calls.tolist(), table.handle_time, table.warnings) == ([8, 17], 240, ())


@pytest.mark.parametrize(("more", "cells"), [("", ""), (";Contacts handled", ";3")])
def test_amazons_queued_contacts_are_the_offered(read, more, cells):
    times = "Average agent interaction time;Average hold time"
    table = read(halves(f"Contacts queued;{times}{more}", f"4;200;40{cells}", f"6;200;40{cells}"))
    assert (table.calls.tolist(), table.handle_time, table.warnings) == ([4, 6], 240, ())


def test_other_queued_calls_are_a_last_resort(read):
    alone = read(halves("Calls queued", "4", "6"))
    assert alone.calls.tolist() == [4, 6]
    assert warned(alone, "only those that had to wait")
    assert read(halves("Calls queued;Calls", "4;9", "6;8")).calls.tolist() == [9, 8]


@pytest.mark.parametrize("skill", ["skillname", "skillcombination"])
def test_calabrios_forecast_may_have_a_header(read, skill):
    table = read(
        f"{skill},startdatetime,enddatetime,tasks,tasktime,aftertasktime,agents\n"
        "Sales,20260105 09:00,20260105 09:30,1,80,20,1.5\n"
        "Help,20260105 09:00,20260105 09:30,3,270,30,2.5\n"
        "Sales,20260105 09:30,20260105 10:00,5,200,0,3\n"
    )
    assert (table.calls.tolist(), table.handle_times.tolist()) == ([4, 5], [250, 200])
    assert (table.queues, table.warnings) == (("Help", "Sales"), ())
