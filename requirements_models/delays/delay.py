"""One caller's wait in a queue with priorities, and the time to announce."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from requirements_models.terms import Floats

Rule: TypeAlias = Literal["erlang", "normal", "robust", "mean"]

RULES: tuple[Rule, ...] = get_args(Rule)
USUAL_PENALTY = 4.0
_MOST_EVENTS = 20_000


class NoEstimateError(ValueError):
    """No wait can be estimated, since at these rates the caller's turn may never come.

    Either no calls enter service, or calls of a higher priority arrive at least as fast as calls
    enter service. The message says which.
    """


@dataclass(frozen=True)
class Delay:
    """The wait of a caller who finds every agent busy, if nobody hangs up.

    The wait is k = ahead + 1 busy periods of an M/M/1 queue, with mean k / (mu - lambda) and
    variance k (mu + lambda) / (mu - lambda)^3 (Jouini and others, 2015, equations 5 and 6).

    Attributes:
        ahead: The number of waiting callers who will be served first.
        service_rate: The rate mu at which all agents together take calls, in calls a second.
        overtaking_rate: The rate lambda at which calls of a higher priority arrive, in calls a
            second.

    Raises:
        NoEstimateError: `service_rate` is not above `overtaking_rate`.
    """

    ahead: int
    service_rate: float
    overtaking_rate: float = 0.0

    def __post_init__(self) -> None:
        if not (self.ahead >= 0 and self.ahead % 1 == 0):
            raise ValueError(f"ahead is {self.ahead}. Give a whole number of callers, 0 or more.")
        if not (0 <= self.service_rate < math.inf and 0 <= self.overtaking_rate < math.inf):
            raise ValueError(
                f"The rates are {self.service_rate} and {self.overtaking_rate}. "
                "Give calls a second, 0 or more."
            )
        if self.service_rate == 0:
            raise NoEstimateError("No estimate can be made: no calls are entering service.")
        if self.overtaking_rate >= self.service_rate:
            raise NoEstimateError(
                "No estimate can be made: calls that overtake arrive at least as fast as calls "
                "enter service."
            )

    @property
    def mean(self) -> float:
        """The mean wait, in seconds."""
        return (self.ahead + 1) / (self.service_rate - self.overtaking_rate)

    @property
    def variance(self) -> float:
        """The variance of the wait, in seconds squared."""
        progress = self.service_rate - self.overtaking_rate
        return self.mean * (self.service_rate + self.overtaking_rate) / progress**2

    @property
    def sd(self) -> float:
        """The standard deviation of the wait, in seconds."""
        return math.sqrt(self.variance)

    def chance_within(self, seconds: float) -> float:
        """Find the chance that the caller is answered within a given time.

        This is the wait's distribution function, which is Erlang's only if nobody overtakes.

        Let S be the calls served less the calls that overtook by then, a Skellam variable. By
        reflection, S has reached k with chance P(S >= k) + the sum over j >= 1 of
        (lambda / mu)^j P(S = k + j). That sum is too slow past 20,000 events, where S is taken as
        a Brownian motion, with an error under 0.001.

        Args:
            seconds: The time from now, in seconds.

        Returns:
            The chance, from 0 to 1.
        """
        if not 0 < seconds < math.inf:
            return float(np.heaviside(seconds, 0))
        turn = self.ahead + 1
        served, overtook = self.service_rate * seconds, self.overtaking_rate * seconds
        lead, spread = served - overtook - turn, math.sqrt(served + overtook)
        if lead > (reach := 10 * spread + 20):
            return 1.0
        if served + overtook > _MOST_EVENTS:
            mirrored = special.log_ndtr(-(lead + 2 * turn) / spread)
            returned = math.exp(2 * turn * (lead + turn) / spread**2 + mirrored)
            return min(1.0, float(special.ndtr(lead / spread) + returned))
        steps = np.arange(max(2, lead + reach))
        # The tail of a Skellam variable is a noncentral chi-squared distribution function.
        tails = special.chndtr(2 * served, 2 * (turn + steps), 2 * overtook)
        fell_back = -np.diff(tails[1:]) @ (overtook / served) ** steps[1:-1]
        return min(1.0, float(tails[0] + fell_back))

    def announcement(self, under_penalty: float = USUAL_PENALTY, method: Rule = "erlang") -> float:
        """Choose the wait to announce, where too short a figure and too long a one both do harm.

        With a penalty a, the least expected cost is at the wait's quantile a / (a + 1).

        Args:
            under_penalty: The cost a of announcing a second too few, if one too many costs 1.
            method: "erlang" takes the quantile from an Erlang law with the wait's mean, and
                "normal" from a normal law. "robust" is best against the worst law with the wait's
                mean and deviation. "mean" announces the mean, and ignores the penalty.

        Returns:
            The seconds to announce, 0 or more.
        """
        return float(announcements(self.ahead, self.mean, self.sd, under_penalty, method))


def announcements(
    ahead: ArrayLike, mean: Floats | float, sd: Floats | float, under_penalty: float, method: Rule
) -> Floats:
    """With a penalty a, the least expected cost is at the wait's quantile a / (a + 1).

    `erlang` takes it from an Erlang law of ahead + 1 stages with this mean, and `normal` from a
    normal law. `robust` is best against the worst law with this mean and deviation:
    mean + sd (sqrt(a) - 1 / sqrt(a)) / 2. `mean` ignores the penalty.
    """
    check_rule(under_penalty, method)
    share = covered_share(under_penalty)
    if method == "erlang":
        stages = np.add(ahead, 1)
        seconds = mean * special.gammaincinv(stages, share) / stages
    elif method == "normal":
        seconds = mean + sd * special.ndtri(share)
    elif method == "robust":
        seconds = mean + sd * (under_penalty**0.5 - under_penalty**-0.5) / 2
    else:
        seconds = mean
    return np.asarray(np.maximum(seconds, 0.0))


def covered_share(under_penalty: float) -> float:
    """The share of callers whom the best announcement does not disappoint."""
    return under_penalty / (under_penalty + 1)


def check_rule(under_penalty: float, method: Rule) -> None:
    if not (under_penalty > 0 and covered_share(under_penalty) < 1):
        raise ValueError(f"under_penalty is {under_penalty}. Give a number above 0, such as 4.")
    if method not in RULES:
        raise ValueError(f"{method!r} is not a method. Use one of {', '.join(RULES)}.")
