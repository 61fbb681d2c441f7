import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from planner.cli.app import app


@pytest.fixture
def run(office, monkeypatch):
    monkeypatch.chdir(office.parent)
    return lambda *options: CliRunner().invoke(app, ["plan", "office.yaml", *options])


def test_a_plan_is_told_in_a_few_lines_and_written_beside_the_user(run, tmp_path):
    result = run()
    assert result.exit_code == 0
    summary = json.loads((tmp_path / "office-plan/summary.json").read_text())
    assert "80% of calls within 20s, on 90% of days: met" in result.stdout
    assert f"{summary['people'] * 40 * 20:,}" in result.stdout
    assert f"{summary['service']['probability']:.1%}" in result.stdout
    assert "office-plan" in result.stdout
    assert "Roster 1" in result.stderr
    assert "Roster 1" not in result.stdout


def test_json_prints_the_summary_and_nothing_else(run, tmp_path):
    result = run("--json", "--out", "a/b", "--seed", "3", "--time-limit", "10min")
    assert json.loads(result.stdout) == json.loads((tmp_path / "a/b/summary.json").read_text())


def test_the_last_of_several_settings_of_a_key_counts(run):
    wage = "staff.contracts.day.wage"
    summary = json.loads(run("--json", "--set", f"{wage}=5", "--set", f"{wage}=10").stdout)
    assert summary["cost"]["wages"] == 10 * summary["paid_hours"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--set", "target.confidense=90%"], "confidence"),
        (["--set", "target"], "--set target: there is no value"),
        (["--time-limit", "60"], '--time-limit: "60" has no unit'),
        (["--seed", "-1"], "seed: -1"),
        (["--out", "calls.csv/plan"], "calls.csv is a file"),
        (["--set", "demand.forecast=lost.csv"], "lost.csv"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run, tmp_path, options, words):
    result = run(*options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
    assert {path.name for path in tmp_path.iterdir()} == {"office.yaml", "calls.csv"}


def test_a_target_out_of_reach_exits_3_with_the_best_roster(run, tmp_path, read_rows):
    result = run("--set", "staff.contracts.day.max_people=5")
    assert result.exit_code == 3
    assert "NOT met" in result.stdout
    assert "max_people" in result.stderr
    assert len(read_rows(tmp_path / "office-plan/roster.csv")) == 25


def test_help_loads_no_heavy_library():
    heavy = "{'numba', 'numpy', 'pandas', 'pyomo'}"
    code = f"import sys, planner.cli.app; sys.exit(len({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
