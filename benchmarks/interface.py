"""Time how soon a solve in a thread ends once `stop` is set, and how long `validate` takes.

    PLANNER_DATA=../shared python -m benchmarks.interface

Each problem is solved once to its end. It is then stopped at moments spread evenly over that time,
or over its first half minute.
"""

import statistics
import tempfile
import threading
import time
import timeit
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import planner
from benchmarks.people import team_like
from benchmarks.plans import EXAMPLE, PUBLIC_SCENARIOS

STOPS, LONGEST_WAIT = 8, 30
BANK = PUBLIC_SCENARIOS / "bank.yaml"


def seconds_to_stop(problem: planner.Problem, wait: float) -> float | None:
    """None for a solve that had ended by then."""
    stop = threading.Event()
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(planner.solve, problem, stop=stop)
        time.sleep(wait)
        stop.set()
        asked = time.monotonic()
        plan = solving.result()
        seconds = time.monotonic() - asked
    assert plan.people
    assert planner.validate(problem, plan.roster) == ()
    # Work that was left to end by itself would slow the next run.
    while threading.active_count() > 1:
        time.sleep(0.1)
    return seconds if plan.solver.status == "interrupted" else None


def measure(name: str, problem: planner.Problem) -> planner.Plan:
    started = time.monotonic()
    plan = planner.solve(problem)
    whole = time.monotonic() - started
    waits = np.linspace(0, min(whole, LONGEST_WAIT), STOPS, endpoint=False)
    stops = [one for wait in waits if (one := seconds_to_stop(problem, wait)) is not None]
    checks = timeit.repeat(lambda: planner.validate(problem, plan.roster), number=1, repeat=9)
    figures = statistics.median(stops), max(stops), statistics.median(checks), max(checks)
    cells = " | ".join(f"{figure:.2f}" for figure in figures)
    print(f"| {name} | {plan.people} | {whole:.0f} | {cells} |", flush=True)
    return plan


if __name__ == "__main__":
    print(
        "| Problem | People | Whole solve | Stop, median | Stop, most | Validate, median | Most |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    measure("The example", planner.load(EXAMPLE))
    measure("round_the_clock", planner.load(PUBLIC_SCENARIOS / "round_the_clock.yaml"))
    bank = measure("bank", planner.load(BANK))
    with tempfile.TemporaryDirectory() as folder:
        bank.save(folder)
        people = team_like(Path(folder, "roster.csv"), np.random.default_rng(0))
    measure("bank, with named people", planner.load(BANK, people=people))
