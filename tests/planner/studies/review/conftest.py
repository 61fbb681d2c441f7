from dataclasses import replace

import pytest

from planner.evaluation.tables import roster_table
from planner.inputs.loading import problem_for
from planner.reports.csv_files import as_csv
from planner.reports.folder import BASIS_FILE
from planner.reports.writing import write_files
from planner.scenario.loading import load_scenario
from planner.store.basis import basis_bytes
from shifts.calendar import DAY, HOUR, Span
from shifts.roster import Change, Person, Shift

# Monday's shifts by the hour. The contract `day` pays 20 an hour, and `short` 21.
SHIFTS = {"Ann": (9, 17), "Bo": (9, 17), "Cy": (9, 17), "Di": (9, 17), "Ed": (11, 19)}
SHIFTS |= {"Flo": (9, 13), "Gus": (9, 13), "Hal": (13, 17)}
QUIET = {"Ann": 14, "Flo": 12}
BUSY = {"Bo": 19, "Flo": 15}


@pytest.fixture
def hand_plan(office, with_recourse, tmp_path):
    """Saves SHIFTS, with QUIET in Monday's first two outlooks and BUSY in its last two."""

    def save(overrides=None, **changed):
        given = load_scenario(office, with_recourse | (overrides or {}))
        problem = replace(problem_for(given), **changed)
        contracts = {one.lengths[0] // HOUR: one for one in problem.rules.contracts}
        people = {
            name: Person(name, contracts[end - start], (Shift(Span(start * HOUR, end * HOUR)),))
            for name, (start, end) in SHIFTS.items()
        }
        tuesday = Shift(Span(DAY + 9 * HOUR, DAY + 17 * HOUR))
        people["Cy"] = replace(people["Cy"], shifts=(*people["Cy"].shifts, tuesday))
        quiet, busy = (
            tuple(Change(people[n], people[n].shifts[0], end * HOUR) for n, end in ends.items())
            for ends in (QUIET, BUSY)
        )
        playbook = [((),) * len(one.calls_from) for one in problem.outlooks]
        playbook[0] = (quiet, quiet, *playbook[0][4:], busy, busy)
        roster = tuple(people.values())
        files = {
            "roster.csv": as_csv(roster_table(problem.calendar, roster)),
            BASIS_FILE: basis_bytes(given, problem, roster, tuple(playbook), 0),
        }
        write_files(tmp_path / "plan", files)
        return tmp_path / "plan"

    return save


@pytest.fixture
def today(tmp_path):
    """Writes the calls of each hour from 09:00 on a day of January. None leaves a row out."""

    def write(*calls, day=4):
        rows = (
            f"2027-01-{day:02} {hour:02}:00,{count}\n"
            for hour, count in enumerate(calls, start=9)
            if count is not None
        )
        (tmp_path / "today.csv").write_text("time,calls\n" + "".join(rows))
        return tmp_path / "today.csv"

    return write
