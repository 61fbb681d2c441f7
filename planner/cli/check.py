"""`planner check`."""

from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import terminal
from planner.cli.progress_bar import progress_bar


def check(
    context: terminal.Context,
    scenario: terminal.ScenarioFile,
    roster: Annotated[Path, typer.Argument(help="The roster's file, or a plan's folder.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where the files go. For week.yaml: week-check."),
    ] = None,
    as_json: terminal.AsJson = False,
    settings: terminal.Settings = None,
    seed: terminal.Seed = 0,
) -> None:
    """Say which rules a roster breaks, what it costs and how safe it is.

    \b
    Example:
      planner check week.yaml roster.csv
    """
    folder = out or Path(f"{scenario.stem}-check")
    with terminal.exit_codes(), progress_bar() as listeners:
        from planner.reports.folder import report_line
        from planner.reports.text.plan import check_lines

        result = planner.check(
            scenario,
            roster,
            out=folder,
            overrides=terminal.overrides(settings),
            seed=seed,
            params=context.obj,
            **listeners,
        )
    terminal.report(result, as_json, ["", *check_lines(result), "", report_line(folder)])
    if result.violations or result.obstacles:
        raise typer.Exit(terminal.OUT_OF_REACH)
