"""`planner init`."""

from typing import Annotated

import typer

import planner
from planner.cli import terminal


def init(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE...]", help="Files of calls. Without any, an example."),
    ] = None,
    interval: Annotated[
        str | None,
        typer.Option(metavar="DURATION", help="15min, 30min or 1h. Default: one that suits."),
    ] = None,
    columns: terminal.Columns = None,
    queue: terminal.Queue = None,
    timezone: terminal.Timezone = None,
    date_order: terminal.DateOrder = None,
    encoding: terminal.Encoding = None,
    out: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="A new file, or its folder. Default: scenario.yaml."),
    ] = None,
    as_json: terminal.AsJson = False,
) -> None:
    """Write a scenario file to start from, for the week after your calls end.

    \b
    Example:
      planner init calls.csv --out week.yaml
    """
    with terminal.exit_codes():
        from planner.reports.text.history import starting_lines

        result = planner.init(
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
    terminal.report(result, as_json, starting_lines(result))
