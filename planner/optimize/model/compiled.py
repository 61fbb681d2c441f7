"""The program as matrices, for any needs, and the columns that belong to each day."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.optimize.milp.dive import WHOLE
from planner.optimize.milp.matrices import Mask, Matrices, Vector, compile_model
from planner.optimize.model.needs import FLOOR, WANTED, Needs
from shifts.calendar import DAY, Span
from shifts.catalogue import ShiftCatalogue

USUAL_SHIFT_COST = 150


class Compiled:
    """Costs in `matrices` are in `unit`s of money."""

    def __init__(self, model: Any, unit: float | None = None) -> None:
        matrices = compile_model(model)
        self.unit = unit or unit_of_money(matrices.cost[matrices.columns("shifts")])
        self.matrices = replace(matrices, cost=matrices.cost / self.unit)

    def with_needs(self, needs: Needs) -> Matrices:
        matrices = self.matrices
        lower, upper = matrices.lower.copy(), matrices.upper.copy()
        widths = -np.diff(needs, axis=0, append=0)
        lower[matrices.columns("cover")] = needs[0][self._places("cover")]
        upper[matrices.columns("shortfall")] = widths[self._places("shortfall")]
        if len(rostered := matrices.columns("rostered")):
            lower[rostered] = needs[WANTED][self._places("rostered")]
            tier, *place = self._places("unrostered")
            wanted, floor = needs[WANTED][*place], needs[FLOOR][*place]
            upper[matrices.columns("unrostered")] = np.where(tier == FLOOR, floor, wanted - floor)
        return replace(matrices, lower=lower, upper=upper)

    def short(self, needs: Needs, values: Vector) -> NDArray[np.bool_]:
        short = np.zeros(needs.shape, bool)
        short[self._places("shortfall")] = values[self.matrices.columns("shortfall")] > WHOLE
        if len(unrostered := self.matrices.columns("unrostered")):
            places = self._places("unrostered")
            short[places] |= (values[unrostered] > WHOLE) & (places[0] == FLOOR)
        return np.asarray(short.max(axis=1))

    def spare(self, needs: Needs, values: Vector) -> Vector:
        columns, missing = self.matrices.columns, np.zeros(needs.shape)
        missing[self._places("shortfall")] = values[columns("shortfall")]
        present = np.zeros(needs.shape[1:])
        present[self._places("cover")] = values[columns("cover")]
        return np.asarray(present - missing.sum(axis=0) - needs[WANTED])

    def _places(self, name: str) -> tuple[NDArray[np.int64], ...]:
        """A variable's keys, as an index into an array of needs."""
        return tuple(np.array(self.matrices.key[self.matrices.columns(name)].tolist()).T)


def unit_of_money(shift_costs: Vector) -> float:
    """HiGHS's tolerances are absolute, so shifts should cost about the same in any currency.

    Dividing by a power of two loses no digits.
    """
    costs = shift_costs[shift_costs > 0]
    if not len(costs):
        return 1.0
    return float(2 ** np.rint(np.log2(np.sqrt(costs.min() * costs.max()) / USUAL_SHIFT_COST)))


def columns_by_day(catalogue: ShiftCatalogue, matrices: Matrices) -> Mask:
    """A row for each day: its own decisions, the counts that they move, and the week's counts."""
    calendar = catalogue.calendar
    reach = np.zeros((calendar.days, len(catalogue.is_open)), bool)
    for day in range(calendar.days):
        ends = [shift.span.end for shift in catalogue.shifts if shift.day == day]
        reach[day] = (
            calendar.presence([Span(day * DAY, max([(day + 1) * DAY, *ends]))], catalogue.step) > 0
        )
    own = np.eye(calendar.days, dtype=bool)
    belongs: dict[str, Callable[[Any], Mask]] = {
        "working": lambda key: own[catalogue.tours[key[0]].bands[key[1]].day],
        "shifts": lambda key: own[catalogue.shifts[key].day],
        "assigned": lambda key: own[catalogue.shifts[key[1]].day],
        "breaks": lambda key: own[catalogue.shifts[key[0]].day],
        "volunteers": lambda key: own[key[0]],
        "changes": lambda key: own[catalogue.pools[key[0]][0].day],
        "on_duty": lambda key: reach[:, key],
        "shortfall": lambda key: reach[:, key[-1]],
        "unrostered": lambda key: reach[:, key[-1]],
        "rostered": lambda key: reach[:, key[-1]],
        "cover": lambda key: reach[:, key[-1]],
    }
    labels = zip(matrices.name.tolist(), matrices.key, strict=True)
    always = np.ones(calendar.days, bool)
    return np.array([belongs[name](key) if name in belongs else always for name, key in labels]).T
