"""Workers on this machine."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import LifoQueue
from typing import Any, TypeAlias

import loky

Work: TypeAlias = Callable[[], Any]
Submit: TypeAlias = Callable[[Work], Future[Any]]

ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("MKL", "NUMBA", "OMP", "OPENBLAS")}
# A worker that is ended leaves a lock behind, which Python clears up with a warning.
QUIET = {"PYTHONWARNINGS": "ignore:resource_tracker"}


@contextmanager
def thread_pool() -> Iterator[Submit]:
    """One run at a time, since Pyomo's state is global."""
    thread = ThreadPoolExecutor(1)
    try:
        yield thread.submit
    finally:
        thread.shutdown(cancel_futures=True)


@contextmanager
def process_pool(jobs: int | None) -> Iterator[Submit]:
    """Each worker is a pool of its own, so that one which dies takes only its own run with it.

    Ctrl-C reaches only this process, which then ends the others.
    """
    count, workers = jobs or loky.cpu_count(), []
    idle: LifoQueue[Any] = LifoQueue()

    def hire() -> None:
        workers.append(loky.ProcessPoolExecutor(1, initializer=_follow, env=ONE_THREAD | QUIET))
        idle.put(workers[-1])

    def run(work: Work) -> Any:
        worker = idle.get()
        try:
            return worker.submit(work).result()
        except loky.BrokenProcessPool:
            worker = None
            raise RuntimeError("its process ended, perhaps for want of memory") from None
        finally:
            idle.put(worker) if worker else hire()

    threads = ThreadPoolExecutor(count)

    def submit(work: Work) -> Future[Any]:
        if len(workers) < count:
            hire()
        return threads.submit(run, work)

    try:
        yield submit
        for worker in workers:
            worker.shutdown()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.shutdown(kill_workers=True)
        threads.shutdown()


def _follow() -> None:
    """A worker ignores Ctrl-C, and ends by itself if the study's process is killed."""

    def watch() -> None:
        while os.getppid() == first_parent:
            time.sleep(0.5)
        os._exit(1)

    first_parent = os.getppid()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
