"""Any scenario ends in a legal roster or a clear error, with the solver or without time for it."""

from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.problem.params import (
    CalibrationParams,
)
from tests.params import QUICK


def random_keys(seed):
    rng = np.random.default_rng(seed)

    def one_of(*values):
        return values[rng.integers(len(values))]

    def contract():
        lunch = {
            "length": "30min",
            "starts_after": one_of("2h", "1h-3h"),
            "paid": one_of("yes", "no"),
        }
        return {
            "wage": one_of(0.5, 20, 90_000),
            "shift": one_of("4h", "8h", "4h-6h", "7h30", ["4h", "12h"]),
            "days": one_of("1-2", "0-5", "2", "7"),
            "breaks": one_of([], [lunch]),
        } | one_of({}, {}, {"max_people": 2}, {"max_share": "40%"}, {"starts": "09:00-11:00"})

    hours = one_of("09:00-17:00", "08:00-20:00", "00:00-24:00", "22:00-06:00", "10:00-14:00")
    keys = {
        "open": {one_of("mon", "mon-tue", "sat-sun"): hours},
        "demand.scale": one_of("1%", "30%", "100%", "300%"),
        "demand.patience": one_of("none", "30s", "10min"),
        "demand.busyness_cv": one_of("0%", "10%", "40%"),
        "target.service_level": one_of("80/20", "50/300", "99/5"),
        "target.confidence": one_of("none", "50%", "90%", "99%"),
        "target.per": one_of("day", "week", "2h"),
        "staff.min_rest": one_of("0h", "11h", "20h"),
        "staff.shrinkage": one_of("0%", "30%"),
        "staff.absence": one_of("0%", "10%"),
        "staff.contracts": {name: contract() for name in one_of("a", "ab")},
    }
    if rng.random() < 0.4:
        keys["recourse"] = {"review": "11:00", "overtime": {"premium": "50%", "up_to": "2h"}}
    return keys


@pytest.fixture
def plan_and_check(office, write_calls, tmp_path):
    write_calls(lambda moment: 10 + 2 * min(moment.hour, 24 - moment.hour), range(8))

    def run(keys, params=QUICK, **options):
        plan = planner.plan(office, overrides=keys, out=tmp_path / "plan", params=params, **options)
        assert 0 <= plan.service.probability <= 1
        assert plan.service.met or plan.obstacles
        if plan.people:
            assert not planner.check(
                office, tmp_path / "plan/roster.csv", overrides=keys, params=QUICK
            ).violations
        return plan

    return run


@pytest.fixture
def no_time():
    return {"time_limit": 1e-6, "params": replace(QUICK, calibration=CalibrationParams(grace=0))}


def ends_well(run, keys, **options):
    try:
        run(keys, **options)
    except planner.InputError as error:
        return all(
            one.remedy and (one.option == "overrides" or one.file == "office.yaml")
            for one in error.issues
        )
    return True


@pytest.mark.parametrize("seed", range(10))
def test_with_the_solver(plan_and_check, seed):
    assert ends_well(plan_and_check, random_keys(seed))


@pytest.mark.parametrize("seed", range(10, 30))
def test_with_no_time(plan_and_check, no_time, seed):
    assert ends_well(plan_and_check, random_keys(seed), **no_time)


def test_with_no_time_the_calls_are_still_covered(plan_and_check, no_time):
    plan = plan_and_check({}, **no_time)
    assert plan.solver.status == "time_limit"
    assert (plan.coverage.scheduled >= plan.coverage.required).all()


def test_with_no_time_named_people_keep_their_rules(plan_and_check, no_time, tmp_path):
    rows = [f"P{n},{'2027-01-05' * (n % 3 == 0)},{32 + 8 * (n % 2)}\n" for n in range(12)]
    (tmp_path / "people.csv").write_text("name,leave,max_hours\n" + "".join(rows))
    keys = {"staff.people": str(tmp_path / "people.csv"), "staff.contracts.day.days": "2-5"}
    plan = plan_and_check(keys | {"staff.rules.max_days_in_a_row": 3}, **no_time)
    assert (plan.solver.status, plan.people) == ("time_limit", 12)
