"""The week's program for a given roster, which leaves the playbook and some breaks to choose."""

from collections import Counter
from collections.abc import Set
from dataclasses import replace

from planner.optimize.milp.dive import dive
from planner.optimize.milp.matrices import Matrices, Vector
from planner.optimize.milp.solver import Solver
from planner.optimize.model.compiled import Compiled, columns_by_day
from planner.optimize.model.decoding import playbook_of, shifts_on
from planner.optimize.model.formulation import formulate
from planner.optimize.model.needs import Needs, Weights
from planner.optimize.search.program import Solution
from planner.problem.control import RunControl
from shifts.calendar import Span
from shifts.catalogue import ShiftCatalogue
from shifts.leeway import leeway
from shifts.people import Team
from shifts.roster import Roster

WHOLE_NUMBERS = ("volunteers", "breaks", "changes")


class FixedProgram:
    """`grid` gives the week, its rules and its steps. `unplaced` shifts get their breaks here."""

    has_fixed_staff = True

    def __init__(
        self,
        roster: Roster,
        grid: ShiftCatalogue,
        weights: Weights,
        team: Team | None,
        control: RunControl,
        unplaced: Set[tuple[str, Span]] = frozenset(),
    ) -> None:
        self._roster, self._weights = roster, weights
        self._catalogue, self._held = leeway(
            roster, grid.calendar, grid.rules, team, grid.step, unplaced
        )
        model = formulate(self._catalogue, weights, control)
        for shift, people in Counter(one for own in self._held for one in own).items():
            model.shifts[self._catalogue.number[shift]].bounds = people, people
        self._compiled = Compiled(model)
        self._days = columns_by_day(self._catalogue, self._compiled.matrices)

    def solve(
        self, needs: Needs, control: RunControl, polish: bool = True, finish_one: bool = False
    ) -> Solution:
        matrices, control = (
            self._compiled.with_needs(needs),
            control.untimed() if finish_one else control,
        )
        values, _ = Solver(matrices, control).first_relaxation()
        for day in self._days:
            if day.any():
                values[day] = _rounded(matrices.part(day, values), control)
        given = shifts_on(self._catalogue, matrices, values)
        roster = tuple(
            replace(person, shifts=tuple(next(given[one]) for one in own))
            for person, own in zip(self._roster, self._held, strict=True)
        )
        playbook = playbook_of(self._catalogue, self._weights, matrices, values, roster, self._held)
        objective = float(matrices.cost @ values) * self._compiled.unit
        short = self._compiled.short(needs, values)
        return Solution(roster, playbook, objective, 0.0, True, short, None)

    def sketch(self, needs: Needs) -> Solution:
        outlooks = max(map(len, self._weights.chances))
        return self.solve(needs.repeat(outlooks, axis=1), RunControl())

    def spare(self, needs: Needs, control: RunControl) -> None:
        return None


def _rounded(part: Matrices, control: RunControl) -> Vector | None:
    solver = Solver(part, control)
    found = dive(solver, solver.relax(), WHOLE_NUMBERS)
    if found is None:
        found, _ = Solver(part, control).branch(WHOLE_NUMBERS, None, nodes=1000, thorough=True)
    return found
