"""`planner history`."""

from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import terminal


def history(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Files of calls, or patterns of them.")
    ],
    interval: Annotated[
        str | None,
        typer.Option(metavar="DURATION", help="Regroup into such periods. Default: the files'."),
    ] = None,
    columns: terminal.Columns = None,
    queue: terminal.Queue = None,
    timezone: terminal.Timezone = None,
    date_order: terminal.DateOrder = None,
    encoding: terminal.Encoding = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the clean table to this CSV file.")
    ] = None,
    as_json: terminal.AsJson = False,
) -> None:
    """Say what is in your exports: calls, hours, and missing or unusual days.

    \b
    Example:
      planner history calls.csv --interval 30min
    """
    with terminal.exit_codes():
        from planner.reports.text.history import history_lines

        result = planner.history(
            files,
            interval=interval,
            columns=columns,
            queue=queue,
            timezone=timezone,
            date_order=date_order,
            encoding=encoding,
            out=out,
            progress=terminal.tell,
        )
    terminal.report(result, as_json, history_lines(result, out))
