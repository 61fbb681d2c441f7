"""`planner staff`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import planner
from planner.cli import terminal


def _option(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


Text = str | None


def staff(
    context: typer.Context,
    file: Annotated[
        Path | None, typer.Argument(help="A file of periods, in place of --calls.")
    ] = None,
    calls: Annotated[Text, _option("N", "Calls expected in one period.")] = None,
    interval: Annotated[
        Text, _option("DURATION", "The period's length. Default: 30min, or the file's.")
    ] = None,
    handle_time: Annotated[Text, _option("DURATION", "The average, as in 4min.")] = None,
    patience: Annotated[
        Text, _option("DURATION", "The average time that callers hold on. Default: for ever.")
    ] = None,
    busyness_cv: Annotated[
        Text, _option("SHARE", "How far calls typically stray from the forecast, as in 10%.")
    ] = None,
    target: Annotated[
        Text, _option("Y/Z", "Default: 80/20. Write 90/80/20 to reach it in 90% of windows.")
    ] = None,
    per: Annotated[Text, _option("WINDOW", "day (the default), week, or as in 6h.")] = None,
    definition: Annotated[
        Text, _option("NAME", "offered, answered, offered_less_quick_abandons or virtual.")
    ] = None,
    agents: Annotated[Text, _option("N", "Judge this number instead of finding one.")] = None,
    max_abandoned: Annotated[Text, _option("SHARE", "The most that may hang up.")] = None,
    max_occupancy: Annotated[Text, _option("SHARE", "The most time spent on calls.")] = None,
    max_wait: Annotated[Text, _option("DURATION", "The longest average wait.")] = None,
    max_delayed: Annotated[Text, _option("SHARE", "The most that may wait at all.")] = None,
    shrinkage: Annotated[Text, _option("SHARE", "Paid time off the phones.")] = None,
    absence: Annotated[Text, _option("SHARE", "The chance that an agent does not come.")] = None,
    method: Annotated[
        Text, _option("NAME", "Such as erlang_c or simulation. Default: the one that fits.")
    ] = None,
    handle_time_cv: Annotated[
        Text, _option("N", "The spread of handle times over their average. Default: 1.")
    ] = None,
    busyness: Annotated[
        Text, _option("LIST", "Factors on the forecast, as in 1.5,1,0.5, in place of a CV.")
    ] = None,
    beta: Annotated[Text, _option("N", "The safety factor, for square_root and qed_c.")] = None,
    exponent: Annotated[Text, _option("N", "The power c, for qed_c.")] = None,
    history: Annotated[Path | None, _option("FILE", "Past calls to fit the busyness to.")] = None,
    columns: terminal.Columns = None,
    queue: terminal.Queue = None,
    timezone: terminal.Timezone = None,
    date_order: terminal.DateOrder = None,
    encoding: terminal.Encoding = None,
    seed: Annotated[Text, _option("N", "The same seed gives the same simulation.")] = None,
    out: Annotated[Path | None, _option("FILE", "Write the figures to this CSV file.")] = None,
    as_json: terminal.AsJson = False,
) -> None:
    """Say how many agents a period needs, or how a given number will do.

    \b
    Example:
      planner staff --calls 100 --interval 30min --handle-time 3min
    """
    options = {name: value for name, value in context.params.items() if name != "as_json"}
    with terminal.exit_codes():
        from planner.reports.text.staffing import staffing_lines

        result = planner.staff(**options, progress=terminal.tell)
    terminal.report(result, as_json, staffing_lines(result, out))
    if result.obstacles:
        raise typer.Exit(terminal.OUT_OF_REACH)
