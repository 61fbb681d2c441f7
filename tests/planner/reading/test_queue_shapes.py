"""A sheet, or a column, for each queue."""

import io

import pandas as pd
import pytest
import xlsxwriter

import planner
from planner.inputs.sources import read_forecast
from planner.scenario.loading import load_scenario


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                sheet.write_row(number, 0, line.split(","))
    return content.getvalue()


def halves(header, *rows, day=13):
    lines = (f"2026-01-{day} {9 + n // 2}:{n % 2 * 3}0,{row}\n" for n, row in enumerate(rows))
    return f"time,{header}\n{''.join(lines)}"


def calls(*counts, day=13):
    return halves("calls", *counts, day=day)


def warned(table, text):
    return any(text in warning for warning in table.warnings)


QUEUES = {"Sales": calls(1, 2), "Support": calls(10, 20)}


@pytest.mark.parametrize("shape", [str, lambda text: text.replace("time,calls\n", "")])
def test_sheets_are_added_up_or_chosen(read, refused, shape):
    book = workbook({name: shape(text) for name, text in QUEUES.items()})
    table = read(book)
    assert (table.calls.tolist(), table.queues) == ([11, 22], ("Sales", "Support"))
    assert warned(table, "the sheets 'Sales', 'Support' are taken as queues")
    assert read(book, queue="support").calls.tolist() == [10, 20]
    assert "Give one of 'Sales', 'Support'" in refused(book, queue="Billing")


def test_sheets_may_be_grids_or_logs(read):
    grids = {name: f"Date,08:00,09:00\n2026-01-13,{n},{n}" for n, name in enumerate(QUEUES, 1)}
    assert read(workbook(grids)).calls.tolist() == [3, 3]
    logs = {
        name: "start\n" + "".join(f"2026-01-13 09:{m * m:02}:1{n}\n" for m in range(5 + n))
        for n, name in enumerate(QUEUES)
    }
    assert [read(workbook(logs), queue=q).calls.sum() for q in (None, "Support")] == [11, 6]


@pytest.mark.parametrize("name", ["Total", "All queues", "Summary", "Gesamt"])
def test_a_sheet_of_totals_is_not_added(read, name):
    book = workbook({name: calls(11, 22), **QUEUES})
    assert read(book).calls.tolist() == read(book, queue=name).calls.tolist() == [11, 22]
    assert read(book, queue="Sales").calls.tolist() == [1, 2]


def test_a_total_that_differs_is_said_to(read):
    table = read(workbook({**QUEUES, "Total": calls(15, 25)}))
    assert warned(table, "It has 40 calls, though, and they have 33.")


def test_a_total_under_another_name_is_known_by_its_sum(read):
    sales, support = [1, 5, 2, 8, 3, 9], [7, 2, 6, 1, 9, 4]
    both = [8, 7, 8, 9, 12, 13]
    book = workbook({"Leeds": calls(*both), "Sales": calls(*sales), "Support": calls(*support)})
    assert read(book).calls.tolist() == both
    rows = (f"{a},{b},{c}" for a, b, c in zip(sales, support, both, strict=True))
    assert read(halves("Sales,Support,Leeds", *rows)).calls.tolist() == both


@pytest.mark.parametrize(
    "name", ["Sales (2)", "Sales old", "Sheet3", "Outbound", "AHT", "Forecast"]
)
@pytest.mark.parametrize("others", [{}, {"Support": calls(10, 20)}])
def test_a_copy_or_another_figure_is_no_queue(read, name, others):
    table = read(workbook({"Sales": calls(1, 2), **others, name: calls(100, 100)}))
    assert table.calls.sum() == (33 if others else 3)
    assert warned(table, f"the sheet {name!r} (2 rows) is not read")


@pytest.mark.parametrize("names", [("Week 2", "Week 3"), ("Jan", "Feb 2026"), ("KW2", "KW3")])
def test_sheets_that_are_periods_count_an_overlap_once(read, names):
    table = read(workbook(dict(zip(names, (calls(1, 2), calls(1, 2, 4)), strict=True))))
    assert (table.calls.tolist(), table.queues) == ([1, 2, 4], ())


def test_a_sheet_may_be_one_queues_week(read):
    sheets = {
        f"{queue} week {week}": calls(count, count, day=day)
        for queue, count in (("Sales", 1), ("Support", 10))
        for week, day in ((3, 13), (4, 20))
    }
    assert read(workbook(sheets), queue="Sales").calls.tolist() == [1] * 4
    assert read(workbook(sheets)).calls.tolist() == [11] * 4


def test_sheets_that_name_their_queues_are_added_only_if_those_differ(read):
    sales, support = (halves("queue,calls", f"{q},1", f"{q},2") for q in QUEUES)
    assert read(workbook({"North": sales, "South": support})).calls.tolist() == [2, 4]
    whole = sales + support.partition("\n")[2]
    assert read(workbook({"Master": whole, "Sales": sales})).calls.tolist() == [2, 4]


def test_one_queues_sheet_may_have_more_columns(read):
    book = workbook({"Sales": calls(1, 2), "Support": halves("calls,aht", "10,100", "20,100")})
    assert read(book).calls.tolist() == [11, 22]


def test_a_sheet_with_dates_of_its_own_can_be_chosen(read):
    book = workbook({"Sales": calls(1, 2), "Support": calls(10, 20, day=14)})
    assert read(book, queue="Support").calls.tolist() == [10, 20]


@pytest.mark.parametrize("others", [QUEUES, {"Sales": calls(1, 2)}])
def test_a_faulty_queue_is_refused_unless_another_is_chosen(read, refused, others):
    book = workbook({**others, "Billing": calls(1, -1)})
    assert "[Billing]:3 calls: '-1' is negative" in refused(book)
    assert read(book, queue="Sales").calls.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("header", "second"),
    [
        ("Sales,Support", "Support"),
        ("Sales,Customer Service", "Customer Service"),
        ("Sales calls,Support calls", "Support"),
        ("Offered - Sales,Offered - Support", "Support"),
        ("calls_sales,calls_support", "support"),
        ("Queue 1,Queue 2", "Queue 2"),
        ("EN,ES", "ES"),
    ],
)
def test_columns_are_added_up_or_chosen(read, header, second):
    text = halves(header, "1,10", "2,20")
    table = read(text)
    assert (table.calls.tolist(), len(table.queues)) == ([11, 22], 2)
    assert warned(table, "are taken as queues, and are added up")
    assert read(text, queue=second).calls.tolist() == [10, 20]


@pytest.mark.parametrize("name", ["Total", "Total calls", "All", "Calls", "Grand Total"])
def test_a_column_of_totals_is_not_added(read, name):
    text = halves(f"Sales,Support,{name}", "1,10,11", "2,20,22")
    assert read(text).calls.tolist() == [11, 22]
    assert read(text, queue="Sales").calls.tolist() == [1, 2]


def test_each_queue_may_have_several_figures(read):
    header = "Sales offered,Sales answered,Sales AHT,Support offered,Support answered,Support AHT"
    text = halves(header, *["10,9,100,30,28,200"] * 2)
    assert (read(text).calls.tolist(), read(text).handle_time) == ([40, 40], 175)
    assert read(text, queue="Sales").handle_time == 100


def test_other_figures_beside_the_queues_are_not_added(read):
    table = read(halves("Sales,Support,AHT,Agents,SL %,Abandoned", *["1,10,200,7,80,3"] * 2))
    assert (table.calls.tolist(), table.handle_time) == ([11, 11], 200)
    assert warned(table, "without 'Agents', 'SL %', 'Abandoned'")


def test_a_fault_names_its_queue(refused):
    assert ":3 calls of Support: '-2'" in refused(halves("Sales,Support", "1,1", "2,-2"))


def test_a_column_that_is_the_calls_comes_first(read):
    assert read(halves("calls,red,blue", "5,1,2", "6,1,2")).calls.tolist() == [5, 6]
    named = read(halves("red,blue", "1,2", "1,2"), columns={"calls": "blue"})
    assert (named.calls.tolist(), named.warnings) == ([2, 2], ())


def test_a_logs_unknown_numbers_are_no_queues(read):
    rows = "".join(f"2026-01-13 09:{m * m:02}:17,40,50\n" for m in range(6))
    assert read(f"start,red,blue\n{rows}").calls.sum() == 6


def test_a_pivoted_frame_has_a_column_for_each_queue():
    index = pd.date_range("2026-01-13 09:00", periods=2, freq="30min")
    frame = pd.DataFrame({"Sales": [1, 2], "Support": [10, 20]}, index)
    assert [planner.history(frame, queue=queue).calls for queue in (None, "Sales")] == [33, 3]


def test_a_forecast_beside_a_history_gives_its_queue_and_not_its_total(office, tmp_path):
    text = halves("Sales,Support,Total calls", "1,10,11", "2,20,22")
    (tmp_path / "calls.csv").write_text(text.replace("2026-01-13", "2027-01-04"))
    keys = {"demand.history": str(tmp_path / "calls.csv"), "demand.queue": "Sales"}
    assert read_forecast(load_scenario(office, keys), []).calls[0, 9] == 3
