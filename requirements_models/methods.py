"""Every way to size a period, behind one name each."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from requirements_models.patience import mean_patience
from requirements_models.simulation.method import Simulation
from requirements_models.steady.approximation import Approximation
from requirements_models.steady.efficiency_driven import (
    efficiency_driven_performance,
    efficiency_driven_rule,
)
from requirements_models.steady.overdispersion import (
    Overdispersion,
    qed_c_performance,
    qed_c_safety,
    qed_c_staffing,
)
from requirements_models.steady.random_rate import Performance, performance
from requirements_models.steady.sizing import Requirement, cv_of, requirement
from requirements_models.steady.square_root import (
    square_root_performance,
    square_root_safety,
    square_root_staffing,
)
from requirements_models.terms import (
    BusynessLaw,
    Counts,
    DiscreteBusyness,
    Floats,
    Method,
    Queue,
    Target,
)
from requirements_models.time_varying.iterative import iterative_staffing

KNOWN_RATE = ("erlang_c", "erlang_a", "general_patience")
# These aim at a share of calls delayed, and not at a service level.
BY_DELAY = ("square_root", "qed_c", "efficiency_driven", "iterative")


@dataclass(frozen=True)
class Model:
    """A method and all that it is told. `safety` is a given beta, for the rules that have one.

    `delayed` is the share delayed to aim at, which `aimed_at` fills in.
    """

    method: Method
    queue: Queue
    target: Target
    busyness: float | DiscreteBusyness = 0.0
    absence: float = 0.0
    overdispersion: Overdispersion | None = None
    safety: float | None = None
    seed: int = 0
    delayed: float = field(default=0.0, kw_only=True)

    def narrowed(self) -> Self:
        """Without what the method leaves out, so that its figures are its own."""
        queue, target, method = self.queue, self.target, self.method
        if method == "erlang_c":
            queue = replace(queue, patience=None)
        if method == "erlang_a" and queue.patience is not None:
            queue = replace(queue, patience=mean_patience(queue.patience))
        if method != "simulation":
            queue = replace(queue, handle_time_cv=1.0)
        if method not in ("variability_controlled", "simulation"):
            target = replace(target, confidence=None)
        narrow = replace(self, queue=queue, target=target)
        if method in KNOWN_RATE:
            return replace(narrow, busyness=0.0, absence=0.0, overdispersion=None)
        return narrow

    def aimed_at(self, rate: float) -> Self:
        """With the share delayed that stands for the target, in a typical period of this rate.

        At a known rate it is the share that the queue has when it just reaches the level. At a
        random one most delayed calls come on overloaded days and wait long, so all count as late.
        """
        target, shares = self.target, []
        if self.method not in BY_DELAY:
            return self
        if target.max_delayed is not None:
            shares.append(target.max_delayed)
        if target.level and (target.wait == 0 or not rate or np.any(cv_of(self.law(rate)))):
            shares.append(1 - target.level)
        elif target.level:
            need = requirement(rate, self.queue, replace(target, confidence=None)).for_service
            whole = np.floor(need) + np.arange(2)
            no_wait = performance(rate, whole, self.queue, target).no_wait
            shares.append(float(1 - np.interp(need, whole, no_wait)))
        return replace(self, delayed=float(np.clip(min(shares, default=1), 1e-6, 0.999)))

    def requirement(self, rates: Floats, interval: float) -> Requirement:
        """For `iterative`, the rates are those of consecutive periods of this length."""
        target = self.target
        if self.method in BY_DELAY:
            target = replace(target, level=0.0, max_delayed=None)
        found = requirement(
            rates,
            self.queue,
            target,
            self.law(rates),
            absence=self.absence,
            rate_is_fixed=self.method == "unknown_rate",
        )
        if self.method in BY_DELAY:
            return replace(found, for_service=self._for_delay(rates, interval) / (1 - self.absence))
        if self.method == "simulation":
            return replace(found, for_service=self._simulation().agents(rates, found).astype(float))
        return found

    def performance(self, rates: Floats, agents: Counts) -> Performance:
        """From simulation, or else from the exact model, whatever rule chose the agents."""
        if self.method == "simulation":
            return self._simulation().performance(rates, agents)
        terms, fixed = (self.queue, self.target, self.law(rates)), self.method == "unknown_rate"
        return performance(rates, agents, *terms, absence=self.absence, rate_is_fixed=fixed)

    def rule(self) -> dict[str, float]:
        """The numbers in the method's staffing rule, if it has one."""
        if self.method == "efficiency_driven":
            rule = efficiency_driven_rule(self.queue, self.delayed, self.busyness)
            rank = {} if rule.rank is None else {"rank": rule.rank}
            return {"beta": rule.safety, "factor": rule.factor, **rank}
        if self.method == "square_root":
            return {"beta": self._safety(), "exponent": 0.5}
        if self.method == "qed_c":
            return {"beta": self._safety(), "exponent": self._overdispersion().exponent}
        return {}

    def approximation(self, rates: Floats, agents: Counts) -> Approximation | None:
        """What the rule's own limit theorem says of these agents."""
        present = agents * (1 - self.absence)
        if self.method == "square_root":
            return square_root_performance(rates, present, self.queue)
        if self.method == "qed_c":
            return qed_c_performance(rates, present, self.queue, self._overdispersion())
        if self.method == "efficiency_driven":
            return efficiency_driven_performance(rates, present, self.queue, self.busyness)
        return None

    def _simulation(self) -> Simulation:
        return Simulation(self.queue, self.target, self.busyness, self.absence, self.seed)

    def _for_delay(self, rates: Floats, interval: float) -> Floats:
        queue = self.queue
        if self.method == "square_root":
            return square_root_staffing(rates, queue, self._safety())
        if self.method == "qed_c":
            return qed_c_staffing(rates, queue, self._safety(), self._overdispersion().exponent)
        if self.method == "efficiency_driven":
            return efficiency_driven_rule(queue, self.delayed, self.busyness).agents(rates, queue)
        found = iterative_staffing(rates, interval, queue, self.delayed, self.busyness)
        if not found.settled:
            raise ValueError("The iterative algorithm did not settle.")
        return found.agents.astype(float)

    def _safety(self) -> float:
        if self.safety is not None:
            return self.safety
        if self.method == "qed_c":
            return qed_c_safety(self.queue, self.delayed, self._overdispersion())
        return square_root_safety(self.queue, self.delayed)

    def _overdispersion(self) -> Overdispersion:
        if self.overdispersion is None:
            raise ValueError("QED-c staffing needs an exponent.")
        return self.overdispersion

    def law(self, rates: Floats | float) -> BusynessLaw:
        """A gamma factor stands in for QED-c's normal one, which could make a rate negative."""
        if self.overdispersion:
            return self.overdispersion.cv(rates).clip(0, 1)
        return self.busyness


def default_method(
    queue: Queue, target: Target, busyness: float | DiscreteBusyness, absence: float = 0.0
) -> Method:
    """The simplest formula that leaves out nothing of what is given."""
    if target.confidence is not None:
        return "variability_controlled"
    if busyness or absence:
        return "random_rate"
    if queue.patience is None:
        return "erlang_c"
    return "erlang_a" if isinstance(queue.patience, int | float) else "general_patience"


def lacking(method: Method, queue: Queue, target: Target) -> str | None:
    """What the method cannot do without, and is not given."""
    if method in ("erlang_a", "general_patience") and queue.patience is None:
        return "patience"
    if method == "variability_controlled" and target.confidence is None:
        return "confidence"
    return None


def typical_rate(rates: Floats) -> float:
    """The rate that the average call meets."""
    return float((rates**2).sum() / rates.sum()) if rates.any() else 0.0
