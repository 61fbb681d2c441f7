"""How long callers will wait. Times are in seconds."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class UniformPatience:
    """Callers hang up after a time that is spread evenly between two limits.

    Attributes:
        shortest: The time that every caller will wait, in seconds, 0 or more.
        longest: The time that no caller will wait beyond, in seconds, above `shortest`.
    """

    shortest: float
    longest: float

    def __post_init__(self) -> None:
        _check_times(self.shortest, self.longest)
        if self.shortest >= self.longest:
            raise ValueError(
                f"The longest patience, {self.longest:g}s, must be above the shortest, "
                f"{self.shortest:g}s."
            )

    @property
    def mean(self) -> float:
        """The mean patience, in seconds."""
        return (self.shortest + self.longest) / 2


@dataclass(frozen=True)
class FixedPatience:
    """Every caller hangs up after waiting the same time.

    Attributes:
        time: That time, in seconds, 0 or more.
    """

    time: float

    def __post_init__(self) -> None:
        _check_times(self.time)

    @property
    def mean(self) -> float:
        """The mean patience, in seconds, which is `time` itself."""
        return self.time

    @property
    def ordered(self) -> NDArray[np.float64]:
        """The time in seconds, as an array of one, so that it can be used like a sample."""
        return np.array([self.time], float)


@dataclass(frozen=True)
class SampledPatience:
    """Each caller hangs up after a time that is drawn from a sample.

    Attributes:
        times: One or more times, in seconds, each 0 or more. All are equally likely.
    """

    times: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.times) == 0:
            raise ValueError("A sample of patience needs at least one time.")
        _check_times(*self.times)

    @property
    def mean(self) -> float:
        """The mean patience, in seconds."""
        return sum(self.times) / len(self.times)

    @cached_property
    def ordered(self) -> NDArray[np.float64]:
        """The times in seconds, shortest first."""
        return np.sort(np.array(self.times, float))


# A plain number is the mean of an exponential patience.
Patience: TypeAlias = float | UniformPatience | FixedPatience | SampledPatience


def mean_patience(patience: Patience) -> float:
    """The mean time until a caller who is never answered hangs up."""
    if isinstance(patience, UniformPatience | FixedPatience | SampledPatience):
        return float(patience.mean)
    return float(patience)


def survival(patience: Patience, t: ArrayLike) -> NDArray[np.float64]:
    """The share of callers who would wait longer than `t` (0 or more)."""
    t = np.asarray(t, float)
    if isinstance(patience, UniformPatience):
        share = np.interp(t, [patience.shortest, patience.longest], [1, 0])
    elif isinstance(patience, FixedPatience | SampledPatience):
        share = 1 - np.searchsorted(patience.ordered, t, "right") / len(patience.ordered)
    else:
        share = np.exp(-t / patience)
    return np.asarray(share)


def mean_wait_until(patience: Patience, t: ArrayLike) -> NDArray[np.float64]:
    """The mean wait of callers whose turn comes at `t`: the survival's integral from 0 to `t`."""
    t = np.asarray(t, float)
    if isinstance(patience, UniformPatience):
        width = patience.longest - patience.shortest
        beyond = np.clip(t - patience.shortest, 0, width)
        wait = np.minimum(t, patience.shortest) + beyond * (1 - beyond / (2 * width))
    elif isinstance(patience, FixedPatience | SampledPatience):
        times = patience.ordered
        gone = np.searchsorted(times, t, "right")
        waited = np.append(0, times.cumsum())[gone]
        wait = (waited + (len(times) - gone) * np.minimum(t, times[-1])) / len(times)
    else:
        wait = -patience * np.expm1(-t / patience)
    return np.asarray(wait)


def quantile(patience: Patience, p: ArrayLike) -> NDArray[np.float64]:
    """The first time by which a share `p` of callers have hung up; at 0, the shortest patience."""
    p = np.asarray(p, float)
    if not np.all((p >= 0) & (p <= 1)):
        raise ValueError(f"A share of callers must be from 0 to 1, not {p}.")
    if isinstance(patience, UniformPatience):
        return np.asarray(patience.shortest + p * (patience.longest - patience.shortest))
    if isinstance(patience, FixedPatience | SampledPatience):
        return np.asarray(np.quantile(patience.ordered, p, method="inverted_cdf"))
    with np.errstate(divide="ignore"):
        return np.asarray(-patience * np.log1p(-p))


def density_at_zero(patience: Patience) -> float:
    """The rate at which callers hang up as they start to wait; infinite if they will not wait.

    A sample has no density, so this estimates that of the law it was drawn from: the share of
    callers gone by the k-th shortest of its n times, over that time, with k = sqrt(n) rounded up.
    """
    if isinstance(patience, UniformPatience):
        return 1 / patience.longest if patience.shortest == 0 else 0.0
    if isinstance(patience, FixedPatience):
        return math.inf if patience.time == 0 else 0.0
    if isinstance(patience, SampledPatience):
        early = patience.ordered[math.isqrt(len(patience.times) - 1)]
        return float((1 - survival(patience, early)) / early) if early > 0 else math.inf
    return 1 / patience


def _check_times(*times: float) -> None:
    for time in times:
        if not 0 <= time < math.inf:
            raise ValueError(f"A patience must be a finite time of 0s or more, not {time:g}s.")
