import json
from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.reports.text.review import review_lines
from planner.store.basis import read_basis
from shifts.calendar import HOUR, ClockChange, Span
from shifts.people import Employee, Limits, ShiftKind, Team, Weekends, Wish


def test_the_setting_comes_back_as_it_was(hand_plan, office_problem, with_recourse):
    keys = {"timezone": "Asia/Tokyo", "demand.busyness_cv": "none", "staff.absence": "3%"}
    keys |= {"staff.premiums": "[{when: sat-sun, extra: 25%}]", "target.per": "2h"}
    problem = office_problem(with_recourse | keys)
    ann = Employee(
        "Ann",
        replace(problem.rules.contracts[0], wage=23.1),
        Limits(max_weekends=Weekends(1, 2), max_shifts=(("late", 2),)),
        away=(Span(np.int64(0), HOUR),),
        leave=frozenset({2, 3}),
        wishes=(Wish("off", "no Fridays", day=4),),
    )
    team = Team((ann,), (ShiftKind("late", Span(12 * HOUR, 20 * HOUR)),), fair=("late",))
    change, carried = ClockChange(Span(HOUR, 2 * HOUR), True), (Span(0, HOUR),)
    week = replace(problem.calendar, change=change, carried=carried)
    basis = read_basis(hand_plan(keys, team=team, calendar=week))
    back = basis.problem
    assert (back.team, back.rules, back.workload.target) == (
        team,
        problem.rules,
        problem.workload.target,
    )
    assert (back.calendar.change, back.calendar.carried, back.absence) == (change, carried, 0.03)
    assert (back.workload.queue, basis.hints.timezone.key) == (problem.workload.queue, "Asia/Tokyo")
    assert np.array_equal(back.workload.windows, problem.workload.windows)
    for old, new, stored in zip(problem.outlooks, back.outlooks, basis.calls_from, strict=True):
        assert np.array_equal(old.busyness_cv, new.busyness_cv)
        assert old.calls_from.tolist() == new.calls_from.tolist() == stored


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:500], "is damaged"),
        (lambda text: "[]", "is damaged"),
        (lambda text: '{"format": 1}', "is damaged"),
        (lambda text: text.replace('"absence": 0.0', '"absence": 7'), "has been edited"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "has format 2.*Upgrade"),
    ],
)
def test_a_damaged_or_newer_basis_is_refused(hand_plan, today, spoil, words):
    path = hand_plan() / "basis.json"
    path.write_text(spoil(path.read_text()))
    with pytest.raises(planner.InputError, match=words):
        planner.review(path.parent, today(30, 40))


def test_other_spacing_does_no_harm(hand_plan):
    path = hand_plan() / "basis.json"
    path.write_text(json.dumps(json.loads(path.read_text()), indent=4, sort_keys=True))
    assert read_basis(path.parent).name == "office"


@pytest.mark.parametrize("name", ["basis.json", "roster.csv"])
def test_a_missing_file_is_named(hand_plan, today, name):
    folder = hand_plan()
    (folder / name).unlink()
    with pytest.raises(planner.InputError, match=name):
        planner.review(folder, today(30, 40))


def test_a_review_gives_its_cost_in_the_plans_currency(hand_plan, today):
    review = planner.review(hand_plan({"currency": "£"}), today(5, 5))
    # Ann's three hours at 20, and Flo's one at 21.
    assert "£81.00 saved in pay" in "\n".join(review_lines(review))
