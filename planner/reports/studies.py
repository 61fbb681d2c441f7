"""The files of a study. They go to a folder, or its main table alone to a CSV file."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from planner.reports.csv_files import as_csv, check_file, write_csv
from planner.reports.folder import (
    REPORT,
    check_folder,
    check_study_folder,
    json_bytes,
    report_line,
)
from planner.reports.pages.backtest import backtest_page
from planner.reports.pages.blocks import Page
from planner.reports.pages.comparison import comparison_page
from planner.reports.pages.facts import Calls, Goal, PastDay, WeekFacts
from planner.reports.pages.forecast import forecast_page
from planner.reports.pages.prices import prices_page
from planner.reports.pages.rendering import render
from planner.reports.pages.week import week_page
from planner.reports.workbooks.backtest import backtest_workbook
from planner.reports.workbooks.check import check_workbook
from planner.reports.workbooks.comparison import comparison_workbook
from planner.reports.workbooks.forecast import forecast_workbook
from planner.reports.workbooks.prices import prices_workbook
from planner.reports.writing import turn_at, write_files
from planner.result.backtest import Backtest
from planner.result.check import Check
from planner.result.comparison import Comparison
from planner.result.forecast import Forecast
from planner.result.prices import Prices

PERIODS_FILE = "periods.csv"
# A workbook's name is taken for a file's, so that it is refused and not made a folder.
FILE_ENDINGS = ".csv", ".xlsx", ".xls", ".ods"


def runs_folder(out: Path | None) -> Path | None:
    """Where finished runs are kept, if anywhere."""
    return None if out is None or out.suffix.lower() in FILE_ENDINGS else out


def check_out(out: Path | None, inputs: Iterable[Path]) -> None:
    if folder := runs_folder(out):
        check_study_folder(folder)
    elif out:
        check_file(out, inputs)
        check_folder(out.parent)


def where_written(out: Path) -> str:
    """A command's last line, for an `out` that may be a folder or a file."""
    return report_line(out) if runs_folder(out) else f"The table is in {out}"


def write_check(folder: Path, result: Check, facts: WeekFacts) -> None:
    files = {"check.xlsx": check_workbook(result)}
    _write_study(folder, result.summary(), files, week_page(result, facts))


def write_backtest(folder: Path, result: Backtest, goal: Goal) -> None:
    files = {"days.csv": as_csv(result.by_day), "backtest.xlsx": backtest_workbook(result)}
    _write_study(folder, result.summary(), files, backtest_page(result, goal))


def write_forecast(out: Path, result: Forecast, calls: Calls, past: Sequence[PastDay]) -> None:
    if runs_folder(out):
        files = {PERIODS_FILE: as_csv(result.table()), "forecast.xlsx": forecast_workbook(result)}
        _write_study(out, result.summary(), files, forecast_page(result, calls, past))
    else:
        write_csv(out, result.table())


def write_comparison(out: Path, result: Comparison) -> None:
    if runs_folder(out):
        files = {
            "rows.csv": as_csv(result.table()),
            "weeks.csv": as_csv(result.by_week()),
            "comparison.xlsx": comparison_workbook(result),
        }
        _write_study(out, result.summary(), files, comparison_page(result))
    else:
        write_csv(out, result.table())


def write_prices(out: Path, result: Prices) -> None:
    if runs_folder(out):
        files = {"rows.csv": as_csv(result.table()), "prices.xlsx": prices_workbook(result)}
        _write_study(out, result.summary(), files, prices_page(result))
    else:
        write_csv(out, result.table())


def _write_study(folder: Path, summary: object, files: Mapping[str, bytes], page: Page) -> None:
    files = {**files, REPORT: render(page), "summary.json": json_bytes(summary)}
    with turn_at(folder):
        # A plan may have come to the folder while the study ran.
        check_study_folder(folder)
        write_files(folder, files)
