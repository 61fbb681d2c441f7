import numpy as np
import pytest

from planner.optimize.model.needs import Weights
from planner.optimize.search.anonymous import AnonymousProgram
from planner.problem.control import RunControl
from planner.problem.params import (
    SearchParams,
)
from shifts.calendar import HOUR
from shifts.catalogue import catalogue_for
from shifts.checker import violations
from shifts.rules import Allowance, Contract, Recourse, WorkRules

HOURLY = [6, 6, 6, 6, 6, 8, 9, 12, 18, 22, 25, 21, 21, 20, 18, 21, 21, 24, 24, 18, 18, 18, 12, 8]
WAGE, SHORT = 10, 1000


def solve(week, rules, wanted):
    """`wanted` is by outlook and hour of the week, and the outlooks are equally likely."""
    chances = (np.full(len(wanted), 1 / len(wanted)),) * 7
    weights = Weights(chances, np.full((1, 7 * 24), float(SHORT)), per_person=1)
    solution = AnonymousProgram(catalogue_for(week, rules), weights, SearchParams()).solve(
        np.array([wanted]), RunControl()
    )
    assert violations(solution.roster, week, rules, solution.playbook) == []
    return solution


def wanting(people, *hours):
    return people * np.isin(np.arange(7 * 24), hours)


def test_the_classic_day_takes_55_shifts_on_each_day_of_the_week(week_of, on_duty):
    """Every 8-hour shift covers just one of 02:00, 10:00 and 18:00, which need 6 + 25 + 24 = 55.

    So no week takes fewer than 7 x 55 shifts, and the day's cover, repeated, takes that many.
    """
    rules = WorkRules((Contract("eight", WAGE, (8 * HOUR,), 1, 7),), 11 * HOUR)
    solution = solve(week_of(*[(0, 24)] * 7), rules, [HOURLY * 7])
    assert sum(len(person.shifts) for person in solution.roster) == 7 * 55
    assert (on_duty(solution.roster, HOUR) >= HOURLY * 7).all()
    assert not solution.short.any()


def test_a_sunday_night_shift_covers_monday_morning(week_of):
    rules = WorkRules((Contract("four", WAGE, (4 * HOUR,), 1, 1),), 11 * HOUR)
    solution = solve(week_of(*[(0, 24)] * 7), rules, [wanting(1, 166, 167, 0, 1)])
    assert [person.shifts[0].span for person in solution.roster] == [(166 * HOUR, 170 * HOUR)]
    assert solution.objective == pytest.approx(4 * WAGE + 1)


@pytest.mark.parametrize(("min_rest", "people"), [(10, 1), (11, 2)])
def test_a_late_shift_and_an_early_one_take_two_people_when_rest_is_short(
    week_of, min_rest, people
):
    rules = WorkRules((Contract("four", WAGE, (4 * HOUR,), 1, 2),), min_rest * HOUR)
    solution = solve(week_of((18, 22), (8, 12)), rules, [wanting(1, 18, 24 + 8)])
    assert len(solution.roster) == people


@pytest.mark.parametrize(("volunteers", "asked"), [(0.28, 28), (0.289, 28), (0.29, 29)])
def test_volunteers_are_rounded_down(week_of, volunteers, asked):
    """100 people are needed at first, and none in the last hour. 0.29 x 100 is 28.999..."""
    recourse = Recourse(9 * HOUR, 0, time_off=Allowance(HOUR, volunteers))
    rules = WorkRules((Contract("four", WAGE, (4 * HOUR,), 1, 1),), 11 * HOUR, recourse=recourse)
    solution = solve(week_of((8, 12)), rules, [wanting(100, 8, 9, 10)])
    assert [change.end for change in solution.playbook[0][0]] == [11 * HOUR] * asked
    assert solution.objective == pytest.approx((400 - asked) * WAGE + 100)


def test_shortfall_is_marked_in_the_hours_that_a_cap_leaves_short(week_of):
    rules = WorkRules((Contract("four", WAGE, (4 * HOUR,), 1, 1, max_people=2),), 11 * HOUR)
    solution = solve(week_of((8, 12)), rules, [wanting(2, 8, 9) + wanting(5, 10)])
    assert np.argwhere(solution.short).tolist() == [[0, 10]]
    assert solution.objective == pytest.approx(2 * (4 * WAGE + 1) + 3 * SHORT)
