import math
from datetime import timedelta

import pandas as pd
import pytest

import planner
from planner.evaluation.simulation import SimulatedWeeks
from planner.inputs.team.rosters import read_roster
from planner.problem.control import RunControl
from planner.problem.params import (
    SolveParams,
)
from tests.params import ONE_ROSTER

ON_AVERAGE = {"target.confidence": None, "demand.busyness_cv": "0%"}


def erlang_c_level(calls_an_hour, agents):
    load = calls_an_hour * 300 / 3600
    queued = load**agents / math.factorial(agents) * agents / (agents - load)
    waits = queued / (queued + sum(load**n / math.factorial(n) for n in range(agents)))
    return 1 - waits * math.exp(-(agents - load) * 20 / 300)


def test_steady_calls_round_the_clock_get_the_erlang_c_team(office, write_calls):
    write_calls(lambda moment: 24)
    assert erlang_c_level(24, 3) < 0.8 < erlang_c_level(24, 4)
    always = {"open": "always", "staff.contracts.day.days": 7}
    plan = planner.plan(office, overrides=ON_AVERAGE | always)
    assert set(plan.coverage.scheduled) == {4}
    assert (plan.people, plan.paid_hours, plan.cost.expected_total) == (12, 672, 13_440)
    assert plan.service.level == pytest.approx(erlang_c_level(24, 4), abs=0.003)


@pytest.mark.parametrize(
    "overrides", [{}, {"target.per": "1h", "staff.absence": "20%"}, {"staff.shrinkage": "30%"}]
)
def test_the_team_is_the_smallest_that_meets_the_target(office, overrides):
    plan = planner.plan(office, overrides=overrides)
    assert plan.service.met
    assert plan.service.probability > 0.9
    assert not plan.obstacles
    one_fewer = {"staff.contracts.day.max_people": plan.people - 1}
    assert planner.plan(office, overrides=overrides | one_fewer).service.probability < 0.9


def test_the_chance_lands_just_above_the_confidence(office):
    overrides = {"demand.scale": 4, "staff.contracts.day": "{wage: 20, shift: 1h-2h, days: 1-5}"}
    overrides |= {"open": "{mon-tue: 09:00-13:00}", "target.confidence": "70%"}
    assert 0.69 < planner.plan(office, overrides=overrides).service.probability < 0.76


def test_the_same_seed_gives_the_same_plan(office, with_recourse):
    first, second = (planner.plan(office, overrides=with_recourse) for _ in range(2))
    assert len(first.playbook)
    for table in ("roster", "coverage", "playbook"):
        pd.testing.assert_frame_equal(getattr(first, table), getattr(second, table))
    assert (first.cost, first.service) == (second.cost, second.service)


def test_another_seed_gives_other_simulated_weeks(office):
    assert planner.plan(office, seed=1).service != planner.plan(office, seed=2).service


def test_the_reported_figure_comes_from_one_draw_that_the_search_never_saw(
    office, office_problem, tmp_path
):
    events, problem = [], office_problem()
    plan = planner.plan(office, out=tmp_path / "plan", on_event=events.append)
    roster = read_roster(tmp_path / "plan", problem.calendar, problem.rules, None, [])
    searched = SimulatedWeeks.for_search(problem, SolveParams())
    fresh = SimulatedWeeks.fresh(problem, SolveParams())
    assert not (fresh.calls[: len(searched.calls)] == searched.calls).all(axis=(1, 2)).any()
    chosen_on, checked_on = (one.judge(roster, (), RunControl()) for one in (searched, fresh))
    assert events[-1].best.probability == chosen_on.probability.value
    assert plan.service.probability == round(checked_on.probability.value, 5)


def test_a_closed_day_is_unpaid_and_has_no_shifts(office):
    plan = planner.plan(office, overrides={"closed": "[2027-01-06]"})
    assert set(plan.roster.start.dt.day) == set(plan.coverage.time.dt.day) == {4, 5, 7, 8}
    assert plan.cost.wages == plan.people * 4 * 8 * 20


def test_a_week_without_calls_needs_nobody(office, write_calls, tmp_path, read_rows):
    write_calls(lambda moment: 0)
    plan = planner.plan(office, out=tmp_path / "plan")
    assert (plan.people, plan.cost.expected_total, plan.service.met) == (0, 0, True)
    assert read_rows(tmp_path / "plan/roster.csv") == []


def test_min_agents_holds_in_hours_without_calls(office):
    short = {"staff.contracts.day.shift": "1h-2h", "open": "{mon: 12:00-15:00}"}
    coverage = planner.plan(office, overrides=short | {"target.min_agents": 3}).coverage
    assert coverage.forecast.tolist() == [50, 0, 45]
    assert coverage.required[1] == coverage.scheduled[1] == 3


def test_the_tables_agree_with_each_other_and_with_the_cost(office, with_recourse):
    lunch = {"staff.contracts.day.breaks": "[{length: 1h, starts_after: 3h-4h}]"}
    plan = planner.plan(office, overrides=with_recourse | lunch)
    shifts, hour = list(plan.roster.itertuples()), timedelta(hours=1)
    for period in plan.coverage.itertuples():
        present = [shift for shift in shifts if shift.start <= period.time < shift.end]
        on_break = [shift for shift in present if shift.breaks.startswith(f"{period.time:%H:%M}")]
        assert period.scheduled == len(present) - len(on_break)
        assert period.time.hour >= 12 or period.scheduled >= period.required
    pay = {"day": 7 * 20, "short": 4 * 21}
    assert plan.cost.wages == sum(pay[shift.contract] for shift in shifts)
    assert plan.paid_hours == sum((s.end - s.start) / hour - bool(s.breaks) for s in shifts)
    assert plan.people == plan.roster.person.nunique()
    assert plan.playbook.start.dt.hour.min() >= 12


def test_recourse_saves_money_when_days_differ(office, with_recourse):
    plain = with_recourse | {"recourse": None}
    adjusted, fixed = (planner.plan(office, overrides=o) for o in (with_recourse, plain))
    assert adjusted.service.met
    assert adjusted.cost.expected_total < 0.98 * fixed.cost.expected_total
    assert fixed.playbook.empty
    assert fixed.cost.expected_recourse == 0


def test_a_time_limit_still_gives_a_roster_with_honest_figures(office):
    plan = planner.plan(office, time_limit=1e-6)
    assert plan.solver.status == "time_limit"
    assert plan.people > 0
    low, high = plan.service.probability_interval
    assert low <= plan.service.probability <= high
    assert any("time limit" in one or "cut short" in one for one in plan.warnings)


@pytest.mark.parametrize("stage", ["Roster 1", "Roster 2", "Checking"])
def test_ctrl_c_writes_the_best_plan_so_far(office, tmp_path, read_rows, stage):
    presses = [stage]

    def press(line):
        if presses and line.startswith(stage):
            presses.clear()
            raise KeyboardInterrupt

    with pytest.raises(planner.PlanInterrupted) as caught:
        planner.plan(office, out=tmp_path / "plan", progress=press)
    assert caught.value.plan.solver.status == "interrupted"
    assert len(read_rows(tmp_path / "plan/roster.csv")) == 5 * caught.value.plan.people > 0


@pytest.mark.parametrize("option", [{"seed": -1}, {"seed": 1.5}, {"time_limit": 0}])
def test_senseless_options_are_refused_by_name(office, option):
    with pytest.raises(planner.InputError, match=next(iter(option))):
        planner.plan(office, **option)


def test_a_roster_that_breaks_a_rule_is_never_written(office, tmp_path, monkeypatch):
    def one_day_each(tour, working):
        return [
            [band] for band, count in zip(tour.bands, working, strict=True) for _ in range(count)
        ]

    monkeypatch.setattr("planner.optimize.model.decoding.deal", one_day_each)
    with pytest.raises(RuntimeError, match="Works 1 days, not 5"):
        planner.plan(office, out=tmp_path / "plan")
    assert not (tmp_path / "plan").exists()


def test_under_a_weekly_target_each_day_has_its_own_chance(office):
    daily, weekly = (
        planner.plan(office, overrides={"target.per": per, "staff.contracts.day.max_people": 7})
        for per in ("day", "week")
    )
    assert weekly.service.days == daily.service.days
    assert weekly.service.probability > daily.service.probability + 0.05


@pytest.mark.parametrize(
    ("review", "words"), [("08:00", "before any calls"), ("19:00", "no shift can still change")]
)
def test_a_review_that_cannot_help_draws_a_warning(office, with_recourse, review, words):
    plan = planner.plan(
        office, overrides=with_recourse | {"recourse.review": review}, params=ONE_ROSTER
    )
    assert any("recourse.review" in one and words in one for one in plan.warnings)


def test_the_first_night_is_said_to_depend_on_last_weeks_roster(office, write_calls):
    write_calls(lambda moment: 24)
    nights = {"open": "always"}
    nights |= {"staff.contracts.day": "{wage: 20, shift: 24h, starts: 06:00, days: 1}"}
    plan = planner.plan(office, overrides=ON_AVERAGE | nights)
    assert any("Until Monday 06:00" in one and "4 people" in one for one in plan.warnings)


@pytest.mark.parametrize(
    ("zone", "out", "is_warned"), [(None, "p", True), ("UTC", "p", False), (None, None, False)]
)
def test_calendars_without_a_time_zone_draw_a_warning(office, zone, out, is_warned):
    out, keys = out and office.with_name(out), {"timezone": zone} if zone else {}
    plan = planner.plan(office, out=out, overrides=keys, params=ONE_ROSTER)
    assert sum("no time zone" in warning for warning in plan.warnings) == is_warned
