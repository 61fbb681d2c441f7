"""Rounding where a plain dive will not do: by stages, and by the totals of shifts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from planner.optimize.milp.dive import dive
from planner.optimize.milp.matrices import Columns, Mask, Matrices, Vector
from planner.optimize.milp.solver import Solver
from planner.problem.control import RunControl
from shifts.calendar import HOUR

FIRST_STAGE = ("people", "working", "shifts", "breaks")
# The price of one person more or less than the relaxation has, as a share of their wage: up to the
# next whole number, and beyond it.
ON_DUTY_PULL, SHIFT_PULL = np.array([0.2, 1.0]), np.array([0.01, 0.04])
# How often to mend, how many steps to either side, and with how many nodes.
MENDS, MEND_STEPS, MEND_NODES = 8, 4, 30
# An hour too few, and an hour in a shift of another length, count as this many hours too many.
TOO_FEW = 100
OTHER_LENGTH = 1
NODES = 2000


def second_stage(matrices: Matrices) -> Mask:
    """The changes on the day, and the cover of the steps in which it differs by outlook."""
    second = np.isin(matrices.name, ("changes", "volunteers"))
    covering = matrices.columns("cover", "shortfall")
    changed = np.unique(matrices.matrix[:, second].indices)
    moved = np.intersect1d(matrices.matrix[changed].tocsr().indices, covering)
    outlooks = np.array([key[-2] for key in matrices.key[covering]], int)
    reviewed = _steps(matrices, np.union1d(moved, covering[outlooks > 0]))
    second[covering] = np.isin(_steps(matrices, covering), reviewed)
    return second


def rounded_first_stage(
    matrices: Matrices, relaxed: Vector, duals: Vector, pull: float, control: RunControl
) -> Vector | None:
    """The relaxation with its first stage made whole. None at a dead end.

    The second stage is left out, and its rows are priced at their `duals` instead. Those prices
    hold only near the relaxation, so the solution is pulled towards it, with `pull` times the
    usual force.
    """
    second, prices = second_stage(matrices), np.zeros(matrices.rows)
    left_out = matrices.matrix[:, second].indices
    prices[left_out] = duals[left_out]
    part = replace(matrices, cost=matrices.cost - matrices.matrix.T @ prices).alone(~second)
    near, shifts, on_duty = relaxed[~second], part.columns("shifts"), part.columns("on_duty")
    wages = matrices.cost[matrices.columns("shifts")]
    steps = _steps(matrices, np.flatnonzero(second & (matrices.name == "cover")))
    if len(reviewed := on_duty[np.isin(part.key[on_duty].astype(int), steps)]):
        wage_a_step = wages @ near[shifts] / max(near[on_duty].sum(), 1)
        part = _pulled(part, reviewed, near[reviewed], pull * wage_a_step * ON_DUTY_PULL)
        part = _pulled(part, shifts, near[shifts], pull * wages.mean() * SHIFT_PULL)

    solver, tolerance = Solver(part, control), wages.max() / 2
    found = dive(solver, solver.relax(), FIRST_STAGE, tolerance)
    if found is None:
        return None
    shortfall = part.columns("shortfall", "unrostered")
    lost = part.cost[shortfall] * (found[shortfall] - np.ceil(near[shortfall] - 1e-6))
    for column in shortfall[lost > tolerance][:MENDS]:
        if part.cost[column] * found[column] > tolerance:
            found = _mended(part, found, part.key[column][-1], tolerance, control)
    values = relaxed.copy()
    values[~second] = found[: len(near)]
    return values


def _mended(
    part: Matrices, values: Vector, step: int, within: float, control: RunControl
) -> Vector:
    """Rounding has left someone missing: branch on the shifts that start, end or pause nearby."""
    shifts, breaks, on_duty = map(part.columns, ("shifts", "breaks", "on_duty"))
    apart = (part.key[on_duty].astype(int) - step) % len(on_duty)
    close = on_duty[np.minimum(apart, len(on_duty) - apart) <= MEND_STEPS]
    nearby = part.matrix[np.unique(part.matrix[:, close].indices)].tocsr().indices
    own = np.append(shifts, breaks)
    shift = np.array([*part.key[shifts], *(key[0] for key in part.key[breaks])])
    free = np.ones(len(values), bool)
    free[own] = np.isin(shift, shift[np.isin(own, nearby)])
    solver, values = Solver(part.part(free, values), control), values.copy()
    found, _ = solver.branch(FIRST_STAGE, values[free], MEND_NODES, within, thorough=True)
    if found is not None:
        values[free] = found
    return values


def _steps(matrices: Matrices, columns: NDArray[np.integer]) -> Columns:
    return np.array([key[-1] for key in matrices.key[columns]], np.int32)


def _pulled(part: Matrices, columns: Columns, target: Vector, prices: Vector) -> Matrices:
    """x - up + down - further up + further down = target, where each move has its price."""
    count, same = len(columns), sparse.eye_array(len(columns))
    picked = sparse.eye_array(len(part.cost), format="csr")[columns]
    moves = sparse.hstack([-same, same, -same, same])
    return Matrices(
        cost=np.append(part.cost, prices.repeat(2 * count)),
        matrix=sparse.block_array([[part.matrix, None], [picked, moves]]).tocsc(),
        row_lower=np.append(part.row_lower, target),
        row_upper=np.append(part.row_upper, target),
        lower=np.append(part.lower, np.zeros(4 * count)),
        upper=np.concatenate([part.upper, 1 - target % 1, target % 1, np.full(2 * count, np.inf)]),
        name=np.append(part.name, ["moved"] * 4 * count),
        key=np.append(part.key, np.arange(4 * count)),
    )


def with_whole_totals(
    matrices: Matrices, wanted: Vector, control: RunControl
) -> Iterator[Matrices]:
    """The program with its totals fixed near those `wanted`; then with people for them fixed too.

    Given whole people and totals, what is left of tours and shifts is a flow in a network, which
    has a whole solution whenever it has any. So only those two are branched on.
    """
    own = np.isin(matrices.name, ("people", "working", "shifts", "totals"))
    part = _pulled_to(matrices.alone(own), wanted)
    found, _ = Solver(part, control).branch(("people", "totals"), None, NODES, thorough=True)
    if found is None:
        return
    for name in ("totals", "people"):
        lower, upper = matrices.lower.copy(), matrices.upper.copy()
        lower[matrices.columns(name)] = upper[matrices.columns(name)] = found[part.columns(name)]
        matrices = replace(matrices, lower=lower, upper=upper)
        yield matrices


def _pulled_to(part: Matrices, wanted: Vector) -> Matrices:
    """Minimize the hours worked, plus a price for each contract's and each total's missing hours.

    A total's are cheap, so that shifts of another length may stand in.
    """
    totals = part.columns("totals")
    contract, length = np.array(part.key[totals].tolist()).T
    hours = length / HOUR
    sums = np.vstack([np.eye(len(totals)), np.unique(contract)[:, None] == contract]) * hours
    count = len(sums)
    prices = np.where(np.arange(count) < len(totals), OTHER_LENGTH, TOO_FEW)
    cost = np.zeros(len(part.cost))
    cost[totals] = hours
    picked = sparse.csr_array(sums) @ sparse.eye_array(len(cost), format="csr")[totals]
    unbounded = np.full(count, np.inf)
    return Matrices(
        cost=np.append(cost, prices),
        matrix=sparse.block_array([[part.matrix, None], [picked, sparse.eye_array(count)]]).tocsc(),
        row_lower=np.append(part.row_lower, sums @ wanted),
        row_upper=np.append(part.row_upper, unbounded),
        lower=np.append(part.lower, np.zeros(count)),
        upper=np.append(part.upper, unbounded),
        name=np.append(part.name, ["missing"] * count),
        key=np.append(part.key, np.arange(count)),
    )
