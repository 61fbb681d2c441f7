"""The clean table: the rows that were read, in periods of any length."""

import math

import numpy as np
import pandas as pd

from planner.reading.calls.call_table import CallTable
from planner.result.plan import TIME_FORMAT
from planner.scenario.values import format_duration


def clean_table(table: CallTable, interval: int) -> tuple[pd.DataFrame, list[str]]:
    """`time`, `calls` and any `handle_time`, for each period that a row touches; and warnings.

    Unlike a plan's grid of periods, this adds no zeros and keeps the calls of part-known periods.
    """
    times = np.full(len(table.calls), np.nan) if table.handle_times is None else table.handle_times
    rows = pd.DataFrame(
        {"time": table.calls.index, "calls": table.calls.to_numpy(), "handle_time": times}
    )
    warnings: list[str] = []
    if interval != table.interval:
        rows, warnings = _regrouped(rows, table.interval, interval)
    return rows.dropna(axis="columns", how="all"), warnings


def _regrouped(rows: pd.DataFrame, length: int, interval: int) -> tuple[pd.DataFrame, list[str]]:
    starts = rows["time"].to_numpy().astype("datetime64[s]").astype(np.int64)
    # Rows and periods both consist of whole slices, so one sum serves finer and coarser rows.
    step = math.gcd(length, interval, int(np.gcd.reduce(starts)))
    count = length // step
    period = (starts[:, None] + step * np.arange(count)).ravel() // interval * interval
    calls = rows["calls"].to_numpy().repeat(count)
    work = calls * rows["handle_time"].to_numpy().repeat(count)
    slices = pd.DataFrame({"calls": calls, "work": work, "timed": calls * ~np.isnan(work)})
    sums = slices.groupby(period).sum(min_count=1)
    regrouped = pd.DataFrame(
        {
            "time": sums.index.to_numpy().astype("datetime64[s]").astype("datetime64[us]"),
            "calls": sums["calls"].to_numpy() / count,
            "handle_time": (sums["work"] / sums["timed"]).to_numpy(),
        }
    )
    warnings = []
    if count > 1:
        warnings.append(
            f"Rows of {format_duration(length)} are spread evenly over periods of "
            f"{format_duration(interval)}, which hides any peak within a row."
        )
    partial = regrouped["time"][np.isin(sums.index, period[np.isnan(calls)])]
    if not (partial := partial[regrouped["calls"].notna()]).empty:
        warnings.append(
            f"The period from {partial.iloc[0]:{TIME_FORMAT}} has a row without a count, and "
            f"holds only the known calls ({len(partial):,} such in all)."
        )
    return regrouped, warnings
