"""A study's runs. Finished ones are kept, so that it can resume."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from planner.errors import InputError
from planner.store.kept_runs import keep_run, kept_run
from planner.studies.progress import Progress
from planner.studies.runs.cluster import ClusterError, cluster_pool
from planner.studies.runs.processes import Submit, Work, process_pool

Result = TypeVar("Result")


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

    def __init__(self, here: Submit, there: Submit, folder: Path | None, say: Progress) -> None:
        self._here, self._there, self._folder, self.say = here, there, folder, say
        self._found: dict[str, Any] = {}

    def locally(
        self, work: Iterable[Callable[[], Result]], told: Callable[[int], object]
    ) -> list[Result]:
        """Work that reads files, and is not kept. `told` hears each piece's place as it ends."""
        places = {self._here(piece): place for place, piece in enumerate(work)}
        for future in as_completed(places):
            future.result()
            told(places[future])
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
            self.say(f"{len(kept)} of {len(new)} runs were kept from before.")
        self._found |= kept
        begun = {self._there(run.work): run for key, run in new.items() if key not in kept}
        for count, future in enumerate(as_completed(begun), start=len(kept) + 1):
            run, error = begun[future], future.exception()
            if isinstance(error, fatal):
                raise error
            if error:
                self._found[run.key] = Failure(_reason(error))
            else:
                self._found[run.key] = json.loads(json.dumps(future.result()))
                if self._folder:
                    keep_run(self._folder, run.key, self._found[run.key])
            self.say(f"{run.name}{' failed' * bool(error)} ({count} of {len(new)}).")
        return [self._found[run.key] for run in runs]


@dataclass(frozen=True)
class Workers:
    """`jobs` is the processes on this machine, and `cluster` the address of a Dask scheduler."""

    jobs: int | None
    cluster: str | None

    def __post_init__(self) -> None:
        if self.jobs is not None and (not isinstance(self.jobs, int) or self.jobs < 1):
            raise InputError(
                f"jobs: {self.jobs!r} is not a whole number from 1 up. Use one such as 2."
            )
        if self.cluster is not None and not self.cluster.strip():
            raise InputError("--cluster: there is no address. Give the scheduler's.")

    @contextmanager
    def runs(self, folder: Path | None, say: Progress) -> Iterator[Runs]:
        with ExitStack() as stack:
            here = stack.enter_context(process_pool(self.jobs))
            there = stack.enter_context(cluster_pool(self.cluster)) if self.cluster else here
            yield Runs(here, there, folder, say)


def _reason(error: BaseException) -> str:
    if isinstance(error, InputError):
        return " ".join(error.problems)
    return f"The run failed: {str(error).rstrip('.') or type(error).__name__}."
