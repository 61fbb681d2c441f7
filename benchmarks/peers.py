"""Time the planner beside the alternatives, on the same problems and in the same run.

    PLANNER_DATA=../shared python -m benchmarks.peers

The peers are installed in a temporary folder. Plain HiGHS is stopped after ten minutes.
"""

import importlib
import math
import multiprocessing
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
import types
from pathlib import Path

import highspy
import numpy as np

import planner
from benchmarks.plans import PUBLIC_SCENARIOS
from planner.engine.programs import program_for
from planner.optimize.milp.matrices import Matrices
from planner.optimize.milp.solver import highs_program
from planner.optimize.model.compiled import Compiled, columns_by_day
from planner.optimize.model.formulation import formulate
from planner.optimize.search.anonymous import WHOLE_NUMBERS, Search
from planner.problem.control import RunControl
from planner.problem.params import SolveParams
from requirements_models import Queue, Target, requirement
from requirements_models.simulation.simulator import simulate

PEERS = ["ciw==3.2.7", "pyworkforce==0.5.4", "joblib==1.6.0", "networkx==3.7", "tqdm==4.70.2"]
QUEUE, TARGET = Queue(handle_time=300, patience=240), Target(0.8, 20)
GAP, LONGEST = 0.01, 600


def row(job: str, peer: str, ours: float, theirs: float, results: str) -> None:
    cells = job, peer, f"{ours:.3g}", f"{theirs:.3g}", f"{theirs / ours:,.0f}", results
    print("| " + " | ".join(cells) + " |", flush=True)


def simulator() -> None:
    """Fifty agents get 600 calls an hour, for days of 12 hours. Each side uses one core."""
    ciw = importlib.import_module("ciw")
    agents, hourly, hours = 50, 600, 12
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(hourly / 3600)],
        service_distributions=[ciw.dists.Exponential(1 / QUEUE.handle_time)],
        reneging_time_distributions=[ciw.dists.Exponential(1 / QUEUE.patience)],
        number_of_servers=[agents],
    )
    ciw.seed(0)
    days, theirs = [], 0.0
    for _ in range(40):
        started = time.perf_counter()
        day = ciw.Simulation(network)
        day.simulate_until_max_time(hours * 3600)
        theirs += time.perf_counter() - started
        records = day.get_all_records()
        served = [one.waiting_time for one in records if one.record_type == "service"]
        days.append((len(records), sum(wait <= TARGET.wait for wait in served)))
    their_calls, their_timely = np.array(days).T

    rng = np.random.default_rng(0)
    for runs in (1, 4000):
        started = time.perf_counter()
        calls = rng.poisson(hourly, (runs, hours))
        tally = simulate(calls, np.full((runs, 1), agents), hours * 3600, QUEUE, TARGET, rng)
        ours = time.perf_counter() - started
    error = 2 * np.std(their_timely / their_calls, ddof=1) / math.sqrt(len(days))
    levels = (
        f"Level {tally.timely.sum() / calls.sum():.1%} and "
        f"{their_timely.sum() / their_calls.sum():.1%} ± {error:.1%}"
    )
    per_million = 1e6 * ours / calls.sum(), 1e6 * theirs / their_calls.sum()
    row("Simulate a million calls", "Ciw 3.2.7", *per_million, levels)


def sizing(peers: str) -> None:
    """96 different half hours, from 5 to 100 Erlangs."""
    # Its own first lines would load OR-Tools, which its queues do not use.
    package = sys.modules["pyworkforce"] = types.ModuleType("pyworkforce")
    package.__path__ = [str(Path(peers, "pyworkforce"))]
    erlang_a = importlib.import_module("pyworkforce.queuing").ErlangA
    rates = np.linspace(5, 100, 96) / QUEUE.handle_time
    minutes = QUEUE.handle_time / 60, TARGET.wait / 60, 30, QUEUE.patience / 60
    started = time.perf_counter()
    sized = [erlang_a(1800 * rate, *minutes).required_positions(TARGET.level) for rate in rates]
    theirs = time.perf_counter() - started

    def size() -> np.ndarray:
        return requirement(rates, QUEUE, TARGET).agents()

    equal = sum(size() == [one["raw_positions"] for one in sized])
    ours = statistics.median(timeit.repeat(size, number=1, repeat=5))
    row("Size 96 periods by Erlang A", "pyworkforce 0.5.4", ours, theirs, f"{equal} equal")


def plain_highs(matrices: Matrices, gap) -> None:
    """Default options, but for the gap and the time. `gap` is shared with the parent."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": GAP, "time_limit": LONGEST}.items():
        highs.setOptionValue(name, value)
    highs.passModel(highs_program(matrices))
    whole = matrices.columns(*WHOLE_NUMBERS)
    kinds = np.full(len(whole), highspy.HighsVarType.kInteger)
    highs.changeColsIntegrality(len(whole), whole, kinds)
    highs.cbMipInterrupt.subscribe(lambda event: setattr(gap, "value", event.data_out.mip_gap))
    highs.run()
    gap.value = highs.getInfo().mip_gap


def solver() -> None:
    """Both sides start from the same matrices, at the first safety level."""
    path = PUBLIC_SCENARIOS / "round_the_clock.yaml"
    params, control = SolveParams(), RunControl()
    requirements, _ = program_for(planner.load(path), params)
    compiled = Compiled(formulate(requirements.catalogue, requirements.weights(), control))
    matrices = compiled.with_needs(requirements.needs(np.zeros(7)))
    started = time.perf_counter()
    search = Search(
        matrices, columns_by_day(requirements.catalogue, matrices), params.search, control
    )
    for step in (search.complete, search.polish):
        if search.gap > GAP:
            step(control)
    ours = time.perf_counter() - started

    processes = multiprocessing.get_context("spawn")
    gap = processes.Value("d", math.inf)
    plain = processes.Process(target=plain_highs, args=(matrices, gap))
    started = time.perf_counter()
    plain.start()
    plain.join(LONGEST)
    theirs = time.perf_counter() - started
    plain.kill()
    reached = f"{gap.value:.2%}" if math.isfinite(gap.value) else "no roster"
    row("A 1% gap on round_the_clock", "HiGHS", ours, theirs, f"Gap {search.gap:.2%} and {reached}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        options = ["--quiet", "--no-deps", "--ignore-requires-python", "--target", folder]
        subprocess.run([sys.executable, "-m", "pip", "install", *options, *PEERS], check=True)
        sys.path.append(folder)
        print("| Job | Peer | Our seconds | Its seconds | Ratio | Our result and its own |")
        print("|---|---|--:|--:|--:|---|")
        simulator()
        sizing(folder)
        solver()
