"""A team leader edits schedule.xlsx, and the planner reads it back."""

import json
import re
from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path

import pytest
from typer.testing import CliRunner

import planner
from planner.cli.app import app
from planner.inputs.team.roster_file import read_entries
from planner.inputs.team.rosters import read_roster
from planner.reports.csv_files import as_csv
from planner.reports.workbooks.schedule import schedule_workbook
from shifts.calendar import HOUR, WEEK, Span

MANUAL = Path(__file__).parents[4] / "docs" / "workbooks.md"
HEADINGS, ADA, BO, CY = 3, 4, 5, 6
MON, TUE, WED = 2, 3, 4
WRITTEN = {
    "Ada": [(8, 16.5, 11), (32, 40.5, 36.5)],
    "Bo": [(34, 38)],
    "Cy": [(166, 174.5, 170)],
}


@pytest.fixture
def sheets(plan_of, week, roster, cells):
    return cells(schedule_workbook(plan_of(week, roster)))


@pytest.fixture
def grid(sheets):
    return sheets["Roster"]


@pytest.fixture
def listed(sheets):
    return sheets["Shifts"]


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def read(sheets, save, week, rules, warnings):
    return lambda **how: read_roster(save(sheets, **how), week, rules, None, warnings)


@pytest.fixture
def refused(read, tmp_path):
    def refused():
        with pytest.raises(planner.InputError) as caught:
            read()
        (problem,) = caught.value.problems
        return problem.replace(str(tmp_path / "schedule.xlsx"), "")

    return refused


def hours(roster):
    """Each shift's start, its end and the starts of its breaks."""
    return {
        person.name: [
            tuple(t / HOUR for t in (*one.span, *(pause.start for pause in one.breaks)))
            for one in person.shifts
        ]
        for person in roster
    }


def test_sorting_is_no_edit(read, grid, listed, warnings):
    grid[ADA:], listed[1:] = grid[:HEADINGS:-1], listed[:0:-1]
    assert (hours(read()), warnings) == (WRITTEN, [])


@pytest.mark.parametrize("text", ["", "off", "OFF", "-", "Annual leave"])
def test_a_day_is_taken_off_in_the_grid(read, grid, warnings, text):
    grid[ADA][MON] = text
    assert hours(read()) == WRITTEN | {"Ada": WRITTEN["Ada"][1:]}
    assert "Ada, Mon 2026-01-05: 08:00-16:30 (11:00-11:30) becomes no shift" in warnings[0]


@pytest.mark.parametrize(
    ("text", "shift", "is_placed"),
    [
        ("09:00-17:30", (9, 17.5, 13), True),
        ("08:00-16:30", (8, 16.5, 12), True),
        ("21:00-05:30", (21, 29.5, 25), True),
        ("09:00-17:30\n(11:00-11:30)", (9, 17.5, 11), False),
        ("08:00-16:30 (12:30-13:00)", (8, 16.5, 12.5), False),
        ("21:00-05:30 (01:30-02:00)", (21, 29.5, 25.5), False),
        ("08:00-16:30 (none)", (8, 16.5), False),
    ],
)
def test_a_retyped_shift_has_the_breaks_that_it_names_or_its_contracts(
    read, grid, warnings, text, shift, is_placed
):
    grid[ADA][MON] = text
    assert hours(read())["Ada"] == [shift, WRITTEN["Ada"][1]]
    assert any("(C5)" in one and "names no break" in one for one in warnings) == is_placed


def test_swapped_cells_take_their_breaks_along(read, grid):
    grid[ADA][MON], grid[CY][MON] = grid[CY][MON], grid[ADA][MON]
    first, second = WRITTEN["Ada"]
    assert hours(read()) == WRITTEN | {"Ada": [second], "Cy": [first, *WRITTEN["Cy"]]}


def test_people_are_added_deleted_and_renamed_in_the_grid(read, grid):
    grid.append(["Di", "Part time", "9-13"])
    grid[ADA][0], grid[CY][0] = "Eve", "CY"
    del grid[BO]
    assert hours(read()) == {"Eve": WRITTEN["Ada"], "CY": WRITTEN["Cy"], "Di": [(9, 13)]}


def test_each_sheet_gives_its_own_edits(read, grid, listed, warnings):
    grid[BO][WED], grid[ADA][1] = "12:00-16:00", "part_time"
    listed[1][2] = date(2026, 1, 8)
    listed[3][3:5] = time(21), time(1)
    del listed[4]
    roster = read()
    assert hours(roster) == {"Ada": [WRITTEN["Ada"][1], (80, 88.5, 83)], "Bo": [(45, 49), (60, 64)]}
    assert roster[0].contract.name == "part_time"
    assert "6 edits are read" in warnings[0]


def test_the_same_edit_in_both_sheets_has_the_lists_breaks(read, grid, listed):
    grid[ADA][MON], listed[1][3:] = "09:00-17:30", [time(9), time(17, 30), "14:00-14:30"]
    assert hours(read())["Ada"][0] == (9, 17.5, 14)


def test_edits_that_contradict_each_other_are_refused_with_both_cells(refused, grid, listed):
    grid[BO][TUE], listed[3][3] = "11:00-15:00", time(9)
    assert refused() == (
        "[Roster]:6 Tue 2026-01-06 (D6): this gives Bo 11:00-15:00 on Tue 2026-01-06, "
        "but [Shifts]:4 "
        "Date (C4) gives 09:00-14:00. Both were edited from 10:00-14:00. Make the two agree, or "
        "delete the sheet that is wrong."
    )


def test_a_deleted_person_cannot_get_a_new_shift_in_the_list(refused, grid, listed):
    del grid[BO]
    listed.append(["Bo", "part_time", date(2026, 1, 9), time(9), time(13)])
    assert refused().startswith(
        "[Roster]: this gives Bo no shift on Fri 2026-01-09, but [Shifts]:6"
    )


def test_two_new_contracts_for_one_person_are_refused(refused, grid, listed):
    grid[ADA][1], listed[2][1] = "part_time", "nights"
    assert "(B5): 'part_time' contradicts [Shifts]:3 Contract (B3): 'nights'" in refused()


def test_a_shift_that_changes_hands_does_not_change_its_new_owners_contract(refused, read, listed):
    listed[1][0] = "Bo"
    assert "(B2): 'full_time' contradicts [Shifts]:4 Contract (B4): 'part_time'" in refused()
    listed[1][1] = "part_time"
    assert hours(read())["Bo"] == [WRITTEN["Ada"][0], *WRITTEN["Bo"]]


@pytest.mark.parametrize(
    ("sheet", "row", "column", "text", "start", "words"),
    [
        ("Roster", ADA, MON, "training", "[Roster]:5 Mon 2026-01-05 (C5)", "or write off"),
        ("Roster", ADA, MON, "14:00-22:30\n(11:00-11:30)", "[Roster]:5 Mon", "not within"),
        ("Roster", BO, 0, "", "[Roster]:6 Name (A6)", "is blank"),
        ("Roster", BO, 0, "ada", "[Roster]:6 Name (A6)", "already on line 5"),
        ("Roster", BO, 1, "temp", "[Roster]:6 Contract (B6)", "not a contract"),
        ("Roster", HEADINGS, MON, "Holiday", "[Roster]:5 Holiday (C5)", "under no date"),
        ("Roster", HEADINGS, MON, date(2026, 1, 6), "[Roster]:4", "Keep one"),
        ("Roster", HEADINGS, MON, date(2026, 1, 4), "[Roster]:5 Sun", "outside the week"),
        ("Shifts", 1, 4, "late", "[Shifts]:2 End (E2)", "time of day"),
        ("Shifts", 0, 3, "Opens", "[Shifts]:1", "no column start"),
    ],
)
def test_what_cannot_be_read_is_refused(refused, sheets, sheet, row, column, text, start, words):
    sheets[sheet][row][column] = text
    problem = refused()
    assert problem.startswith(start)
    assert words in problem


def test_a_sheet_that_lost_its_headings_is_not_passed_over(refused, grid):
    grid[HEADINGS], grid[ADA] = grid[ADA], grid[HEADINGS]
    assert refused().startswith("[Roster]:4: 'Ada' stands above the headings")
    del grid[ADA]
    assert refused().startswith("[Roster]: there is no row of headings")


def test_a_copy_of_a_sheet_is_refused_and_a_sheet_of_notes_is_named(
    read, refused, sheets, grid, warnings
):
    sheets["Notes"] = [["Ada is off on Monday"]]
    assert hours(read()) == WRITTEN
    assert "'Notes' is no roster" in warnings[0]
    sheets["Roster (2)"] = grid
    assert "'Roster', 'Roster (2)' could each be meant" in refused()


def test_a_renamed_or_hidden_sheet_still_counts(read, sheets, grid, listed):
    grid[BO][TUE], listed[4][2] = "", date(2026, 1, 10)
    sheets["Week 2"], sheets["All"] = sheets.pop("Roster"), sheets.pop("Shifts")
    assert hours(read(hidden=["All"])) == {"Ada": WRITTEN["Ada"], "Cy": [(142, 150.5, 146)]}


@pytest.mark.parametrize("gone", ["Roster", "Shifts"])
def test_one_sheet_is_enough(read, refused, sheets, gone):
    del sheets[gone]
    assert hours(read()) == WRITTEN
    sheets.pop("Roster", sheets.pop("Shifts", None))
    assert "both gone" in refused()


@pytest.mark.parametrize("is_deleted", [False, True])
def test_without_a_sound_record_the_sheets_must_agree(read, refused, sheets, grid, is_deleted):
    (record,) = sheets.pop("As written")
    if not is_deleted:
        sheets["As written"] = [[record[0].replace("8", "9")]]
    assert hours(read()) == WRITTEN
    grid[BO][TUE] = ""
    assert "no longer shows which was edited" in refused()


def test_an_early_hour_in_a_day_that_runs_past_midnight_is_pointed_out(
    sheets, grid, save, week, rules, warnings
):
    grid[BO][WED] = "00:30-02:00"
    read_roster(save(sheets), replace(week, origin=datetime(2026, 1, 5, 2)), rules, None, warnings)
    assert "(E6): '00:30-02:00' is read as starting at 2026-01-07 00:30" in warnings[1]


def test_last_weeks_workbook_gives_its_edited_shifts(sheets, grid, save, week):
    grid[CY][-1] = "23:00-07:30"
    later = replace(week, origin=datetime(2026, 1, 12))
    found = read_entries(save(sheets), later, Span(-8 * WEEK, 0), [])
    assert found.entries[-1].shift.span == (-HOUR, 7.5 * HOUR)


def test_a_folder_is_refused_once_its_workbook_is_edited(
    sheets, grid, save, plan_of, week, roster, rules, tmp_path
):
    (tmp_path / "roster.csv").write_bytes(as_csv(plan_of(week, roster).roster))
    assert read_roster(save(sheets).parent, week, rules, None, []) == roster
    grid[BO][TUE] = "off"
    with pytest.raises(
        planner.InputError, match=r"schedule\.xlsx: this is not as the plan wrote it"
    ):
        read_roster(save(sheets).parent, week, rules, None, [])


def test_check_judges_the_edited_workbook(office, cells, save, monkeypatch):
    monkeypatch.chdir(office.parent)
    plan = planner.plan(office, time_limit=1e-6)
    sheets = cells(schedule_workbook(plan))
    sheets["Roster"][ADA][WED] = "off"
    office.rename("week.yaml")
    Path("week-plan").mkdir()
    save(sheets).rename("week-plan/schedule.xlsx")
    command = re.search(r"```sh\nplanner (.*)", MANUAL.read_text(encoding="utf-8"))[1]
    run = CliRunner().invoke(app, [*command.split(), "--json"])
    check = json.loads(run.stdout)
    assert (run.exit_code, check["cost"]["wages"]) == (3, plan.cost.wages - 8 * 20)
    (broken,) = check["violations"]
    assert (broken["person"], broken["rule"]) == (plan.roster.person[0], "days")
