"""A run's events as a bar on standard error, with its lines of news above the bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypedDict

from planner.cli import terminal
from planner.result.event import Event


class Listeners(TypedDict):
    progress: Callable[[str], object]
    on_event: Callable[[Event], object] | None


@contextmanager
def progress_bar() -> Iterator[Listeners]:
    """Where standard error is a file or a pipe, it gets the lines alone."""
    if not sys.stderr.isatty():
        yield Listeners(progress=terminal.tell, on_event=None)
        return
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    one_line = Column(no_wrap=True, overflow="ellipsis", ratio=1)
    with progress.Progress(
        progress.BarColumn(24),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False, table_column=one_line),
        console=console,
        transient=True,
        expand=True,
        refresh_per_second=4,
    ) as bar:
        task = bar.add_task("Starting.", total=1)
        yield Listeners(
            progress=lambda line: console.print(terminal.shown(line), soft_wrap=True),
            on_event=lambda event: bar.update(
                task, completed=event.fraction, description=terminal.shown(event.message)
            ),
        )
