import io
from datetime import date, datetime, time
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from planner.evaluation.tables import roster_table
from planner.result.plan import Cost, DayService, Plan, Service, SolverRun, Window
from shifts.calendar import HOUR, Calendar, Span
from shifts.roster import Person, Shift
from shifts.rules import BreakRule, Contract, WorkRules

LUNCH = BreakRule(HOUR // 2, 3 * HOUR, 5 * HOUR, paid=False)
FULL = Contract("full_time", 20, (17 * HOUR // 2,), 1, 5, (LUNCH,))
PART = Contract("part_time", 18, (4 * HOUR,), 1, 5)
XML = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


def shift(start, end, *breaks):
    """In hours from the week's start. Each break lasts half an hour."""
    spans = [(start, end), *((one, one + 0.5) for one in breaks)]
    span, *pauses = (Span(int(a * HOUR), int(b * HOUR)) for a, b in spans)
    return Shift(span, tuple(pauses))


@pytest.fixture
def week():
    return Calendar(datetime(2026, 1, 5), np.ones((7, 48), bool))


@pytest.fixture
def rules():
    return WorkRules((FULL, PART), 11 * HOUR)


@pytest.fixture
def roster():
    """Ada works on Monday and Tuesday, Bo on Tuesday, and Cy in the night after Sunday."""
    return (
        Person("Ada", FULL, (shift(8, 16.5, 11), shift(32, 40.5, 36.5))),
        Person("Bo", PART, (shift(34, 38),)),
        Person("Cy", FULL, (shift(166, 174.5, 170),)),
    )


@pytest.fixture
def service():
    days = tuple(DayService(f"2026-01-{day:02}", 0.88, 0.91) for day in range(5, 12))
    return Service(0.87, 0.915, (0.9, 0.93), Window("2026-01-06 09:00", 0.8), 0.02, True, days)


@pytest.fixture
def plan_of(service):
    def plan_of(week, roster, **others):
        at = pd.to_datetime(["2026-01-05 08:00", "2026-01-05 08:30"])
        coverage = {"forecast": [10.5, 0], "required": [3, 1], "scheduled": [2.5, 1]}
        playbook = {
            "day": date(2026, 1, 5),
            "calls_from": [0, 90],
            "calls_to": pd.array([40, None], "Int64"),
            "action": ["time_off", "overtime"],
            "people": [1, 2],
        }
        fields = {
            "name": "R&D line",
            "target": "80/20 on 90% of days",
            "currency": "£",
            "people": len(roster),
            "paid_hours": 28.0,
            "cost": Cost(552.0, -12.25, 539.75),
            "service": service,
            "solver": SolverRun("optimal", 0, 1),
            "wishes": None,
            "changes": None,
            "warnings": ("=1+1 is a warning.",),
            "obstacles": (),
            "roster": roster_table(week, roster),
            "coverage": pd.DataFrame({"time": at, **coverage, "service_level": [0.75, np.nan]}),
            "playbook": pd.DataFrame({**playbook, "start": at, "end": at + pd.Timedelta(hours=1)}),
        }
        return Plan(**fields | others)

    return plan_of


@pytest.fixture
def cells():
    """A workbook's rows by sheet."""

    def cells(data):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }

    return cells


@pytest.fixture
def parts():
    """The elements with a tag, in one of a workbook's XML files."""

    def parts(data, name, tag):
        tree = ElementTree.fromstring(ZipFile(io.BytesIO(data)).read(f"xl/{name}.xml"))
        return list(tree.iter(XML + tag))

    return parts


@pytest.fixture
def save(tmp_path):
    """Saves rows by sheet, as a spreadsheet would after an edit."""

    def save(sheets, hidden=("As written",)):
        path = tmp_path / "schedule.xlsx"
        with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
            forms = {date: "dd/mm/yy", time: "hh:mm"}
            styles = {kind: book.add_format({"num_format": form}) for kind, form in forms.items()}
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                if name in hidden:
                    sheet.hide()
                for row, values in enumerate(rows):
                    for column, value in enumerate(values):
                        sheet.write(row, column, value, styles.get(type(value)))
        return path

    return save
