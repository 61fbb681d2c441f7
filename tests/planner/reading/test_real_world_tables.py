import io

import pytest
import xlsxwriter


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                sheet.write_row(number, 0, line.split(","))
    return content.getvalue()


def day(date, calls):
    return f"Date,Time,Calls\n{date},08:00,{calls}\n{date},08:30,{calls}\n"


def grid(value, first=2):
    rows = f"08:00,{value},{value}\n08:30,{value},{value}\n"
    return f"Time,2026-03-0{first},2026-03-0{first + 1}\n{rows}"


def warned(table, text):
    return any(text in warning for warning in table.warnings)


@pytest.mark.parametrize("other", ["AHT", "Handle time", "Service level", "Abandoned calls", "TMO"])
@pytest.mark.parametrize("name", ["Calls", "Sheet2", "Customer service"])
def test_a_sheet_of_another_figure_is_not_the_calls(read, other, name):
    assert read(workbook({other: grid(300), name: grid(5)})).calls.sum() == 20


def test_a_sheet_named_for_calls_is_preferred(read):
    assert read(workbook({"Data": grid(300), "Calls": grid(5)})).calls.sum() == 20


def test_a_lone_grid_named_for_another_figure_draws_a_warning(read):
    assert warned(read(workbook({"AHT": grid(300)})), "despite its name")


def test_sheets_with_dates_of_their_own_are_one_history(read):
    table = read(workbook({"Week 11": grid(7, first=4), "Week 10": grid(5)}))
    assert (table.calls.sum(), table.warnings) == (48, ())
    (decision,) = table.decisions
    assert decision.startswith("1.csv: sheets 'Week 10', 'Week 11'")


def test_a_sheet_borrows_the_order_of_dates(read):
    table = read(workbook({"A": day("12/03/2026", 1), "B": day("13/03/2026", 2)}))
    assert table.calls.groupby(table.calls.index.day).sum().to_dict() == {12: 2, 13: 4}


def test_a_forecast_is_not_joined_to_history(read):
    table = read(workbook({"Forecast": grid(7, first=4), "Actual": grid(5)}))
    assert table.calls.sum() == 20
    assert warned(table, "'Forecast' (2 rows) is not read")


def test_sheets_with_the_same_dates_are_said_to_be_left_out(read):
    table = read(workbook({"Sheet1": grid(5), "Sheet2": grid(7)}))
    assert table.calls.sum() == 20
    assert warned(table, "left out of the total. If the sheets are queues")


def test_a_faulty_sheet_is_named_with_its_fault(read):
    table = read(workbook({"A": day("2026-03-02", 1), "B": day("2026-03-03", -1)}))
    assert warned(table, "[B]:2 Calls: '-1' is negative")


@pytest.mark.parametrize(
    ("title", "hour"),
    [("Time zone: UTC", 3), ("All times in GMT+1", 2), ("Timezone:,Europe/Paris", 2)],
)
def test_a_zone_in_a_title_is_converted(read, title, hour):
    table = read(f"{title}\n{day('2026-03-02', 1)}", timezone="America/New_York")
    assert table.calls.index[0].hour == hour


@pytest.mark.parametrize(
    "title", ["Time zone: EST", "Time zone: (UTC-06:00) Central Time", "Printed at 09:00 UTC"]
)
def test_a_doubtful_zone_in_a_title_draws_a_warning(read, title):
    table = read(f"{title}\n{day('2026-03-02', 1)}", timezone="America/New_York")
    assert table.calls.index[0].hour == 8
    assert warned(table, f":1 {title!r} speaks of a time zone")


@pytest.mark.parametrize(
    ("unit", "values", "seconds"),
    [
        ("mm:ss", ("5:16:00", "0:45:00"), [316, 45]),
        ("mm:ss", ("0:05:00", "0:04:00"), [300, 240]),
        ("mm:ss", ("1:00:00", "0:04:30"), [3600, 270]),
        ("hh:mm:ss", ("1:00:00", "0:45:00"), [3600, 2700]),
    ],
)
def test_minutes_that_a_spreadsheet_took_for_hours(read, unit, values, seconds):
    rows = "2026-03-02 08:00,1,{}\n2026-03-02 08:30,1,{}\n".format(*values)
    assert read(f"Time,Calls,AHT ({unit})\n{rows}").handle_times.tolist() == seconds


@pytest.mark.parametrize("zero", ["12/30/1899", "1899-12-30", "1900-01-01", "1970-01-01"])
def test_the_day_that_a_database_attaches_to_a_time_is_passed_over(read, zero):
    rows = "".join(f"03/13/2026 12:00:00 AM,{zero} 01:{m}:00 PM,1\n" for m in ("00", "30"))
    assert str(read(f"Date,Interval,Calls\n{rows}").calls.index[1]) == "2026-03-13 13:30:00"


UNDATED = "Time,Calls\n08:00,1\n08:30,2\n"


@pytest.mark.parametrize("title", ["Date: 2026-03-02", "Date:,2026-03-02", "2 March 2026"])
def test_a_title_dates_the_rows(read, title):
    assert str(read(f"{title}\n{UNDATED}").calls.index[0]) == "2026-03-02 08:00:00"


def test_each_block_has_the_date_above_it(read):
    table = read(f"Date: 2026-03-02\n{UNDATED}\nDate: 2026-03-03\n{UNDATED}")
    assert table.calls.index.day.tolist() == [2, 2, 3, 3]


def test_the_day_of_printing_dates_nothing(refused):
    assert "may not be theirs" in refused(f"Printed: 2026-03-02\n{UNDATED}")


@pytest.mark.parametrize("date", ["02-Mar", "Mar 2", "13/03"])
def test_a_missing_year_is_named(refused, date):
    assert f"{date!r} has no year" in refused(day(date, 1))


@pytest.mark.parametrize("below", [f"AHT\n{grid(300)}", f"Week 11\n{grid(5, 4)}", grid(5, 4)])
def test_a_second_table_is_named_once(refused, below):
    (line,) = refused(f"Calls\n{grid(5)}\n{below}").splitlines()
    assert ":6: " in line
    assert "begins a second table" in line


def test_a_faulty_row_of_a_grid_is_named_once(refused):
    assert refused(f"{grid(5)}noon,1,1\n09:00,1,1\n").count("'noon'") == 1


def test_blocks_headed_by_queues_are_added_up(read):
    blocks = [("Sales", 2, 1), ("Support", 2, 10), ("Sales", 3, 100)]
    text = "\n".join(f"Queue: {name}\n{day(f'2026-03-0{d}', calls)}" for name, d, calls in blocks)
    assert read(text).calls.sum() == 222
    assert read(text, queue="Sales").calls.sum() == 202
