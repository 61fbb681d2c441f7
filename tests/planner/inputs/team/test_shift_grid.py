"""Rosters that were made elsewhere, with names down and days across."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from planner.inputs.team.rosters import read_roster

H = 3600
DAYS = "name,2026-01-05,2026-01-06\n"


@pytest.fixture
def read(write, scenario, team, week, warnings):
    def read(content, week=week, **staff):
        rules, people = scenario(**staff).work_rules(), team(**staff)
        return read_roster(write("r.csv", content), week, rules, people, warnings)

    return read


def spans(person):
    return [(one.span.start / H, one.span.end / H) for one in person.shifts]


@pytest.mark.parametrize(
    "content",
    [
        DAYS + "Ada,off,22:00-06:00",
        "Rota\n\nAgent;05/01/2026;06/01/2026;Hours\nAda;;22:00-06:00;8\nTotal;0;1;8",
        "Name,1/5/26,1/6/26\nAda,-,22:00-06:00",
        "Name,Mon 5 Jan,Tue 6 Jan\nAda,,22:00-06:00",
        "Name,Jan 5,6-Jan\nAda,,22:00-06:00",
        "Mitarbeiter;Mo 05.01.;Di 06.01.\nAda;frei;22:00-06:00",
        "Name,Monday,Tue\nAda,,22:00-06:00",
        "Name,46027,46028\nAda,,22:00-06:00",
        ",2026-01-05,2026-01-06,2026-01-07\nAda,,22:00-06:00,",
        ",5 Jan,6 Jan,7 Jan\nName,Mon,Tue,Wed\nAda,,22:00-06:00,",
        "Name,Mon,Tue,Wed\n,5 Jan,6 Jan,7 Jan\nAda,,22:00-06:00,",
        {"A": [["Notes"]], "B": [[], ["", "Name", date(2026, 1, 6)], ["", "Ada", "22:00-06:00"]]},
    ],
)
def test_any_usual_headings_give_the_same_shift(read, content):
    assert list(map(spans, read(content))) == [[(46, 54)], []]


@pytest.mark.parametrize(
    "text", ["9:00 \u2013 17:00", "9-17", "0900-1700", "9.00-17.00", "9h-17h", "9 AM to 5 PM"]
)
def test_any_usual_times_give_the_same_shift(read, text):
    assert spans(read(f"{DAYS}Ada,{text},")[0]) == [(9, 17)]


def test_a_cell_may_hold_two_shifts(read):
    assert spans(read(f"{DAYS}Ada,7-11 / 16-24,")[0]) == [(7, 11), (16, 24)]


def test_dates_without_a_year_may_pass_into_the_next(read, week):
    turn = replace(week, origin=datetime(2026, 12, 31))
    ada, _ = read("name,31 Dec,1 Jan\nAda,9-17,10-18", turn)
    assert spans(ada) == [(9, 17), (34, 42)]


def test_people_on_one_shift_take_turns_at_their_breaks(read):
    lunch = "[{length: 1h, starts_after: 1h-2h}]"
    staff = {f"contracts__{name}__breaks": lunch for name in ("full_time", "part_time")}
    roster = read(f"{DAYS}Ada,9-17,\nBo,9-17,", **staff)
    starts = {one.shifts[0].breaks[0].start / H for one in roster}
    assert len(starts) == 2
    assert starts <= {10, 10.5, 11}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("9-5", "09:00-17:00 or 09:00-05:00"),
        ("1-5pm", "am or pm at one end"),
        ("09:00", "is not a shift"),
        ("early", "is not a shift"),
        ("09:00-17:00 if needed", "is not a shift"),
        ("09:00-25:00", "not a time of day"),
        ("09:00-17:00 12:00-12:30", "put it in brackets"),
        ("09:00-17:00 (30)", "a start and an end"),
    ],
)
def test_a_doubtful_cell_is_refused(read, refused, text, words):
    (problem,) = refused(read, f"{DAYS}Ada,,{text}")
    assert problem.startswith("r.csv:2 Tue 2026-01-06: ")
    assert words in problem


def test_a_heading_that_is_no_real_date_is_refused(read, refused):
    assert "'2026-02-30' is no date" in refused(read, "name,2026-01-05,2026-02-30\nAda,,9-17")[0]


def test_of_several_sheets_the_one_that_is_read_is_named(read, refused, warnings):
    grid = [["name", date(2026, 1, 5)], ["Ada", "9-17"]]
    assert "could each be meant" in refused(read, {"A": grid, "B": grid})[0]
    read({"Draft": grid, "Rota": grid})
    listed = [["name", "start", "end"], ["Ada", "2026-01-05 10:00", "18:00"]]
    assert spans(read({"Wall": grid, "List": listed})[0]) == [(10, 18)]
    assert [one.split(": ")[1] for one in warnings] == [
        "the sheet 'Rota' is read, and not 'Draft'.",
        "the sheet 'List' is read, and not 'Wall'.",
    ]
