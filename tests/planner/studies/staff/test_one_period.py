import math
from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy import stats

import planner

TEN_ERLANGS = {"calls": 100, "handle_time": 180}


def test_numbers_are_seconds_and_fractions():
    typed = planner.staff(calls="100", handle_time="3min", patience="0:05:00", shrinkage="30%")
    assert planner.staff(**TEN_ERLANGS, patience=timedelta(minutes=5), shrinkage=0.3) == typed


@pytest.mark.parametrize(
    ("options", "method"),
    [
        ({"patience": "1min-5min"}, "general_patience"),
        ({"patience": "exactly 2min"}, "general_patience"),
        ({"patience": [10, 40, 200]}, "general_patience"),
        ({"patience": "2,5min"}, "erlang_a"),
        ({"absence": 0.1}, "random_rate"),
        ({"busyness": "1.2:25%,0.9:75%"}, "random_rate"),
        ({"busyness_cv": 0.1, "target": "90/80/20"}, "variability_controlled"),
        ({"handle_time_cv": 0.5}, "simulation"),
    ],
)
def test_the_default_method_fits_the_options_and_gives_the_fewest_agents(options, method):
    found = planner.staff(**TEN_ERLANGS, **options)
    assert (found.method, found.meets) == (method, True)
    assert not planner.staff(**TEN_ERLANGS, **options, agents=found.agents - 1).meets


def test_callers_who_never_wait_give_erlang_b():
    blocked = stats.poisson.pmf(12, 10) / stats.poisson.cdf(12, 10)
    found = planner.staff(**TEN_ERLANGS, patience="exactly 0s", agents=12)
    assert found.abandoned == pytest.approx(blocked)


@pytest.mark.parametrize(
    ("limit", "value", "measure"),
    [
        ("max_abandoned", 0.005, lambda found: found.abandoned),
        ("max_wait", 1, lambda found: found.average_wait_seconds),
        ("max_delayed", 0.05, lambda found: 1 - found.no_wait),
        ("max_occupancy", 0.55, lambda found: found.occupancy),
    ],
)
def test_each_limit_binds_beside_the_target(limit, value, measure):
    options = TEN_ERLANGS | {"patience": 300, "target": "80/20"}
    found = planner.staff(**options, **{limit: value})
    assert found.agents > 13
    assert measure(found) <= value < measure(planner.staff(**options, agents=found.agents - 1))


def test_a_limit_without_a_target_is_all_that_is_asked():
    # With patience equal to the handle time, the callers present are Poisson.
    agents = next(n for n in range(30) if stats.poisson.sf(n - 1, 10) <= 0.6)
    assert planner.staff(**TEN_ERLANGS, patience=180, max_delayed=0.6).agents == agents


def test_a_chosen_method_says_what_it_leaves_out():
    found = planner.staff(**TEN_ERLANGS, patience=300, busyness_cv=0.2, method="Erlang C")
    assert (found.agents, found.abandoned) == (14, 0)
    assert found.warnings == ("The method erlang_c leaves out `patience=` and the busyness.",)


@pytest.mark.parametrize(("calls", "agents"), [(90, 19), (1200, 210)])
def test_the_square_root_rule_comes_close_to_erlang_c(calls, agents):
    found = planner.staff(calls=calls, handle_time=300, method="square_root")
    assert abs(found.agents - agents) <= 1


def test_qed_c_staffs_a_quantile_of_the_load():
    options = {"exponent": 0.75, "busyness_cv": 0.1, "max_delayed": 0.1, "patience": 180}
    found = planner.staff(calls=10_000, handle_time=180, **options)
    assert found.agents == 1129  # 1000 x (1 + 10% x 1.2816), rounded up
    assert found.approximation["delayed"] == pytest.approx(0.1, abs=0.002)
    assert 1 - found.no_wait > 0.1
    assert any("misses the target" in warning for warning in found.warnings)


def test_a_history_gives_the_exact_model_its_busyness(tmp_path):
    rng, start = np.random.default_rng(0), datetime(2027, 1, 4)
    rows = (
        f"{start + timedelta(days=day, hours=hour):%Y-%m-%d %H:%M},"
        f"{rng.poisson(50 * hour * rng.gamma(25, 1 / 25))}\n"
        for day in range(140)
        for hour in range(6, 15)
    )
    (tmp_path / "past.csv").write_text("time,calls\n" + "".join(rows))
    found = planner.staff(calls=500, interval="1h", handle_time=300, history=tmp_path / "past.csv")
    assert (found.method, found.meets) == ("random_rate", True)
    assert found.agents == pytest.approx(55, abs=1)  # as with a busyness CV of 20%


def test_the_simulated_wait_follows_the_spread_of_handle_times():
    # Pollaczek and Khinchine: one agent at half load waits (1 + cv^2) / 2 handle times.
    options = {"calls": 5, "handle_time": 180, "handle_time_cv": 2}
    found = planner.staff(**options, agents=1)
    assert found.average_wait_seconds == pytest.approx(450, rel=0.03)
    assert planner.staff(**options, max_wait=300).agents == 2


def test_an_endless_mean_wait_comes_with_that_of_a_day_as_forecast():
    found = planner.staff(calls=1000, interval="1h", handle_time=120, agents=40, busyness_cv=0.1)
    assert found.average_wait_seconds == math.inf
    assert found.usual_wait_seconds == pytest.approx(3.43, abs=0.005)


def test_a_target_in_the_wrong_order_draws_a_warning():
    assert "only 20% of calls" in planner.staff(**TEN_ERLANGS, target="80/20/90").warnings[0]


@pytest.mark.real_data
def test_qed_c_fits_its_exponent_to_history(public_data):
    history = public_data / "data" / "bank_calls.csv"
    found = planner.staff(
        calls=1500, handle_time=240, patience=300, history=history, method="qed_c"
    )
    assert found.rule["exponent"] == pytest.approx(0.736, abs=0.01)
