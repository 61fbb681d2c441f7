"""The office forecasts 30 and 40 calls before its review at 11:00, give or take 20% a day."""

import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from typer.testing import CliRunner

import planner
from planner.cli.app import app
from shifts.calendar import HOUR, Span
from shifts.people import Employee, Limits, Team
from tests.params import ONE_ROSTER

MANUAL = Path(__file__).parents[4] / "docs/review.md"


def asked(review):
    return {one.person: f"{one.start[11:]}-{one.end[11:]}" for one in review.actions}


def edit(folder, old, new=""):
    path = folder / "roster.csv"
    path.write_text(re.sub(old, new, path.read_text()))


def test_the_actions_are_the_playbooks_at_both_ends_of_a_range(
    office, with_recourse, tmp_path, today, read_rows
):
    planner.plan(office, out=tmp_path / "plan", overrides=with_recourse, params=ONE_ROSTER)
    office.unlink()
    (tmp_path / "calls.csv").unlink()
    rows = [row for row in read_rows(tmp_path / "plan/playbook.csv") if row["day"] == "2027-01-05"]
    ends = sorted({int(row[key]) for row in rows for key in ("calls_from", "calls_to") if row[key]})
    for calls in (*ends[1:4], *ends[-2:]):
        review = planner.review(tmp_path / "plan", today(20, calls - 20, day=5))
        assert Counter((one.action, one.start, one.end) for one in review.actions) == {
            (row["action"], row["start"], row["end"]): int(row["people"])
            for row in rows
            if int(row["calls_from"]) <= calls <= int(row["calls_to"] or calls)
        }


def test_a_busy_morning_brings_overtime_and_a_better_chance(hand_plan, today):
    review = planner.review(hand_plan(), today(40, 60))
    assert asked(review) == {"Bo": "17:00-19:00", "Flo": "13:00-15:00"}
    assert review.cost == 2 * 1.5 * (20 + 21)
    assert review.busyness == pytest.approx((25 + 100) / (25 + 70), abs=1e-4)
    assert review.probability_after > review.probability_before


def test_a_quiet_morning_brings_time_off_and_a_saving(hand_plan, today):
    review = planner.review(hand_plan(), today(15, 25))
    assert asked(review) == {"Ann": "14:00-17:00", "Flo": "12:00-13:00"}
    assert review.cost == -(3 * 20 + 21)
    assert review.probability_after < review.probability_before


def test_an_early_review_projects_the_count_and_says_so(hand_plan, today):
    review = planner.review(hand_plan(), today(52, 0), at="10:00")
    assert set(asked(review)) == {"Bo", "Flo"}
    # 52 + 40 x (25 + 52) / (25 + 30)
    assert "provisional: it expects 108 calls" in review.warnings[0]


@pytest.mark.parametrize(
    ("morning", "at", "left"),
    [
        (20, "11:30", {"Ann": "14:00-17:00"}),
        (20, "13:10", {"Ann": "15:00-17:00"}),
        (50, "12:00", {"Bo": "17:00-19:00", "Flo": "13:00-15:00"}),
        (50, "12:01", {"Bo": "17:00-19:00"}),
        (50, "24:00", {}),
    ],
)
def test_a_late_review_keeps_the_row_but_respects_the_notice(hand_plan, today, morning, at, left):
    review = planner.review(hand_plan(), today(morning, morning, *[35] * 8), at=at)
    assert asked(review) == left
    assert "was due at 11:00" in review.warnings[0]


def test_someone_else_is_asked_when_a_shift_is_gone(hand_plan, today):
    folder = hand_plan({"staff.min_rest": "15h"})
    edit(folder, r"(Ann|Bo|Flo|Gus),.*\n")
    review = planner.review(folder, today(50, 50))
    # Cy starts at 09:00 the next day, 14 hours after 19:00, and Hal costs more than Di.
    assert asked(review) == {"Di": "17:00-19:00"}
    assert "Di is asked instead" in review.warnings[0]
    assert "Nobody else whose shift ends at 13:00 can" in review.warnings[1]


def test_a_change_that_would_now_break_a_rule_goes_to_someone_else(hand_plan, today):
    folder = hand_plan({"staff.min_rest": "15h"})
    edit(folder, "Cy(,day,2027-01-05)", r"Bo\1")
    assert set(asked(planner.review(folder, today(50, 50)))) == {"Ann", "Flo"}


def test_an_unpaid_break_within_time_off_saves_nothing(hand_plan, today):
    folder = hand_plan()
    edit(folder, "(Ann,.*,)", r"\g<1>15:00-15:30")
    assert planner.review(folder, today(15, 25)).cost == -(2.5 * 20 + 21)


def test_time_off_on_a_day_that_is_likely_lost_comes_with_a_warning(hand_plan, today):
    review = planner.review(hand_plan(), today(15, 25, 200), at="12:00")
    assert "likely to miss" in review.warnings[-1]


def test_overtime_that_cannot_save_the_day_comes_with_a_warning(hand_plan, today):
    assert "even so" in planner.review(hand_plan(), today(200, 200)).warnings[-1]


def test_a_stand_in_keeps_their_own_limits(hand_plan, today, office_problem, with_recourse):
    day, short = office_problem(with_recourse).rules.contracts
    people = (
        Employee("Ann", day, away=(Span(18 * HOUR, 24 * HOUR),)),
        Employee("Cy", day, Limits(max_time=17 * HOUR)),
        *(Employee(name, day) for name in ("Bo", "Di", "Ed")),
        *(Employee(name, short) for name in ("Flo", "Gus", "Hal")),
    )
    folder = hand_plan(team=Team(people))
    edit(folder, r"(Bo|Di),.*\n")
    assert set(asked(planner.review(folder, today(50, 50)))) == {"Flo", "Hal"}


def test_a_smaller_roster_has_fewer_volunteers_and_a_lower_chance(hand_plan, today):
    folder = hand_plan()
    whole = planner.review(folder, today(50, 50))
    edit(folder, r"(Ann|Cy|Di|Ed|Gus),.*\n")
    review = planner.review(folder, today(50, 50))
    assert len(review.actions) == 1
    assert "share who volunteer" in review.warnings[0]
    assert review.probability_before < whole.probability_before


@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"target.per": "3h", "staff.absence": "10%", "staff.shrinkage": "15%"},
        {"open": "always", "target.per": "6h", "demand.patience": "2min"},
    ],
)
def test_before_any_call_the_chance_is_the_plans_own(office, tmp_path, today, overrides):
    plan = planner.plan(office, out=tmp_path / "plan", overrides=overrides, params=ONE_ROSTER)
    review = planner.review(tmp_path / "plan", today(30, 40), at="2027-01-05 00:00")
    assert review.busyness == 1
    assert review.probability_before == pytest.approx(plan.service.probability, abs=0.03)


def test_a_plan_without_recourse_is_reviewed_at_the_end_of_the_actuals(office, tmp_path, today):
    planner.plan(office, out=tmp_path / "plan", params=ONE_ROSTER)
    review = planner.review(tmp_path / "plan", today(30, 40, 900, 0))
    assert (review.at, review.actions, review.cost) == ("2027-01-04 12:00", (), 0)
    assert review.probability_before == review.probability_after == 0
    assert "far beyond" in review.warnings[0]
    assert "no `recourse`" in review.warnings[1]


def test_the_terminal_groups_the_names_and_json_has_the_manuals_fields(hand_plan, today):
    command = ["review", str(hand_plan()), "--actuals", str(today(15, 20))]
    text = CliRunner().invoke(app, command).stdout
    assert "35 so far, against a forecast of 70 (50% below it)" in text
    assert "81.00 saved" in text
    assert "May leave at 14:00 instead of 17:00:\n  Ann\n" in text
    first, again = (CliRunner().invoke(app, [*command, "--json"]).stdout for _ in range(2))
    assert first == again
    summary = json.loads(first)
    assert {*summary, *summary["actions"][0]} <= set(re.findall(r"`(\w+)`", MANUAL.read_text()))
    assert CliRunner().invoke(app, [*command, "--seed", "-1"]).exit_code == 2


def test_the_manuals_example_runs_without_the_solver(hand_plan, today, tmp_path):
    hand_plan().rename(tmp_path / "week-plan")
    today(60, 60)
    example = re.search(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1]
    code = (
        f"import os, sys, planner\nos.chdir({str(tmp_path)!r})\n{example}"
        "assert not {'pyomo', 'highspy'} & set(sys.modules)"
    )
    run = [sys.executable, "-c", code]
    assert b"Bo overtime" in subprocess.check_output(run, cwd=MANUAL.parents[1])
