import numpy as np
import pytest

from planner import InputError

FROM_HISTORY = {"demand.forecast": None, "demand.history": "calls.csv", "demand.busyness_cv": None}


def warned(problem, words):
    return any(words in warning for warning in problem.demand.warnings)


def test_calls_in_or_after_the_week_play_no_part(office_problem, write_calls):
    def demand(later):
        rng = np.random.default_rng(0)
        write_calls(
            lambda m: later if m.year > 2026 and m.day > 3 else rng.poisson(50), range(-56, 14)
        )
        return office_problem(FROM_HISTORY).demand

    quiet, busy = demand(1), demand(900)
    assert (quiet.calls == busy.calls).all()
    assert (quiet.busyness.cv == busy.busyness.cv).all()


def test_a_holiday_in_the_history_does_not_lower_the_forecast(office_problem, write_calls):
    write_calls(lambda moment: 5 if f"{moment:%m-%d}" == "12-28" else 50, range(-56, 0))
    problem = office_problem(FROM_HISTORY | {"demand.holidays": "[2026-12-28]"})
    assert problem.workload.calls[0, 9:17] == pytest.approx(50, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "is_told"),
    [({}, True), ({"closed": "[2027-01-01]"}, False), ({"demand.holidays": "IL"}, False)],
)
def test_new_years_day_is_pointed_out_without_a_calendar(
    office_problem, write_calls, keys, is_told
):
    write_calls(lambda _: 50, range(-56, 0))
    problem = office_problem(FROM_HISTORY | {"week": "2026-12-28"} | keys)
    assert warned(problem, "Friday 2027-01-01 is planned as an ordinary day") == is_told


def test_scale_multiplies_the_forecast(office_problem):
    assert office_problem({"demand.scale": "110%"}).demand.calls[0, 11] == pytest.approx(66)


def test_uncertainty_that_cannot_be_fitted_is_assumed_and_told(office_problem):
    problem = office_problem({"demand.busyness_cv": None})
    assert problem.workload.busyness.day_cv == pytest.approx(0.15)
    assert warned(problem, "typically 15% off")


def test_opening_hours_come_from_the_calls_and_a_short_lull_stays_open(office_problem):
    problem = office_problem({"open": None})
    assert warned(problem, "taken from the calls: Mon-Fri 09:00-17:00.")


def test_calls_outside_opening_hours_are_counted_in_a_warning(office_problem):
    problem = office_problem({"open.mon-fri": "10:00-17:00"})
    assert warned(problem, "150 calls in the forecast")
    assert problem.workload.calls.sum() == 5 * 265


def test_a_forecast_for_another_week_is_refused(office_problem):
    with pytest.raises(InputError, match="misses the week from 2027-03-01"):
        office_problem({"week": "2027-03-01"})


def test_open_hours_that_the_forecast_leaves_out_are_refused(office_problem, write_calls):
    write_calls(lambda moment: 40, range(3))
    with pytest.raises(InputError, match="says nothing about Thu-Fri 09:00-17:00"):
        office_problem()


def test_a_missing_handle_time_is_refused(office_problem):
    with pytest.raises(InputError, match=r"office.yaml:4 demand: there is no handle time"):
        office_problem({"demand.handle_time": None})
