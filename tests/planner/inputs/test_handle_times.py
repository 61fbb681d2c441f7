from datetime import datetime, timedelta

import numpy as np
import pytest

import planner
from requirements_models.demand.handle_times import forecast_handle_times

FROM_FILE = {
    "demand.handle_time": None,
    "demand.busyness_cv": "0%",
    "target": "{service_level: 80/20}",
    "open": "{mon: 09:00-17:00}",
    "staff.contracts.day.shift": "4h",
}


def write(tmp_path, days):
    """Mornings of 10 Erlangs and afternoons of 30, from the same number of calls."""
    moments = (
        datetime(2027, 1, 4, hour) + timedelta(days=d) for d in days for hour in range(9, 17)
    )
    rows = (f"{m:%Y-%m-%d %H:%M},200,{180 if m.hour < 13 else 540}\n" for m in moments)
    (tmp_path / "calls.csv").write_text("time,calls,aht\n" + "".join(rows))


@pytest.mark.parametrize("source", ["forecast", "history"])
def test_each_period_is_staffed_and_simulated_at_its_own_handle_time(office, tmp_path, source):
    write(tmp_path, range(1) if source == "forecast" else range(-56, 0))
    files = {"demand.forecast": None, f"demand.{source}": "calls.csv"}
    coverage = planner.plan(office, overrides=FROM_FILE | files).coverage
    morning, afternoon = coverage.iloc[2], coverage.iloc[7]
    # Erlang C asks for 14 and 36; at the mean handle time it would be 25 all day.
    assert (morning.scheduled, afternoon.scheduled) == pytest.approx((14, 36), abs=1)
    assert 0.7 < morning.service_level < 0.97
    assert 0.7 < afternoon.service_level < 0.97


def test_a_handle_time_in_the_scenario_holds_in_every_period(office_problem, tmp_path):
    write(tmp_path, range(1))
    problem = office_problem(FROM_FILE | {"demand.handle_time": "4min"})
    assert set(problem.workload.handle_times.ravel()) == {240}


def test_a_thin_period_is_pulled_to_the_mean_and_the_future_is_not_seen():
    calls, work = np.zeros((2, 14, 1))
    calls[0], work[0] = 200, 200 * 400
    calls[7], work[7] = 200, 200 * 9000
    found = forecast_handle_times(work, calls, first=7, mean=200)
    assert found[:2, 0].tolist() == [350, 300]
