"""`planner price`."""

from pathlib import Path
from typing import Annotated

import typer

import planner
from planner.cli import terminal
from planner.cli.progress_bar import progress_bar


def price(
    context: terminal.Context,
    scenario: terminal.ScenarioFile,
    terms: Annotated[
        list[str],
        typer.Option(
            "--terms",
            metavar="TERMS",
            help="80/20 on average, or 90/80/20 for 80/20 in 90% of windows. May be repeated.",
        ),
    ],
    per: Annotated[
        list[str] | None,
        typer.Option(metavar="WINDOW", help="day, week, or a time such as 6h. May be repeated."),
    ] = None,
    margin: Annotated[
        str, typer.Option(metavar="SHARE", help="The share of the price that is profit.")
    ] = "0%",
    penalty: Annotated[
        str | None, typer.Option(metavar="AMOUNT", help="What each missed window costs.")
    ] = None,
    basis: Annotated[
        str,
        typer.Option("--basis", metavar="BASIS", help="roster, or requirements for bare hours."),
    ] = "roster",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where the files go. For week.yaml: week-price."),
    ] = None,
    as_json: terminal.AsJson = False,
    settings: terminal.Settings = None,
    seed: terminal.Seed = 0,
    time_limit: terminal.TimeForEach = "5min",
    jobs: terminal.Jobs = None,
    cluster: terminal.Cluster = None,
) -> None:
    """Say what service-level terms cost, and what to charge for them.

    \b
    Example:
      planner price week.yaml --terms 80/20 --terms 90/80/20 --margin 15%
    """
    folder = out or Path(f"{scenario.stem}-price")
    with terminal.exit_codes(terminal.resumes(folder)), progress_bar() as listeners:
        from planner.reports.studies import where_written
        from planner.reports.text.prices import price_lines

        result = planner.price(
            scenario,
            terms=terms,
            per=per or (),
            margin=margin,
            penalty=penalty,
            basis=basis,
            out=folder,
            overrides=terminal.overrides(settings),
            seed=seed,
            time_limit=terminal.seconds("--time-limit", time_limit),
            jobs=jobs,
            cluster=cluster,
            params=context.obj,
            **listeners,
        )
    terminal.report(result, as_json, ["", *price_lines(result), "", where_written(folder)])
    if result.obstacles:
        raise typer.Exit(terminal.OUT_OF_REACH)
