import csv
from datetime import datetime, timedelta

import pytest

from planner.inputs.loading import problem_for
from planner.scenario.loading import load_scenario

MONDAY = datetime(2027, 1, 4)
OFFICE = """\
week: 2027-01-04
interval: 1h
open: {mon-fri: "09:00-17:00"}
demand: {forecast: calls.csv, handle_time: 5min, busyness_cv: 10%}
staff:
  contracts:
    day: {wage: 20, shift: 8h, days: 5}
"""
CALLS_FROM_NINE = [30, 40, 60, 50, 0, 45, 40, 30]


@pytest.fixture
def write_calls(tmp_path):
    """Writes calls.csv, with `calls(moment)` in each hour of some days from the planned Monday."""

    def write(calls, days=range(7)):
        moments = (MONDAY + timedelta(days=day, hours=hour) for day in days for hour in range(24))
        rows = (f"{moment:%Y-%m-%d %H:%M},{calls(moment)}\n" for moment in moments)
        (tmp_path / "calls.csv").write_text("time,calls\n" + "".join(rows))

    return write


@pytest.fixture
def office(tmp_path, write_calls):
    """A scenario file: one 09:00-17:00 shift, five days a week, for about eight people."""
    by_hour = dict(enumerate(CALLS_FROM_NINE, start=9))
    write_calls(lambda moment: by_hour.get(moment.hour, 0) * (moment.weekday() < 5))
    path = tmp_path / "office.yaml"
    path.write_text(OFFICE)
    return path


@pytest.fixture
def office_problem(office):
    return lambda overrides=None: problem_for(load_scenario(office, overrides))


@pytest.fixture
def with_recourse():
    """Overrides that give the office longer hours, part-timers and a review at 11:00."""
    return {
        "open.mon-fri": "09:00-19:00",
        "demand.busyness_cv": "20%",
        "demand.patience": "5min",
        "staff.contracts.short": "{wage: 21, shift: 4h, days: 3-5}",
        "recourse.review": "11:00",
        "recourse.notice": "1h",
        "recourse.overtime": "{premium: 50%, up_to: 2h, volunteers: 50%}",
        "recourse.time_off": "{up_to: 3h, volunteers: 50%}",
    }


@pytest.fixture(scope="session")
def read_rows():
    def read(path):
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return read
