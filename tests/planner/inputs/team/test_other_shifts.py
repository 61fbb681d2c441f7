import re
from pathlib import Path

from planner.inputs.team.people import team_for

H, D = 3600, 86400
HEADER = "person,contract,start,end,breaks\n"


def test_earlier_shifts_are_remembered_and_carried_in(scenario, write, week, warnings):
    last = "Ada,gone,2026-01-04 22:00,06:00,02:00-02:30\n"
    write("w1.csv", f"{HEADER}Ada,,2025-12-27 09:00,17:00,\n{last}")
    write("w2.csv", f"{HEADER}{last}Cy,,2026-01-04 20:00,01:00,\nBo,,2026-01-05 00:00,04:00,\n")
    after, team = team_for(scenario(previous_roster="w?.csv"), week, warnings)
    assert [one.earlier for one in team.people] == [
        ((-9 * D + 9 * H, -9 * D + 17 * H), (-2 * H, 6 * H)),
        (),
    ]
    assert (team.known_days, after.carried) == (14, ((0, H), (0, 2 * H), (2.5 * H, 6 * H)))
    late, stranger = warnings
    assert "w2.csv:4 shifts from the planned week on" in late
    assert "'Cy'" in stranger


def test_eight_weeks_are_known_at_most(scenario, write, week, warnings):
    write("w.csv", f"{HEADER}Ada,,01/06/2025 09:00,17:00,\nAda,,29/12/2025 00:00,08:00,\n")
    after, team = team_for(scenario(previous_roster="w.csv"), week, warnings)
    assert (team.known_days, after.carried, len(team.people[0].earlier)) == (56, (), 1)
    assert "Is a roster missing?" in warnings[0]


def test_last_week_must_be_among_the_earlier_rosters(team, write, refused):
    write("w.csv", f"{HEADER}Ada,,2025-12-28 09:00,17:00,\n")
    assert "seven days from 2025-12-29" in refused(team, previous_roster="w.csv")[0]


def test_pinned_shifts_go_without_their_breaks(scenario, write, week):
    write("p.csv", f"{HEADER}Bo,,2026-01-06 09:00,13:00,whenever\n")
    after, team = team_for(scenario(pinned="p.csv"), week, [])
    assert [one.pinned for one in team.people] == [(), ((D + 9 * H, D + 13 * H),)]
    assert (after.carried, team.known_days) == (None, 0)


def test_wrong_pins_are_reported_with_the_people_files_mistakes(team, write, refused):
    rows = "Cy,2026-01-05,09:00,17:00\nAda,2026-01-13,09:00,17:00\nAda,2026-01-06,22:00,06:00\n"
    write("p.csv", f"name,date,start,end\n{rows}")
    people = "name,contract,leave,wage\nAda,full_time,2026-01-07,lots\n"
    expected = ["is not a number", "not in the people file", "outside the week", "is on leave"]
    for words, problem in zip(expected, refused(team, people, pinned="p.csv"), strict=True):
        assert words in problem


def test_the_setting_has_the_team_and_its_warnings(office_problem, write):
    problem = office_problem({"staff.people": write("people.csv", "name,desk\nAda,4\n")})
    assert list(problem.team.by_name) == ["Ada"]
    assert "'desk' is ignored" in problem.warnings[0]
    assert (office_problem().team, office_problem().warnings) == (None, ())


def test_the_manuals_examples_are_read_without_warnings(team, write, warnings):
    manual = (Path(__file__).parents[4] / "docs" / "people-files.md").read_text(encoding="utf-8")
    people, listed, grid = re.findall(r"```csv\n(.*?)```", manual, re.DOTALL)
    for roster in (listed, grid):
        ada, _ = team(people, pinned=write("p.csv", roster)).people
        assert (ada.pinned, warnings) == (((22 * H, 30.5 * H),), [])
