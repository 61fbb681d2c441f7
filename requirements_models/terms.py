"""What a queue is like, and what is asked of it. Times are in seconds."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from requirements_models.patience import Patience

Floats: TypeAlias = NDArray[np.float64]
Counts: TypeAlias = NDArray[np.int64]
Definition: TypeAlias = Literal["offered", "answered", "offered_less_quick_abandons", "virtual"]
Method: TypeAlias = Literal[
    "erlang_c",
    "erlang_a",
    "general_patience",
    "random_rate",
    "unknown_rate",
    "variability_controlled",
    "square_root",
    "qed_c",
    "efficiency_driven",
    "simulation",
    "iterative",
]


@dataclass(frozen=True)
class Queue:
    """What calls are like: how long they take, and how long callers will wait.

    Attributes:
        handle_time: The mean time for which a call keeps an agent busy, in seconds.
        patience: How long a caller waits before hanging up. A number is the mean, in seconds, of an
            exponential time. `UniformPatience`, `FixedPatience` and `SampledPatience` give other
            laws, and None means that nobody hangs up.
        handle_time_cv: The standard deviation of handle times over their mean. Simulation takes
            them as exponential at 1, and as lognormal otherwise. The formulas ignore it and take
            them as exponential, except the "heavy_traffic" regime of `diffusion_carry_over_error`.
    """

    handle_time: float
    patience: Patience | None = None
    handle_time_cv: float = 1.0


@dataclass(frozen=True)
class Target:
    """The service that is asked for: a share `level` of calls answered within `wait`.

    `Target(0.8, 20, confidence=0.9)` asks for 80% within 20 seconds on 90% of days. The limits,
    from `max_abandoned` on, apply to each period's long-run averages. None means no limit.

    Attributes:
        level: The share of calls to answer in time, from 0 to 1. A level of 0 asks for nothing.
        wait: The time within which a call must be answered, in seconds.
        confidence: The share of windows that must reach the level, from 0 to 1. With None, the
            level is asked of the long run.
        window: The time over which the level is measured and reported, in seconds.
        definition: Which calls count in the level. "offered" counts all, "answered" those that were
            answered, and "offered_less_quick_abandons" all but those given up within `wait`.
            "virtual" counts all, each as if its caller had held on.
        max_abandoned: The highest share of calls whose callers may hang up.
        max_occupancy: The highest share of their time that agents may spend on calls.
        min_agents: The fewest agents in any period, even one without calls.
        max_delayed: The highest share of calls that may have to wait at all.
        max_wait: The longest mean wait of all callers, in seconds.
    """

    level: float
    wait: float
    confidence: float | None = None
    window: float = 86_400.0
    definition: Definition = "offered"
    max_abandoned: float | None = None
    max_occupancy: float | None = None
    min_agents: int = 0
    max_delayed: float | None = None
    max_wait: float | None = None


@dataclass(frozen=True)
class DiscreteBusyness:
    """An uncertain rate of calls: the forecast times one of a list of factors.

    Attributes:
        factors: The possible ratios of the true rate to the forecast, such as 1.1 for 10% more.
        chances: The chance of each factor. They are scaled to add up to 1. With None all are
            equally likely, as in a sample of past days' calls over their forecasts.
    """

    factors: tuple[float, ...]
    chances: tuple[float, ...] | None = None

    def arrays(self) -> tuple[Floats, Floats]:
        """Give the law as arrays.

        Returns:
            The factors, and their chances, which add up to 1.
        """
        factors = np.array(self.factors, float)
        weights = np.ones_like(factors) if self.chances is None else np.array(self.chances, float)
        return factors, weights / weights.sum()

    @property
    def cv(self) -> float:
        """The factor's coefficient of variation: its standard deviation over its mean."""
        factors, chances = self.arrays()
        mean = chances @ factors
        return float(np.sqrt(chances @ (factors - mean) ** 2) / mean)


# A number, or an array of them, is the coefficient of variation of a gamma factor with mean 1.
BusynessLaw: TypeAlias = ArrayLike | DiscreteBusyness
