"""The program for as many people as are needed, on tours, and its search.

Every step is limited by a count of work and never by the clock, so that runs repeat.
"""

from dataclasses import replace

import numpy as np

from planner.optimize.milp.dive import WHOLE, dive
from planner.optimize.milp.matrices import Mask, Matrices, Vector
from planner.optimize.milp.solver import OutOfTimeError, Solver, check_time
from planner.optimize.model.compiled import Compiled, Solution, columns_by_day
from planner.optimize.model.decoding import decode
from planner.optimize.model.formulation import formulate
from planner.optimize.model.needs import Needs, Weights
from planner.optimize.search.rounding import rounded_first_stage, second_stage, with_whole_totals
from planner.optimize.search.sketch import sketch_on_tours
from planner.result.plan import Stop
from shifts.catalogue import ShiftCatalogue

TOURS = ("people", "working")
WHOLE_NUMBERS = ("people", "shifts", "volunteers", "breaks", "working", "changes")
# The search rests within this share of the bound, or within this part of one person's week.
GOOD_GAP, GOOD_GAP_IF_LARGE = 0.003, 0.005
GOOD_PEOPLE = 0.5
# Sizes up to which each method is quick: in whole-number columns, and then in rows.
SMALL_TO_PROVE = 300
SMALL_TO_BRANCH_WEEK = 1500
SMALL_TO_BRANCH_DAY = 700
SMALL_TO_DIVE = 5000
PASSES = 2
# Beyond this gap the week is rounded afresh from its totals, with each of these margins in turn.
POOR_GAP = 0.05
MARGINS = (1.0, 1.03, 1.1, 1.25)


def good_gap(people: float) -> float:
    return max(GOOD_GAP, GOOD_PEOPLE / max(people, 1))


def is_large(matrices: Matrices) -> bool:
    return matrices.rows > SMALL_TO_DIVE


class Search:
    """Making one finds a first solution: tours are made whole, and then one day after another.

    In a large week it is the whole first stage, and then each day's changes.
    If that comes to a dead end, the week's totals are made whole first.
    From then on `best` is a legal solution, at whatever moment the search is stopped.
    """

    def __init__(self, matrices: Matrices, days: Mask, deadline: float) -> None:
        self._matrices, self._days, self._deadline = matrices, days, deadline
        solver = Solver(matrices, deadline)
        relaxed = solver.relax()
        if relaxed is None:
            raise RuntimeError("HiGHS could not solve the relaxation of the program.")
        self._relaxed_totals = relaxed[matrices.columns("totals")]
        self._totals_tried: set[tuple[float, ...]] = set()
        self._is_complete = False
        self.bound = float(matrices.cost @ relaxed)
        people = relaxed[matrices.columns("people")].sum()
        self._is_large = is_large(matrices)
        self._good_gap = max(good_gap(people), GOOD_GAP_IF_LARGE * self._is_large)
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
            self._round_totals(MARGINS[0])

    @property
    def cost(self) -> float:
        return float(self._matrices.cost @ self.best)

    @property
    def gap(self) -> float:
        return max(1 - self.bound / self.cost, 0.0) if self.cost > 0 else 0.0

    @property
    def is_good(self) -> bool:
        return self.gap <= self._good_gap

    def complete(self, deadline: float) -> None:
        """Make up for people whom rounding left missing. A tiny program is solved outright."""
        if self._is_complete:
            return
        self._deadline = deadline
        if self._totals_tried:
            self._try_margins()
        if self._whole_columns <= SMALL_TO_PROVE:
            self._branch_week(nodes=1000, within=1e-6, thorough=True)
        if self.gap > (2 * self._good_gap if self._is_large else GOOD_GAP):
            self._top_up()
        self._is_complete = True

    def polish(self, deadline: float) -> None:
        """Look for savings, which takes several times as long as all that came before."""
        self._deadline = deadline
        if self._is_large and not self.is_good:
            self._offer(self._round_stages(pull=1.5))
            if self.gap <= 2 * self._good_gap:
                return
        for _ in range(PASSES):
            before = self.cost
            for day in self._days:
                if not self.is_good:
                    self._redo(day)
            if not self.is_good:
                self._top_up()
            if before - self.cost < GOOD_GAP * self.bound:
                break
        if not self.is_good:
            self._try_margins()
        if not self.is_good and self._whole_columns <= SMALL_TO_BRANCH_WEEK:
            self._branch_week(nodes=100, within=self._good_gap * self.bound, thorough=False)

    def _round_stages(self, pull: float) -> Vector | None:
        matrices, second = self._matrices, second_stage(self._matrices)
        values = rounded_first_stage(matrices, self._relaxed, self._duals, pull, self._deadline)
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
        for margin in MARGINS:
            if self.gap > max(POOR_GAP, margin - 1):
                self._round_totals(margin)

    def _round_totals(self, margin: float) -> None:
        """Dive across the week, with its totals fixed near `margin` times the relaxation's.

        Caps on shares can leave no way to round one day alone. Whole totals always leave one,
        and with whole people too the dive cannot miss it.
        """
        wanted = np.ceil(margin * self._relaxed_totals - WHOLE)
        if tuple(wanted) in self._totals_tried:
            return
        for fixed in with_whole_totals(self._matrices, wanted, self._deadline):
            if (found := self._dive(fixed)) is not None:
                self._offer(found)
                break
        self._totals_tried.add(tuple(wanted))

    def _nobody(self) -> Vector:
        """The empty roster, which is always legal."""
        free = ~np.isin(self._matrices.name, WHOLE_NUMBERS)
        values = np.zeros(len(free))
        values[free] = Solver(self._matrices.part(free, values), self._deadline).relax()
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
        if part.rows <= SMALL_TO_BRANCH_DAY:
            within = self.bound * GOOD_GAP / len(self._days)
            solver = Solver(part, self._deadline)
            found, _ = solver.branch(WHOLE_NUMBERS, self.best[free], nodes=50, within=within)
        else:
            found = self._dive(part)
        self._offer(_with(self.best, free, found))

    def _branch_week(self, nodes: int, within: float, thorough: bool) -> None:
        solver = Solver(self._matrices, self._deadline)
        found, bound = solver.branch((*WHOLE_NUMBERS, "totals"), self.best, nodes, within, thorough)
        self._offer(found)
        self.bound = max(self.bound, bound)

    def _dive(self, part: Matrices) -> Vector | None:
        solver = Solver(part, self._deadline)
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


class AnonymousProgram:
    has_fixed_staff = False

    def __init__(self, catalogue: ShiftCatalogue, weights: Weights) -> None:
        self._catalogue, self._weights = catalogue, weights
        self._built: tuple[Compiled, Mask] | None = None
        self._searches: dict[bytes, Search] = {}

    def solve(
        self, needs: Needs, deadline: float, polish: bool = True, finish_one: bool = False
    ) -> Solution:
        first_deadline = float("inf") if finish_one else deadline
        compiled, days = self._build(first_deadline)
        matrices, key = compiled.with_needs(needs), needs.tobytes()
        if key not in self._searches:
            self._searches[key] = Search(matrices, days, first_deadline)
        search = self._searches[key]
        stop: Stop | None = None
        try:
            search.complete(first_deadline)
            if polish:
                search.polish(deadline)
        except OutOfTimeError:
            stop = "time_limit"
        except KeyboardInterrupt:
            stop = "interrupted"
        roster, playbook = decode(self._catalogue, self._weights, matrices, search.best)
        objective, short = search.cost * compiled.unit, compiled.short(needs, search.best)
        return Solution(roster, playbook, objective, search.gap, search.is_good, short, stop)

    def sketch(self, needs: Needs) -> Solution:
        return sketch_on_tours(self._catalogue, self._weights, needs)

    def spare(self, needs: Needs, deadline: float) -> Vector | None:
        compiled, _ = self._build(deadline)
        matrices = compiled.with_needs(needs)
        relaxed = Solver(matrices, deadline).relax() if is_large(matrices) else None
        return None if relaxed is None else compiled.spare(needs, relaxed)

    def _build(self, deadline: float) -> tuple[Compiled, Mask]:
        """On first use, since this takes seconds that there may not be."""
        if self._built is None:
            check_time(deadline)
            model = formulate(self._catalogue, self._weights)
            check_time(deadline)
            compiled = Compiled(model)
            self._built = compiled, columns_by_day(self._catalogue, compiled.matrices)
        return self._built
