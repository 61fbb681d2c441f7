"""Round the relaxation a few numbers at a time, solving it again after each batch."""

import math
from collections.abc import Sequence

import numpy as np

from planner.optimize.milp.matrices import Columns, Mask, Vector
from planner.optimize.milp.solver import Solver

WHOLE = 1e-5
BATCH_SHARE = 0.3
ROUND_UP_FROM = 0.3
# Two numbers that cannot both be whole would push each other up for ever.
MOST_ROUNDINGS = 20


def dive(
    solver: Solver, values: Vector | None, names: Sequence[str], tolerance: float | None = None
) -> Vector | None:
    """Make these variables whole, the first named first. None at a dead end.

    Numbers are rounded up sooner than down, since too many people can be made up for later and too
    few may not. A batch that costs more than the `tolerance`, by default half a shift, is taken
    back and halved; a single number that does is tried the other way too.
    """
    matrices = solver.matrices
    kinds = [matrices.columns(name) for name in names]
    if tolerance is None:
        tolerance = matrices.cost[matrices.columns("shifts")].max(initial=0) / 2
    size = len(matrices.cost)
    roundings = np.zeros(size, int)
    while values is not None and roundings.max(initial=0) <= MOST_ROUNDINGS:
        is_split = np.abs(values - np.rint(values)) > WHOLE
        first = next((index for index, kind in enumerate(kinds) if is_split[kind].any()), None)
        if first is None:
            whole = matrices.columns(*names)
            values[whole] = np.rint(values[whole])
            return values
        for kind in kinds[:first]:
            solver.bound(kind, np.rint(values[kind]), solver.upper[kind])
        split = kinds[first][is_split[kinds[first]]]
        part = values[split] % 1
        size = min(size, math.ceil(BATCH_SHARE * len(split)))
        doubt = np.minimum(part / ROUND_UP_FROM, (1 - part) / (1 - ROUND_UP_FROM))
        batch = split[np.argsort(doubt, kind="stable")[:size]]
        up = values[batch] % 1 > ROUND_UP_FROM
        before = solver.lower[batch], solver.upper[batch]
        found, rise = _round(solver, values, batch, up, before)
        if rise > tolerance and size > 1:
            solver.bound(batch, *before)
            size //= 2
            continue
        if rise > tolerance:
            found, other_rise = _round(solver, values, batch, ~up, before)
            if other_rise >= rise:
                found, _ = _round(solver, values, batch, up, before)
        roundings[batch] += 1
        values, size = found, size * 4
    return None


def _round(
    solver: Solver, values: Vector, batch: Columns, up: Mask, bounds: tuple[Vector, Vector]
) -> tuple[Vector | None, float]:
    """The relaxation with the batch rounded, and how much more it costs."""
    lower = np.where(up, np.ceil(values[batch]), bounds[0])
    solver.bound(batch, lower, np.where(up, bounds[1], np.floor(values[batch])))
    found = solver.relax()
    return found, math.inf if found is None else float(solver.matrices.cost @ (found - values))
