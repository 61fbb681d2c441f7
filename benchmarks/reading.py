"""Time the reading of logs of 1.25, 2.5 and 5 million calls.

    python -m benchmarks.reading [--scale 0.1]

Each log is a year of made-up calls. It is read once, in a new process, whose peak memory
includes Python and its libraries.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from planner.reading.calls.call_table import read_calls

SIZES = (1_250_000, 2_500_000, 5_000_000)
DAYS = 365


def write_log(path: Path, calls: int) -> None:
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        for day, ids in enumerate(np.array_split(np.arange(calls), DAYS)):
            size = len(ids)
            seconds = np.sort(rng.triangular(7, 11, 21, size) * 3600).astype("timedelta64[s]")
            answered = rng.random(size) < 0.93
            columns = {
                "call_id": ids + 10_000_000,
                "start": np.datetime64("2025-01-01") + np.timedelta64(day, "D") + seconds,
                "queue": rng.choice(["Sales", "Support", "Billing"], size),
                "outcome": np.where(answered, "answered", "abandoned"),
                "wait": rng.geometric(1 / 25, size),
                "handle_time": rng.geometric(1 / 240, size) * answered,
            }
            pd.DataFrame(columns).to_csv(file, header=day == 0, index=False)


def measure(path: Path) -> tuple[float, float, float]:
    """The calls read, the seconds and the peak in MB."""
    began = time.perf_counter()
    table = read_calls([path])
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return table.calls.sum(), seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time the reading of large logs.")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the sizes")
    scale = parser.parse_args().scale
    print("| Calls | File MB | Seconds | Peak MB |\n|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "calls.csv"
        for size in SIZES:
            write_log(log, round(size * scale))
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                calls, seconds, peak = pool.submit(measure, log).result()
            print(
                f"| {calls:,.0f} | {log.stat().st_size / 1e6:.0f} | {seconds:.1f} | {peak:,.0f} |"
            )
