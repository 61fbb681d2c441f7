import numpy as np
import pandas as pd
import pytest

from planner.reading.calls.call_table import CallTable
from planner.studies.history.days import suspicious_days

# Half hours from 08:00 to 18:00, with a peak at midday. Day 23 is Wednesday 27 January.
SHAPE = np.pad(0.5 + np.sin(np.linspace(0, np.pi, 20)), (16, 12))


def poisson(rate, weeks=8, seed=0, day_cv=0.0):
    rng = np.random.default_rng(seed)
    busyness = np.exp(rng.normal(0, day_cv, (7 * weeks, 1)))
    by_weekday = np.tile([1.3, 1, 1, 1, 1, 0.3, 0], weeks)[:, None]
    return rng.poisson(rate * SHAPE * by_weekday * busyness).astype(float)


def findings(calls):
    index = pd.date_range("2027-01-04", periods=calls.size, freq="30min")
    found = suspicious_days(CallTable(pd.Series(calls.ravel(), index), 1800, None, ()))
    return [(one.day, one.kind, one.start, one.end) for one in found]


@pytest.mark.parametrize("rate", [0.1, 1, 5, 30, 1000])
@pytest.mark.parametrize("weeks", [4, 26])
def test_chance_alone_flags_at_most_one_day_in_five_hundred(rate, weeks):
    seeds = range(104 // weeks)
    assert sum(len(findings(poisson(rate, weeks, seed))) for seed in seeds) <= 1


def test_days_that_always_vary_are_not_flagged_for_it():
    assert len(findings(poisson(200, 52, day_cv=0.2))) <= 3


@pytest.mark.parametrize("rate", [10, 500])
@pytest.mark.parametrize(
    ("periods", "factor", "expected"),
    [
        (slice(22, 26), 0, ("outage", "11:00", "13:00")),
        (slice(0, 21), 0, ("outage", "08:00", "10:30")),
        (slice(26, 27), 7, ("spike", "13:00", "13:30")),
        (slice(None), 0.3, ("quiet", None, None)),
        (slice(None), 0, ("quiet", None, None)),
        (slice(None), 2, ("busy", None, None)),
    ],
)
def test_a_planted_fault_is_found_and_nothing_else(rate, periods, factor, expected):
    calls = poisson(rate)
    calls[23, periods] = np.round(calls[23, periods] * factor)
    assert findings(calls) == [("2027-01-27", *expected)]


def test_unknown_counts_are_no_outage():
    calls = poisson(100)
    calls[23, 20:] = np.nan
    assert findings(calls) == []


def test_steady_growth_is_not_suspicious():
    assert findings(np.round(poisson(100, 52) * np.geomspace(1, 5, 364)[:, None])) == []
