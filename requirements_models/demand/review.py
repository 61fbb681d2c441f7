"""What the calls seen by the review time say about the rest of the day."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from requirements_models.terms import Counts, Floats

# Draws of busyness are cheap beside a simulated day, so a few are picked evenly from this many.
POOL = 10_000


@dataclass(frozen=True)
class Outlooks:
    """Ranges of the calls seen so far, each with its chance and the busyness to expect after it.

    Range k runs from `calls_from[k]` to just below the next. `busyness` and `busyness_cv` have a
    row for each range and a column for each period.
    """

    calls_from: Counts
    probability: Floats
    busyness: Floats
    busyness_cv: Floats

    def which(self, calls_seen: Counts) -> Counts:
        return np.searchsorted(self.calls_from, calls_seen, side="right") - 1


def outlooks(expected_seen: Floats, covariance: Floats, count: int) -> Outlooks:
    """Split a day into at most `count` ranges of the calls by the review.

    They are equally likely under a law with three times the variance, which for a normal count
    leaves about the least variance within them. So a rare morning has a range of its own.

    `expected_seen` is the part f of each period's forecast that comes before the review, and C
    the covariance of the periods' busyness. The calls N have mean F = sum(f) and variance
    V = F + f'Cf, and are taken as negative binomial. The best linear estimate of period t's
    busyness is 1 + (Cf)_t (N - F) / V, which leaves the variance C_tt - (Cf)_t^2 / V. This updates
    the day's factor and the drift together; with no drift it is the gamma-Poisson posterior.

    Of the variance left, C_tt - (Cf)_t^2 / f'Cf is drift that no number of calls would reveal. It
    multiplies the estimate, so it grows with its square. The rest is Poisson noise, and grows in
    proportion.
    """
    mean, linked, prior = expected_seen.sum(), covariance @ expected_seen, covariance.diagonal()
    excess = expected_seen @ linked
    if excess <= 1e-9 * mean:
        return Outlooks(np.zeros(1, int), np.ones(1), np.ones((1, len(prior))), prior[None] ** 0.5)
    variance, size = mean + excess, mean**2 / excess
    reach = 12 * np.sqrt(variance) + 12
    calls = np.arange(max(int(mean - reach), 0), int(mean + reach))
    below = special.betainc(size, calls + 1, mean / variance)
    chance = np.diff(below, prepend=0)
    widened = special.ndtr(special.ndtri(below - chance / 2) / np.sqrt(3))
    stratum = np.minimum((widened * count).astype(int), count - 1)
    _, first, member = np.unique(stratum, return_index=True, return_inverse=True)
    probability = np.bincount(member, chance)
    surprise = np.bincount(member, chance * (calls - mean)) / probability
    scatter = np.bincount(member, chance * (calls - mean - surprise[member]) ** 2) / probability
    slope = linked / variance
    busyness = np.maximum(1 + np.outer(surprise, slope), 0.05)
    unseen = np.maximum(prior - linked**2 / excess, 0)
    left = (
        unseen * busyness**2 / (probability @ busyness**2)
        + (prior - slope * linked - unseen) * busyness
        + np.outer(scatter, slope**2)
    )
    calls_from = np.concatenate([[0], calls[first[1:]]])
    return Outlooks(calls_from, probability / probability.sum(), busyness, left**0.5 / busyness)


@dataclass(frozen=True, eq=False)
class Update:
    """The busyness of a day's periods, given the very number of calls so far.

    The forecast-weighted mean M of the factors so far is taken as gamma with variance
    v = f'Cf / F^2, so after N calls it is gamma with shape 1/v + N and rate 1/v + F. Period t's
    factor is a multiple of M^b_t x a lognormal rest, where b_t and the covariance of the rests'
    logarithms come from regressing the log factors on log M as if all were normal. So every factor
    stays positive however far off the morning is, and with no drift this is the gamma-Poisson
    posterior.

    `spread` turns independent normal scores into the rests' logarithms. `surprise` is how many
    standard deviations the calls lie from their forecast.
    """

    shape: float
    rate: float
    powers: Floats
    multiples: Floats
    spread: Floats
    surprise: float

    @property
    def mean(self) -> Floats:
        return self.multiples * _gamma_moments(self.shape, self.rate, self.powers)

    def sample(self, count: int, weights: Floats, rng: np.random.Generator) -> Floats:
        """Factors by draw and period, stratified on their sum with these weights."""
        each = max(POOL // count, 1)
        so_far = rng.gamma(self.shape, 1 / self.rate, (count * each, 1))
        logs = rng.standard_normal((len(so_far), len(self.spread))) @ self.spread
        rests = np.exp(logs - (self.spread**2).sum(axis=0) / 2)
        pool = self.multiples * so_far**self.powers * rests
        chosen = np.arange(count) * each + rng.integers(each, size=count)
        return np.asarray(pool[rng.permutation(np.argsort(pool @ weights)[chosen])])


def update(expected_seen: Floats, covariance: Floats, calls: float) -> Update:
    """After so many `calls`. The other arguments are as for `outlooks`."""
    mean = max(float(expected_seen.sum()), 1e-9)
    linked = covariance @ expected_seen / mean
    variance = max(float(expected_seen @ linked) / mean, 1e-12)
    powers = np.log1p(linked) / np.log1p(variance)
    left = np.log1p(covariance) - np.outer(powers, powers) * np.log1p(variance)
    sizes, directions = np.linalg.eigh(left)
    return Update(
        shape=1 / variance + calls,
        rate=1 / variance + mean,
        powers=powers,
        multiples=1 / _gamma_moments(1 / variance, 1 / variance, powers),
        spread=(directions * np.sqrt(sizes.clip(0))).T,
        surprise=(calls - mean) / (1 + mean + variance * mean**2) ** 0.5,
    )


def _gamma_moments(shape: float, rate: float, powers: Floats) -> Floats:
    return np.asarray(special.poch(shape, powers) / rate**powers)
