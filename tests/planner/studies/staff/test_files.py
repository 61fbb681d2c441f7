import pytest

import planner

DAY = "time,calls\n2027-01-04 09:00,100\n2027-01-04 09:30,0\n2027-01-04 10:00,100\n"


@pytest.fixture
def staff(tmp_path):
    def run(text, **options):
        (tmp_path / "calls.csv").write_text(text)
        return planner.staff(tmp_path / "calls.csv", **({"handle_time": 180} | options))

    return run


def test_each_row_is_sized_and_the_hours_added_up(staff):
    found = staff(DAY, shrinkage=0.3)
    assert found.periods.agents.tolist() == [14, 0, 14]
    assert (found.agent_hours, found.scheduled_hours) == (14, 20)
    first = found.summary()["periods"][0]
    assert (first["time"], first["calls"], first["method"]) == ("2027-01-04 09:00", 100, "erlang_c")
    assert first["service_level"] == pytest.approx(0.88835, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,calls\n09:00,100\n09:30,100\n", {}),
        ("time,calls\n09:30,100\n09:00,100\n", {}),
        ("Interval;Calls\n23:30-00:00;100\n00:00-00:30;100\n", {}),
        ("day,time,calls\nMon,9:00 AM,100\nMon,9:30 AM,100\n", {}),
        ("period,calls\npeak,100\nlull,100\n", {"interval": "30min"}),
        ("team,calls\nred,100\nblue,100\n", {"interval": "30min"}),
        ("time,calls\n2027-01-04 09:00,100\n2027-01-05 09:00,100\n", {"interval": "30min"}),
        ("time,calls\n09:00,60\n09:15,40\n09:30,50\n09:45,50\n", {"interval": "30min"}),
    ],
)
def test_rows_need_no_dates_and_can_be_added_up(staff, text, options):
    found = staff(text, **options)
    assert (found.periods.agents.tolist(), found.agent_hours) == ([14, 14], 14)


def test_each_row_has_its_own_handle_time_unless_one_is_given(staff):
    text = "time,calls,aht\n09:00,100,3:00\n09:30,125,5:30\n"
    assert staff(text, handle_time=None, target="80/30").periods.agents.tolist()[1] == 28
    assert staff(text, handle_time=None).periods.agents.tolist()[0] == 14
    assert staff(text, target="80/30").periods.agents.tolist()[1] < 20


def test_a_missing_count_stays_as_an_empty_row(staff, tmp_path, read_rows):
    found = staff(DAY.replace(",0\n", ",\n"), out=tmp_path / "agents.csv")
    assert [row["agents"] for row in found.summary()["periods"]] == [14, None, 14]
    assert [row["agents"] for row in read_rows(tmp_path / "agents.csv")] == ["14", "", "14"]
    assert any("taken as missing" in warning for warning in found.warnings)


def test_a_rows_name_stays_text(staff, tmp_path, read_rows):
    staff("period,calls\n=1+1,100\n", interval="30min", out=tmp_path / "agents.csv")
    assert read_rows(tmp_path / "agents.csv")[0]["time"] == "'=1+1"


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (DAY, {"interval": "20min"}, "30 minutes apart"),
        (DAY, {"handle_time": None}, "`handle_time=` is missing"),
        (DAY, {"calls": 5}, "either `calls=`"),
        ("time,calls\nsoon,1\n09:00,1\n09:30,1\n", {}, "calls.csv:2 time: 'soon' does not give"),
        ("time,calls\n9:00,1\n9:30,1\n10:00,1\n10:30,1\n10:45,1\n", {}, "calls.csv:6"),
        ("period,calls\npeak,100\n", {}, "interval.{1,2}30min"),
        ("time,calls\n09:00,100\n09:30,-4\n", {}, "calls.csv:3"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(staff, text, options, words):
    with pytest.raises(planner.InputError, match=words):
        staff(text, **options)


def test_the_input_is_never_overwritten(staff, tmp_path):
    with pytest.raises(planner.InputError, match="overwrite"):
        staff(DAY, out=tmp_path / "calls.csv")
    assert (tmp_path / "calls.csv").read_text() == DAY


def test_a_day_is_as_long_as_the_files_rows_make_it(staff):
    assert staff(DAY).window_seconds == 5400


def test_a_sharp_fall_in_calls_draws_a_warning_and_a_steady_day_none(staff):
    falling = staff("time,calls\n16:00,1819\n16:30,1553\n17:00,791\n", handle_time=150)
    assert any("worse than shown at" in one and "At 17:00" in one for one in falling.warnings)
    assert not staff("time,calls\n" + "".join(f"{h}:00,20\n" for h in range(9, 17))).warnings


def test_the_iterative_method_follows_the_lag_of_long_calls(staff):
    text = "time,calls\n" + "".join(f"{h}:00,{100 * (h < 14) + 1}\n" for h in range(9, 17))
    options = {"handle_time": "1h", "patience": "1h", "max_delayed": 0.3}
    steady, lagged = (staff(text, **options, method=one).periods for one in (None, "iterative"))
    assert lagged.agents[0] < 0.7 * steady.agents[0]
    assert lagged.agents[5] > 10 * steady.agents[5]


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("column", "options", "hours"),
    [
        (1, {}, 1566.5),
        (2, {"target": "90/80/20", "per": "30min"}, 1627.5),
        (3, {"target": "90/80/20", "per": "6h"}, 1590.5),
        (4, {"target": "90/80/20", "per": "day"}, 1584),
    ],
)
def test_the_published_bank_day(public_data, read_rows, column, options, hours):
    found = planner.staff(public_data / "reference/bank_day.csv", handle_time="2.5min", **options)
    published = read_rows(public_data / "reference/bank_day_agents.csv")
    assert found.periods.agents.tolist() == [int(list(row.values())[column]) for row in published]
    assert found.agent_hours == hours


def test_rows_keep_their_names(staff):
    found = staff("shift,calls\nearly,100\nlate,100\n", interval="30min")
    assert found.periods.time.tolist() == ["early", "late"]


def test_a_doubtful_or_blank_handle_time_is_told(staff):
    said = " ".join(staff("time,calls,aht\n09:00,50,4.5\n09:30,50,\n", handle_time=None).warnings)
    assert "4.5 seconds, which is unusual" in said
    assert "Rows without a handle time (1)" in said


def test_columns_and_a_queue_can_be_chosen(staff):
    rows = (
        f"2027-01-04 {t},{q},{n},7" for t in ("09:00", "09:30") for q, n in (("A", 100), ("B", 5))
    )
    found = staff(
        "time,queue,actual,forecast\n" + "\n".join(rows), columns="calls=actual", queue="A"
    )
    assert found.periods.agents.tolist() == [14, 14]


def test_shares_are_not_taken_for_calls(staff):
    with pytest.raises(planner.InputError, match="'85%' is a share, not a count"):
        staff("time,calls\n09:00,85%\n09:30,90%\n")
