"""`planner forecast`."""

from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import terminal


def forecast(
    scenario: terminal.ScenarioFile,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            help="Where the files go. For week.yaml: week-forecast. Or a .csv file.",
        ),
    ] = None,
    as_json: terminal.AsJson = False,
    settings: terminal.Settings = None,
) -> None:
    """Say how many calls the week will bring, and how wrong that could be.

    \b
    Example:
      planner forecast week.yaml --set week=2027-03-08
    """
    path = out or Path(f"{scenario.stem}-forecast")
    with terminal.exit_codes():
        from planner.reports.studies import where_written
        from planner.reports.text.forecast import forecast_lines

        result = planner.forecast(
            scenario, out=path, overrides=terminal.overrides(settings), progress=terminal.tell
        )
    terminal.report(result, as_json, ["", *forecast_lines(result), "", where_written(path)])
