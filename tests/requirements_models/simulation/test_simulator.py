"""The simulator against queueing theory, a published day, hand cases and a plain reference."""

import math
from collections import deque

import numpy as np
import pytest
from scipy import linalg, stats

from requirements_models.simulation.simulator import Closings, simulate
from requirements_models.terms import Queue, Target

HOUR = 3600
HALF_HOUR = 1800

# fmt: off
BANK_CALLS = [353, 653, 1246, 2208, 2048, 2017, 2104, 2088, 1984, 1883, 2445, 2206,
              2064, 1939, 1842, 1847, 1819, 1553, 791, 581, 541, 489, 541, 478]
BANK_AGENTS = {
    "mean only": [34, 60, 110, 191, 178, 175, 183, 181, 173, 164, 211, 191,
                  179, 169, 161, 161, 159, 136, 72, 54, 50, 46, 50, 45],
    "90% per 30 min": [37, 64, 115, 198, 184, 181, 189, 187, 178, 170, 218, 197,
                       185, 175, 166, 167, 164, 142, 76, 57, 54, 49, 54, 48],
    "90% per 6 h": [35, 61, 112, 194, 180, 178, 185, 184, 175, 166, 214, 194,
                    182, 171, 163, 163, 161, 138, 73, 55, 52, 47, 52, 46],
    "90% per 12 h": [35, 61, 112, 193, 180, 177, 184, 183, 174, 166, 213, 193,
                     181, 170, 162, 163, 160, 138, 73, 55, 51, 47, 51, 46],
}
# fmt: on


def play(calls, agents, duration, queue, wait, definition="offered", runs=1, seed=1):
    """The same calls and head counts in every run, unless they have a row for each."""
    calls = np.tile(calls, (runs, 1))
    agents = np.broadcast_to(agents, (len(calls), np.shape(agents)[-1]))
    target = Target(0.8, wait, definition=definition)
    return simulate(calls, agents, duration, queue, target, np.random.default_rng(seed))


def long_run(per_half_hour, agents, queue, wait, definition="offered", periods=20_000):
    """The level and the share who hang up in one long run of Poisson arrivals."""
    calls = np.random.default_rng(2).poisson(per_half_hour, periods)
    tally = play(calls, [agents], periods * HALF_HOUR, queue, wait, definition)
    return tally.timely.sum() / tally.counted.sum(), tally.abandoned.sum() / calls.sum()


def erlang_a(rate, agents, queue, wait, places=80):
    """Each definition's level, from the chain that a caller's place in the queue follows."""
    service, hang_up = 1 / queue.handle_time, 1 / queue.patience
    present = np.arange(1, agents + places)
    leaving = np.minimum(present, agents) * service + np.maximum(present - agents, 0) * hang_up
    found = np.concatenate([[1], np.cumprod(rate / leaving)])
    # State 0 is being answered, state j has j - 1 callers ahead, and the last is having hung up.
    start = np.concatenate([[found[:agents].sum()], found[agents:], [0]]) / found.sum()

    def after(time, own_hang_up):
        rates = np.diag([*(agents * service + np.arange(places) * hang_up), 0], -1)
        rates[1:-1, -1] = own_hang_up
        return start @ linalg.expm((rates - np.diag(rates.sum(axis=1))) * time)

    in_time, gone_quickly = after(wait, hang_up)[[0, -1]]
    return {
        "offered": in_time,
        "answered": in_time / after(50 * queue.patience, hang_up)[0],
        "offered_less_quick_abandons": in_time / (1 - gone_quickly),
        "virtual": after(wait, 0)[0],
    }


def event_by_event(calls, agents, duration, queue, wait, rng):
    """Timely and abandoned calls by period of one run, with an explicit clock and queue."""
    period, step = duration / len(calls), duration / len(agents)
    moments = np.repeat(np.arange(len(calls)), calls) + rng.random(sum(calls))
    coming, waiting, finishes = deque(np.sort(moments) * period), deque(), []
    changes = deque((index * step, count) for index, count in enumerate(agents))
    sigma = math.sqrt(math.log(1 + queue.handle_time_cv**2))
    timely, answered = np.zeros((2, len(calls)), int)
    while coming or waiting:
        now = min(coming[0] if coming else math.inf, changes[0][0] if changes else math.inf)
        now = min([now, *finishes])
        if changes and changes[0][0] == now:
            on_duty = changes.popleft()[1]
        elif coming and coming[0] == now:
            waiting.append((coming.popleft(), now + rng.exponential(queue.patience)))
        else:
            finishes.remove(now)
        while waiting and len(finishes) < on_duty:
            arrival, gives_up = waiting.popleft()
            if now <= gives_up:
                finishes.append(now + queue.handle_time * rng.lognormal(-(sigma**2) / 2, sigma))
                answered[int(arrival // period)] += 1
                timely[int(arrival // period)] += now - arrival <= wait
    return timely, calls - answered


@pytest.mark.parametrize(
    ("calls", "agents", "queue", "level", "abandoned"),
    [
        (100, 14, Queue(180), 0.88835, 0),
        (100, 13, Queue(180, 300), 0.858178, 0.024963),
        (250, 45, Queue(300, 300), 0.8092, 0.0305),
    ],
)
def test_a_steady_queue_agrees_with_erlang_c_and_a(calls, agents, queue, level, abandoned):
    measured = long_run(calls, agents, queue, 20)
    assert measured[0] == pytest.approx(level, abs=0.005)
    assert measured[1] == pytest.approx(abandoned, abs=0.001)


@pytest.mark.parametrize(
    "definition", ["offered", "answered", "offered_less_quick_abandons", "virtual"]
)
def test_each_definition_agrees_with_erlang_a_in_overload(definition):
    # The four levels lie at least 0.02 apart here, so that none can pass for another.
    queue = Queue(180, 60)
    expected = erlang_a(100 / HALF_HOUR, 8, queue, 20)[definition]
    level, _ = long_run(100, 8, queue, 20, definition, periods=10_000)
    assert level == pytest.approx(expected, abs=0.004)


@pytest.mark.parametrize(
    ("staffing", "level", "share_of_days"),
    [
        ("mean only", 0.797, 0.54),
        ("90% per 30 min", 0.946, 1.00),
        ("90% per 6 h", 0.881, 0.94),
        ("90% per 12 h", 0.859, 0.85),
    ],
)
def test_the_published_bank_day_is_reproduced(staffing, level, share_of_days):
    """Tables 5 and 6 of Roubos, Koole and Stolletz (2012)."""
    calls = np.random.default_rng(3).poisson(BANK_CALLS, (800, 24))
    tally = play(calls, BANK_AGENTS[staffing], 12 * HOUR, Queue(150), 20)
    levels = tally.timely.sum(axis=1) / tally.counted.sum(axis=1)
    assert levels.mean() == pytest.approx(level, abs=0.01)
    assert (levels >= 0.8).mean() == pytest.approx(share_of_days, abs=0.04)


def test_changing_calls_and_head_counts_agree_with_a_plain_simulation():
    calls, agents, runs = np.array([12, 30, 0, 18]), [5, 2, 9, 0, 6, 1], 1500
    queue, rng = Queue(200, 240, handle_time_cv=0.6), np.random.default_rng(4)
    plain = np.array([event_by_event(calls, agents, 2400, queue, 45, rng) for _ in range(runs)])
    tally = play(calls, agents, 2400, queue, 45, runs=20_000)
    measured = np.array([tally.timely.mean(axis=0), tally.abandoned.mean(axis=0)])
    assert (abs(measured - plain.mean(axis=0)) <= 4 * plain.std(axis=0) / math.sqrt(runs)).all()


@pytest.mark.parametrize(("left_on_duty", "timely"), [(1, 0), (3, 0), (4, 1), (5, 2)])
def test_calls_in_progress_count_against_a_fallen_head_count(left_on_duty, timely):
    # Three long calls are still going on when two more arrive.
    tally = play([3, 2], [6, left_on_duty], 200, Queue(1000, handle_time_cv=0), 20, runs=50)
    assert (tally.timely == [3, timely]).all()


@pytest.mark.parametrize(("wait", "timely"), [(98, 1), (101, 2), (201, 3), (398, 4), (401, 5)])
def test_calls_waiting_at_closing_are_answered_by_the_last_head_count(wait, timely):
    # Five calls of 100 s arrive in the only second that is open, and one agent takes them in turn.
    tally = play([5], [1], 1, Queue(100, handle_time_cv=0), wait)
    assert (tally.timely.item(), tally.counted.item(), tally.abandoned.item()) == (timely, 5, 0)


def test_callers_wait_for_the_first_agent_to_come_on_duty():
    # Those who arrive in the last 25 of the 100 empty seconds are in time.
    tally = play([10, 0], [0, 10], 200, Queue(60), 25, runs=4000)
    assert tally.timely.mean() * 2 == pytest.approx(2.5, abs=0.07)


@pytest.mark.parametrize(("patience", "abandoned"), [(None, [0, 0]), (60, [4, 3])])
def test_with_nobody_on_duty_no_call_is_in_time(patience, abandoned):
    tally = play([4, 3], [0], HOUR, Queue(180, patience), 20, "virtual", runs=3)
    assert (tally.timely == 0).all()
    assert (tally.counted == [4, 3]).all()
    assert (tally.abandoned == abandoned).all()


def test_no_calls_leave_nothing_to_count():
    tally = play([0, 0], [2], HOUR, Queue(180, 60), 20)
    assert np.array([tally.timely, tally.counted, tally.abandoned]).tolist() == [[[0, 0]]] * 3


def test_each_run_starts_empty_with_its_own_head_count():
    tally = play([[5], [5], [5]], [[1], [4], [2]], 1, Queue(100, handle_time_cv=0), 20)
    assert tally.timely.tolist() == [[1], [4], [2]]


@pytest.mark.parametrize("cv", [0.5, 2])
@pytest.mark.parametrize("wait", [40, 100, 250])
def test_handle_times_are_lognormal_unless_their_cv_is_one(cv, wait):
    # The second of two simultaneous callers waits for exactly one handle time.
    tally = play([2], [1], 1e-3, Queue(100, handle_time_cv=cv), wait, runs=40_000)
    handle_times = stats.lognorm(math.sqrt(math.log(1 + cv**2)), scale=100 / math.hypot(1, cv))
    assert tally.timely.mean() - 1 == pytest.approx(handle_times.cdf(wait), abs=0.008)


@pytest.mark.parametrize("cv", [0, 0.5, 1.3])
def test_one_agent_has_the_mean_wait_of_pollaczek_and_khinchine(cv):
    # At half load the mean wait is (1 + cv^2) / 2 handle times: the area above the level's curve.
    waits = 90 * (1 + cv**2) * np.linspace(0, 3.5, 18) ** 2
    late = [1 - long_run(10, 1, Queue(90, handle_time_cv=cv), wait)[0] for wait in waits]
    assert np.trapezoid(late, waits) == pytest.approx(90 * (1 + cv**2) / 2, rel=0.05)


def test_the_seed_decides_the_outcome():
    first, again, other = (
        play([100] * 8, [11], 4 * HOUR, Queue(180, 300), 20, seed=seed).timely.tolist()
        for seed in (5, 5, 6)
    )
    assert first == again != other


def test_on_common_random_numbers_one_more_agent_never_hurts_a_period():
    fewer, more = (
        play([100] * 8, [agents], 4 * HOUR, Queue(180), 20, runs=100).timely for agents in (12, 13)
    )
    assert (more >= fewer).all()
    assert more.sum() > fewer.sum()


@pytest.mark.parametrize("cv", [1, 0.5])
def test_a_changed_morning_leaves_the_afternoon_its_own_callers(cv):
    short, ample = (
        play([100, 0, 0, 100], [morning, 9], 2 * HOUR, Queue(180, 60, cv), 20, runs=30).abandoned
        for morning in (3, 20)
    )
    assert (short[:, 0] > ample[:, 0]).all()
    assert short[:, 3].tolist() == ample[:, 3].tolist()


def test_head_counts_for_too_few_runs_are_refused():
    calls, agents = np.full((3, 2), 5), np.full((1, 2), 5)
    with pytest.raises(ValueError, match="3 runs of calls"):
        simulate(calls, agents, HOUR, Queue(180), Target(0.8, 20), np.random.default_rng(1))


@pytest.mark.parametrize(
    ("wait", "stays_open", "timely", "left"),
    [
        # One agent starts a call of ten minutes at 0, 10, ... 60, and none at 70, after the
        # clear-down. The other 13 wait for the second opening, which starts seven of them.
        (10 * 3600, False, 14, 13),
        (1.5 * 3600, False, 7, 13),
        # Where the last part is followed by more open time, the queue is emptied then.
        (10 * 3600, True, 20, 13),
        # Under a target that is shorter than the clear-down, whatever is left was late anyway.
        (200, False, 1, 13),
    ],
)
def test_work_after_closing_ends_with_the_clear_down(wait, stays_open, timely, left):
    calls = np.zeros((1, 180), int)
    calls[0, 0] = 20
    closings = Closings(np.array([True, False, True]), stays_open, clear_down=300)
    queue, rng = Queue(600, handle_time_cv=0), np.random.default_rng(0)
    tally = simulate(
        calls, np.ones((1, 3), int), 3 * 3600, queue, Target(0.8, wait), rng, None, closings
    )
    assert (tally.timely.sum(), tally.left.sum(), tally.counted.sum()) == (timely, left, 20)
