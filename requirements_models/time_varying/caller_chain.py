"""The Markov chain of busy agents and waiting callers, and how its chances move in time.

They move by Jensen's (1953) uniformization. With a `pace` no lower than any state's rate of
leaving, and P = I + generator / pace,

    p(t) = sum over k of Poisson(k; pace t) p(0) P^k,

and the mean of p over [0, t] has the weights P(Poisson(pace t) > k) / (pace t) instead.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from requirements_models.compiling import compiled
from requirements_models.terms import Floats, Queue

MOST_STATES = 10_000_000
# Steps of uniformization after which the pace and the range of states are chosen afresh.
STRETCH = 2000
# What a stretch costs before its first step, in updates of one state.
STRETCH_WORK = 20_000
# States less likely than this are dropped from the edges of the range.
NEGLIGIBLE = 1e-15
# Visiting a row costs about as much as updating this many states.
ROW_WORK = 50


class TooLargeError(Exception):
    """The exact solution of a queue, as by `transient_day`, would take too much time or memory.

    Args:
        message: The text of the error.
    """

    def __init__(self, message: str = "This queue is too large to solve exactly.") -> None:
        super().__init__(message)


@dataclass(frozen=True)
class Callers:
    """The chances of the states while `agents` are on duty.

    Row r has r calls in progress beyond the head count, as happens after it falls. Column j has
    `first + j` other callers, in service or waiting.
    """

    chances: Floats
    first: int
    agents: int

    @property
    def stop(self) -> int:
        return self.first + int(self.chances.shape[1])

    @property
    def total(self) -> float:
        return float(self.chances.sum())

    @property
    def waiting(self) -> float:
        """The expected length of the queue."""
        lengths = np.maximum(np.arange(self.first, self.stop) - self.agents, 0)
        return float((self.chances * lengths).sum())

    def all_busy(self) -> "Callers":
        """Only the states in which no agent is free."""
        free = max(self.agents - self.first, 0)
        if free == 0:
            return self
        return Callers(np.ascontiguousarray(self.chances[:, free:]), self.agents, self.agents)

    def with_agents(self, agents: int) -> "Callers":
        """The same callers just after the head count changes."""
        if agents == self.agents or not self.chances.size:
            return Callers(self.chances, self.first, agents)
        rows = max(min(self.stop - 1, self.agents) + len(self.chances) - agents, 1)
        if rows * (self.stop - self.first + 2 * STRETCH) > MOST_STATES:
            raise TooLargeError
        moved = _restaff(self.chances, self.first, self.agents, agents, rows)
        return Callers(*_trimmed(*moved), agents)


@dataclass
class Chain:
    """One agent's rate of finishing calls, one caller's of hanging up, and the work allowed and
    done so far, in updates of one state."""

    finish: float
    hang_up: float
    max_work: float
    work: float = 0

    def advance(
        self, callers: Callers, duration: float, rate: float, floor: int = 0, vanish: float = 0.0
    ) -> tuple[Callers, Callers]:
        """The chances after `duration`, and their mean over it, at `rate` calls a second.

        Chance is lost at the rate `vanish`, and on falling below column `floor`.
        """
        agents, left = callers.agents, duration
        parts: list[tuple[float, Callers]] = []
        while left > 0 and callers.chances.size:
            ceiling = self._ceiling(callers, rate, left)
            busy = min(ceiling, agents) + len(callers.chances) - 1
            leaving = busy * self.finish + max(ceiling - agents, 0) * self.hang_up
            pace = max(rate + leaving + vanish, 1e-3 / left)
            span = left / math.ceil(pace * left / STRETCH)
            end, mean, work = _uniformize(
                callers.chances,
                callers.first,
                agents,
                floor,
                ceiling,
                pace * span,
                rate / pace,
                self.finish / pace,
                self.hang_up / pace,
                vanish / pace,
            )
            self.work += work + STRETCH_WORK
            if self.work > self.max_work:
                raise TooLargeError(
                    "This queue is too large to solve exactly: it was given up after "
                    f"{self.work:.2g} updates of a state."
                )
            callers, left = Callers(*end, agents), left - span
            parts.append((span / duration, Callers(*mean, agents)))
        return callers, _mixture(parts) if parts else callers

    def _ceiling(self, callers: Callers, rate: float, duration: float) -> int:
        """A column that will not be passed: callers who leave independently bound the chain."""

        def most(present: int, leaving: float) -> int:
            staying = -math.expm1(-leaving * duration) / leaving if leaving else duration
            mean = max(present, present + (rate - present * leaving) * staying)
            return int(mean + 8 * math.sqrt(mean)) + 12

        top, agents = callers.stop - 1, callers.agents
        if rate == 0:
            return top
        if (in_service := most(top, self.finish)) < agents:
            return in_service
        return agents + most(max(top - agents, 0), self.hang_up)


def hang_up_rate(queue: Queue) -> float:
    """One over the mean patience. Only an exponential patience makes a Markov chain."""
    if queue.patience is None:
        return 0.0
    if not isinstance(queue.patience, int | float | np.integer | np.floating):
        raise ValueError(f"This model needs an exponential patience or none, not {queue.patience}.")
    if not queue.patience > 0:
        raise ValueError(f"The mean patience must be above zero, not {queue.patience}.")
    return 1 / float(queue.patience)


def require_steady_state(rate: float, agents: int, queue: Queue) -> None:
    """Refuse a queue that grows without end."""
    load = rate * queue.handle_time
    if rate > 0 and load >= agents and not hang_up_rate(queue):
        raise ValueError(
            f"A load of {load:g} on {agents} agents has no steady state unless callers hang up."
        )


def most_callers(rate: float, agents: int, queue: Queue) -> int:
    """A number of callers that the steady state all but never passes."""
    hang_up, spare = hang_up_rate(queue), agents / queue.handle_time - rate
    waiting = math.inf if rate else 0.0
    if rate and spare > 0:
        waiting = 40 / math.log1p(spare / rate)
    if hang_up:
        waiting = min(waiting, max(-spare, 0) / hang_up + 9 * math.sqrt(rate / hang_up) + 20)
    if agents + waiting > MOST_STATES:
        raise TooLargeError
    return agents + math.ceil(waiting)


def log_steady_weights(rate: float, agents: int, queue: Queue, most: int) -> Floats:
    """The logarithms of the steady chances of 0 to `most` callers, but for a constant."""
    present = np.arange(1, most + 1)
    busy = np.minimum(present, agents)
    leaving = busy / queue.handle_time + (present - busy) * hang_up_rate(queue)
    return np.concatenate([[0.0], special.xlogy(present, rate) - np.log(leaving).cumsum()])


def steady_callers(rate: float, agents: int, queue: Queue) -> Callers:
    """The chances after a long time at this rate and head count."""
    require_steady_state(rate, agents, queue)
    weights = log_steady_weights(rate, agents, queue, most_callers(rate, agents, queue))
    return Callers(*_trimmed(special.softmax(weights)[np.newaxis], 0), agents)


def _mixture(parts: list[tuple[float, Callers]]) -> Callers:
    first = min(part.first for _, part in parts)
    shape = max(len(part.chances) for _, part in parts), max(part.stop for _, part in parts) - first
    if math.prod(shape) > MOST_STATES:
        raise TooLargeError
    chances = np.zeros(shape)
    for share, part in parts:
        chances[: len(part.chances), part.first - first : part.stop - first] += share * part.chances
    return Callers(chances, first, parts[0][1].agents)


@compiled()
def _restaff(chances: Floats, first: int, before: int, after: int, rows: int) -> tuple[Floats, int]:
    """Calls in progress go on, and any agent left free takes a waiting caller."""

    def place(row: int, column: int) -> tuple[int, int]:
        beyond = max(min(first + column, before) + row - after, 0)
        return beyond, first + column + row - beyond

    height, width = chances.shape
    origin = place(0, 0)[1]
    moved = np.zeros((rows, place(height - 1, width - 1)[1] - origin + 1))
    for row in range(height):
        # A call beyond the head count means that no agent is free.
        for column in range(max(before - first, 0) if row else 0, width):
            beyond, others = place(row, column)
            moved[beyond, others - origin] += chances[row, column]
    return moved, origin


@compiled(fastmath={"contract"})
def _uniformize(
    chances: Floats,
    first: int,
    agents: int,
    floor: int,
    ceiling: int,
    steps: float,
    arrive: float,
    finish: float,
    hang_up: float,
    vanish: float,
) -> tuple[tuple[Floats, int], tuple[Floats, int], int]:
    """The final and the mean chances, each with its first column, and the states updated.

    `steps` is pace x t, and the four rates are divided by the pace. Chance is lost at the rate
    `vanish`, and on leaving the columns from `floor` to `ceiling`. The rows and columns are those
    of `Callers`.
    """
    at_end, on_average = _weights(steps)
    rows, given = chances.shape
    # A spare column on either side and a spare row stay zero, so the inner loop has no cases.
    origin = max(floor, first - len(at_end)) - 1
    width = min(ceiling, first + given + len(at_end)) - origin + 2
    now, line = np.zeros((rows + 1, width)), np.zeros(width)
    end, mean = np.zeros((rows, width)), np.zeros((rows, width))
    lows, highs = np.full(rows + 1, width), np.zeros(rows + 1, np.int64)
    for row in range(rows):
        lows[row], highs[row] = first - origin, first - origin + given
        for column in range(given):
            now[row, first - origin + column] = chances[row, column]
    down = np.empty((2, width))
    for column in range(width):
        down[1, column] = max(origin + column - agents, 0) * hang_up
        down[0, column] = down[1, column] + min(origin + column, agents) * finish

    # Unsigned indices need no check for wrapping round, which lets the loops be vectorized.
    one = np.uint64(1)
    work = now.size * 4 + len(at_end) * 10
    for step in range(len(at_end)):
        for row in range(rows):
            low = max(min(lows[row] - 1, lows[row + 1]), 1)
            high = min(max(highs[row] + 1, highs[row + 1]), width - 1)
            if low >= high:
                continue
            work += high - low + ROW_WORK
            kind, inflow = min(row, 1), (agents + row + 1) * finish
            stay = 1 - arrive - vanish - kind * (agents + row) * finish
            for j in range(np.uint64(low), np.uint64(high)):
                line[j] = (
                    now[row, j] * (stay - down[kind, j])
                    + now[row, j - one] * arrive
                    + now[row, j + one] * down[kind, j + one]
                    + now[row + 1, j] * inflow
                )
            end_weight, mean_weight = at_end[step], on_average[step]
            for j in range(np.uint64(low), np.uint64(high)):
                end[row, j] += end_weight * now[row, j]
                mean[row, j] += mean_weight * now[row, j]
                now[row, j] = line[j]
            while low < high and now[row, low] < NEGLIGIBLE:
                now[row, low] = 0
                low += 1
            while low < high and now[row, high - 1] < NEGLIGIBLE:
                now[row, high - 1] = 0
                high -= 1
            lows[row], highs[row] = (low, high) if low < high else (width, 0)
        while rows and highs[rows - 1] == 0:
            rows -= 1
        if rows == 0:
            break
    return _trimmed(end, origin), _trimmed(mean, origin), work


@compiled()
def _trimmed(chances: Floats, first: int) -> tuple[Floats, int]:
    """Cut off the last rows and the outer columns where all is negligible."""
    rows, low, high = 0, chances.shape[1], 0
    for row in range(chances.shape[0]):
        for column in range(chances.shape[1]):
            if chances[row, column] >= NEGLIGIBLE:
                rows, low, high = row + 1, min(low, column), max(high, column + 1)
    return chances[:rows, low:high].copy(), first + low


@compiled()
def _weights(steps: float) -> tuple[Floats, Floats]:
    """The weight of each power of P in the final chances, and in the mean."""
    likeliest, count = int(steps), int(steps + 8 * math.sqrt(steps)) + 12
    at_end, on_average = np.zeros(count), np.zeros(count)
    at_end[likeliest] = total = 1.0
    for step in range(likeliest + 1, count):
        at_end[step] = at_end[step - 1] * steps / step
        total += at_end[step]
    for step in range(likeliest, 0, -1):
        at_end[step - 1] = at_end[step] * step / steps
        total += at_end[step - 1]
        # Going on would reach subnormal numbers, which are slow to multiply.
        if at_end[step - 1] < NEGLIGIBLE**2:
            break
    tail = 0.0
    for step in range(count - 1, -1, -1):
        at_end[step] /= total
        tail += at_end[step] / (step + 1)
        on_average[step] = tail
    return at_end, on_average
