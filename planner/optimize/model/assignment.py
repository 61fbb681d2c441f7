"""Give duties to crews, for a cover that is asked by duty, over a horizon of any length."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyomo.core as pyo

from planner.optimize.milp.matrices import Mask, Matrices, Vector, compile_model
from planner.optimize.model.crews import Crew, DutyTable, add_crews
from planner.problem.control import RunControl


@dataclass(frozen=True)
class Cover:
    """So many `people` on these `duties` together, with a price for each one `under` or `over`."""

    duties: tuple[int, ...]
    people: int
    under: float
    over: float


def assignment(
    table: DutyTable, crews: Sequence[Crew], cover: Sequence[Cover], control: RunControl
) -> Matrices:
    """Minimize the crews' costs + the price of each cover's people under and over."""
    model = pyo.ConcreteModel()
    model.rules = pyo.ConstraintList()
    costs = [add_crews(model, table, crews, control)]
    model.under = pyo.Var(range(len(cover)), domain=pyo.NonNegativeReals)
    model.over = pyo.Var(range(len(cover)), domain=pyo.NonNegativeReals)
    for n, asked in enumerate(cover):
        able = ((c, s) for c, crew in enumerate(crews) for s in asked.duties if s in crew.costs)
        people = pyo.quicksum(model.assigned[key] for key in able)
        model.rules.add(people + model.under[n] - model.over[n] == asked.people)
        costs.append(asked.under * model.under[n] + asked.over * model.over[n])
    model.cost = pyo.Objective(expr=pyo.quicksum(costs))
    return compile_model(model)


def duties_by_crew(matrices: Matrices, values: Vector, crews: int) -> list[Counter[int]]:
    found: list[Counter[int]] = [Counter() for _ in range(crews)]
    for (c, s), people in matrices.counts("assigned", values).items():
        if people:
            found[c][s] = people
    return found


def as_values(matrices: Matrices, duties: Sequence[Counter[int]]) -> Vector:
    values, columns = np.zeros(len(matrices.cost)), matrices.columns("assigned")
    values[columns] = [duties[c][s] for c, s in matrices.key[columns]]
    return values


def duties_by_day(table: DutyTable, matrices: Matrices) -> Mask:
    """A row for each day, with its own duties and all that is not a duty."""
    by_day, columns = (
        np.ones((table.horizon.days, len(matrices.cost)), bool),
        matrices.columns("assigned"),
    )
    days = [table.duties[s].day for _, s in matrices.key[columns]]
    by_day[:, columns] = np.arange(len(by_day))[:, None] == days
    return by_day
