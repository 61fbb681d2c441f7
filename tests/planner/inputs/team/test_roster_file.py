from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path

import pandas as pd
import pytest

from planner.errors import InputError
from planner.evaluation.tables import roster_table
from planner.inputs.team.rosters import read_roster
from planner.reading.tables.frames import table_source
from planner.reports.csv_files import as_csv
from shifts.calendar import Span
from shifts.roster import Person, Shift

H, D = 3600, 86400
HERE = Path(__file__).parent
OURS = "person,contract,start,end,breaks\n"
NIGHT = Span(22 * H, 30 * H)


@pytest.fixture
def rules(scenario):
    return scenario().work_rules()


@pytest.fixture
def read(write, week, rules, warnings):
    return lambda text, team=None: read_roster(write("r.csv", text), week, rules, team, warnings)


def test_the_sample_in_a_plans_folder_gives_everybody_in_the_team(team, week, rules):
    people = team((HERE / "people.csv").read_bytes())
    zoe, total, bond, idle = read_roster(HERE, week, rules, people, [])
    assert (zoe.contract.wage, zoe.shifts[1].span) == (21.5, (D + 16 * H, 2 * D))
    breaks = ((7 * D - 900, 7 * D + 900), (7 * D + 3 * H, 7 * D + 3.25 * H))
    assert total.shifts == (Shift((7 * D - 2 * H, 7 * D + 6.5 * H), breaks),)
    assert (bond.name, idle.name, idle.shifts) == ("007", "NA", ())


def test_our_own_roster_reads_back(write, week, rules):
    late = replace(week, origin=datetime(2026, 1, 7, 2))
    shifts = (Shift(Span(18 * H, 26 * H), (Span(23 * H, 24 * H),)), Shift(Span(167 * H, 171 * H)))
    roster = tuple(
        Person(name, rules.contracts[1], shifts)
        for name in ("=SUM(A1)", "-", "'t Hart", "李雷", "NA", "007", "7", "Total", 'A, "B"')
    )
    path = write("r.csv", as_csv(roster_table(late, roster)))
    assert read_roster(path, late, rules, None, []) == roster


@pytest.mark.parametrize(
    "text",
    [
        "person;start;end\nAda;05/01/2026 22:00;06/01/2026 06:00",
        "person,start,end\nada,1/5/26 10:00 PM,1/6/26 6:00 AM",
        "person,start,end\nAda,46027.9166666667,46028.25",
        "Rota\n\nName,Date,From,To,Remarks\nAda,5.1.2026,22:00,6:00\nBo,5.1.2026,OFF,",
        "Agent,Start date,Start time,End date,End time\nAda,2026-01-05,2200,2026-01-06,600",
        {"S": [["name", "start", "end"], ["Ada", datetime(2026, 1, 5, 22), time(6)]]},
        {"S": [["name", "date", "start", "end"], ["Ada", date(2026, 1, 5), time(22), time(6)]]},
    ],
)
def test_other_forms_give_the_same_shift(read, team, text):
    assert [one.shifts for one in read(text, team())] == [(Shift(NIGHT),), ()]


def test_a_spreadsheet_may_drop_midnight_and_leading_zeros(read, team):
    rows = [["name", "start", "end"], [7, datetime(2026, 1, 5, 16), datetime(2026, 1, 6)]]
    (bond,) = read({"S": rows}, team("name,contract\n007,full_time"))
    assert (bond.name, bond.shifts) == ("007", (Shift((16 * H, D)),))


def test_a_repeated_row_counts_once_but_a_second_shift_stays(read, warnings):
    row = "Ada,full_time,2026-01-05 07:00,2026-01-05 09:00,\n"
    (ada,) = read(OURS + row + row + row.replace("09:", "10:"))
    assert len(ada.shifts) == 2
    assert "repeats line 2" in warnings[0]


def test_a_header_alone_is_an_empty_roster(read):
    assert read(OURS) == ()


@pytest.mark.parametrize(
    ("cells", "start", "words"),
    [
        ("full_time,soon,2026-01-06 15:00,", "start", "no date"),
        ("full_time,2026-01-06 07:00,,", "end", "no time of day"),
        ("full_time,2026-01-06 07:00,25:00,", "end", "not give a time of day"),
        ("full_time,2026-01-06 07:00:30,15:00,", "start", "whole minutes"),
        ("full_time,2026-01-06T07:00Z,15:00,", "start", "local clock"),
        ("full_time,2026-02-30 07:00,15:00,", "start", "valid date"),
        ("full_time,2026-01-12 00:00,08:00,", "start", "outside the week"),
        ("full_time,2026-01-06 22:00,2026-01-06 06:00,", "end", "not after the start"),
        ("full_time,2026-01-06 07:00,2026-01-07 07:01,", "end", "at most 24h"),
        ("full_time,2026-01-06 07:00,15:00,06:45-07:15", "breaks", "not within its shift"),
        ("full_time,2026-01-06 07:00,15:00,09:00-10:00;09:30-09:45", "breaks", "overlap"),
        ("full_time,2026-01-06 07:00,15:00,30", "breaks", "a start and an end"),
        ("fulltiem,2026-01-06 07:00,15:00,", "contract", "Did you mean full_time?"),
        ("part_time,2026-01-06 07:00,15:00,", "contract", "Ada on line 2, full_time"),
    ],
)
def test_a_bad_row_is_named(read, refused, cells, start, words):
    (problem,) = refused(read, f"{OURS}Ada,full_time,2026-01-05 07:00,15:00,\nAda,{cells}\n")
    assert problem.startswith(f"r.csv:3 {start}: ")
    assert words in problem


def test_the_people_file_decides_names_and_contracts(read, team, refused):
    rows = "Adda,full_time,2026-01-05 07:00,15:00,\nBo,full_time,2026-01-05 07:00,15:00,\n"
    stranger, other = refused(read, OURS + rows, team())
    assert stranger == "r.csv:2 person: 'Adda' is not in the people file. Did you mean Ada?"
    assert "Bo in the people file, part_time" in other


def test_without_a_team_several_contracts_need_their_column(read, refused):
    assert "no column contract" in refused(read, "name,start,end\nAda,2026-01-05 07:00,15:00")[0]


NAMES = ("=1+1", "'=1+1", "-", "'t Hart", "NA", "007", "7", "1.234", "2026-01-05", "Total")


@pytest.fixture
def planned(rules):
    """Everybody has a night with two breaks, and then a whole day from midnight to midnight."""
    night = Shift(NIGHT, (Span(23 * H, 24 * H), Span(27 * H, 27 * H + 900)))
    shifts = (night, Shift(Span(3 * D, 4 * D)))
    return tuple(Person(name, rules.contracts[1], shifts) for name in NAMES)


@pytest.fixture
def frame(week, planned):
    return roster_table(week, planned)


@pytest.fixture
def read_frame(week, rules, warnings):
    def read(frame, team=None):
        return read_roster(table_source("roster", frame), week, rules, team, warnings)

    return read


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("person"),
        lambda frame: frame.set_index(["person", "start"]),
        lambda frame: frame.astype(object),
        lambda frame: frame.astype("category"),
        lambda frame: frame.replace("", None).convert_dtypes(),
        lambda frame: pd.concat([frame[::2], frame[1::2].reset_index(drop=True)]),
    ],
)
def test_a_plans_frame_reads_back(frame, read_frame, planned, warnings, change):
    assert (read_frame(change(frame)), warnings) == (planned, [])


def test_a_filtered_frame_keeps_its_midnights(frame, read_frame):
    (total,) = read_frame(frame[(frame.person == "Total") & (frame.breaks == "")])
    assert (total.name, total.shifts) == ("Total", (Shift(Span(3 * D, 4 * D)),))
    assert read_frame(frame[frame.person == "nobody"]) == ()


def test_a_row_may_be_typed_into_a_frame(frame, read_frame):
    typed = {"person": 12, "contract": "full_time", "start": "2026-01-06 09:00", "end": time(17)}
    added = read_frame(pd.concat([frame, pd.DataFrame([typed])]))[-1]
    assert (added.name, added.shifts) == ("12", (Shift(Span(D + 9 * H, D + 17 * H)),))


def test_a_frame_may_be_a_grid(read_frame):
    days = {"contract": "part_time", date(2026, 1, 5): "22:00-06:00 (none)", date(2026, 1, 6): None}
    (ada,) = read_frame(pd.DataFrame(days, pd.Index(["Ada"], name="name")))
    assert (ada.name, ada.shifts) == ("Ada", (Shift(NIGHT),))


def test_a_name_that_pandas_read_with_its_guard_is_found_in_the_team(team, frame, read_frame):
    (one,) = read_frame(frame[frame.person == "'=1+1"], team("name,contract\n=1+1,part_time\n"))
    assert (one.name, len(one.shifts)) == ("=1+1", 2)


@pytest.mark.parametrize(
    ("change", "line", "cell", "message", "remedy"),
    [
        (lambda f: f.drop(columns="end"), None, None, "end among 'person', 'contract'", "Add a"),
        (lambda f: pd.DataFrame(), None, None, "no named columns", "name, start, end"),
        (lambda f: f[2:4].assign(person=["A", None]), 2, "person", "is blank", "person's name"),
        (lambda f: f[5:6].assign(end=f.start), 1, "end", "is not after the start", "next date"),
        (
            lambda f: f[:2].assign(contract=["full_time", "part_time"]),
            2,
            "contract",
            "row 1",
            "two",
        ),
        (
            lambda f: f[:1].assign(start=f.start.dt.tz_localize("UTC")),
            1,
            "start",
            "has a time zone",
            "tz_localize(None)",
        ),
    ],
)
def test_an_issue_in_a_frame_has_its_row(frame, read_frame, change, line, cell, message, remedy):
    with pytest.raises(InputError) as caught:
        read_frame(change(frame))
    (issue,) = caught.value.issues
    assert (issue.file, issue.option, issue.line, issue.cell) == (None, "roster", line, cell)
    assert message in issue.message
    assert remedy in issue.remedy


def test_an_issue_in_a_workbook_has_its_cells_address(write, week, rules):
    rows = [["name", "contract", "start", "end"], ["Ada", "part_time", "2026-01-05 09:00", "late"]]
    path = write("r.xlsx", {"Shifts": rows})
    with pytest.raises(InputError) as caught:
        read_roster(path, week, rules, None, [])
    (issue,) = caught.value.issues
    assert (issue.file, issue.line, issue.cell) == (str(path), 2, "end (D2)")
    assert issue.remedy == "Write it as 08:00 or 8:00 AM."
