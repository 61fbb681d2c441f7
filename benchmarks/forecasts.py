"""Forecast each of half a year's past weeks of the public data, and print the errors.

PLANNER_DATA=../shared python -m benchmarks.forecasts
"""

from collections import defaultdict
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks.plans import PUBLIC_SCENARIOS
from planner.evaluation.simulation import SimulatedWeeks
from planner.scenario.loading import load_scenario
from planner.studies.backtest.past_weeks import past_week, read_real_calls, week_starts
from requirements_models.forecasting.ranges import count_range

TESTED = {
    "bank": (date(2003, 5, 5), date(2003, 10, 24)),
    "emergency": (date(2017, 9, 25), date(2018, 3, 25)),
    "small_bank": (date(1999, 6, 28), date(1999, 12, 26)),
}
# The small bank's published baseline counts the trickle of calls while it is closed.
ALL_HOURS = {"open": "always", "recourse": None}
COLUMNS = "Data|Days|Six-week average|Planner|Periods in range|Days in range|Afternoons in range"


def measure(folder: Path, name: str, overrides: dict[str, object]) -> dict[str, float]:
    """Errors as shares of all calls, and the shares of real counts inside their 80% ranges."""
    path, (start, end) = folder / f"{name}.yaml", TESTED[name]
    actuals = read_real_calls(load_scenario(path, overrides), [])
    found = defaultdict(list)
    for first in week_starts(actuals, start, end):
        week = past_week(path, overrides, actuals.week(first, end))
        problem, calls = week.problem, week.calls_by_period
        demand, scored = problem.demand, problem.calendar.is_open & week.scored[:, None]
        low, high = count_range(demand.calls, demand.busyness.cv * demand.expected.widening)
        found["calls"] += list(calls[scored])
        found["average"] += list(np.abs(week.average - calls)[scored])
        found["planner"] += list(np.abs(demand.calls - calls)[scored])
        found["periods"] += list(((low <= calls) & (calls <= high))[scored])
        simulated = SimulatedWeeks.sampled(problem, 4000, np.random.SeedSequence(0))
        outlooks, review = simulated.outlooks(), problem.review_time // problem.calendar.interval
        for day in np.flatnonzero(week.scored):
            days = simulated.calls[:, day]
            found["days"].append(is_inside(calls[day].sum(), days.sum(axis=1)))
            if problem.rules.recourse and calls[day, :review].any():
                alike = outlooks[:, day] == problem.outlooks[day].which(calls[day, :review].sum())
                later = days[alike, review:].sum(axis=1)
                found["afternoons"].append(is_inside(calls[day, review:].sum(), later))
    means = {key: float(np.mean(values)) for key, values in found.items()}
    errors = {key: means[key] / means["calls"] for key in ("average", "planner")}
    return {**means, **errors, "count": len(found["days"])}


def is_inside(real: float, simulated: np.ndarray) -> bool:
    low, high = np.quantile(simulated, [0.1, 0.9])
    return bool(low <= real <= high)


if __name__ == "__main__":
    print("| " + COLUMNS.replace("|", " | ") + " |\n|---|" + "--:|" * COLUMNS.count("|"))
    for name, overrides in [*((name, {}) for name in TESTED), ("small_bank", ALL_HOURS)]:
        row = measure(PUBLIC_SCENARIOS, name, overrides)
        cells = [name + ", all hours" * bool(overrides), str(row["count"])]
        cells += [f"{row[key]:.2%}" for key in ("average", "planner")]
        cells += [
            f"{row[key]:.1%}" if key in row else "" for key in ("periods", "days", "afternoons")
        ]
        print("| " + " | ".join(cells) + " |", flush=True)
