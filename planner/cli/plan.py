"""`planner plan`."""

import time
from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import terminal
from planner.cli.progress_bar import progress_bar


def plan(
    context: terminal.Context,
    scenario: terminal.ScenarioFile,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where the files go. For week.yaml it is week-plan."),
    ] = None,
    published: Annotated[
        Path | None,
        typer.Option(metavar="ROSTER", help="Change as few shifts of this roster as will do."),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option("--from", metavar="DATE", help="With --published: change no earlier day."),
    ] = None,
    as_json: terminal.AsJson = False,
    settings: terminal.Settings = None,
    seed: terminal.Seed = 0,
    time_limit: Annotated[
        str, typer.Option(metavar="DURATION", help="Settle for the best roster found by then.")
    ] = "5min",
) -> None:
    """Make a week's roster, and say what it costs and how safe it is.

    \b
    Example:
      planner plan week.yaml --set target.confidence=95%
    """
    folder = out or Path(f"{scenario.stem}-plan")
    with terminal.exit_codes(), progress_bar() as listeners:
        started, limit = time.monotonic(), terminal.seconds("--time-limit", time_limit)
        from planner import plan as make
        from planner.reports.folder import interrupted_folder, report_line
        from planner.reports.text.plan import plan_lines

        # Loading the libraries counts against the limit too.
        left = max(limit - (time.monotonic() - started), min(limit, 1e-6))
        is_interrupted = False
        try:
            result = make(
                scenario,
                out=folder,
                overrides=terminal.overrides(settings),
                published=published,
                start=start,
                seed=seed,
                time_limit=left,
                params=context.obj,
                **listeners,
            )
        except planner.PlanInterrupted as interruption:
            result, is_interrupted = interruption.plan, True
    if result.solver.status == "interrupted":
        where = [f"The roster and its tables are in {interrupted_folder(folder)}"]
    else:
        where = [f"The roster and its tables are in {folder}", report_line(folder)]
    terminal.report(result, as_json, ["", *plan_lines(result), "", *where])
    if is_interrupted:
        raise typer.Exit(terminal.INTERRUPTED)
    if result.obstacles:
        raise typer.Exit(terminal.OUT_OF_REACH)
