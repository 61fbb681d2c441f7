from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

from planner.inputs.team.people import team_for
from planner.reading.tables.frames import table_source
from shifts.people import Limits, Wish

H, D = 3600, 86400
SAMPLE = Path(__file__).with_name("people.csv").read_text(encoding="utf-8")


def row(column, cell):
    return f'name,contract,{column}\nAda,full_time,"{cell}"\n'


def names(team):
    return [one.name for one in team.people]


def test_the_sample_gives_its_people(team, warnings):
    found = team(SAMPLE, rules="{max_weekends: 3, max_shifts: {night: 4, morning: 1}}")
    zoe, total, bond, _ = found.people
    assert names(found) == ["Zoë Müller", "Total", "007", "NA"]
    assert [one.contract.wage for one in found.people] == [21.5, 20, 18, 19.25]
    caps = (("night", 4), ("morning", 1))
    assert zoe.limits == Limits(30 * H, 37.5 * H, max_weekends=(3, 4), max_shifts=caps)
    assert (zoe.leave, zoe.away, bond.leave) == ({2, 4, 5, 6}, (), set())
    assert zoe.wishes == (Wish("early", "early"), Wish("off", "off tue x3", 3, day=1))
    assert total.limits.max_weekends == (1, 2)
    assert total.away[-2:] == ((5 * D + 13 * H, 7 * D + 7 * H), (7 * D + 18 * H, 8 * D))
    assert bond.away == tuple((day * D + 2 * H, day * D + 18 * H) for day in range(8))
    assert dict(bond.limits.max_shifts) == {"night": 2, "morning": 1, "evening": 3}
    assert (found.wish_worth, found.fair, warnings) == (18, ("night", "weekend"), [])


def test_a_spreadsheets_export_gives_the_same_people(team):
    lines = ["Team\tJanuary", "", *SAMPLE.replace(",", "\t").splitlines(), "Total\t\t\t42"]
    text = "\r\n".join(lines).replace("late\t", "late,").replace(".5", ",5")
    text = text.replace("name", "Employee").replace("max_hours", "Max. Hours (week)")
    assert team(text.replace("full_time", "Full Time").encode("utf-16")) == team(SAMPLE)


def test_any_word_is_a_name(team):
    given = ["Average", "h", "min", "=SUM(A1)", "李雷", "-", "None", "Agent", "2026", "Total"]
    assert names(team("\n".join(["name", *given]), contracts__part_time=None)) == given


def test_a_workbook_is_read_from_the_sheet_with_the_people(team, warnings):
    shifts = [["person", "start", "end"], *[["Cy", datetime(2026, 1, 5, 7), "15:00"]] * 9]
    people = [["Staff list"], ["Name", "Contract", "Leave", "Max hours"]]
    people.append(["Ada", "full_time", date(2026, 1, 7), timedelta(hours=37.5)])
    (ada,) = team({"One": shifts, "Two": people}).people
    assert (ada.name, ada.leave, ada.limits.max_time) == ("Ada", {2}, 37.5 * H)
    assert "the sheet 'Two' is read, and not 'One'" in warnings[0]


def test_sheets_that_are_alike_are_told_apart_only_by_name(team, refused):
    old, new = ([["name", "contract"], [name, "full_time"]] for name in ("Ada", "Bo"))
    assert names(team({"Leavers": old, "Staff": new})) == ["Bo"]
    assert "could each be meant" in refused(team, {"North": old, "South": new})[0]


def test_an_unknown_column_is_ignored_with_a_warning(team, warnings):
    team("name,contract,email,age\nAda,full_time,x,30\n")
    assert "'email', 'age' are ignored" in warnings[0]


def test_a_guessed_code_page_is_shown_by_a_name(team, warnings):
    assert team(SAMPLE.encode("cp1252")) == team(SAMPLE)
    assert "name: 'Zoë Müller' is read as Windows-1252" in warnings[0]


@pytest.mark.parametrize("cell", ["37.5", "37,5", "37h30", "37:30", "37:30:00"])
def test_hours_a_week(team, cell):
    assert team(row("max_hours", cell)).people[0].limits.max_time == 37.5 * H


def test_leave_is_day_first_if_another_date_shows_it(team):
    assert team(row("leave", "04/01/2026; 11/01/2026..13/01/2026")).people[0].leave == {-1, 6, 7}


@pytest.mark.parametrize(
    ("cell", "wishes"),
    [
        ("wed off, Day off Fri", [("off", 2, None), ("off", 4, None)]),
        ("off 2026-01-07; off 2026-01-12", [("off", 2, None)]),
        ("weekends off", [("off", 5, None), ("off", 6, None)]),
        ("off sat,sun, late", [("off", 5, None), ("off", 6, None), ("late", None, None)]),
        ("mon, tue off", [("off", 0, None), ("off", 1, None)]),
        ("no nights; no weekends", [("off", None, "night"), ("off", None, "weekend")]),
        ("nights, night wed", [("work", None, "night"), ("work", 2, "night")]),
        ("work wed", [("work", 2, None)]),
    ],
)
def test_wishes(team, cell, wishes):
    found = team(row("prefers", cell)).people[0].wishes
    assert [(wish.what, wish.day, wish.shift_kind) for wish in found] == wishes


def test_days_count_from_the_weeks_own_origin(scenario, week):
    text = "name,contract,available,leave,prefers\nAda,full_time,wed 20:00-03:00,2026-01-08,off mon"
    late = replace(week, origin=datetime(2026, 1, 7, 2))
    (ada,) = team_for(scenario(text), late, [])[1].people
    assert ada.away == ((0, 18 * H), (25 * H, 7 * D + 18 * H))
    assert (ada.leave, ada.wishes[0].day) == ({1}, 5)


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        ("wage", "0", "too low"),
        ("max_hours", "none", "is not a duration"),
        ("max_hours", "37.30", "two ways"),
        ("available", "mon 9", "not a time of day"),
        ("available", "mon 07:00-12:00; 14:00-18:00", "or for every day"),
        ("leave", "2026-01-09..2026-01-07", "ends before it starts"),
        ("leave", "07/01/2026", "Write 2026-01-07 or 2026-07-01"),
        ("prefers", "sunshine", "Write early, late, steady"),
        ("prefers", "wed", "is not a wish"),
        ("max_shifts", "nihgt 2", "Did you mean night?"),
        ("max_days_in_a_row", "1", "min_days_in_a_row, 2, is above"),
    ],
)
def test_a_bad_cell_is_named(team, refused, column, cell, words):
    (problem,) = refused(team, row(column, cell), rules__min_days_in_a_row=2)
    assert problem.startswith(f"people.csv:2 {column}: ")
    assert words in problem


def test_all_mistakes_are_reported_together(team, refused):
    text = (
        "name,contract,min_hours,max_hours,leav\nZoë,ful_time\nZOE\u0308,full_time\n"
        ",full_time\nBo,,30,20\n"
    )
    assert [problem.split(". ")[0] for problem in refused(team, text)] == [
        "people.csv:1: 'leav' is not a known column",
        'people.csv:2 contract: "ful_time" is not a contract of the scenario',
        "people.csv:3 name: 'ZOE\u0308' is already on line 2",
        "people.csv:4 name: '' is blank",
        "people.csv:5 contract: '' is blank",
        "people.csv:5 min_hours: '30' is above max_hours, 20h",
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "the file is empty"),
        ("name,contract\n", "no people follow"),
        ("name\nAda\n", "no column contract"),
        ("Ada,full_time\nBo,full_time\n", "no column name"),
        ("name,contract,contract\nAda,full_time,part_time\n", "both give the contract"),
        ("name,contract\nLee, Ada,full_time\n", "has 3 cells"),
    ],
)
def test_a_file_that_lists_nobody_clearly_is_refused(team, refused, text, words):
    assert words in refused(team, text)[0]


def test_people_and_their_shifts_may_be_frames(scenario, week, warnings):
    people = pd.DataFrame(
        {
            "name": ["007", "Bo"],
            "contract": pd.Categorical(["full_time", "part_time"]),
            "wage": [21.125, None],
            "max_hours": [37.5, None],
            "max_days_in_a_row": [4.0, None],
            "leave": [[date(2026, 1, 7), date(2026, 1, 9)], pd.Timestamp("2026-01-06")],
        }
    )

    def shift(day):
        times = {"start": [pd.Timestamp(f"{day} 09:00")], "end": [pd.Timestamp(f"{day} 13:00")]}
        return pd.DataFrame({"person": ["Bo"], **times})

    base = scenario()
    frames = {
        "people": table_source("people", people.set_index("name")),
        "pinned": table_source("pinned", shift("2026-01-05")),
        "previous_roster": (table_source("previous_roster", shift("2026-01-04")),),
    }
    given = base.model_copy(update={"staff": base.staff.model_copy(update=frames)})
    bond, bo = team_for(given, week, warnings)[1].people
    assert (bond.name, bond.contract.wage, bond.leave) == ("007", 21.125, {2, 4})
    assert (bond.limits.max_time, bond.limits.max_days_in_a_row) == (37.5 * 3600, 4)
    assert (bo.contract.wage, bo.leave, warnings) == (18, {1}, [])
    assert (bo.pinned, bo.earlier) == (((9 * 3600, 13 * 3600),), ((-15 * 3600, -11 * 3600),))
