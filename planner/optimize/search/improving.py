"""Better a solution by solving again for a few crews, or a few days, at a time."""

from dataclasses import replace

import numpy as np

from planner.optimize.milp.dive import dive
from planner.optimize.milp.matrices import Mask, Matrices, Vector
from planner.optimize.milp.solver import Solver
from planner.problem.control import RunControl

WHOLE_NUMBERS = ("hired", "assigned", "volunteers")
NODES, MENDING_NODES = 10, 1000
ROWS_TO_BRANCH_WHOLE = 2000
# Too little to search for, where a shift costs about 150.
TRIFLE = 0.99
# Whole-number columns in the first neighbourhood, and the most in any.
FIRST_SIZE, LARGEST_SIZE = 250, 2500
GROWTH = 1.12
# Where people are short anyway, one rounding may add this share to the price of that.
ROUNDING_LOSS = 0.02


class Improver:
    """`best` is always a solution. Each step is limited by a count of work, so runs repeat.

    `by_day` has a row for each day, with the columns that its duties can move. Duties' costs are
    moved at random by up to `shake`, so that the search wanders among solutions of about equal
    cost: one of them may have a better neighbour.
    """

    def __init__(
        self, matrices: Matrices, by_day: Mask, best: Vector, shake: float = TRIFLE / 2
    ) -> None:
        self.matrices, self.best, self.is_optimal = matrices, best, False
        self._by_day, self._days, self._duties = (
            by_day,
            len(by_day),
            len(matrices.columns("assigned")),
        )
        owned = np.isin(matrices.name, ("assigned", "own"))
        self._crew = np.full(len(best), -1)
        self._crew[owned] = [key[0] for key in matrices.key[owned]]
        self._sizes, self._turn = [float(FIRST_SIZE)] * 3, 0
        self._current, self._shake = best, shake
        self._rng = np.random.default_rng(0)

    @property
    def cost(self) -> float:
        return float(self.matrices.cost @ self.best)

    def improve(self, steps: int, patience: int, enough: float, control: RunControl) -> None:
        """Until the cost is low `enough`, or `patience` steps in a row have gained nothing."""
        idle = 0
        for _ in range(steps):
            if self.is_optimal or self.cost <= enough or idle == patience:
                break
            before = self.cost
            self._step(control)
            idle = 0 if self.cost < before - 1e-6 else idle + 1

    def mend(self, broken: float, control: RunControl) -> None:
        """Solve again for each crew that breaks a rule, which costs `broken`, on its own."""
        breaks = (self._crew >= 0) & (self.matrices.cost >= broken * 0.999) & (self.best > 1e-6)
        for crew in np.unique(self._crew[breaks]):
            self._solve(np.isin(self._crew, (crew, -1)), 0.0, control, MENDING_NODES)

    def branch_whole(self, nodes: int, control: RunControl) -> None:
        """A small program is also searched as a whole, which may prove the best to be so."""
        if self.matrices.rows <= ROWS_TO_BRANCH_WHOLE and not self.is_optimal:
            self._current = self.best
            self.is_optimal = self._solve(np.ones(len(self.best), bool), 0.0, control, nodes)

    def _step(self, control: RunControl) -> None:
        """A neighbourhood that is solved outright grows, and one that is not shrinks."""
        kind = self._turn = (self._turn + 1) % len(self._sizes)
        free = self._neighbourhood(kind, self._sizes[kind] / max(self._duties, 1))
        is_solved = self._solve(free, 0.0 if free.all() else self._shake, control)
        self.is_optimal = is_solved and bool(free.all())
        size = self._sizes[kind] * (GROWTH if is_solved else GROWTH**-2)
        self._sizes[kind] = min(size, LARGEST_SIZE)

    def _solve(self, free: Mask, shake: float, control: RunControl, nodes: int = NODES) -> bool:
        """Whether the free columns were solved to within a trifle."""
        part, start = self.matrices.part(free, self._current), self._current[free]
        shaken = self._rng.uniform(-shake, shake, len(start)) * (part.name == "assigned")
        part = replace(part, cost=part.cost + shaken)
        thorough = nodes > NODES
        found, bound = Solver(part, control).branch(WHOLE_NUMBERS, start, nodes, TRIFLE, thorough)
        self._current = self._current.copy()
        self._current[free] = found = start if found is None else found
        if self.matrices.cost @ self._current < self.cost:
            self.best = self._current
        return bool(part.cost @ found <= bound + TRIFLE + 1e-4)

    def _neighbourhood(self, kind: int, share: float) -> Mask:
        """Some crews on all days, all crews on some days, or some of each."""
        days = (
            self._days
            if kind == 0
            else int(np.clip(round(share ** (1 / kind) * self._days), 2, self._days))
        )
        count = self._crew.max(initial=0) + 1
        chosen = self._rng.permutation(count)[: max(round(count * share * self._days / days), 2)]
        first = np.clip(
            self._rng.integers(1 - days // 2, self._days + 1 - days // 2), 0, self._days - days
        )
        in_days = self._by_day[first : first + days].any(axis=0)
        return np.asarray((np.isin(self._crew, chosen) | (self._crew < 0)) & in_days)


def first_solution(
    matrices: Matrices, tolerance: float, control: RunControl, known: Vector | None = None
) -> tuple[Vector, float]:
    """The rounded relaxation or, if it is better, the `known` solution; and a lower bound."""
    solver = Solver(matrices, control)
    relaxed, bound = solver.first_relaxation()
    short = matrices.columns("shortfall", "unrostered")
    shortfall = float(matrices.cost[short] @ relaxed[short])
    found = dive(solver, relaxed.copy(), WHOLE_NUMBERS, max(tolerance, ROUNDING_LOSS * shortfall))
    solutions = [one for one in (found, known) if one is not None]
    solutions = solutions or [completed(matrices, np.floor(relaxed + 1e-6), control)]
    return min(solutions, key=lambda values: float(matrices.cost @ values)), bound


def completed(matrices: Matrices, values: Vector, control: RunControl) -> Vector:
    """The cheapest solution with the duties in `values`, which keep every cap."""
    free, values = matrices.name != "assigned", values.copy()
    values[free], _ = Solver(matrices.part(free, values), control).branch(WHOLE_NUMBERS, None, 1000)
    return values
