from datetime import datetime, timedelta

import pytest

import planner
from tests.params import ONE_ROSTER


@pytest.mark.parametrize(
    ("at", "moment", "calls", "forecast"),
    [
        (None, "2027-01-08 11:00", 2 * 8, 70),
        ("10:15", "2027-01-08 10:15", 1.25 * 8, 40),
        ("2027-01-05", "2027-01-05 11:00", 2 * 5, 70),
        ("2027-01-05T12:00", "2027-01-05 12:00", 3 * 5, 130),
        (datetime(2027, 1, 6, 8), "2027-01-06 08:00", 0, 0),
    ],
)
def test_a_whole_history_gives_the_open_calls_before_the_moment(
    hand_plan, write_calls, tmp_path, at, moment, calls, forecast
):
    folder = hand_plan()
    write_calls(lambda moment: moment.day, range(-7, 14))
    review = planner.review(folder, tmp_path / "calls.csv", at=at)
    assert (review.at, review.calls, review.forecast) == (moment, calls, forecast)


def test_a_night_belongs_to_the_day_on_which_it_began(office, write_calls, tmp_path):
    write_calls(lambda moment: 10, range(8))
    night = {"open": "{mon-fri: '20:00-04:00'}"}
    planner.plan(office, out=tmp_path / "plan", overrides=night, params=ONE_ROSTER)
    review = planner.review(tmp_path / "plan", tmp_path / "calls.csv", at="2027-01-06 01:00")
    assert (review.day, review.calls) == ("2027-01-05", 50)


@pytest.mark.parametrize(
    ("calls", "day", "at", "words"),
    [
        ((30, 40), 4, "12:00", '11:00 to 12:00 are missing.*at="2027-01-04 11:00"'),
        ((30, "", 60), 4, None, '10:00 to 11:00 are missing.*at="2027-01-04 10:00"'),
        ((30, 40, None, 50, 9), 4, "13:00", '11:00 to 12:00.*at="2027-01-04 11:00"'),
        ((30, 40, 60, 50), 4, "13:30", 'at="2027-01-04 13:00"'),
        ((None, 40, 60), 4, None, "09:00 to 10:00 are missing.*no `at=` works"),
        ((30, 40), 4, "2027-01-05", 'at="2027-01-04 11:00"'),
        ((30, 40), 11, None, "have no calls in the open hours of the week from 2027-01-04"),
        ((30, 40), 4, "2027-01-09 11:00", "not on an open day.*2027-01-08.$"),
        ((30, 40), 4, "noonish", '`at=`: "noonish" is not a time'),
    ],
)
def test_calls_that_are_lacking_are_refused_with_a_time_that_works(
    hand_plan, today, calls, day, at, words
):
    with pytest.raises(planner.InputError, match=words):
        planner.review(hand_plan(), today(*calls, day=day), at=at)


def test_a_row_may_be_left_out_where_hardly_a_call_was_forecast(hand_plan, today):
    assert planner.review(hand_plan(), today(1, 2, 3, 4, None, 5), at="15:00").calls == 15


def test_zeros_for_hours_still_to_come_are_doubted(hand_plan, today):
    assert 'at="2027-01-04 10:00"' in planner.review(hand_plan(), today(30, 0, 0)).warnings[0]


def test_a_log_is_counted_to_the_minute_and_may_end_a_little_early(hand_plan, tmp_path):
    starts = (datetime(2027, 1, 4, 9, 2, 7) + timedelta(seconds=127 * n) for n in range(54))
    log = tmp_path / "log.csv"
    log.write_text("call id,start\n" + "".join(f"{n},{at}\n" for n, at in enumerate(starts)))
    folder = hand_plan()
    assert planner.review(folder, log).calls == 54
    assert planner.review(folder, log, at="09:20").calls == 9
    with pytest.raises(planner.InputError, match='at="2027-01-04 10:55"'):
        planner.review(folder, log, at="11:30")


def test_the_plans_hints_are_used_where_they_fit(hand_plan, today, tmp_path):
    def with_queues(path, header, *queues):
        rows = path.read_text().splitlines()[1:]
        path.write_text(header + "".join(f"\n{row},{queue}" for row in rows for queue in queues))
        return path

    with_queues(tmp_path / "calls.csv", "a,b,queue", "Sales")
    folder = hand_plan({"demand.columns": "{time: a, calls: b}", "demand.queue": "Sales"})
    assert planner.review(folder, today(30, 41)).calls == 71
    for header in "a,b,queue", "time,calls,queue":
        both = with_queues(today(30, 42), header, "Sales", "Help")
        assert planner.review(folder, both).calls == 72
    other = with_queues(today(30, 43), "time,calls,queue", "Help")
    with pytest.raises(planner.InputError, match="no calls are in a queue named 'Sales'"):
        planner.review(folder, other)
    assert planner.review(folder, other, queue="Help").calls == 73


@pytest.mark.parametrize("at", [None, "11:00"])
def test_a_morning_without_calls_is_reviewed(hand_plan, today, at):
    review = planner.review(hand_plan(), today(0, 0), at=at)
    assert (review.at, review.calls, review.forecast) == ("2027-01-04 11:00", 0, 70)
    assert {action.action for action in review.actions} == {"time_off"}
    assert "counts no calls from" in review.warnings[0]


def test_actuals_may_lack_a_year_and_have_another_encoding(hand_plan, tmp_path):
    path = tmp_path / "today.csv"
    path.write_bytes("time,Qualité\n4 Jan 09:00,30\n4 Jan 10:00,41\n".encode("mac_roman"))
    review = planner.review(hand_plan(), path, columns={"calls": "Qualité"}, encoding="mac_roman")
    assert (review.day, review.calls) == ("2027-01-04", 71)
