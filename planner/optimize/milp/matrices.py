"""A Pyomo model, compiled once to the arrays that HiGHS takes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

Vector = NDArray[np.float64]
Columns = NDArray[np.int32]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Matrices:
    """Minimize cost x, with row_lower <= matrix x <= row_upper and lower <= x <= upper.

    Each column has the `name` of its variable in the model, and its `key` there.
    """

    cost: Vector
    matrix: Any
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    name: NDArray[np.str_]
    key: NDArray[np.object_]

    @property
    def rows(self) -> int:
        return len(self.row_lower)

    def columns(self, *names: str) -> Columns:
        return np.flatnonzero(np.isin(self.name, names)).astype(np.int32)

    def counts(self, name: str, solution: Vector) -> dict[Any, int]:
        columns = self.columns(name)
        counts = np.rint(solution[columns]).astype(int).tolist()
        return dict(zip(self.key[columns], counts, strict=True))

    def part(self, free: Mask, values: Vector) -> "Matrices":
        """The smaller program that is left when all other columns keep these values."""
        taken = self.matrix @ np.where(free, 0, values)
        rest = replace(self, row_lower=self.row_lower - taken, row_upper=self.row_upper - taken)
        return rest._select(np.unique(self.matrix[:, free].indices), free)

    def alone(self, own: Mask) -> "Matrices":
        """These columns, with only the rows that hold no others."""
        return self._select(np.setdiff1d(np.arange(self.rows), self.matrix[:, ~own].indices), own)

    def _select(self, rows: NDArray[np.int_], columns: Mask) -> "Matrices":
        return Matrices(
            cost=self.cost[columns],
            matrix=self.matrix[:, columns][rows],
            row_lower=self.row_lower[rows],
            row_upper=self.row_upper[rows],
            lower=self.lower[columns],
            upper=self.upper[columns],
            name=self.name[columns],
            key=self.key[columns],
        )


def compile_model(model: Any) -> Matrices:
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    sense = np.array([row.bound_type for row in form.rows])
    bounds = np.array([column.bounds for column in form.columns], float)
    labels = {
        id(entry): (name, key)
        for name, variable in model.component_map(pyo.Var).items()
        for key, entry in variable.items()
    }
    names, keys = zip(*(labels[id(column)] for column in form.columns), strict=True)
    return Matrices(
        cost=form.c.toarray()[0],
        matrix=form.A.tocsc(),
        row_lower=np.where(sense <= 0, form.rhs, -np.inf),
        row_upper=np.where(sense >= 0, form.rhs, np.inf),
        lower=np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
        upper=np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
        name=np.array(names),
        key=np.fromiter(keys, object),
    )
