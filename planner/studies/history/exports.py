"""Find and read the files and frames of calls that a function is given."""

import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from planner.errors import InputError, Issue
from planner.problem.control import Progress
from planner.reading.calls.call_table import CallTable, read_calls
from planner.reading.calls.hints import Hints
from planner.reading.tables.frames import TableSource, table_source
from planner.scenario.files import find_files
from planner.scenario.source import is_several, is_table, option_issues
from planner.scenario.staff_options import staff_options
from planner.scenario.values import format_duration
from planner.studies.arguments import silent
from shifts.calendar import DAY, MINUTE

File: TypeAlias = str | os.PathLike[str]
Export: TypeAlias = File | pd.DataFrame

SECONDS_BETWEEN_NEWS = 3


def find_exports(files: object, argument: str = "files") -> list[TableSource]:
    """The files, in the order of their names, and then the frames that an argument holds.

    Patterns are expanded here, since the shells of Windows leave that to the program.
    """
    paths, frames, issues = set(), [], []
    for file in files if is_several(files) and not is_table(files) else [files]:
        if not isinstance(file, str | os.PathLike):
            frames.append(table_source(argument, file))
            continue
        name = os.fsdecode(file)
        try:
            # A name that exists is taken as it is, even if a scenario could not hold it.
            exists = os.path.isfile(name)  # noqa: PTH113
            paths |= {Path(name).resolve()} if exists else set(find_files(name, Path.cwd()))
        except ValueError as error:
            issues += option_issues(error, argument)
    if issues:
        raise InputError(*issues)
    here = Path.cwd()
    nearby = (path.relative_to(here) if path.is_relative_to(here) else path for path in paths)
    return [*sorted(nearby), *frames]


def some_exports(files: object, argument: str) -> list[TableSource]:
    """As `find_exports`, where an empty list is a mistake."""
    if not (sources := find_exports(files, argument)):
        issue = Issue(option=argument, message="no file is given.", remedy="Name at least one.")
        raise InputError(issue)
    return sources


def paths_among(sources: Iterable[TableSource | None]) -> list[Path]:
    return [source for source in sources if isinstance(source, Path)]


def period_length(interval: str | float | timedelta | None) -> int | None:
    seconds = staff_options({"interval": interval}).interval
    if seconds is not None and (seconds % MINUTE or DAY % seconds):
        message = f"periods of {format_duration(seconds)} do not divide a day into whole minutes."
        remedy = "Use a length such as 15min, 30min or 1h."
        raise InputError(Issue(option="interval", message=message, remedy=remedy))
    return None if seconds is None else int(seconds)


def read_exports(
    sources: Sequence[TableSource], hints: Hints, progress: Progress | None
) -> CallTable:
    with news_of_reading(sources, progress or silent):
        return read_calls(sources, hints=hints)


@contextmanager
def news_of_reading(
    sources: Sequence[TableSource], progress: Progress, every: float = SECONDS_BETWEEN_NEWS
) -> Iterator[None]:
    """A line `every` so many seconds, for as long as the reading lasts."""
    megabytes = sum(map(_size, sources)) / 1e6
    done = threading.Event()

    def tell() -> None:
        seconds = 0.0
        while not done.wait(every):
            seconds += every
            progress(f"Reading {megabytes:,.1f} MB: {seconds:g}s so far.")

    teller = threading.Thread(target=tell, daemon=True)
    teller.start()
    try:
        yield
    finally:
        done.set()
        teller.join()


def _size(source: TableSource) -> int:
    if isinstance(source, Path):
        return source.stat().st_size
    return int(source.frame.memory_usage().sum())
