"""The engine on problems that are built by hand, with no scenario behind them."""

import math
from collections import Counter
from datetime import datetime

import numpy as np
import pytest

from planner.engine.solve import solve
from planner.evaluation.cost import cost_of
from planner.evaluation.violations import broken_rules
from planner.problem.control import RunControl
from planner.problem.problem import Problem, Workload, number_windows
from requirements_models.demand.busyness import Busyness
from requirements_models.terms import Queue, Target
from shifts.calendar import HOUR, Calendar, Hours
from shifts.people import Employee, Team
from shifts.rules import Allowance, Contract, Premium, Recourse, WorkRules
from tests.params import QUICK

SATURDAYS = Premium((Hours(5, 0, 24 * HOUR),), 0.5)


def problem_of(days, calls=24.0, opens=0, closes=24, team=None, recourse=None):
    """So many days from a Monday, with `calls` of five minutes in each open hour."""
    is_open = np.tile((np.arange(24) >= opens) & (np.arange(24) < closes), (days, 1))
    calendar = Calendar(datetime(2027, 1, 4), is_open)
    contract = Contract("day", 20.0, (8 * HOUR,), 0, days)
    workload = Workload(
        calls=np.broadcast_to(calls, is_open.shape) * is_open,
        busyness=Busyness.even(is_open.shape, 0.1 if recourse else 0),
        queue=Queue(300.0),
        handle_times=np.full(is_open.shape, 300.0),
        target=Target(0.8, 20.0),
        windows=number_windows(calendar, "day"),
    )
    people = tuple(Employee(f"P{n}", contract) for n in range(team or 0))
    return Problem(
        calendar=calendar,
        workloads=(workload,),
        rules=WorkRules((contract,), 11 * HOUR, (SATURDAYS,), recourse),
        team=Team(people) if team else None,
    )


def erlang_c_level(load, agents):
    queued = load**agents / math.factorial(agents) * agents / (agents - load)
    waits = queued / (queued + sum(load**n / math.factorial(n) for n in range(agents)))
    return 1 - waits * math.exp(-(agents - load) * 20 / 300)


@pytest.mark.parametrize("team", [None, 14], ids=["anonymous", "named"])
@pytest.mark.parametrize(("days", "saturdays"), [(1, 0), (3, 0), (9, 1)])
def test_a_calendar_of_any_length_gets_erlang_cs_four_agents(days, saturdays, team):
    assert erlang_c_level(2, 3) < 0.8 < erlang_c_level(2, 4)
    problem = problem_of(days, team=team)
    answer = solve(problem, QUICK, RunControl())
    roster, playbook = answer.solution.roster, answer.solution.playbook
    assert cost_of(problem, roster, playbook).wages == 4 * 24 * 20 * (days + saturdays / 2)
    assert answer.outcome.level.by_day == pytest.approx([erlang_c_level(2, 4)] * days, abs=0.015)
    assert answer.obstacles == ()


def test_each_day_of_a_longer_calendar_has_its_own_playbook():
    recourse = Recourse(11 * HOUR, HOUR, None, Allowance(4 * HOUR, 1.0))
    problem = problem_of(9, np.where(np.arange(24) < 13, 60.0, 6.0), 9, 17, recourse=recourse)
    solution = solve(problem, QUICK, RunControl()).solution
    assert [{change.shift.day for change in day[0]} for day in solution.playbook] == [
        {day} for day in range(9)
    ]
    assert broken_rules(problem, solution.roster, solution.playbook) == ()


def test_named_people_who_are_stopped_before_any_roster_is_whole_keep_what_was_found():
    class CancelledAtTheFirstSolution(RunControl):
        def note_roster(self):
            self.cancel()

    # The least cover is three shifts of four people. Shifts taken one by one overlap, and are more.
    problem = problem_of(3, team=20)
    answer = solve(problem, QUICK, CancelledAtTheFirstSolution())
    assert answer.stop == "interrupted"
    by_day = Counter(shift.day for person in answer.solution.roster for shift in person.shifts)
    assert by_day == {0: 12, 1: 12, 2: 12}
    assert answer.outcome.level.value == pytest.approx(erlang_c_level(2, 4), abs=0.02)
    assert broken_rules(problem, answer.solution.roster) == ()
