import pytest

from planner.reading.calls.hints import Hints
from planner.reading.calls.period_list import read_periods


def file(*rows, name="queue"):
    return f"time,{name},calls,aht\n" + "".join(f"2026-01-05 {row}\n" for row in rows)


SALES = ("08:00,Sales,1,100", "08:30,Sales,2,100")
HELP = ("08:00,Help,3,300", "08:30,Help,2,")


@pytest.mark.parametrize("name", ["queue", "Skill", "Cola", "File d'attente", "Warteschlange"])
def test_queues_are_added_up_with_handle_time_weighted_by_calls(read, name):
    table = read(file(*SALES, *HELP, name=name))
    assert (table.calls.tolist(), table.handle_times.tolist()) == ([4, 4], [250, 100])
    assert (table.queues, table.warnings) == (("Help", "Sales"), ())
    assert table.decisions[1] == "2 queues are added up: 'Help', 'Sales'."


def test_one_queue_can_be_chosen_and_the_other_rows_are_counted(read):
    table = read(file(*SALES, *HELP), queue="sales")
    assert (table.calls.tolist(), table.handle_time, table.queues) == ([1, 2], 100, ("Sales",))
    assert "2 of 4 rows" in table.warnings[0]


def test_an_unknown_queue_is_refused_with_the_known_ones(refused):
    assert "one of 'Help', 'Sales' to `queue=`" in refused(file(*SALES), file(*HELP), queue="Tax")


def test_a_queue_cannot_be_chosen_from_a_file_without_queues(refused):
    text = "time,calls\n2026-01-05 08:00,1\n2026-01-05 08:30,1"
    assert '`columns="queue=NAME"`' in refused(text, queue="Sales")


def test_files_of_different_queues_add_up_and_their_overlaps_do_not(read):
    table = read(file(*SALES), file(*HELP), file(*HELP, *SALES))
    assert (table.calls.tolist(), table.duplicates) == ([4, 4], 4)


def test_a_file_of_sums_is_not_added_to_a_file_of_queues(refused):
    sums = "time,calls\n2026-01-05 08:00,4\n2026-01-05 08:30,4"
    assert "not split into queues in the same way" in refused(file(*SALES, *HELP), sums)


def test_a_queue_of_totals_is_not_added_to_the_others(read):
    table = read(file(*SALES, "08:00,All,4,250", "08:30,All,4,100", *HELP))
    assert table.calls.tolist() == [4, 4]
    assert "2 of 6 rows" in table.warnings[0]


def test_a_missing_count_in_one_queue_leaves_the_sum_unknown(read):
    assert read(file(*SALES, "08:00,Help,-,")).calls.isna().tolist() == [True, False]


def test_words_that_tell_rows_apart_are_queues_under_any_name(read):
    table = read(file(*SALES, *HELP, name="Desk"))
    assert table.calls.tolist() == [4, 4]
    assert "'Desk' is taken to name queues" in table.warnings[0]


def test_different_figures_are_not_added_up_as_queues(read, refused):
    rows = ("08:00,Offered,5,", "08:00,Answered,4,", "08:30,Offered,7,", "08:30,Answered,6,")
    assert "different figures" in refused(file(*rows, name="Metric"))
    assert read(file(*rows, name="Metric"), queue="Offered").calls.tolist() == [5, 7]


def test_rows_of_outbound_calls_are_left_out(read):
    table = read(file("08:00,In,1,", "08:00,Out,5,", "08:30,In,2,", name="Direction"))
    assert table.calls.tolist() == [1, 2]
    assert "(1 of 3 rows)" in table.warnings[0]


@pytest.mark.parametrize("day", ["2026-01-05 ", ""])
def test_a_list_of_periods_takes_hints_with_or_without_dates(save, day):
    rows = ["08:00,a,1,7", "08:00,b,2,8", "08:30,a,3,9", "08:30,b,4,6"]
    path = save("time,queue,x,y\n" + "".join(f"{day}{row}\n" for row in rows))
    found = read_periods(path, None, Hints({"calls": "x"}, "b"))
    assert (found.rows.calls.tolist(), found.interval) == ([2, 4], 1800)
