"""What every search offers, and what it gives back."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from planner.optimize.milp.matrices import Vector
from planner.optimize.model.needs import Needs
from planner.problem.control import RunControl
from planner.result.plan import Stop
from shifts.roster import Playbook, Roster


@dataclass(frozen=True, eq=False)
class Solution:
    """`objective` includes the price of shortfall. `short` marks, by tier and step, where some
    outlook has any. `is_good` says that the gap is small for a team of this size, and `stop` what
    cut the search short, if anything did. `penalty` counts against it beside its cost."""

    roster: Roster
    playbook: Playbook
    objective: float
    gap: float
    is_good: bool
    short: NDArray[np.bool_]
    stop: Stop | None
    penalty: float = 0.0


class Program(Protocol):
    """If it `has_fixed_staff`, lower needs soon stop saving anything."""

    has_fixed_staff: bool

    def solve(
        self, needs: Needs, control: RunControl, polish: bool = True, finish_one: bool = False
    ) -> Solution:
        """The best solution found by the deadline, or before the run is cancelled.

        With none yet, `StoppedError` is raised; with `finish_one` the deadline waits for the
        first solution. Without `polish` the search is quick and rough, and a later call with
        the same needs goes on from there.
        """

    def sketch(self, needs: Needs) -> Solution:
        """A solution at once, however dear, from whatever a stopped search had found.

        The needs have one outlook.
        """

    def spare(self, needs: Needs, control: RunControl) -> Vector | None:
        """About how many people a solution has beyond those wanted, by outlook and step.

        None where a solution itself comes about as quickly.
        """
