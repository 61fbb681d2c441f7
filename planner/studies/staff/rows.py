"""Size or judge each row of a list of periods."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.problem.control import Progress
from planner.reading.calls.period_list import PeriodList
from planner.scenario.staff_options import StaffOptions
from requirements_models.methods import Model
from requirements_models.patience import mean_patience
from requirements_models.steady.random_rate import performance
from requirements_models.steady.sizing import meets, scheduled
from requirements_models.terms import Counts, Floats, Queue
from requirements_models.time_varying.caller_chain import TooLargeError
from requirements_models.time_varying.transient import transient_day

# Rows are sized this many at a time, which bounds memory and leaves room for progress and Ctrl-C.
BATCH = 500
SECONDS_BETWEEN_NEWS = 2


def staff_rows(
    periods: PeriodList, model: Model, options: StaffOptions, progress: Progress
) -> pd.DataFrame:
    """The figures of each row whose calls are known, and whether it `meets` the target."""
    parts, done, told = [], 0, time.monotonic()
    for rows in _batches(periods, model):
        queue, rates = _queue_and_rates(rows, model.queue, periods.interval)
        local = replace(model, queue=queue)
        agents = np.full(len(rows), options.agents or 0)
        if options.agents is None:
            agents = local.requirement(rates, periods.interval).agents()
        parts.append(_figures(local, rates, agents, options.shrinkage).set_index(rows.index))
        done += len(rows)
        if time.monotonic() - told > SECONDS_BETWEEN_NEWS:
            progress(f"{done:,} of {len(periods.rows):,} periods are done.")
            told = time.monotonic()
    return pd.concat(parts).sort_index()


def carried_over(periods: PeriodList, model: Model, agents: pd.Series) -> pd.DataFrame:
    """At the forecast's rate: each row's `steady` level, and its `exact` one in the day's course.

    Both take patience as exponential. The exact level is NaN where it would take too long.
    """
    patience = model.queue.patience
    plain = Queue(
        model.queue.handle_time, None if patience is None else mean_patience(patience) or 1
    )
    parts = []
    for rows in _runs(periods):
        queue, rates = _queue_and_rates(rows, plain, periods.interval)
        team = agents[rows.index].to_numpy()
        levels = pd.DataFrame({"steady": performance(rates, team, queue, model.target).level})
        try:
            day = transient_day(rates, team, periods.interval, queue, model.target)
            parts.append(levels.assign(exact=day.level).set_index(rows.index))
        except TooLargeError:
            parts.append(levels.assign(exact=np.nan).set_index(rows.index))
    return pd.concat(parts)


def _runs(periods: PeriodList) -> Iterator[pd.DataFrame]:
    """Stretches of known rows that follow one another."""
    known = periods.rows.dropna(subset="calls")
    return (rows for _, rows in known.groupby((known.start.diff() != periods.interval).cumsum()))


def _batches(periods: PeriodList, model: Model) -> Iterator[pd.DataFrame]:
    if model.method == "iterative":
        yield from _runs(periods)
        return
    size = 1 if model.method == "simulation" else BATCH
    for _, rows in periods.rows.dropna(subset="calls").groupby("handle_time"):
        yield from (rows.iloc[start : start + size] for start in range(0, len(rows), size))


def _queue_and_rates(rows: pd.DataFrame, queue: Queue, interval: float) -> tuple[Queue, Floats]:
    """Where handle times differ, the rates are scaled so that each row keeps its load."""
    handle_times, calls = rows.handle_time.to_numpy(), rows.calls.to_numpy()
    alike = np.ptp(handle_times) == 0 or not calls.any()
    mean = float(handle_times[0] if alike else np.average(handle_times, weights=calls))
    return replace(queue, handle_time=mean), calls * (handle_times / mean) / interval


def _figures(model: Model, rates: Floats, agents: Counts, shrinkage: float) -> pd.DataFrame:
    """Where no level is asked, the chance is that of the usual 80%."""
    target = model.target
    result = replace(model, target=replace(target, level=target.level or 0.8)).performance(
        rates, agents
    )
    wait = result.average_wait
    if np.isinf(wait).any():
        plain = replace(model, busyness=0.0, absence=0.0, overdispersion=None)
        wait = np.where(np.isinf(wait), plain.performance(rates, agents).average_wait, wait)
    return pd.DataFrame(
        {
            "agents": agents,
            "scheduled": scheduled(agents, shrinkage),
            "service_level": result.level,
            "probability": result.probability,
            "no_wait": result.no_wait,
            "abandoned": result.abandoned,
            "average_wait_seconds": result.average_wait,
            "usual_wait_seconds": wait,
            "occupancy": result.occupancy,
            "meets": meets(result, target),
        }
    )
