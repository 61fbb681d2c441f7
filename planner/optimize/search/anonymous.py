"""The program for as many people as are needed, on tours, and its search.

Every step is limited by a count of work and never by the clock, so that runs repeat.
"""

from dataclasses import replace

import numpy as np

from planner.optimize.milp.dive import WHOLE, dive
from planner.optimize.milp.matrices import Mask, Matrices, Vector
from planner.optimize.milp.solver import Solver
from planner.optimize.model.compiled import Compiled, columns_by_day
from planner.optimize.model.decoding import decode
from planner.optimize.model.formulation import formulate
from planner.optimize.model.needs import Needs, Weights
from planner.optimize.search.program import Solution
from planner.optimize.search.rounding import rounded_first_stage, second_stage, with_whole_totals
from planner.optimize.search.sketch import sketch_on_tours
from planner.problem.control import RunControl, StoppedError
from planner.problem.params import SearchParams
from planner.result.plan import Stop
from shifts.catalogue import ShiftCatalogue

TOURS = ("people", "working")
WHOLE_NUMBERS = ("people", "shifts", "volunteers", "breaks", "working", "changes")


class AnonymousProgram:
    has_fixed_staff = False

    def __init__(self, catalogue: ShiftCatalogue, weights: Weights, params: SearchParams) -> None:
        self._catalogue, self._weights, self._params = catalogue, weights, params
        self._built: tuple[Compiled, Mask] | None = None
        self._searches: dict[bytes, Search] = {}

    def solve(
        self, needs: Needs, control: RunControl, polish: bool = True, finish_one: bool = False
    ) -> Solution:
        first = control.untimed() if finish_one else control
        compiled, days = self._build(first)
        matrices, key = compiled.with_needs(needs), needs.tobytes()
        if key not in self._searches:
            self._searches[key] = Search(matrices, days, self._params, first)
            control.note_roster()
        search = self._searches[key]
        stop: Stop | None = None
        try:
            search.complete(first)
            if polish:
                search.polish(control)
        except StoppedError as stopped:
            stop = stopped.reason
        roster, playbook = decode(self._catalogue, self._weights, matrices, search.best)
        objective, short = search.cost * compiled.unit, compiled.short(needs, search.best)
        return Solution(roster, playbook, objective, search.gap, search.is_good, short, stop)

    def sketch(self, needs: Needs) -> Solution:
        return sketch_on_tours(self._catalogue, self._weights, needs)

    def spare(self, needs: Needs, control: RunControl) -> Vector | None:
        compiled, _ = self._build(control)
        matrices = compiled.with_needs(needs)
        is_large = matrices.rows > self._params.small_to_dive
        relaxed = Solver(matrices, control).relax() if is_large else None
        return None if relaxed is None else compiled.spare(needs, relaxed)

    def _build(self, control: RunControl) -> tuple[Compiled, Mask]:
        """On first use, since this takes seconds that there may not be."""
        if self._built is None:
            control.check()
            compiled = Compiled(formulate(self._catalogue, self._weights, control))
            self._built = compiled, columns_by_day(self._catalogue, compiled.matrices)
        return self._built


class Search:
    """Making one finds a first solution: tours are made whole, and then one day after another.

    In a large week it is the whole first stage, and then each day's changes.
    If that comes to a dead end, the week's totals are made whole first.
    From then on `best` is a legal solution, at whatever moment the search is stopped.
    """

    def __init__(
        self, matrices: Matrices, days: Mask, params: SearchParams, control: RunControl
    ) -> None:
        self._params = params
        self._matrices, self._days, self._control = matrices, days, control
        solver = Solver(matrices, control)
        relaxed, self.bound = solver.first_relaxation()
        self._relaxed_totals = relaxed[matrices.columns("totals")]
        self._totals_tried: set[tuple[float, ...]] = set()
        self._is_complete = False
        people = relaxed[matrices.columns("people")].sum()
        self._is_large = matrices.rows > params.small_to_dive
        self._good_gap = max(params.good_gap_for(people), params.good_gap_if_large * self._is_large)
        self._whole_columns = len(matrices.columns(*WHOLE_NUMBERS))
        if self._is_large:
            self._relaxed, self._duals = relaxed, solver.duals()
            values = self._round_stages(pull=1.0)
        else:
            values = dive(solver, relaxed, TOURS)
            for day in days:
                values = None if values is None else self._round_day(day, values)
        self.best = self._nobody() if values is None else values
        if values is None:
            self._round_totals(self._params.margins[0])

    @property
    def cost(self) -> float:
        return float(self._matrices.cost @ self.best)

    @property
    def gap(self) -> float:
        return max(1 - self.bound / self.cost, 0.0) if self.cost > 0 else 0.0

    @property
    def is_good(self) -> bool:
        return self.gap <= self._good_gap

    def complete(self, control: RunControl) -> None:
        """Make up for people whom rounding left missing. A tiny program is solved outright."""
        if self._is_complete:
            return
        self._control = control
        if self._totals_tried:
            self._try_margins()
        if self._whole_columns <= self._params.small_to_prove:
            self._branch_week(nodes=1000, within=1e-6, thorough=True)
        if self.gap > (2 * self._good_gap if self._is_large else self._params.good_gap):
            self._top_up()
        self._is_complete = True

    def polish(self, control: RunControl) -> None:
        """Look for savings, which takes several times as long as all that came before."""
        self._control = control
        if self._is_large and not self.is_good:
            self._offer(self._round_stages(pull=1.5))
            if self.gap <= 2 * self._good_gap:
                return
        for _ in range(self._params.passes):
            before = self.cost
            for day in self._days:
                if not self.is_good:
                    self._redo(day)
            if not self.is_good:
                self._top_up()
            if before - self.cost < self._params.good_gap * self.bound:
                break
        if not self.is_good:
            self._try_margins()
        if not self.is_good and self._whole_columns <= self._params.small_to_branch_week:
            self._branch_week(nodes=100, within=self._good_gap * self.bound, thorough=False)

    def _round_stages(self, pull: float) -> Vector | None:
        matrices, second = self._matrices, second_stage(self._matrices)
        values = rounded_first_stage(matrices, self._relaxed, self._duals, pull, self._control)
        for day in self._days & second:
            if values is not None and day.any():
                values = _with(values, day, self._dive(matrices.part(day, values)))
        return values

    def _round_day(self, free: Mask, values: Vector) -> Vector | None:
        """A dive that changes the tours' people can strand itself; one that keeps them seldom."""
        for columns in (free, free & ~np.isin(self._matrices.name, TOURS)):
            found = self._dive(self._matrices.part(columns, values))
            if found is not None:
                return _with(values, columns, found)
        return None

    def _try_margins(self) -> None:
        for margin in self._params.margins:
            if self.gap > max(self._params.poor_gap, margin - 1):
                self._round_totals(margin)

    def _round_totals(self, margin: float) -> None:
        """Dive across the week, with its totals fixed near `margin` times the relaxation's.

        Caps on shares can leave no way to round one day alone. Whole totals always leave one,
        and with whole people too the dive cannot miss it.
        """
        wanted = np.ceil(margin * self._relaxed_totals - WHOLE)
        if tuple(wanted) in self._totals_tried:
            return
        for fixed in with_whole_totals(self._matrices, wanted, self._control):
            if (found := self._dive(fixed)) is not None:
                self._offer(found)
                break
        self._totals_tried.add(tuple(wanted))

    def _nobody(self) -> Vector:
        """The empty roster, which is always legal."""
        free = ~np.isin(self._matrices.name, WHOLE_NUMBERS)
        values = np.zeros(len(free))
        values[free] = Solver(self._matrices.part(free, values), self._control).relax()
        return values

    def _top_up(self) -> None:
        """Add people and shifts across the week, which no single day can do."""
        matrices, best = self._matrices, self.best
        kept = np.isin(matrices.name, ("shifts", "breaks"))
        free = ~np.isin(matrices.name, ("changes", "volunteers"))
        part = replace(matrices, lower=np.where(kept, best, matrices.lower)).part(free, best)
        self._offer(_with(best, free, self._dive(part)))

    def _redo(self, free: Mask) -> None:
        """Solve one day again, with the others as they are."""
        part = self._matrices.part(free, self.best)
        if part.rows <= self._params.small_to_branch_day:
            within = self.bound * self._params.good_gap / len(self._days)
            solver = Solver(part, self._control)
            found, _ = solver.branch(WHOLE_NUMBERS, self.best[free], nodes=50, within=within)
        else:
            found = self._dive(part)
        self._offer(_with(self.best, free, found))

    def _branch_week(self, nodes: int, within: float, thorough: bool) -> None:
        solver = Solver(self._matrices, self._control)
        found, bound = solver.branch((*WHOLE_NUMBERS, "totals"), self.best, nodes, within, thorough)
        self._offer(found)
        self.bound = max(self.bound, bound)

    def _dive(self, part: Matrices) -> Vector | None:
        solver = Solver(part, self._control)
        return dive(solver, solver.relax(), WHOLE_NUMBERS)

    def _offer(self, values: Vector | None) -> None:
        if values is not None and self._matrices.cost @ values < self.cost - 1e-6:
            self.best = values


def _with(values: Vector, free: Mask, found: Vector | None) -> Vector | None:
    if found is None:
        return None
    values = values.copy()
    values[free] = found
    return values
