import re
from dataclasses import replace
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import planner
from planner.cli.app import app
from planner.reports.studies import write_comparison, write_prices
from planner.reports.writing import RECORD
from planner.result.comparison import Bought, ComparedRow, Comparison, Saving, Worth
from planner.result.prices import PricedRow, Prices
from tests.params import FEW_WEEKS

WITH_REPORTS = ["plan", "check", "forecast", "backtest", "compare", "price"]


@pytest.mark.parametrize("command", ["plan", "check", "forecast"])
def test_a_commands_last_line_names_its_report(written, command):
    folder, _, printed = written(command)
    assert printed.splitlines()[-1] == f"The report is {Path(f'desk-{command}', 'report.html')}"
    assert "&lt;i&gt;Desk&lt;/i&gt; &amp; co" in (folder / "report.html").read_text("utf-8")


@pytest.mark.parametrize("command", [*WITH_REPORTS, "review", "staff", "history", "init"])
def test_the_example_in_a_commands_help_is_a_valid_command(command):
    printed = CliRunner().invoke(app, [command, "--help"]).stdout
    arguments = re.search(rf"Example:\n +planner {command} (.*)", printed)[1].split()
    get_command(app).commands[command].make_context(command, arguments)


def test_every_amount_in_a_plans_lines_has_the_currency(written):
    assert re.search(r"Cost +£[\d,]+ \(£[\d,]+ in wages, less £[\d,]+ expected", written("plan")[2])


def test_python_writes_nothing_unless_asked(written, tmp_path, monkeypatch):
    inputs = written("check")[0].parent
    before = set(inputs.iterdir())
    monkeypatch.chdir(tmp_path)
    planner.check(inputs / "desk.yaml", inputs / "roster.csv", params=FEW_WEEKS)
    planner.forecast(inputs / "desk.yaml")
    assert (list(tmp_path.iterdir()), set(inputs.iterdir())) == ([], before)


def test_a_study_never_writes_over_a_plan(written):
    folder = written("plan")[0]
    with pytest.raises(planner.InputError, match="overwrite a plan's report"):
        planner.check(folder.parent / "desk.yaml", folder, out=folder)
    with pytest.raises(planner.InputError, match="overwrite a plan's report"):
        planner.forecast(folder.parent / "desk.yaml", out=folder)


def test_a_forecast_never_writes_over_periods_that_were_given_back(office, tmp_path):
    planner.forecast(office, out=tmp_path / "out")
    files = {path.name for path in (tmp_path / "out").iterdir()}
    assert files - {RECORD} == {"periods.csv", "summary.json", "report.html", "forecast.xlsx"}
    with pytest.raises(planner.InputError, match="would overwrite"):
        planner.forecast(
            office, out=tmp_path / "out", overrides={"demand.forecast": "out/periods.csv"}
        )


def test_a_workbooks_name_is_not_made_a_folder(office, tmp_path):
    with pytest.raises(planner.InputError, match="the table is a CSV file"):
        planner.forecast(office, out=tmp_path / "next.xlsx")


def test_a_comparison_shows_what_the_method_saves_and_points_to_its_warnings(tmp_path):
    row = ComparedRow(name="a", option=0, varied={}, target="t", confidence=0.9, status="failed")
    worth = Worth(20_000, Saving(1_234, 87), Saving(500, 0), None)
    about = {"name": "Desk", "currency": "$", "weeks": 1, "budget": None, "bought": ()}
    warnings = tuple(f"Warning {letter}." for letter in "ABCDEF")
    write_comparison(
        tmp_path, Comparison(rows=(row,), worth=worth, warnings=warnings, obstacles=(), **about)
    )
    first_screen, rest = (tmp_path / "report.html").read_text("utf-8").split("</header>")
    assert all(words in rest for words in ("$1,230 ± $90", "2.5% of the cost", "Not known"))
    assert "Warning D. (2 more warnings below.)" in first_screen
    assert all(warning in rest for warning in warnings)


def test_studies_whose_runs_all_failed_say_so_and_why(tmp_path):
    def report():
        return (tmp_path / "report.html").read_text("utf-8")

    why = {"warnings": ("Out of memory.",), "obstacles": ("Out of memory.",)}
    about = {"name": "Desk", "currency": "$", **why}
    row = ComparedRow(name="a", option=0, varied={}, target="t", confidence=0.9, status="failed")
    compared = Comparison(weeks=1, rows=(row,), budget=None, bought=(), worth=None, **about)
    write_comparison(tmp_path, compared)
    assert all(words in report() for words in ("No option meets", "Failed", "Out of memory."))
    write_comparison(tmp_path, replace(compared, budget=900, bought=(Bought("a", None, None),)))
    assert "A budget of $900 a week is not enough." in report()
    rows = (PricedRow(terms="80/20", per="day", confidence=None, status="failed"),)
    terms = {"basis": "roster", "calls": 100, "margin": 0, "penalty": 50, "best_confidence": ()}
    write_prices(tmp_path, Prices(rows=rows, **terms, **about))
    assert all(words in report() for words in ("could be priced", "Failed", "Out of memory."))
