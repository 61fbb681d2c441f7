import io
import zipfile
from dataclasses import replace
from datetime import date, datetime, time

import pytest
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from planner.inputs.team.rosters import read_roster
from planner.reports.csv_files import as_csv
from planner.reports.file_names import file_stems
from planner.reports.workbooks.schedule import schedule_workbook
from planner.result.plan import Refusal, ShiftChange, Wishes
from shifts.calendar import HOUR, Span
from shifts.people import Employee, Team
from shifts.roster import Shift

NAMES = (
    *("<script>", "=SUM(A1)", "'=SUM(A1)", "''=SUM(A1)", "../x", "007", "7", "'x", "x", "{=A1}"),
    *(
        "http://a.example",
        "<r>a</r>",
        "_x0041_",
        "1e3",
        "TRUE",
        "Total",
        "off",
        "-",
        "Name",
        "李雷",
    ),
)


@pytest.fixture
def written(plan_of, week, roster):
    return schedule_workbook(plan_of(week, roster))


def test_the_grid_has_a_row_a_person_and_a_column_a_day(written, cells):
    title, _, _, headings, ada, bo, cy = cells(written)["Roster"]
    assert title[0] == "R&D line: 5 January to 11 January 2026"
    assert headings == ["Name", "Contract", *(date(2026, 1, day) for day in range(5, 12))]
    assert ada[2:5] == ["08:00-16:30\n(11:00-11:30)", "08:00-16:30\n(12:30-13:00)", ""]
    assert bo[:4] == ["Bo", "part_time", "", "10:00-14:00"]
    assert cy[-1] == "22:00-06:30\n(02:00-02:30)"


def test_the_other_sheets_hold_real_dates_times_and_numbers(written, cells):
    sheets, monday = cells(written), date(2026, 1, 5)
    night = ["Cy", "full_time", date(2026, 1, 11), time(22), time(6, 30), "02:00-02:30"]
    assert sheets["Shifts"][-1] == night
    assert sheets["Coverage"][4:] == [
        [monday, time(8), 10.5, 3, 2.5, 0.75],
        [monday, time(8, 30), 0, 1, 1, ""],
    ]
    assert sheets["Playbook"][4:] == [
        [monday, 0, 40, "time off", 1, "Shift ends at 09:00: leave at 08:00"],
        [monday, 90, "or more", "overtime", 2, "Shift ends at 08:30: stay until 09:30"],
    ]
    facts = dict(sheets["Summary"])
    assert (facts["Expected cost"], facts["Chance of reaching the level"]) == (539.75, 0.915)
    assert facts["The level is most at risk from"] == datetime(2026, 1, 6, 9)
    assert (facts["Target met"], facts["=1+1 is a warning."]) == ("yes", "")


def test_a_replan_lists_its_changes_and_what_it_misses(plan_of, week, roster, cells):
    plan = plan_of(
        week,
        roster,
        changes=(ShiftChange("Bo", "2026-01-06", None, "10:00-14:00"),),
        wishes=Wishes(2, 1, None, (Refusal("Ada", "off mon"),)),
        obstacles=("Too few people.",),
    )
    sheets = cells(schedule_workbook(replace(plan, playbook=plan.playbook[:0])))
    assert "Playbook" not in sheets
    assert sheets["Changes"][4:] == [["Bo", date(2026, 1, 6), "off", "10:00-14:00"]]
    facts = dict(sheets["Summary"])
    assert (facts["Target met"], facts["Refused: Ada"]) == ("NO", "off mon")


def test_every_page_of_the_grid_has_its_headings_and_fits_the_paper(written, parts):
    (pane,), (setup,) = (parts(written, "worksheets/sheet1", tag) for tag in ("pane", "pageSetup"))
    assert (pane.get("topLeftCell"), setup.get("fitToHeight")) == ("B5", "0")
    assert "Roster!$1:$4" in [name.text for name in parts(written, "workbook", "definedName")]
    assert parts(written, "worksheets/sheet1", "oddFooter")[0].text.startswith("&LR&&D line")
    shown = CalamineWorkbook.from_filelike(io.BytesIO(written)).sheets_metadata
    assert [one.name for one in shown if one.visible != SheetVisibleEnum.Visible] == ["As written"]


def test_a_row_of_the_summary_is_high_enough_for_its_text(plan_of, week, roster, cells, parts):
    data = schedule_workbook(plan_of(week, roster, target="word " * 40))
    number = [row[0] for row in cells(data)["Summary"]].index("Target") + 1
    heights = {row.get("r"): row.get("ht") for row in parts(data, "worksheets/sheet5", "row")}
    # 200 letters need four lines of a column that holds 56, at 15 points each.
    assert float(heights[str(number)]) >= 60


def test_the_bytes_owe_nothing_to_the_clock(written, plan_of, week, roster):
    assert schedule_workbook(plan_of(week, roster)) == written
    archive = zipfile.ZipFile(io.BytesIO(written))
    assert {part.date_time[0] for part in archive.infolist()} == {1980}
    assert archive.read("docProps/core.xml").count(b">2000-01-01T00:00:00Z<") == 2


def test_a_roster_without_shifts_reads_back(plan_of, week, rules, tmp_path):
    (path := tmp_path / "empty.xlsx").write_bytes(schedule_workbook(plan_of(week, ())))
    assert read_roster(path, week, rules, None, []) == ()


def test_days_that_begin_after_midnight_read_back(plan_of, week, roster, rules, tmp_path, cells):
    late = replace(week, origin=datetime(2026, 1, 5, 3))
    hours = [(22, 24), (41, 47), (72, 96), (167, 168)]
    shifts = tuple(Shift(Span(start * HOUR, end * HOUR)) for start, end in hours)
    roster = (replace(roster[1], shifts=shifts),)
    data, warnings = schedule_workbook(plan_of(late, roster)), []
    headings, bo = cells(data)["Roster"][3:]
    assert (headings[-1], bo[-1]) == (date(2026, 1, 12), "02:00-03:00")
    assert bo[3] == "01:00-03:00\n20:00-02:00"
    (path := tmp_path / "late.xlsx").write_bytes(data)
    assert (read_roster(path, late, rules, None, warnings), warnings) == (roster, [])


@pytest.mark.parametrize("is_named", [False, True])
def test_any_name_stays_text_and_reads_back(
    plan_of, week, roster, rules, tmp_path, cells, parts, is_named
):
    people = tuple(replace(roster[0], name=name) for name in NAMES)
    team = Team(tuple(Employee(one.name, one.contract) for one in people)) if is_named else None
    plan = plan_of(week, people, name="=A1")
    data = schedule_workbook(plan)
    assert tuple(row[0] for row in cells(data)["Roster"][4:]) == NAMES
    assert tuple(row[0] for row in cells(data)["Shifts"][1::2]) == NAMES
    for sheet in range(1, 6):
        assert not [
            e for t in ("f", "hyperlink") for e in parts(data, f"worksheets/sheet{sheet}", t)
        ]
    for name, content in {"r.xlsx": data, "r.csv": as_csv(plan.roster)}.items():
        (tmp_path / name).write_bytes(content)
        assert read_roster(tmp_path / name, week, rules, team, []) == people


def test_names_that_a_spreadsheet_would_alter_have_calendar_files_of_their_own():
    stems = file_stems(NAMES)
    assert (stems["007"], stems["'x"]) == ("007", "'x")
    assert len(set(stems.values())) == len(NAMES)
    assert not set("".join(stems.values())) & set("<>/:=")
