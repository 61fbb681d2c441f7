from datetime import datetime

import numpy as np
import pytest
import xlsxwriter

from planner.errors import InputError
from planner.inputs.team.people import team_for
from planner.scenario.loading import load_scenario
from shifts.calendar import Calendar

SCENARIO = """\
week: 2026-01-05
demand: {history: calls.csv}
staff:
  people: people.csv
  contracts:
    full_time: {wage: 20, shift: 8h30}
    part_time: {wage: 18, shift: 4h, days: 2-5}
"""


@pytest.fixture
def week():
    return Calendar(datetime(2026, 1, 5), np.ones((7, 24), bool))


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def write(tmp_path):
    """Writes text, bytes, or a workbook from its rows by sheet."""

    def write(name, content):
        path = tmp_path / name
        if not isinstance(content, dict):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            return path
        with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy hh:mm"}) as book:
            for title, rows in content.items():
                sheet = book.add_worksheet(title)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return path

    return write


@pytest.fixture
def scenario(write):
    def scenario(people="name,contract\nAda,full_time\nBo,part_time\n", **staff):
        write("calls.csv", "")
        write("people.csv", people)
        overrides = {f"staff.{key.replace('__', '.')}": value for key, value in staff.items()}
        return load_scenario(write("week.yaml", SCENARIO), overrides)

    return scenario


@pytest.fixture
def team(scenario, week, warnings):
    return lambda *people, **staff: team_for(scenario(*people, **staff), week, warnings)[1]


@pytest.fixture
def refused(tmp_path):
    """The problems that a call raises, without the folder's name."""

    def refused(call, *arguments, **options):
        with pytest.raises(InputError) as caught:
            call(*arguments, **options)
        return [problem.replace(str(tmp_path), "")[1:] for problem in caught.value.problems]

    return refused
