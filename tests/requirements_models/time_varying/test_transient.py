"""The transient solution against dense matrices, closed forms, simulation and a published day."""

import math

import numpy as np
import pytest
from scipy import integrate, linalg, stats

from requirements_models.patience import FixedPatience
from requirements_models.simulation.simulator import simulate
from requirements_models.terms import Queue, Target
from requirements_models.time_varying.transient import TooLargeError, transient_day

HALF_HOUR = 1800
TARGET = Target(0.8, 20)
DEFINITIONS = ["offered", "answered", "offered_less_quick_abandons", "virtual"]

# Table 5 of Roubos, Koole and Stolletz (2012), staffed for 80/20. The volumes are solved from it.
# fmt: off
BANK_CALLS = [353, 653, 1246, 2208, 2048, 2017, 2104, 2088, 1984, 1883, 2445, 2206,
              2064, 1939, 1842, 1847, 1819, 1553, 791, 581, 541, 489, 541, 478]
BANK_AGENTS = [34, 60, 110, 191, 178, 175, 183, 181, 173, 164, 211, 191,
               179, 169, 161, 161, 159, 136, 72, 54, 50, 46, 50, 45]
BANK_LEVELS = [0.896, 0.898, 0.906, 0.914, 0.773, 0.796, 0.849, 0.816, 0.799, 0.786, 0.901, 0.739,
               0.753, 0.777, 0.791, 0.820, 0.828, 0.697, 0.376, 0.625, 0.768, 0.796, 0.844, 0.782]
# fmt: on


def dense_day(rates, heads, interval, queue, wait, places=15):
    """Each period's chances of no wait, an answer in time, a turn in time and a quick hang-up,
    and its mean wait, from matrix exponentials on the states (busy, waiting)."""
    finish, hang_up = 1 / queue.handle_time, 1 / queue.patience if queue.patience else 0
    states = [(busy, waiting) for busy in range(max(heads) + 1) for waiting in range(places)]
    size, last = len(states), len(heads) - 1

    def jump(agents, arrivals=0, finishes=0, hang_ups=0):
        matrix = np.zeros((size, size))
        for index, (busy, waiting) in enumerate(states):
            busy, waiting = max(busy - finishes, 0), max(waiting + arrivals - hang_ups, 0)
            starting = min(waiting, max(agents - busy, 0))
            matrix[index, (busy + starting) * places + min(waiting - starting, places - 1)] = 1
        return matrix

    busy, waiting = np.array(states).T[:, :, None]
    stay, settle = np.eye(size), [jump(agents) for agents in heads]
    arriving = [jump(agents, arrivals=1) - stay for agents in heads]
    leaving = [
        busy * finish * (jump(agents, finishes=1) - stay)
        + waiting * hang_up * (jump(agents, hang_ups=1) - stay)
        for agents in heads
    ]
    full = [np.diag(busy[:, 0] >= agents) for agents in heads]

    def follow(found, period, moment, duration):
        """The chance of being there still after `duration`, and the time spent until then."""
        spent = 0.0
        while duration > 0:
            span = duration if period == last else min(duration, interval - moment)
            block = np.zeros((size + 1, size + 1))
            block[:-1, :-1], block[:-1, -1] = leaving[period] @ full[period] - hang_up * stay, 1
            found = np.append(found @ settle[period] @ full[period], spent)
            *found, spent = found @ linalg.expm(block * span)
            period, moment, duration = period + 1, 0, duration - span
        return sum(found), spent

    now, rows, turn = stay[0], [], interval - wait % interval
    nodes, weights = np.polynomial.legendre.leggauss(8)
    for period, rate in enumerate(rates):
        now, generator = now @ settle[period], leaving[period] + rate * arriving[period]
        row = np.zeros(5)
        for begin, length in (0, turn), (turn, interval - turn):
            for moment, weight in zip(begin + (nodes + 1) / 2 * length, weights, strict=True):
                found = now @ linalg.expm(generator * moment)
                late, spent = follow(found, period, moment, wait)
                row += np.multiply(
                    weight / 2 * length / interval,
                    [
                        1 - (found @ full[period]).sum(),
                        1 - late - hang_up * spent,
                        1 - late * math.exp(hang_up * wait),
                        hang_up * spent,
                        follow(found, period, moment, 1e4)[1],
                    ],
                )
        rows.append(row)
        now = now @ linalg.expm(generator * interval)
    return np.transpose(rows)


@pytest.mark.parametrize(("patience", "wait"), [(None, 25), (90, 25), (90, 130)])
def test_a_small_day_agrees_with_matrix_exponentials(patience, wait):
    rates, heads, queue = [0.012, 0.004, 0.002, 0.005], [3, 1, 0, 2], Queue(80, patience)
    no_wait, timely, virtual, quick, mean_wait = dense_day(rates, heads, 100, queue, wait)
    abandoned = mean_wait / (patience or math.inf)
    levels = [timely, timely / (1 - abandoned), timely / (1 - quick), virtual]
    for definition, level in zip(DEFINITIONS, levels, strict=True):
        day = transient_day(rates, heads, 100, queue, Target(0.8, wait, definition=definition))
        assert day.level == pytest.approx(level, abs=1e-7)
    assert day.no_wait == pytest.approx(no_wait, abs=1e-7)
    assert day.abandoned == pytest.approx(abandoned, abs=1e-7)
    assert day.average_wait == pytest.approx(mean_wait, rel=1e-6)


@pytest.mark.parametrize("definition", DEFINITIONS)
@pytest.mark.parametrize(("patience", "wait"), [(None, 45), (240, 45), (900, 330)])
def test_a_day_of_jolts_agrees_with_the_simulator(definition, patience, wait):
    calls, heads, runs = np.array([30, 70, 10, 25, 40]), [22, 30, 0, 25, 8], 4000
    queue, target = Queue(200, patience), Target(0.8, wait, definition=definition)
    rng = np.random.default_rng(1)
    drawn = rng.poisson(calls, (runs, 5))
    tally = simulate(drawn, np.tile(heads, (runs, 1)), 1500, queue, target, rng)
    day = transient_day(calls / 300, heads, 300, queue, target)
    for share, hits, tries in (
        (day.level, tally.timely, tally.counted),
        (day.abandoned, tally.abandoned, drawn),
    ):
        excess = hits - share * tries
        assert (abs(excess.mean(axis=0)) <= 4 * excess.std(axis=0) / math.sqrt(runs) + 1e-3).all()


@pytest.mark.parametrize("scale", [1, 40])
def test_with_patience_equal_to_handle_time_the_callers_present_are_poisson(scale):
    # Everyone then leaves at the same rate, as in M/M/infinity. The head count never falls.
    loads, heads = scale * np.array([20, 35, 10, 50]), scale * np.array([18, 30, 30, 40])
    day = transient_day(loads / 200, heads, 600, Queue(200, 200), TARGET)
    times, present, expected = np.linspace(0, 600, 4001), [0.0], []
    for load, agents in zip(loads, heads, strict=True):
        present = load + (present[-1] - load) * np.exp(-times / 200)
        expected.append(integrate.simpson(stats.poisson.cdf(agents - 1, present), x=times) / 600)
    assert day.no_wait == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("patience", [None, 120])
@pytest.mark.parametrize("wait", [20, 150])
def test_cutting_periods_finer_changes_no_mean_at_a_large_centre(patience, wait):
    # This moves every node of the quadrature, and every backlog.
    rates, heads = np.array([300, 320, 150, 200]) / 180, [290, 330, 160, 260]
    queue, target = Queue(180, patience), Target(0.8, wait)
    whole = transient_day(rates, heads, 600, queue, target)
    cut = transient_day(np.repeat(rates, 7), np.repeat(heads, 7), 600 / 7, queue, target)
    assert whole.level == pytest.approx(cut.level.reshape(4, 7).mean(axis=1), abs=1e-6)
    assert whole.average_wait == pytest.approx(cut.average_wait.reshape(4, 7).mean(axis=1))


@pytest.mark.parametrize(("start", "settled"), [(0, slice(-1, None)), ("steady", slice(None))])
@pytest.mark.parametrize(
    ("calls", "agents", "queue", "level", "abandoned"),
    [
        (100, 14, Queue(180), 0.88835, 0),
        (100, 13, Queue(180, 300), 0.858178, 0.024963),
    ],
)
def test_a_constant_day_settles_at_erlang_c_or_a(
    start, settled, calls, agents, queue, level, abandoned
):
    day = transient_day([calls / HALF_HOUR] * 12, agents, HALF_HOUR, queue, TARGET, start)
    assert day.level[settled] == pytest.approx(level, abs=5e-6)
    assert day.abandoned[settled] == pytest.approx(abandoned, abs=5e-7)


def test_the_published_bank_day_is_reproduced_period_by_period():
    rates = np.array(BANK_CALLS) / HALF_HOUR
    day = transient_day(rates, BANK_AGENTS, HALF_HOUR, Queue(150), TARGET)
    assert day.level == pytest.approx(BANK_LEVELS, abs=0.015)
    assert np.average(day.level, weights=BANK_CALLS) == pytest.approx(0.797, abs=0.01)


def test_callers_wait_for_the_first_agents_to_come_on_duty():
    # Those who arrive in the last 20 of the 100 empty seconds are in time.
    day = transient_day([0.1, 0], [0, 80], 100, Queue(60), TARGET)
    assert (day.level[0], day.no_wait[0], day.average_wait[0]) == pytest.approx((0.2, 0, 50))


def test_an_overloaded_agent_makes_each_period_wait_longer_by_the_excess_work():
    # Twice the work that can be done arrives, behind 200 calls of 10 s: the wait is 2000 + t.
    day = transient_day([0.2] * 3, 1, 600, Queue(10), TARGET, start=200)
    assert day.average_wait == pytest.approx([2300, 2900, 3500])
    assert day.level == pytest.approx(0, abs=1e-9)


def test_a_period_without_calls_has_a_full_level_whatever_is_left_over():
    day = transient_day([1, 0, 0], [2, 0, 2], 300, Queue(180, 600), TARGET)
    measures = np.array([day.level, day.no_wait, day.abandoned, day.average_wait])
    assert measures[:, 1:].T.tolist() == [[1, 1, 0, 0]] * 2


@pytest.mark.parametrize("definition", DEFINITIONS)
@pytest.mark.parametrize(
    ("patience", "abandoned", "wait"), [(None, 0, math.inf), (60, 1, 60), (1e7, 1, 1e7)]
)
def test_with_nobody_on_duty_no_call_is_in_time(definition, patience, abandoned, wait):
    target = Target(0.8, 20, definition=definition)
    day = transient_day([0.02, 0.01], 0, 900, Queue(180, patience), target)
    assert day.level == pytest.approx(0, abs=1e-6)
    assert day.abandoned == pytest.approx(abandoned)
    assert day.average_wait == pytest.approx(wait)


def test_only_callers_who_may_be_left_at_closing_wait_for_ever():
    day = transient_day([0.05, 0.05, 0], [12, 12, 0], HALF_HOUR, Queue(180), TARGET)
    assert np.isinf(day.average_wait).tolist() == [False, True, False]


def test_a_target_of_no_time_asks_for_no_wait():
    day = transient_day([0.05, 0.08, 0.03], [10, 14, 5], 600, Queue(180, 300), Target(0.8, 0))
    assert day.level == pytest.approx(day.no_wait)


def test_a_huge_week_is_refused_before_any_work():
    with pytest.raises(TooLargeError, match="would take about"):
        transient_day([100] * 672, 18_100, 900, Queue(180), TARGET)


def test_work_that_the_sizes_did_not_show_is_cut_short():
    with pytest.raises(TooLargeError, match=r"given up after [\d.]+e\+07"):
        transient_day([0.1], 20, 900, Queue(180), TARGET, start=10**7, max_work=1e7)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"queue": Queue(180, FixedPatience(60))}, "exponential patience"),
        ({"queue": Queue(180, 0)}, "patience must be above zero"),
        ({"rates": [0.1, -0.1]}, "Every rate"),
        ({"rates": [0.1, math.nan]}, "Every rate"),
        ({"rates": []}, "one or more periods"),
        ({"agents": [3, 2.5]}, "whole number"),
        ({"interval": 0}, "interval"),
        ({"target": Target(0.8, -1)}, "target time"),
        ({"max_work": math.nan}, "work allowed"),
        ({"start": -1}, "number of callers"),
        ({"start": "steady"}, "load of 18 on 10 agents has no steady state"),
    ],
)
def test_what_the_model_cannot_take_is_refused(change, message):
    day = {"rates": [0.1] * 2, "agents": 10, "interval": 900, "queue": Queue(180), "target": TARGET}
    with pytest.raises(ValueError, match=message):
        transient_day(**day | change)
