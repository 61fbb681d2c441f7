"""`planner backtest`."""

from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import terminal
from planner.cli.progress_bar import progress_bar


def backtest(
    context: terminal.Context,
    scenario: terminal.ScenarioFile,
    start: Annotated[
        str, typer.Option("--from", metavar="DATE", help="The first day of the first week.")
    ],
    end: Annotated[str, typer.Option("--to", metavar="DATE", help="The last day to test.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where the files go. For week.yaml: week-backtest."),
    ] = None,
    as_json: terminal.AsJson = False,
    settings: terminal.Settings = None,
    seed: terminal.Seed = 0,
    time_limit: terminal.TimeForEach = "5min",
    jobs: terminal.Jobs = None,
    cluster: terminal.Cluster = None,
) -> None:
    """Say what the planner would have cost on past weeks, and whether it kept its promise.

    \b
    Example:
      planner backtest week.yaml --from 2026-11-02 --to 2026-12-27
    """
    folder = out or Path(f"{scenario.stem}-backtest")
    with terminal.exit_codes(terminal.resumes(folder)), progress_bar() as listeners:
        from planner.reports.folder import report_line
        from planner.reports.text.backtest import backtest_lines

        result = planner.backtest(
            scenario,
            start=start,
            end=end,
            out=folder,
            overrides=terminal.overrides(settings),
            seed=seed,
            time_limit=terminal.seconds("--time-limit", time_limit),
            jobs=jobs,
            cluster=cluster,
            params=context.obj,
            **listeners,
        )
    where = f"Each day's figures are in {folder / 'days.csv'}"
    terminal.report(result, as_json, ["", *backtest_lines(result), "", where, report_line(folder)])
