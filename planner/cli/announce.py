"""`planner announce`."""

from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import terminal


def announce(
    context: typer.Context,
    ahead: Annotated[
        str | None,
        typer.Option(metavar="N", help="Waiting callers of the same or a higher priority."),
    ] = None,
    service_rate: Annotated[
        str | None, typer.Option(metavar="RATE", help="Calls entering service, as in 10/min.")
    ] = None,
    overtaking_rate: Annotated[
        str | None,
        typer.Option(metavar="RATE", help="Arriving calls of a higher priority. Default: none."),
    ] = None,
    under_penalty: Annotated[
        str | None,
        typer.Option(
            metavar="N",
            help="What a second too few costs, if one too many costs 1. Default: 4, which aims "
            "to cover 80% of waits.",
        ),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="erlang (the default), normal, robust or mean. A replay tries all."
        ),
    ] = None,
    log: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Replay this log of single calls. May be repeated."),
    ] = None,
    window: Annotated[
        str | None,
        typer.Option(metavar="DURATION", help="How far back a replay counts. Default: 10min."),
    ] = None,
    priorities: Annotated[
        str | None,
        typer.Option(
            metavar="LIST",
            help="The log's priorities, first served first, as in 1,2,3 or 2,1+0; or none. "
            "Default: the highest number first.",
        ),
    ] = None,
    columns: terminal.Columns = None,
    queue: terminal.Queue = None,
    timezone: terminal.Timezone = None,
    date_order: terminal.DateOrder = None,
    encoding: terminal.Encoding = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write what each replayed caller is told to this CSV."),
    ] = None,
    as_json: terminal.AsJson = False,
) -> None:
    """Say what wait to tell a caller, or judge the rules on a log of calls.

    \b
    Examples:
      planner announce --ahead 4 --service-rate 10/min --under-penalty 4
      planner announce --log calls.csv
    """
    options = {name: value for name, value in context.params.items() if name != "as_json"}
    options["log"] = log or None
    with terminal.exit_codes():
        from planner.reports.text.announcement import announcement_lines

        result = planner.announce(**options)
    terminal.report(result, as_json, announcement_lines(result, out))
    if result.obstacles:
        raise typer.Exit(terminal.OUT_OF_REACH)
