"""Random teams, whose rules are drawn around a week that each person could work."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import groupby

import numpy as np
import pandas as pd
import pytest

import planner
from tests.params import FEW_WEEKS, ONE_ROSTER

MONDAY = datetime(2027, 1, 4)
NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
SCENARIO = """\
week: 2027-01-04
interval: 1h
open: {mon-sun: "06:00-22:00"}
demand: {forecast: calls.csv, handle_time: 4min, patience: 4min, busyness_cv: 15%}
staff:
  people: people.csv
  contracts:
    long: {wage: 20, shift: 8h, days: 4-5, breaks: {length: 1h, starts_after: 3h-4h}}
    short: {wage: 21, shift: [4h, 6h], days: 2-4}
recourse:
  review: "10:00"
  overtime: {premium: 50%, up_to: 2h, volunteers: 50%}
  time_off: {up_to: 2h, volunteers: 50%}
"""


def person(rng, often):
    contract = str(rng.choice(["long", "short"]))
    count, paid = (rng.integers(4, 6), 7) if contract == "long" else (rng.integers(2, 5), 4)
    days, start = set(rng.choice(7, count, replace=False).tolist()), int(rng.integers(6, 15))
    runs = [(works, len(list(run))) for works, run in groupby(day in days for day in range(7))]
    off = sorted(set(range(7)) - days)
    hours = f"{start:02}:00-{start + 8 + rng.integers(2):02}:00"
    cells = {
        "wage": rng.integers(18, 25),
        "available": f"{','.join(NAMES[day] for day in sorted(days))} {hours}",
        "min_hours": count * paid - rng.integers(3),
        "max_hours": count * paid + rng.integers(5),
        "max_days_in_a_row": max(length for works, length in runs if works),
        "min_days_in_a_row": min((n for works, n in runs[1:-1] if works), default=3),
        "days_off_together": min((n for works, n in runs[1:-1] if not works), default=3),
        "max_weekends": f"{int(max(days) > 4)} in 1",
        "max_shifts": "evening 0" if start < 14 else "morning 1",
        "forbidden": "day then morning",
        "prefers": rng.choice(["early", "late", "steady", f"off {NAMES[off[0]]}", "off wed x3"]),
    }
    cells = {key: value for key, value in cells.items() if rng.random() < often}
    if rng.random() < often / 2 and count == (4 if contract == "long" else 2):
        cells["leave"] = f"{MONDAY + timedelta(days=off[0]):%Y-%m-%d}"
    return {"contract": contract, **cells}


@pytest.mark.parametrize(
    ("seed", "size", "often"), [*((seed, 2 + seed, 0.5) for seed in range(8)), (8, 45, 0.05)]
)
def test_no_roster_breaks_a_rule(tmp_path, write_calls, seed, size, often):
    rng = np.random.default_rng(seed)
    write_calls(lambda moment: rng.poisson(1.5 * size))
    people = pd.DataFrame(
        [{"name": f"人 {n}", **person(rng, often)} for n in range(size)], dtype=object
    )
    (tmp_path / "week.yaml").write_text(SCENARIO)
    problem = replace(planner.load(tmp_path / "week.yaml", people=people), outlook_count=2)
    named = replace(ONE_ROSTER.named, polish_steps=4)
    params = replace(ONE_ROSTER, named=named, simulation=FEW_WEEKS.simulation)
    plan = planner.solve(problem, params=params)
    assert not [one for one in plan.obstacles if "rule" in one]
    plan.save(tmp_path / "plan")
    check = planner.evaluate(problem, tmp_path / "plan", params=params)
    assert check.violations == ()
    assert check.cost.wages == plan.cost.wages
    assert set(plan.roster.person) == set(people.name)
