"""Find and read the files that are named on a command line."""

import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import TypeAlias

from planner.errors import InputError, Issue
from planner.reading.calls.call_table import CallTable, read_calls
from planner.reading.calls.hints import Hints
from planner.scenario.files import find_files
from planner.scenario.source import option_issues
from planner.scenario.staff_options import staff_options
from planner.scenario.values import format_duration
from planner.studies.progress import Progress, silent
from shifts.calendar import DAY, MINUTE

File: TypeAlias = str | os.PathLike[str]

SECONDS_BETWEEN_NEWS = 3


def find_exports(files: File | Iterable[File], argument: str = "files") -> list[Path]:
    """Patterns are expanded here, since the shells of Windows leave that to the program."""
    found, issues = set(), []
    for file in [files] if isinstance(files, str | os.PathLike) else files:
        name = os.fspath(file)
        try:
            # A name that exists is taken as it is, even if a scenario could not hold it.
            exists = os.path.isfile(name)  # noqa: PTH113
            found |= {Path(name).resolve()} if exists else set(find_files(name, Path.cwd()))
        except ValueError as error:
            issues += option_issues(error, argument)
    if issues:
        raise InputError(*issues)
    here = Path.cwd()
    return sorted(path.relative_to(here) if path.is_relative_to(here) else path for path in found)


def period_length(interval: str | float | timedelta | None) -> int | None:
    seconds = staff_options({"interval": interval}).interval
    if seconds is not None and (seconds % MINUTE or DAY % seconds):
        message = f"periods of {format_duration(seconds)} do not divide a day into whole minutes."
        remedy = "Use a length such as 15min, 30min or 1h."
        raise InputError(Issue(option="interval", message=message, remedy=remedy))
    return None if seconds is None else int(seconds)


def read_exports(paths: Sequence[Path], hints: Hints, progress: Progress | None) -> CallTable:
    with _news(paths, progress or silent):
        return read_calls(paths, hints=hints)


@contextmanager
def _news(paths: Sequence[Path], progress: Progress) -> Iterator[None]:
    """A line every few seconds, for as long as the reading lasts."""
    megabytes = sum(path.stat().st_size for path in paths) / 1e6
    done = threading.Event()

    def tell() -> None:
        seconds = 0
        while not done.wait(SECONDS_BETWEEN_NEWS):
            seconds += SECONDS_BETWEEN_NEWS
            progress(f"Reading {megabytes:,.1f} MB: {seconds}s so far.")

    teller = threading.Thread(target=tell, daemon=True)
    teller.start()
    try:
        yield
    finally:
        done.set()
        teller.join()
