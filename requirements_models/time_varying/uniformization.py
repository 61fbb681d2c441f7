"""The compiled step of the transient solution: Jensen's (1953) uniformization.

With a `pace` no lower than any state's rate of leaving, and P = I + generator / pace,

    p(t) = sum over k of Poisson(k; pace t) p(0) P^k,

and the mean of p over [0, t] has the weights P(Poisson(pace t) > k) / (pace t) instead.
The rows and columns are those of `caller_chain.Callers`.
"""

import math

import numpy as np

from requirements_models.compiling import compiled
from requirements_models.terms import Floats

# States less likely than this are dropped from the edges of the range.
NEGLIGIBLE = 1e-15
# Visiting a row costs about as much as updating this many states.
ROW_WORK = 50


@compiled(fastmath={"contract"})
def uniformize(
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
    `vanish`, and on leaving the columns from `floor` to `ceiling`.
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
    return trimmed(end, origin), trimmed(mean, origin), work


@compiled()
def trimmed(chances: Floats, first: int) -> tuple[Floats, int]:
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
