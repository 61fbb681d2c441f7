"""Runs in other processes: on this machine, and on a real Dask cluster on loopback."""

import json
import os
import pickle
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

import pytest

import planner
from planner.problem.control import RunControl
from planner.problem.params import (
    SolveParams,
    WorkerParams,
)
from planner.studies.runs import cluster
from planner.studies.runs.running import Failure, Run, Workers

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def test_a_process_that_dies_takes_only_its_own_run_with_it():
    work = [partial(abs, -1), partial(os._exit, 1), partial(abs, -3)]
    with Workers(1, None, WorkerParams()).runs(None, RunControl()) as runs:
        found = runs.each_of([Run("run", str(place), one) for place, one in enumerate(work)])
    assert found == [
        1,
        Failure("The run failed: its process ended, perhaps for want of memory."),
        3,
    ]


def test_a_run_that_fails_says_why_and_is_tried_again_next_time(tmp_path):
    def ended(work):
        with Workers(1, None, WorkerParams(in_process=True)).runs(tmp_path, RunControl()) as runs:
            return runs.each_of([Run("run", "the same inputs", work)])

    assert ended(partial(bytes, 2**60)) == [Failure("The run failed: MemoryError.")]
    assert ended(partial(abs, -1)) == ended(partial(abs, -2)) == [1]


@pytest.fixture
def dask(tmp_path):
    """Starts a part of a cluster, which is ended with the test."""
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def wait_for(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.1)
    pytest.fail("The cluster did not start.")


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(office, tmp_path, dask):
    from distributed import Client

    file, calls = tmp_path / "scheduler.json", tmp_path / "calls.csv"
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", str(file))
    study = partial(planner.compare, office, vary={"demand.scale": [0.2, 0.3, 0.4, 0.5]}, jobs=1)
    here = study().rows
    wait_for(lambda: file.exists() and file.read_text().strip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    with pytest.raises(planner.InputError, match="has no workers"):
        study(cluster=address, params=SolveParams(workers=WorkerParams(for_first_worker=0.2)))

    workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
    with Client(address) as client:
        client.wait_for_workers(2, timeout=120)
        pids = client.run(os.getpid)

        def mishaps(line):
            """Workers get by without the files, and one ends with a run in hand."""
            calls.unlink(missing_ok=True)
            if "(1 of" in line:
                busy = next(name for name, tasks in client.processing().items() if tasks)
                next(one for one in workers if one.pid == pids[busy]).kill()

        there = study(cluster=address, progress=mishaps).rows
    assert sum(worker.poll() is not None for worker in workers) == 1
    assert [replace(row, solver=None) for row in there] == [
        replace(row, solver=None) for row in here
    ]

    of_other_code = partial(cluster.run_on_worker, "another digest", pickle.dumps(print))
    with Workers(1, address, WorkerParams(for_scheduler=2)).runs(None, RunControl()) as runs:
        with pytest.raises(planner.InputError, match="another version"):
            runs.each_of([Run("run", "a", of_other_code)])
        scheduler.kill()
        with pytest.raises(planner.InputError, match="no longer answers"):
            runs.each_of([Run("run", "b", partial(abs, 1))])


@pytest.mark.parametrize("listens", [False, True])
def test_a_cluster_that_does_not_answer_is_a_clear_error(office, tmp_path, listens):
    params = SolveParams(workers=WorkerParams(for_scheduler=0.3))
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listens:
            silent.listen()
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(planner.InputError, match=f"no Dask scheduler answers at {address}"):
            planner.compare(office, cluster=address, out=tmp_path / "out", params=params)
    assert not (tmp_path / "out").exists()
