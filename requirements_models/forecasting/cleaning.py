"""Outages and spikes, which say nothing about the days to come."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from requirements_models.forecasting.weekday_samples import SURELY_NOT_SILENT, without_closed_days
from requirements_models.terms import Floats

PEER_WEEKS = 4
FEWEST_PEERS = 2
# A period is odd if it is off by this factor, and by this many standard deviations.
ODD_FACTOR, ODD_DEVIATIONS = 2.0, 5.0
MEDIAN_TO_DEVIATION = 1.4826
# Of a Poisson count's root from its peers' median.
POISSON_DEVIATION = 0.6


@dataclass(frozen=True, eq=False)
class Cleaned:
    """Both lack the outages. `ordinary` lacks the spikes too; `tamed` has them cut down."""

    ordinary: Floats
    tamed: Floats


def cleaned(history: Floats, is_holiday: NDArray[np.bool_]) -> Cleaned:
    """Each period is held against the same one in the weeks around it, on the scale of roots.

    It must stand out both from those and from the rest of its own day, so that a day which is
    busy throughout is left as it is. So is a holiday, unless it had no calls at all.
    """
    history = _without_old_hours(without_closed_days(history))
    ordinary = np.where(is_holiday[:, None], np.nan, history)
    usual = np.where(is_holiday[:, None], np.nan, _peers_median(ordinary))
    known = np.isfinite(history + usual)
    total, usual_total = (np.where(known, one, 0).sum(axis=1) for one in (history, usual))
    scaled = usual * (total / np.maximum(usual_total, 1e-9))[:, None]
    errors = np.abs(_root(history) - _root(scaled))[known & (scaled >= 1)]
    deviation = MEDIAN_TO_DEVIATION * np.median(errors) if errors.size else 0
    reach = ODD_DEVIATIONS * max(deviation, POISSON_DEVIATION)
    low, high = np.minimum(usual, scaled), np.maximum(usual, scaled)
    floor = np.minimum(low / ODD_FACTOR, (_root(low) - reach).clip(0) ** 2)
    ceiling = np.maximum(high * ODD_FACTOR, (_root(high) + reach) ** 2)
    kept = np.where(history < floor, np.nan, history)
    spike = kept > ceiling
    return Cleaned(np.where(spike, np.nan, kept), np.where(spike, ceiling, kept))


def _without_old_hours(history: Floats) -> Floats:
    """A period that was busy in both of the last two weeks was closed whenever it had no calls."""
    if len(history) < 14:
        return history
    busy = np.minimum(history[-14:-7], history[-7:]) >= SURELY_NOT_SILENT
    was_closed = busy[(np.arange(len(history)) - len(history)) % 7] & (history == 0)
    return np.where(was_closed, np.nan, history)


def _root(calls: Floats) -> Floats:
    return np.sqrt(calls + 3 / 8)


def _peers_median(history: Floats) -> Floats:
    """With the day itself among its peers, which settles a tie between two in its favour."""
    padded = np.pad(history, ((7 * PEER_WEEKS,) * 2, (0, 0)), constant_values=np.nan)
    peers = np.sort(sliding_window_view(padded, 14 * PEER_WEEKS + 1, axis=0)[..., ::7])
    count = np.isfinite(peers).sum(axis=-1, keepdims=True)
    middle = np.take_along_axis(peers, np.concatenate([(count - 1) // 2, count // 2], -1), -1)
    return np.asarray(np.where(count[..., 0] > FEWEST_PEERS, middle.mean(axis=-1), np.nan))
