"""A compiled queue with priorities, balking, hang-ups and retrials, to try announcements on."""

import heapq
import math

import numpy as np
from numpy.typing import NDArray

from requirements_models.compiling import compiled
from requirements_models.delays.replay import PastCalls
from requirements_models.simulation.simulator import draw_caller, patience_terms
from requirements_models.terms import Counts, Floats, Queue

_HANG_UP, _RETRIAL = 0, 1


def simulate_priorities(
    rates: Floats,
    agents: Counts,
    duration: float,
    queue: Queue,
    rng: np.random.Generator,
    *,
    balking: float = 0.0,
    retrying: float = 0.0,
    retry_after: float = 900.0,
) -> PastCalls:
    """Play Poisson calls from an empty queue, and give every attempt in order of arrival.

    `rates` has a row for each priority, from 0 up; the highest is served first but interrupts no
    call. Its columns divide `duration` evenly, and so do `agents`, as in
    `requirements_models.simulation.simulator.simulate`.

    A caller who finds nobody free leaves at once with the chance `balking`. One who balks or hangs
    up calls again with the chance `retrying`, after an exponential time with the mean
    `retry_after`, unless that is past the end.
    """
    if agents[-1] < 1:
        raise ValueError("The last head count empties the queue, so it must be at least 1.")
    length = duration / rates.shape[1]
    counts = rng.poisson(rates * length)
    priorities, periods = np.divmod(np.repeat(np.arange(rates.size), counts.flat), rates.shape[1])
    moments = (periods + rng.random(len(periods))) * length
    order = np.argsort(moments)
    return PastCalls(
        *_play(
            np.append(moments[order], math.inf),
            priorities[order],
            np.ascontiguousarray(agents, np.int64),
            float(duration),
            (float(queue.handle_time), float(queue.handle_time_cv)),
            *patience_terms(queue.patience),
            (float(balking), float(retrying), float(retry_after)),
            rng,
        )
    )


@compiled()
def _play(
    moments: Floats,
    classes: Counts,
    agents: Counts,
    duration: float,
    handling: tuple[float, float],
    patience: float,
    times: Floats | None,
    spread: float,
    habits: tuple[float, float, float],
    rng: np.random.Generator,
) -> tuple[Floats, Floats, Counts, NDArray[np.bool_]]:
    """`moments` ends with infinity. A call's wait is NaN for as long as it is in the line."""
    (handle_time, handle_time_cv), (balking, retrying, retry_after) = handling, habits
    sigma = math.sqrt(math.log1p(handle_time_cv**2))
    # Numba takes a list's type from a first entry.
    joined, waits, works, priorities, answered = (
        [0.0][:0],
        [0.0][:0],
        [0.0][:0],
        [0][:0],
        [True][:0],
    )
    line, due, finishes = [(0, 0)][:0], [(math.inf, _HANG_UP, 0)], [math.inf]
    fresh, busy, step = 0, 0, 0
    while True:
        step_end = (step + 1) * duration / len(agents) if step < len(agents) - 1 else math.inf
        now = min(moments[fresh], due[0][0], step_end, finishes[0])
        if now == math.inf:
            return np.array(joined), np.array(waits), np.array(priorities), np.array(answered)
        arriving, lost = -1, -1
        if now == step_end:
            step += 1
        elif now == finishes[0]:
            busy -= 1
            heapq.heappop(finishes)
        elif now == moments[fresh]:
            arriving = classes[fresh]
            fresh += 1
        else:
            _, event, call = heapq.heappop(due)
            if event == _RETRIAL:
                arriving = priorities[call]
            elif math.isnan(waits[call]):
                lost = call

        if arriving >= 0:
            call = len(joined)
            work, limit = draw_caller(
                handle_time, handle_time_cv, sigma, patience, times, spread, rng
            )
            joined.append(now)
            waits.append(math.nan)
            works.append(work)
            priorities.append(arriving)
            answered.append(False)
            if busy >= agents[step] and rng.random() < balking:
                lost = call
            else:
                heapq.heappush(line, (-arriving, call))
                if limit < math.inf:
                    heapq.heappush(due, (now + limit, _HANG_UP, call))
        if lost >= 0:
            waits[lost] = now - joined[lost]
            again = now + retry_after * rng.standard_exponential()
            if rng.random() < retrying and again < duration:
                heapq.heappush(due, (again, _RETRIAL, lost))

        while line and busy < agents[step]:
            _, call = heapq.heappop(line)
            if math.isnan(waits[call]):
                waits[call], answered[call] = now - joined[call], True
                heapq.heappush(finishes, now + works[call])
                busy += 1
