"""HiGHS, driven directly, so that it can be stopped at any moment and started warm."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import highspy
import numpy as np

from planner.optimize.milp.matrices import Columns, Matrices, Vector
from planner.problem.control import RunControl

COSTLY_OPTIONS = (
    "mip_allow_restart",
    "mip_detect_symmetry",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_root_reduced_cost",
)
STATUS = highspy.HighsModelStatus
# A search that ends in one of these ways has proven its bound. The second is its limit on nodes.
BOUNDED = (STATUS.kOptimal, STATUS.kSolutionLimit)
THREAD_NAME = "HiGHS"
# The seconds that HiGHS gets to heed a request to stop.
PATIENCE = 0.05


def highs_program(matrices: Matrices) -> highspy.HighsLp:
    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = matrices.matrix.shape
    program.col_cost_ = matrices.cost
    program.col_lower_, program.col_upper_ = matrices.lower, matrices.upper
    program.row_lower_, program.row_upper_ = matrices.row_lower, matrices.row_upper
    program.a_matrix_.start_ = matrices.matrix.indptr
    program.a_matrix_.index_ = matrices.matrix.indices
    program.a_matrix_.value_ = matrices.matrix.data
    return program


class Solver:
    """One copy of the program, whose bounds may change between runs."""

    def __init__(self, matrices: Matrices, control: RunControl) -> None:
        self.matrices, self.control = matrices, control
        self.lower, self.upper = matrices.lower.copy(), matrices.upper.copy()
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._set(output_flag=False, threads=1)
        self._highs.passModel(highs_program(matrices))
        self._highs.HandleUserInterrupt = True

    def bound(self, columns: Columns, lower: Vector, upper: Vector) -> None:
        self.lower[columns], self.upper[columns] = lower, upper
        self._highs.changeColsBounds(
            len(columns), columns, self.lower[columns], self.upper[columns]
        )

    def relax(self) -> Vector | None:
        """The relaxation's optimum: by interior point at first, then by simplex from the last.

        Where HiGHS gives up, simplex tries afresh. A solution may then still not be the optimum,
        so its cost is no bound.
        """
        self._set(solver="simplex" if self._highs.getBasis().valid else "ipx")
        self._run()
        if self._highs.getModelStatus() not in (STATUS.kOptimal, STATUS.kInfeasible):
            self._highs.clearSolver()
            self._set(solver="simplex")
            self._run()
        return self._solution()

    def first_relaxation(self) -> tuple[Vector, float]:
        """For a program that always has a solution: the relaxation, and the bound that it proves.

        Unless it was solved to its optimum, that is only zero: no roster costs less than nothing.
        """
        relaxed, status = self.relax(), self._highs.getModelStatus()
        if relaxed is None:
            reason = self._highs.modelStatusToString(status)
            raise RuntimeError(f"HiGHS could not solve the relaxation of the program: {reason}.")
        return relaxed, float(self.matrices.cost @ relaxed) if status == STATUS.kOptimal else 0.0

    def duals(self) -> Vector:
        """Of the last relaxation, by row."""
        return np.array(self._highs.getSolution().row_dual)

    def branch(
        self,
        names: Sequence[str],
        start: Vector | None,
        nodes: int,
        within: float = 1e-6,
        thorough: bool = False,
    ) -> tuple[Vector | None, float]:
        """The best solution found with these variables whole, and a proven lower bound.

        It stops after so many nodes, or `within` that amount of the bound. Unless `thorough`, it
        goes without HiGHS's own searches and strong branching, which take most of its time.
        """
        whole = self.matrices.columns(*names)
        kinds = np.full(len(whole), highspy.HighsVarType.kInteger)
        self._highs.changeColsIntegrality(len(whole), whole, kinds)
        self._set(mip_max_nodes=nodes, mip_rel_gap=0.0, mip_abs_gap=float(within))
        # Head counts have no upper bound, so their centre is far out. HiGHS can spend minutes
        # rounding it, and cannot be stopped meanwhile.
        self._set(mip_find_analytic_centre=False)
        if not thorough:
            self._set(mip_pscost_minreliable=0, **dict.fromkeys(COSTLY_OPTIONS, False))
        if start is not None:
            self._highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        self._run()
        found = self._solution()
        if found is not None:
            found[whole] = np.rint(found[whole])
        if self._highs.getModelStatus() not in BOUNDED:
            return found, -np.inf
        # With nothing to make whole, HiGHS solves a linear program and leaves that figure unset.
        info = self._highs.getInfo()
        return found, float(info.mip_dual_bound if len(whole) else info.objective_function_value)

    def _set(self, **eligibility: object) -> None:
        for name, value in eligibility.items():
            self._highs.setOptionValue(name, value)

    def _run(self) -> None:
        """HiGHS works in a thread of its own, which leaves this one to see when to stop.

        At times it is slow to heed a request to stop. It is then left to end by itself.
        """
        self.control.check()
        pool = ThreadPoolExecutor(1, THREAD_NAME)
        run = pool.submit(self._highs.run)
        try:
            self.control.wait_for(run)
        finally:
            if not run.done():
                self._highs.cancelSolve()
                wait([run], PATIENCE)
            pool.shutdown(wait=run.done())

    def _solution(self) -> Vector | None:
        if self._highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return np.array(self._highs.getSolution().col_value)
