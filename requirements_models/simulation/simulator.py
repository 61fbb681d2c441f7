"""A compiled first-come, first-served queue whose arrivals and head count change over time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from requirements_models.compiling import compiled
from requirements_models.patience import FixedPatience, Patience, SampledPatience, UniformPatience
from requirements_models.terms import Counts, Floats, Queue, Target


@dataclass(frozen=True)
class Tally:
    """Calls by run and by period of arrival. The service level is `timely / counted`.

    `left` are those still waiting when the people who closed up went home.
    """

    timely: Counts
    counted: Counts
    abandoned: Counts
    seconds_waited: Floats
    left: Counts


@dataclass(frozen=True, eq=False)
class Closings:
    """`is_open` marks equal parts of the simulated time, and `stays_open` the time after it.

    Those on duty at closing go on taking waiting calls for `clear_down` seconds, and finish them.
    """

    is_open: NDArray[np.bool_]
    stays_open: bool
    clear_down: float

    def last_starts(self, duration: float, parts: int) -> tuple[Floats, NDArray[np.bool_]]:
        """For so many equal parts: the end of the clear-down that is next or under way, and
        whether the part is open. The end of the simulated time counts as a closing."""
        is_open = self.is_open.repeat(parts // len(self.is_open))
        closes = is_open & ~np.append(is_open[1:], False)
        times = np.append(-np.inf, (np.flatnonzero(closes) + 1) * duration / parts)
        closed_before = closes.cumsum() - closes
        return times[closed_before + is_open] + self.clear_down, is_open


def simulate(
    calls: Counts,
    agents: Counts,
    duration: float,
    queue: Queue,
    target: Target,
    rng: np.random.Generator,
    handle_times: Floats | None = None,
    closings: Closings | None = None,
) -> Tally:
    """Play each row of `calls` against the same row of `agents`, starting from an empty queue.

    The columns of each array divide `duration` evenly; the two may differ in number. Calls arrive
    at uniformly random moments of their period. A call starts only while fewer agents are busy than
    are on duty, and the last head count stays until the queue is empty. Each call takes the same
    random numbers whatever the head count, so equal generators give common random numbers.
    `handle_times` replaces the queue's mean, by period of arrival.

    With `closings`, work that is still waiting after the clear-down is never in time for free. If
    the target allows it to wait that long, it waits for the next opening and takes its turn there.
    Otherwise it is late already, and is taken to be gone by then.
    """
    # The compiled kernel checks no bounds.
    if len(agents) != len(calls):
        raise ValueError(f"{len(calls)} runs of calls need as many of agents, not {len(agents)}.")
    means = queue.handle_time if handle_times is None else handle_times
    home_time, last_start = np.full(calls.shape[1], np.inf), np.full(agents.shape[1], np.inf)
    if closings:
        home_time, _ = closings.last_starts(duration, calls.shape[1])
    if closings and target.wait > closings.clear_down:
        last_start, is_open = closings.last_starts(duration, agents.shape[1])
        last_start[-1] = np.inf if closings.stays_open and is_open[-1] else last_start[-1]
    (prompt, late, gone_in_time, gone_quickly, gone_later, left), waited = _play(
        np.ascontiguousarray(calls, np.int64),
        np.ascontiguousarray(agents, np.int64),
        float(duration),
        np.broadcast_to(means, calls.shape[1]).astype(float),
        float(queue.handle_time_cv),
        *patience_terms(queue.patience),
        float(target.wait),
        last_start,
        home_time,
        rng,
    )
    counted = {
        "answered": prompt + late,
        "offered_less_quick_abandons": prompt + late + gone_later,
    }.get(target.definition, calls)
    timely = prompt + gone_in_time if target.definition == "virtual" else prompt
    return Tally(timely, counted, gone_in_time + gone_quickly + gone_later, waited, left)


def patience_terms(patience: Patience | None) -> tuple[float, Floats | None, float]:
    """An exponential's mean; or else 1, the equally likely times, and a uniform spread to add."""
    if isinstance(patience, UniformPatience):
        spread = float(patience.longest - patience.shortest)
        return 1.0, np.array([patience.shortest], float), spread
    if isinstance(patience, FixedPatience | SampledPatience):
        return 1.0, patience.ordered, 0.0
    return math.inf if patience is None else float(patience), None, 0.0


@compiled()
def _play(
    calls: Counts,
    agents: Counts,
    duration: float,
    handle_times: Floats,
    handle_time_cv: float,
    patience: float,
    times: Floats | None,
    spread: float,
    wait: float,
    last_start: Floats,
    home_time: Floats,
    rng: np.random.Generator,
) -> tuple[Counts, Floats]:
    """Count five outcomes: answered in time; answered late; hung up, though their turn came in
    time; otherwise hung up within the target time; hung up after it. Count too those who still
    wait at their period's `home_time`, and add up the waits. No call starts after its step's
    `last_start`."""
    runs, periods = calls.shape
    steps = agents.shape[1]
    period_length, step_length = duration / periods, duration / steps
    sigma = math.sqrt(math.log1p(handle_time_cv**2))
    outcomes = np.zeros((6, runs, periods), np.int64)
    waited = np.zeros((runs, periods))
    # With n on duty, the next call starts at the least of the n latest finishes, so only those
    # have seats. An empty seat is never free. When the head count falls, the earliest finishes are
    # set aside until it rises again.
    seats = 2
    while seats < agents.max():
        seats *= 2
    free_at, set_aside = np.empty(seats), np.empty(seats)
    tree, empty = np.empty(2 * seats, np.int64), np.arange(seats)
    moments = np.empty(calls.max() + 1)
    for run in range(runs):
        free_at[:], set_aside[:], tree[:] = math.inf, 0.0, np.iinfo(np.int64).max
        empty[:] = np.arange(seats)
        # `turn` is when the caller at the head of the queue can start; it never moves back.
        on_duty, first, step, turn = 0, 0, 0, 0.0
        step_end = step_length if steps > 1 else math.inf
        for period in range(periods):
            count, handle_time = calls[run, period], handle_times[period]
            if count == 0:
                continue
            # Sums of exponentials, scaled to the period, are sorted uniform moments.
            total = 0.0
            for call in range(count + 1):
                total += rng.standard_exponential()
                moments[call] = total
            for call in range(count):
                arrival = (period + moments[call] / total) * period_length
                work, limit = draw_caller(
                    handle_time, handle_time_cv, sigma, patience, times, spread, rng
                )
                turn = max(turn, arrival)
                while turn < math.inf:
                    while turn >= step_end:
                        step += 1
                        step_end = (step + 1) * step_length if step < steps - 1 else math.inf
                    while on_duty > agents[run, step]:
                        on_duty -= 1
                        empty[on_duty], set_aside[on_duty] = first, free_at[first]
                        first = _seat(tree, free_at, first, math.inf)
                    while on_duty < agents[run, step]:
                        first = _seat(tree, free_at, empty[on_duty], set_aside[on_duty])
                        on_duty += 1
                    turn = max(turn, min(free_at[first], step_end))
                    if turn > last_start[step]:
                        turn = step_end
                    if turn < step_end:
                        break
                delay = turn - arrival
                if delay <= limit:
                    outcome = 0 if delay <= wait else 1
                    if turn < math.inf:
                        first = _seat(tree, free_at, first, turn + work)
                else:
                    outcome = 2 if delay <= wait else 3 if limit <= wait else 4
                outcomes[outcome, run, period] += 1
                if min(turn, arrival + limit) > home_time[period]:
                    outcomes[5, run, period] += 1
                waited[run, period] += min(delay, limit)
    return outcomes, waited


@compiled(inline="always")
def draw_caller(
    handle_time: float,
    handle_time_cv: float,
    sigma: float,
    patience: float,
    times: Floats | None,
    spread: float,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """A handle time, and how long the caller would hold on. `sigma` is the lognormal's."""
    if handle_time_cv == 1:
        work = handle_time * rng.standard_exponential()
    else:
        work = handle_time * math.exp(sigma * rng.standard_normal() - sigma**2 / 2)
    limit = patience * rng.standard_exponential() if patience < math.inf else patience
    if times is not None:
        # Every law transforms the same draw, so laws compare on the same callers.
        rank = -math.expm1(-limit)
        limit = times[min(int(rank * len(times)), len(times) - 1)] + rank * spread
    return work, limit


@compiled(inline="always")
def _seat(tree: Counts, free_at: Floats, seat: int, time: float) -> int:
    """Set when a seat falls free, and return the seat that falls free first.

    Times that are not negative sort as their bits do. With the seat's number in the last bits, one
    integer minimum at each level of the tree finds both, and the processor has no branch to guess.
    """
    seats = len(free_at)
    free_at[seat] = time
    key = np.float64(time).view(np.int64) & -seats | seat
    node = np.uint64(seats + seat)
    while node > 1:
        tree[node] = key
        key = min(key, tree[node ^ np.uint64(1)])
        node >>= np.uint64(1)
    return int(key & (seats - 1))
