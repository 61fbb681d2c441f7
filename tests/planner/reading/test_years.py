from datetime import date, timedelta

import pytest

import planner
from planner.inputs.sources import read_forecast, read_history
from planner.reading.values.years import PlannedWeek
from planner.scenario.loading import load_scenario

WEEK = PlannedWeek(date(2027, 1, 4))


def rows(*days, header="date"):
    lines = (f"{day},{time},1\n" for day in days for time in ("08:00", "08:30"))
    return f"{header},time,calls\n{''.join(lines)}"


def dates(table):
    return sorted({str(moment.date()) for moment in table.calls.index})


@pytest.mark.parametrize("back", [30, 400, 1000])
@pytest.mark.parametrize(
    ("form", "header"),
    [("%a %d %b", "date"), ("%A %B %d", "day"), ("%a,%d-%b", "day,date"), ("%a %d/%m", "date")],
)
def test_weekdays_settle_the_year(read, back, form, header):
    days = [date.today() - timedelta(days=back - n) for n in range(14)]
    table = read(rows(*(day.strftime(form) for day in days), header=header))
    assert dates(table) == list(map(str, days))
    assert f"By their weekdays, they are taken to run from {days[0]}" in table.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "time,calls\nMon 2 Mar 08:00,1\nMon 2 Mar 08:30,1\nTue 3 Mar 08:00,1\n",
        "Time,Mon 2 Mar,Tue 3 Mar\n08:00,1,1\n08:30,1,1\n",
        "Time,2 Mar,3 Mar\n,Mon,Tue\n08:00,1,1\n08:30,1,1\n",
        "Date,08:00,08:30\nMo 02.03.,1,1\nDi 03.03.,1,1\n",
        "Day,Date,Time,Calls\nMon,2 Mar,08:00,1\n,,08:30,1\nTue,3 Mar,08:00,1\n",
    ],
)
def test_weekdays_come_before_the_week_in_any_shape(read, text):
    """2 March was a Monday in 2026, and is a Thursday in 2028."""
    table = read(text, week=PlannedWeek(date(2028, 3, 6)), date_order="dmy")
    assert dates(table) == ["2026-03-02", "2026-03-03"]


@pytest.mark.parametrize("days", [("30 Dec", "31 Dec", "1 Jan"), ("1 Jan", "30 Dec", "31 Dec")])
def test_a_history_leads_up_to_the_week_across_new_year(read, days):
    table = read(rows(*days), week=WEEK)
    assert dates(table) == ["2026-12-30", "2026-12-31", "2027-01-01"]
    assert "By the week from 2027-01-04" in table.warnings[0]


def test_a_whole_year_is_the_one_before_the_week(read):
    days = [date(2026, 1, 1) + timedelta(days=n) for n in range(365)]
    assert dates(read(rows(*(f"{d:%d/%m}" for d in days)), week=WEEK)) == list(map(str, days))


def test_mar_is_no_tuesday_where_it_is_the_month(read):
    assert dates(read(rows("Mar 2"), week=WEEK)) == ["2026-03-02"]


@pytest.mark.parametrize(
    ("days", "week", "cause"),
    [
        (("2 Mar", "3 Mar"), None, "has no year."),
        (("Mon 2 Mar", "Mon 3 Mar"), WEEK, "the weekdays fit no recent one"),
        (("02/03", "03/03"), WEEK, "day first or month first"),
        (("1 Dec", "2 Jan", "1 Mar"), WEEK, "the week does not settle it"),
        (("2 Mar",), PlannedWeek(WEEK.start, is_in_file=True), "the week does not settle it"),
        (("28 Feb", "29 Feb"), WEEK, "the week does not settle it"),
    ],
)
def test_a_year_that_nothing_settles_is_refused(refused, days, week, cause):
    assert cause in refused(rows(*days), week=week)


def test_a_scenarios_week_dates_its_history_and_its_forecast(office, tmp_path):
    (tmp_path / "calls.csv").write_text(rows("04/01", "05/01"))
    (tmp_path / "past.csv").write_text(rows("21-Dec", "22-Dec"))
    scenario = load_scenario(office, {"demand.history": str(tmp_path / "past.csv")})
    warnings = []
    assert read_history(scenario, warnings).first == 14
    read_forecast(scenario, warnings)
    assert "from 2027-01-04 to 2027-01-05" in warnings[-1]


def test_periods_to_staff_need_no_year(tmp_path):
    (tmp_path / "calls.csv").write_text(rows("2 Mar"))
    assert len(planner.staff(tmp_path / "calls.csv", handle_time="3min").periods) == 2


def test_the_week_does_not_overrule_a_year_that_the_file_states(read, refused):
    assert "speaks of 2024" in refused(f"March 2024\n{rows('2 Mar')}", week=WEEK)
    assert "speaks of 2024" in refused(rows("2024,2 Mar", header="year,date"), week=WEEK)
    assert dates(read(f"March 2026\n{rows('2 Mar')}", week=WEEK)) == ["2026-03-02"]
