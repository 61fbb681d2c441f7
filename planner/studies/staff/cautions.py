"""Where the figures of `staff` should be taken with care."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from planner.errors import option
from planner.reading.calls.period_list import PeriodList
from requirements_models.methods import BY_DELAY, Model, default_method
from requirements_models.steady.fitted_range import range_warnings

# A steady-state level that is further than this from the exact one misleads.
MISLEADING = 0.05
MOST_NAMED = 6


def doubts(periods: PeriodList, model: Model, figures: pd.DataFrame, sized: bool) -> Iterator[str]:
    rows = periods.rows.loc[figures.index]
    rates, agents = rows.calls.to_numpy() / periods.interval, figures.agents.to_numpy()
    if model.method == "variability_controlled":
        yield from range_warnings(rates, agents, model.queue, model.target)
    overloaded = (rates * rows.handle_time >= agents) & (rates > 0)
    if model.queue.patience is None and overloaded.any():
        yield (
            f"There is more work than the agents can do{_where(rows, overloaded)}, and nobody "
            "hangs up, so the queue keeps growing. If callers do hang up, add "
            f"{option('patience')}."
        )
    elif np.isinf(figures.average_wait_seconds).any():
        yield (
            "On a rare day there is more work than agents, and as nobody hangs up, the queue keeps "
            "growing. So the wait shown is for a day that goes as forecast. If callers do hang up, "
            f"add {option('patience')}."
        )
    by_rule = model.method in BY_DELAY and model.method != "iterative" and model.safety is None
    if sized and by_rule and not figures.meets.all():
        exact = default_method(model.queue, model.target, model.busyness, model.absence)
        yield (
            f"The method {model.method} is a rule for large centres, and by the exact figures it "
            f"misses the target{_where(rows, ~figures.meets)}. {option('method', exact)} "
            "meets it."
        )


def carry_over_doubts(periods: PeriodList, levels: pd.DataFrame) -> Iterator[str]:
    rows, error = periods.rows.loc[levels.index], levels.exact - levels.steady
    if error.isna().any():
        yield f"The queue is too large to follow from period to period{_where(rows, error.isna())}."
    for marked, worst, words in (
        (error < -MISLEADING, error.argmin, "worse than shown{}, as calls carry over"),
        (error > MISLEADING, error.argmax, "better than shown{}, as the queue takes time to build"),
    ):
        if marked.any():
            row = rows.join(levels).iloc[worst()]
            yield (
                f"Service will be {words.format(_where(rows, marked))}. At {row.time}, if "
                f"the calls come as forecast, it is {row.exact:.0%} and not "
                f"{row.steady:.0%}. {option('out')} writes each period's carry_over_level."
            )


def _where(rows: pd.DataFrame, marked: pd.Series) -> str:
    times = [time for time in rows.time[marked] if time]
    more = f" and {len(times) - MOST_NAMED} more" if len(times) > MOST_NAMED else ""
    return f" at {', '.join(times[:MOST_NAMED])}{more}" if times else ""
