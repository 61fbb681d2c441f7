"""`planner history` and `planner init`, and their page of the manual."""

import json
import re
from pathlib import Path

import pytest
import typer
from typer.main import get_command
from typer.testing import CliRunner

from planner.cli.app import app
from planner.cli.history import history
from planner.cli.init import init

MANUAL = (Path(__file__).parents[3] / "docs" / "history.md").read_text(encoding="utf-8")


@pytest.fixture
def run(tmp_path, write_calls, monkeypatch):
    """Five office weeks of 320 calls a day, less Friday 8 January and an hour of the 20th."""

    def calls(moment):
        return 40 * (9 <= moment.hour < 17 and f"{moment:%m-%d %H}" != "01-20 11")

    write_calls(calls, [day for day in range(35) if day % 7 < 5 and day != 4])
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(app, list(words))


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_history_is_told_in_a_few_lines(run):
    lines = run("history", "calls.csv").stdout
    assert re.search(r"```text\n(.*?)```", MANUAL, re.DOTALL)[1] in lines
    assert f"{24 * 320 - 40:,} in {24 * 24} periods" in lines


def test_history_as_json_for_a_pattern(run):
    summary = json.loads(run("history", "c*.csv", "calls.csv", "--json").stdout)
    assert (summary["calls"], summary["handle_time_seconds"]) == (7640, None)
    assert summary["missing_days"] == ["2027-01-08"]
    outage = {"kind": "outage", "calls": 0, "usual": 40, "start": "11:00", "end": "12:00"}
    assert summary["suspicious_days"] == [{"day": "2027-01-20", **outage}]


@pytest.mark.parametrize(
    ("out", "written"),
    [
        ([], "scenario.yaml"),
        (["--out", "a/week.yml"], "a/week.yml"),
        (["--out", "a"], "a/scenario.yaml"),
        (["--out", "v1.2/"], "v1.2/scenario.yaml"),
    ],
)
def test_init_writes_where_it_is_told_and_says_what_is_next(run, out, written):
    assert f"planner plan {written}" in run("init", "calls.csv", *out).stdout
    assert set(files()) == {Path("calls.csv"), Path(written)}


def test_init_without_a_file_writes_the_example(run):
    summary = json.loads(run("init", "--json").stdout)
    assert summary["files"] == ["scenario.yaml", "call_centre.csv"]
    assert summary["open"] == {"mon-fri": "08:00-20:00", "sat": "09:00-14:00"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("history cals.csv", "Did you mean calls.csv?"),
        ("history *.csv --out ./calls.csv", "overwrite"),
        ("history calls.csv --interval 7min --out new.csv", "--interval"),
        ("history calls.csv --timezone Mars --out new.csv", "--timezone"),
        ("init calls.csv --out call_centre.csv", "--out"),
        ("init calls.csv --out calls.csv/week.yaml", "cannot be written"),
        ("init calls.csv --interval 2h", "15min, 30min or 1h"),
        ("init calls.csv --interval 30min", "last 1h"),
        ("init call_centre.csv --out new/", "opening hours"),
        ("init", "call_centre.csv already exists"),
        ("init --out new/call_centre.csv", "--out"),
        ("init --queue Sales --out new/", "none is named"),
    ],
)
def test_bad_input_exits_2_and_changes_nothing(run, words, message):
    Path("call_centre.csv").write_text("time,calls\n2027-03-01 09:00,0\n2027-03-01 10:00,0\n")
    before = files()
    result = run(*words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert files() == before
    assert not Path("new").exists()


@pytest.mark.parametrize("command", [history, init])
def test_ctrl_c_exits_130_and_writes_nothing(run, command):
    def interrupted():
        yield "calls.csv"
        raise KeyboardInterrupt

    with pytest.raises(typer.Exit) as caught:
        command(interrupted(), out="new.txt")
    assert caught.value.exit_code == 130
    assert set(files()) == {Path("calls.csv")}


@pytest.mark.parametrize("command", ["history", "init"])
def test_every_option_and_field_is_in_the_manual(run, command):
    flags = {flag for option in get_command(app).commands[command].params for flag in option.opts}
    fields = json.loads(run(command, "calls.csv", "--json").stdout)
    named = set(re.findall(r"`([\w-]+)", MANUAL))
    assert {flag for flag in flags if flag.startswith("--")} | set(fields) <= named


def test_the_manuals_python_runs(run, capsys):
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], {})
    assert "7640 ('2027-01-08',)" in capsys.readouterr().out
    assert Path("next/scenario.yaml").exists()
