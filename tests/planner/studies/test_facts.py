import numpy as np
import pytest

from planner.evaluation.outcome import SimulatedCalls
from planner.studies.facts import risks_by_hour, spreads_by_day


def monday(*weeks):
    """For each week, the calls and those in time in the half hours from Monday 09:00."""
    calls, timely = np.zeros((2, len(weeks), 7, 48), int)
    for week, periods in enumerate(weeks):
        for period, counts in enumerate(periods, start=18):
            calls[week, 0, period], timely[week, 0, period] = counts
    return SimulatedCalls(calls, timely, calls, 0, np.zeros((len(weeks), 7), int))


def test_an_hours_risk_pools_its_periods_and_spares_an_hour_without_calls(office_problem):
    problem = office_problem({"interval": "30min"})
    played = monday([(5, 3), (5, 5), (4, 3)], [(5, 3), (5, 4), (4, 0)], [(9, 9)], [])
    assert risks_by_hour(problem, played) == {(0, 9): 1 / 4, (0, 10): 2 / 4}


def test_a_days_spread_is_of_the_weeks_in_which_it_had_calls():
    played = monday(*([(150, 2 * n), (50, 0)] for n in range(51)), [])
    assert spreads_by_day(played) == {0: pytest.approx((0.0125, 0.05, 0.25, 0.45, 0.4875))}
