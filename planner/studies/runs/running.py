"""A study's runs. Finished ones are kept, so that it can resume."""

import hashlib
import json
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, TypeVar

from planner.errors import InputError, Issue, as_warning, wrong_type
from planner.problem.control import POLL, RunControl
from planner.problem.params import WorkerParams
from planner.store.kept_runs import keep_run, kept_run
from planner.studies.runs.cluster import ClusterError, cluster_pool
from planner.studies.runs.processes import Submit, Work, process_pool, thread_pool

Result = TypeVar("Result")

# About what share of the work that is left one batch is. A search may always ask for another.
READING_SHARE, BATCH_SHARE = 0.1, 0.7


class Run(NamedTuple):
    """`work` gives plain JSON values. Runs of the same `inputs` are taken to give the same."""

    name: str
    inputs: str
    work: Work

    @property
    def key(self) -> str:
        return hashlib.sha256(self.inputs.encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Failure:
    reason: str


class Runs:
    """Without a folder, runs are kept only as long as this object."""

    def __init__(
        self, here: Submit, there: Submit, folder: Path | None, control: RunControl
    ) -> None:
        self._here, self._there, self._folder, self._control = here, there, folder, control
        self._found: dict[str, Any] = {}

    def locally(
        self, work: Iterable[Callable[[], Result]], line: Callable[[int], str]
    ) -> list[Result]:
        """Work that reads files, and is not kept. `line` tells of a piece, by its place."""
        places = {self._here(piece): place for place, piece in enumerate(work)}
        for future in self._as_they_end(places, "reading", READING_SHARE):
            future.result()
            self._control.say(line(places[future]))
        return [future.result() for future in places]

    def all_of(self, runs: Sequence[Run]) -> list[Any]:
        """The first run that fails ends them all."""
        return self._run(runs, fatal=Exception)

    def each_of(self, runs: Sequence[Run]) -> list[Any]:
        """A run that fails gives a `Failure`, and is tried again when the study is."""
        return self._run(runs, fatal=ClusterError)

    def _run(self, runs: Sequence[Run], fatal: type[Exception]) -> list[Any]:
        new = {run.key: run for run in runs if run.key not in self._found}
        kept = {key: kept_run(self._folder, key) for key in new if self._folder}
        kept = {key: result for key, result in kept.items() if result is not None}
        if kept:
            self._control.say(f"{len(kept)} of {len(new)} runs were kept from before.")
        self._found |= kept
        begun = {self._there(run.work): run for key, run in new.items() if key not in kept}
        ended = self._as_they_end(begun, "solving", BATCH_SHARE)
        for count, future in enumerate(ended, start=len(kept) + 1):
            run, error = begun[future], future.exception()
            if isinstance(error, fatal):
                raise error
            if error:
                self._found[run.key] = Failure(_reason(error))
            else:
                self._found[run.key] = json.loads(json.dumps(future.result()))
                if self._folder:
                    keep_run(self._folder, run.key, self._found[run.key])
            self._control.say(f"{run.name}{' failed' * bool(error)} ({count} of {len(new)}).")
        return [self._found[run.key] for run in runs]

    def _as_they_end(
        self, futures: Collection[Future[Any]], stage: str, share: float
    ) -> Iterator[Future[Any]]:
        """Together they are this `share` of the work that is left, in equal parts."""
        ending, count = _as_completed(futures), len(futures)
        for done in range(count):
            message = f"{done} of {count} runs are done."
            with self._control.stage(stage, message, share / (count - share * done)):
                future = next(ending)
            yield future


@dataclass(frozen=True)
class Workers:
    """`jobs` is the processes on this machine, and `cluster` the address of a Dask scheduler."""

    jobs: int | None
    cluster: str | None
    params: WorkerParams

    def __post_init__(self) -> None:
        if self.jobs is not None and (not isinstance(self.jobs, int) or self.jobs < 1):
            message = f"{self.jobs!r} is not a whole number from 1 up."
            raise InputError(Issue(option="jobs", message=message, remedy="Use one such as 2."))
        remedy = "Give the scheduler's address."
        if self.cluster is not None and not isinstance(self.cluster, str):
            raise wrong_type("cluster", self.cluster, remedy)
        if self.cluster is not None and not self.cluster.strip():
            raise InputError(Issue(option="cluster", message="there is no address.", remedy=remedy))

    @contextmanager
    def runs(self, folder: Path | None, control: RunControl) -> Iterator[Runs]:
        with ExitStack() as stack:
            pool = thread_pool() if self.params.in_process else process_pool(self.jobs)
            here = there = stack.enter_context(pool)
            if self.cluster:
                there = stack.enter_context(cluster_pool(self.cluster, self.params))
            yield Runs(here, there, folder, control)


def _as_completed(futures: Collection[Future[Any]]) -> Iterator[Future[Any]]:
    """The standard library's waits in one piece, which Ctrl-C cannot end on Windows."""
    ended: SimpleQueue[Future[Any]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(ended.put)
    left = len(futures)
    while left:
        with suppress(Empty):
            yield ended.get(timeout=POLL)
            left -= 1


def _reason(error: BaseException) -> str:
    if isinstance(error, InputError):
        return " ".join(map(as_warning, error.issues))
    return f"The run failed: {str(error).rstrip('.') or type(error).__name__}."
