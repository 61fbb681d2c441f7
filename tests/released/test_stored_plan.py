"""A plan folder in format 1, with named people and recourse, as it was released.

Nothing under named/ is ever written again. review.json is what the release said of that plan.
"""

import json
import shutil
from pathlib import Path

import pytest

import planner

NAMED = Path(__file__).with_name("named")
STORED, SCENARIO = NAMED / "plan", NAMED / "inputs" / "week.yaml"
SUMMARY = json.loads((STORED / "summary.json").read_text(encoding="utf-8"))


def test_a_review_says_what_it_said_then():
    then = json.loads((NAMED / "review.json").read_text(encoding="utf-8"))
    now = planner.review(STORED, NAMED / "inputs" / "today.csv").summary()
    assert {field: now[field] for field in then} == then


@pytest.mark.parametrize("roster", ["roster.csv", "schedule.xlsx", "."])
def test_its_roster_is_legal_and_costs_what_it_did(roster):
    check = planner.check(SCENARIO, STORED / roster)
    assert check.violations == ()
    assert (check.cost.wages, check.paid_hours) == (SUMMARY["cost"]["wages"], SUMMARY["paid_hours"])


def test_it_can_be_planned_again_in_its_own_folder(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "plan")
    plan = planner.plan(SCENARIO, published=folder, start="2027-03-27", out=folder)
    assert plan.changes == ()
    assert {path.name for path in folder.iterdir()} == {path.name for path in STORED.iterdir()}


def test_the_same_inputs_are_still_stored_as_they_were(tmp_path):
    planner.plan(SCENARIO, published=STORED, start="2027-03-22", out=tmp_path)
    new, old = (json.loads((one / "basis.json").read_bytes()) for one in (tmp_path, STORED))
    assert list(new) == list(old)
    chosen_by_the_search = {"roster", "playbook", "checksum"}
    for key in old.keys() - chosen_by_the_search:
        assert new[key] == old[key], key
