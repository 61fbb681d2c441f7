"""Workers on this machine."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from queue import LifoQueue
from typing import Any, TypeAlias

import loky
import psutil

Work: TypeAlias = Callable[[], Any]
Submit: TypeAlias = Callable[[Work], Future[Any]]

ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("MKL", "NUMBA", "OMP", "OPENBLAS")}
# A worker that is ended leaves a lock behind, which Python clears up with a warning.
QUIET = {"PYTHONWARNINGS": "ignore:resource_tracker"}
# loky takes a large run after a small one for a leak, and would restart the worker with a warning.
ANY_MEMORY = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e18"}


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

    Ctrl-C reaches only this process, which then ends the others. For that, loky needs psutil
    wherever there is no `pgrep`.
    """
    count, workers = jobs or loky.cpu_count(), []
    idle: LifoQueue[Any] = LifoQueue()

    def hire() -> None:
        worker = loky.ProcessPoolExecutor(
            1, initializer=_follow, initargs=(os.getpid(),), env=ONE_THREAD | QUIET | ANY_MEMORY
        )
        workers.append(worker)
        idle.put(worker)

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


def _follow(study: int) -> None:
    """A worker ignores Ctrl-C, and ends by itself if the process with the id `study` is killed."""

    def watch() -> None:
        # `os.getppid` would not do: on Windows it stays the same after the parent has ended.
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(study)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
