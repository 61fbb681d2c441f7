"""`planner review`."""

from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import terminal


def review(
    plan_folder: Annotated[Path, typer.Argument(help="The folder that `planner plan` wrote.")],
    actuals: Annotated[
        list[str], typer.Option(metavar="FILE", help="The calls so far. May be repeated.")
    ],
    at: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help='As in 10:30 or "2026-01-05 10:30". Default: the review time, on the last day '
            "with calls.",
        ),
    ] = None,
    columns: terminal.Columns = None,
    queue: terminal.Queue = None,
    timezone: terminal.Timezone = None,
    date_order: terminal.DateOrder = None,
    encoding: terminal.Encoding = None,
    as_json: terminal.AsJson = False,
    seed: terminal.Seed = 0,
) -> None:
    """Given the calls so far today, say whom to ask to stay and who may go.

    \b
    Example:
      planner review week-plan --actuals today.csv
    """
    with terminal.exit_codes():
        from planner.reports.text.review import review_lines

        result = planner.review(
            plan_folder,
            actuals,
            at=at,
            columns=columns,
            queue=queue,
            timezone=timezone,
            date_order=date_order,
            encoding=encoding,
            seed=seed,
            progress=terminal.tell,
        )
    terminal.report(result, as_json, ["", *review_lines(result)])
