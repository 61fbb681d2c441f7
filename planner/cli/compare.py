"""`planner compare`."""

from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import terminal
from planner.cli.progress_bar import progress_bar
from planner.errors import InputError


def compare(
    context: terminal.Context,
    scenarios: Annotated[list[Path], typer.Argument(help="One scenario file or several.")],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=A,B,C", help="Try each of these values. Repeat it for every mix of keys."
        ),
    ] = None,
    weeks: Annotated[int, typer.Option(metavar="N", help="A budget for this many weeks.")] = 1,
    budget: Annotated[
        str | None,
        typer.Option(metavar="AMOUNT", help="Find the highest confidence that this money buys."),
    ] = None,
    worth: Annotated[
        bool, typer.Option("--worth", help="Say what the model saves, for the first row.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where the files go. For week.yaml: week-compare."),
    ] = None,
    as_json: terminal.AsJson = False,
    settings: terminal.Settings = None,
    seed: terminal.Seed = 0,
    time_limit: terminal.TimeForEach = "5min",
    jobs: terminal.Jobs = None,
    cluster: terminal.Cluster = None,
) -> None:
    """Say what each option costs, and how far it differs from the first.

    \b
    Example:
      planner compare week.yaml --vary target.confidence=80%,90%,95%
    """
    folder = out or Path(f"{scenarios[0].stem}-compare")
    with terminal.exit_codes(terminal.resumes(folder)), progress_bar() as listeners:
        from planner.reports.studies import where_written
        from planner.reports.text.comparison import comparison_lines

        result = planner.compare(
            *scenarios,
            vary=_varied(vary or []),
            weeks=weeks,
            budget=budget,
            worth=worth,
            out=folder,
            overrides=terminal.overrides(settings),
            seed=seed,
            time_limit=terminal.seconds("--time-limit", time_limit),
            jobs=jobs,
            cluster=cluster,
            params=context.obj,
            **listeners,
        )
    lines = ["", *comparison_lines(result), "", where_written(folder)]
    terminal.report(result, as_json, lines)
    if result.obstacles:
        raise typer.Exit(terminal.OUT_OF_REACH)


def _varied(options: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for key, _, values in (option.partition("=") for option in options):
        if key.strip() in found:
            raise InputError(f"--vary {key} is given twice. List all its values once, with commas.")
        found[key.strip()] = values
    return found
