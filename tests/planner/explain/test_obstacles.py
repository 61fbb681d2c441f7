import pytest

import planner


def obstacles(office, overrides):
    plan = planner.plan(office, overrides=overrides)
    assert plan.warnings[: len(plan.obstacles)] == plan.obstacles
    return plan, "\n".join(plan.obstacles)


def test_a_cap_on_people_is_named_with_the_periods_that_it_starves(office):
    plan, said = obstacles(office, {"staff.contracts.day.max_people": 5})
    assert (plan.people, plan.service.met) == (5, False)
    assert "staff.contracts.day.max_people: with at most 5 people" in said
    assert "Mon-Fri 09:00-13:00" in said or "Mon-Fri 10:00-13:00" in said


def test_more_work_than_staff_is_an_answer(office):
    plan, said = obstacles(office, {"staff.contracts.day.max_people": 1})
    assert (plan.people, plan.service.probability) == (1, 0)
    assert "The target is not met: the chance is 0.0%, and 90% was asked." in said


def test_a_cap_on_a_share_is_named(office, write_calls):
    write_calls(lambda moment: 200 if moment.weekday() == 5 else 1)
    overrides = {
        "open.sat": "09:00-13:00",
        "staff.contracts.day.max_people": 2,
        "staff.contracts.weekend": "{wage: 20, shift: 4h, days: 1, max_share: 10%}",
    }
    _, said = obstacles(office, overrides)
    assert "weekend.max_share: with at most 10% of the hours" in said
    assert "Sat 09:00-13:00" in said


def test_hours_that_no_shift_covers_are_named_and_not_paid_for_elsewhere(office, write_calls):
    write_calls(lambda moment: 40)
    plan, said = obstacles(office, {"open.sat": "09:00-13:00"})
    assert "office.yaml:6 staff.contracts: no contract has a shift at Sat 09:00-13:00" in said
    assert plan.people <= 1.5 * planner.plan(office).people


def test_a_break_that_empties_the_floor_is_named(office):
    plan, said = obstacles(office, {"staff.contracts.day.breaks": "{length: 1h, starts_after: 2h}"})
    assert "every shift that covers Mon-Fri 11:00-12:00 has a break then" in said
    assert plan.people <= 1.5 * planner.plan(office).people


def test_too_few_for_min_agents_is_an_obstacle_though_service_is_met(office):
    plan, said = obstacles(office, {"target.min_agents": 12, "staff.contracts.day.max_people": 11})
    assert plan.service.met
    assert "too few people for `min_agents` at Mon-Fri 09:00-17:00" in said


def test_a_day_that_is_lost_is_told_even_when_the_week_meets_its_target(office, write_calls):
    write_calls(lambda moment: 40)
    plan, said = obstacles(office, {"open.sat": "09:00-13:00", "target.confidence": "60%"})
    assert not said
    assert "The week meets its target, but the chance on Saturday is only 0%." in plan.warnings


def test_a_tiny_team_is_not_given_up_because_whole_people_hide_small_steps(office, write_calls):
    write_calls(lambda moment: 0.2)
    plan, said = obstacles(office, {"staff.absence": "50%", "target.confidence": "99%"})
    assert not said
    # Each call is missed if everyone is away, so fewer than seven people cannot do it.
    assert plan.people >= 7


def test_a_contract_that_nobody_can_work_is_a_warning(office):
    plan, said = obstacles(office, {"staff.contracts.long": "{wage: 1, shift: 9h}"})
    assert not said
    assert any("staff.contracts.long: nobody can work" in warning for warning in plan.warnings)


def test_no_contract_that_anyone_can_work_is_bad_input(office):
    with pytest.raises(planner.InputError, match=r"office.yaml:7 staff.contracts.day: nobody can"):
        planner.plan(office, overrides={"staff.contracts.day.shift": "9h"})
