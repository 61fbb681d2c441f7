"""A spreadsheet's errors in lists of people and in rosters."""

import io
from pathlib import Path

import pytest
import xlsxwriter

from planner.inputs.team.roster_file import read_entries
from planner.reading.people.list_file import ListFile
from shifts.calendar import WEEK, Span

CASES = Path(__file__).with_name("error_cells")
SCHEDULE = Path(__file__).parents[3] / "released" / "named" / "plan" / "schedule.xlsx"


def workbook(sheets):
    """Text that begins with # is a formula's error."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if cell.startswith("#"):
                        sheet.write_formula(r, c, "=A1", None, cell)
                    else:
                        sheet.write(r, c, cell)
    return content.getvalue()


def book(text):
    return workbook({"Data": [line.split(",") for line in text.splitlines()]})


@pytest.fixture
def roster_issues(write, week):
    def issues(content):
        found = read_entries(write("roster", content), week, Span(0, WEEK), [])
        return [f"{issue.line} {issue.cell}: {issue.message}" for issue in found.issues]

    return issues


def test_a_people_workbook_is_refused_with_its_cells(team, refused):
    problems = refused(team, (CASES / "people.xlsx").read_bytes())
    assert [p.partition(" is a spreadsheet's error")[0] for p in problems if "#REF!" in p] == [
        "people.csv:2 wage (C2): '#REF!'",
        "people.csv:2 available (D2): '#REF!'",
        "people.csv:2 leave (E2): '#REF!'",
    ]


def test_an_error_in_a_grid_is_no_day_off(roster_issues):
    (issue,) = roster_issues((CASES / "grid.xlsx").read_bytes())
    assert "(D2): '#REF!' is a spreadsheet's error" in issue


@pytest.mark.parametrize("form", [str, book])
@pytest.mark.parametrize(
    "column",
    ["name", "contract", "wage", "max_hours", "available", "leave", "prefers", "forbidden"],
)
def test_a_failed_look_up_is_no_blank(team, refused, form, column):
    cells = {"name": "Ada", "contract": "full_time", column: "#N/A"}
    (problem,) = refused(team, form(f"{','.join(cells)}\n{','.join(cells.values())}\n"))
    assert f":2 {column}" in problem
    assert "'#N/A' is a spreadsheet's error" in problem


def test_a_formula_without_a_result_is_no_wage(team, refused):
    (problem,) = refused(team, book("name,contract,wage\nAda,full_time,=10*2"))
    assert "wage (C2): this formula has no stored result" in problem


def test_errors_in_a_column_that_is_not_read_refuse_nothing(team):
    people = team(book("name,contract,desk\nAda,full_time,#REF!\n,,#REF!")).people
    assert [person.name for person in people] == ["Ada"]


@pytest.mark.parametrize(
    "text",
    [
        "name,date,start,end\n#REF!,2026-01-05,08:00,12:00",
        "name,date,start,end\nAda,#REF!,08:00,12:00",
        "name,date,start,end\nAda,2026-01-05,#N/A,#N/A",
        "name,date,start,end,breaks\nAda,2026-01-05,08:00,12:00,#N/A",
        "name,2026-01-05,2026-01-06\n#NAME?,08:00-12:00,off",
        "name,2026-01-05,2026-01-06\nAda,08:00-12:00,#N/A",
    ],
)
def test_an_error_in_a_roster_is_refused(roster_issues, text):
    (issue,) = roster_issues(book(text))
    assert "is a spreadsheet's error" in issue


def test_a_grids_totals_may_be_errors(roster_issues):
    text = "name,2026-01-05,2026-01-06,Hours\nAda,08:00-12:00,off,#REF!\nTotal,#REF!,=1+1,"
    assert not roster_issues(book(text))


def test_an_error_in_a_plans_own_workbook_is_no_edit(roster_issues, refused):
    sheets = {
        name: [sheet.row(row) for row in range(len(sheet.lines))]
        for name, sheet in ListFile(SCHEDULE).sheets.items()
    }
    next(row for row in sheets["Roster"] if row[0] == "Ada")[2] = "#REF!"
    (problem,) = refused(roster_issues, workbook(sheets))
    assert "[Roster]" in problem
    assert "'#REF!' is a spreadsheet's error" in problem
