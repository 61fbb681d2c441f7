"""Runs in other processes: on this machine, and on a real Dask cluster on loopback."""

import json
import os
import pickle
import re
import socket
import subprocess
import sys
import time
import tomllib
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import psutil
import pytest

import planner
from planner.problem.control import RunControl
from planner.problem.params import (
    SolveParams,
    WorkerParams,
)
from planner.studies.runs import cluster
from planner.studies.runs.running import Failure, Run, Workers
from tests.params import FEW_WEEKS

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PROJECT = tomllib.loads((Path(__file__).parents[4] / "pyproject.toml").read_text())["project"]
# A study whose one worker says its id and then takes an hour. A line of input presses Ctrl-C.
LONG_STUDY = """
import _thread, signal, sys, threading
from functools import partial
from planner.problem.control import RunControl
from planner.problem.params import WorkerParams
from planner.studies.runs.running import Run, Workers

signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=lambda: input() and _thread.interrupt_main(), daemon=True).start()
work = "import os, time; print(os.getpid(), flush=True); time.sleep(3600)"
try:
    with Workers(1, None, WorkerParams()).runs(None, RunControl()) as runs:
        runs.all_of([Run("run", "", partial(exec, work))])
except KeyboardInterrupt:
    sys.exit(130)
"""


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
def long_study(tmp_path):
    """Starts one on a system that `setup` makes, and gives its process and that of its worker."""
    with ExitStack() as stack:

        def start(setup, **variables):
            (tmp_path / "sitecustomize.py").write_text(setup)
            variables["PYTHONPATH"] = os.pathsep.join([str(tmp_path), *sys.path])
            study = subprocess.Popen(
                [sys.executable, "-c", LONG_STUDY],
                env=os.environ | variables,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
            )
            stack.enter_context(study)
            stack.callback(study.kill)
            worker = psutil.Process(int(study.stdout.readline()))
            stack.callback(lambda: has_ended(worker) or worker.kill())
            return study, worker

        yield start


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def test_ctrl_c_ends_a_study_with_no_pgrep_and_only_the_required_libraries(long_study):
    required = {re.match(r"[\w.-]+", one)[0] for one in PROJECT["dependencies"]}
    absent = dict.fromkeys({"psutil"} - required)
    study, worker = long_study(f"import sys; sys.modules.update({absent})", PATH="")
    study.stdin.write(b"Ctrl-C\n")
    study.stdin.flush()
    assert study.wait(30) == 130
    assert has_ended(worker)


@pytest.mark.parametrize("is_awaited", [True, False])
def test_a_worker_ends_with_a_killed_study_where_its_parents_id_stays(long_study, is_awaited):
    study, worker = long_study("import os; parent = os.getppid(); os.getppid = lambda: parent")
    study.kill()
    if is_awaited:
        study.wait()
    wait_for(lambda: has_ended(worker), seconds=15)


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


def wait_for(condition, seconds=120):
    for _ in range(10 * seconds):
        if condition():
            return
        time.sleep(0.1)
    pytest.fail(f"It did not happen in {seconds} seconds.")


@pytest.fixture
def watched_cluster(monkeypatch):
    """The address of a cluster, and the pickles of all that goes to its worker and comes back."""
    from distributed import Client, LocalCluster

    submit, sent, returned = Client.submit, [], []

    def watch(client, function, *arguments, **options):
        sent.append(pickle.dumps((function, arguments)))
        task = submit(client, function, *arguments, **options)
        returned.append(pickle.dumps(task.exception() or task.result()))
        return task

    monkeypatch.setattr(Client, "submit", watch)
    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as local:
        yield local.scheduler_address, sent, returned


@pytest.mark.parametrize(
    "study",
    [
        partial(planner.compare, worth=True),
        partial(planner.price, terms="80/20"),
        partial(planner.backtest, start="2026-12-28", end="2026-12-28"),
    ],
    ids=["compare", "price", "backtest"],
)
def test_no_path_goes_to_a_cluster_or_comes_back(office, write_calls, watched_cluster, study):
    address, sent, returned = watched_cluster
    write_calls(lambda moment: 48, range(-42, 0))
    people = office.with_name("people.csv")
    people.write_text("name,contract\n" + "".join(f"P{number},day\n" for number in range(10)))
    office.write_text(office.read_text().replace("forecast:", "history:"))
    found = study(office, overrides={"staff.people": people}, cluster=address, params=FEW_WEEKS)
    assert "failed" not in json.dumps(found.summary())
    assert b"people.csv" in sent[0]
    assert not any(b"pathlib" in one for one in sent + returned)


def test_a_message_from_a_cluster_keeps_its_file_names(office, watched_cluster):
    address, *_ = watched_cluster
    office.write_text(office.read_text().replace("days: 5", "days: 5, max_people: 3"))
    here, there = (
        planner.compare(office, cluster=one, params=FEW_WEEKS) for one in (None, address)
    )
    assert "office.yaml:7" in there.warnings[0]
    assert there.warnings == here.warnings
    with Workers(1, address, FEW_WEEKS.workers).runs(None, RunControl()) as runs:
        naming = partial("{0}, {0.name}".format, office)
        assert runs.all_of([Run("run", "", naming)]) == [f"{office}, office.yaml"]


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
