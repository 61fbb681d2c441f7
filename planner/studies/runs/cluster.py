"""Workers of a Dask cluster. Each run carries all that it needs, so they share no disk."""

import io
import logging
import pickle
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from planner.errors import InputError, Issue
from planner.problem.params import WorkerParams
from planner.studies.runs.fingerprints import code_digest
from planner.studies.runs.processes import Submit, Work

# Pyomo's state is global, so a worker with several threads still makes one run at a time.
_ONE_AT_A_TIME = threading.Lock()
RESUME = "Finished runs are kept, and the same command resumes."


class ClusterError(InputError):
    """No further run can be made on the cluster."""


@dataclass(frozen=True)
class FileName:
    """What a worker gets for a path. It cannot open the file, but its messages can name it."""

    whole: str
    name: str

    def __str__(self) -> str:
        return self.whole


class _PathlessPickler(pickle.Pickler):
    """A path that was pickled on Windows cannot be loaded on Linux, nor the other way round."""

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, PurePath):
            return FileName, (str(value), value.name)
        return NotImplemented


@contextmanager
def cluster_pool(address: str, params: WorkerParams) -> Iterator[Submit]:
    client = _connected(address, params)
    waiting: dict[Future[Any], Any] = {}
    lock, over = threading.Lock(), threading.Event()

    def submit(work: Work) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            task = client.submit(run_on_worker, code_digest(), _portable(work), pure=False)
        except Exception:
            raise _gone(address) from None
        with lock:
            waiting[future] = task
        return future

    def collect() -> None:
        staffed = time.monotonic()
        while not over.wait(0.2):
            with lock:
                tasks = dict(waiting)
            try:
                staffed = time.monotonic() if _has_workers(client, params) else staffed
                if time.monotonic() - staffed > params.for_new_worker:
                    raise _fault(f"every worker at {address} has gone.", RESUME)
                for future, task in tasks.items():
                    if task.done():
                        _settle(future, task, params)
            except Exception as error:
                for future in tasks:
                    if not future.done():
                        is_told = isinstance(error, ClusterError)
                        future.set_exception(error if is_told else _gone(address))
            with lock:
                for future in filter(Future.done, tasks):
                    del waiting[future]

    threading.Thread(target=collect, daemon=True).start()
    try:
        yield submit
    finally:
        over.set()
        _close(client)


def _portable(work: Work) -> bytes:
    pickled = io.BytesIO()
    _PathlessPickler(pickled).dump(work)
    return pickled.getvalue()


def _connected(address: str, params: WorkerParams) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise _fault(
            "this needs Dask.", "Install the planner with its extra: pip install '.[cluster]'."
        ) from None
    # Dask logs a traceback for each fault that is reported here in a line.
    for name in ("asyncio", "distributed", "tornado"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    answer: Future[Any] = Future()

    def connect() -> None:
        try:
            answer.set_result(Client(address, timeout=params.for_scheduler, set_as_default=False))
        except Exception as error:
            answer.set_exception(error)

    # Dask's own timeout does not cover a port that accepts the connection and then says nothing.
    threading.Thread(target=connect, daemon=True).start()
    try:
        client = answer.result(params.for_scheduler + 1)
    except Exception:
        raise _fault(
            f"no Dask scheduler answers at {address}.",
            "Start one with `dask scheduler`, and give the address that it prints, such as "
            "tcp://127.0.0.1:8786.",
        ) from None
    try:
        client.wait_for_workers(1, timeout=params.for_first_worker)
    except Exception:
        _close(client)
        raise _fault(
            f"the scheduler at {address} has no workers.",
            f"Start them with `dask worker {address} --nthreads 1`.",
        ) from None
    return client


def _has_workers(client: Any, params: WorkerParams) -> bool:
    return bool(client.sync(client.scheduler.ncores, callback_timeout=2 * params.for_scheduler))


def _settle(future: Future[Any], task: Any, params: WorkerParams) -> None:
    """A task that the scheduler lost raises an error here."""
    if error := task.exception(params.for_new_worker):
        future.set_exception(error)
    else:
        future.set_result(task.result(params.for_new_worker))


def _close(client: Any) -> None:
    with suppress(Exception):
        client.close(timeout=2)


def _fault(message: str, remedy: str) -> ClusterError:
    return ClusterError(Issue(option="cluster", message=message, remedy=remedy))


def _gone(address: str) -> ClusterError:
    return _fault(f"the scheduler at {address} no longer answers.", RESUME)


def run_on_worker(digest: str, work: bytes) -> Any:
    """`digest` is that of the code which sent the pickled `work`."""
    if digest != code_digest():
        raise _fault(
            "a worker has another version of the planner or its libraries, and would give other "
            "answers.",
            "Install the same everywhere, with `-c constraints.txt`.",
        )
    with _ONE_AT_A_TIME:
        return pickle.loads(work)()
