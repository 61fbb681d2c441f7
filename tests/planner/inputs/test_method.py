from typing import get_args

import numpy as np
import pytest

import planner
from planner.engine.requirements import Requirements
from planner.problem.params import (
    RequirementParams,
)
from requirements_models.terms import Method
from shifts.catalogue import catalogue_for

GIVEN = {"demand.patience": "5min", "demand.exponent": 0.75}


@pytest.mark.parametrize(("method", "agents"), [("erlang_c", 48), ("random_rate", 50)])
def test_the_method_sets_the_requirements(office_problem, write_calls, method, agents):
    write_calls(lambda moment: 500)
    overrides = GIVEN | {"demand.busyness_cv": "20%", "target.method": method}
    problem = office_problem(overrides)
    needs = Requirements(
        problem, catalogue_for(problem.calendar, problem.rules), RequirementParams()
    ).before_review(np.zeros(7))
    assert set(needs[problem.calendar.is_open]) == {agents}


@pytest.mark.parametrize("method", get_args(Method))
def test_every_method_gives_a_roster_that_meets_the_target(office, method):
    plan = planner.plan(office, overrides=GIVEN | {"target.method": method})
    assert plan.service.probability > 0.9
    assert plan.people <= 8


@pytest.mark.parametrize(
    ("method", "words"), [("erlang_a", "`demand.patience`"), ("qed_c", "`demand.exponent`")]
)
def test_a_method_without_what_it_needs_is_refused(office_problem, method, words):
    with pytest.raises(planner.InputError, match=f"target.method: .*{words}"):
        office_problem({"target.method": method})
