"""The manual's examples run, and its lists are whole."""

import re
import shlex
import shutil
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from typer.main import get_command
from typer.testing import CliRunner

import requirements_models
from planner.cli.app import app
from requirements_models.terms import Method
from tests.params import QUICK

DOCS = Path(__file__).parents[1] / "docs"
PAGES = [DOCS.with_name("README.md"), *sorted(DOCS.glob("*.md"))]
WEEK = """\
week: 2027-03-01
interval: 1h
open: {mon: "09:00-13:00", wed: "09:00-13:00"}
demand: {history: calls.csv}
staff:
  contracts:
    regular: {wage: 18, shift: 4h, days: 1-2, breaks: [{length: 1h, starts_after: 1h-2h}]}
    flexible: {wage: 19, shift: 2h, days: 1-2}
recourse: {review: "10:00", notice: 1h, overtime: {premium: 50%, up_to: 1h}}
"""


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def block(name, language):
    return re.search(rf"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def commands(path):
    blocks = re.findall(r"```sh\n(.*?)```", path.read_text(encoding="utf-8"), re.DOTALL)
    return re.findall(r"(?m)(?:^|\.venv/bin/)planner (.*)", "".join(blocks))


def test_the_answer_that_is_shown_is_the_real_one():
    assert CliRunner().invoke(
        app, shlex.split(block("staff", "sh"))[1:], obj=QUICK
    ).stdout == block("staff", "text")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("commands", "expected_total"),
        ("forecast", "55.0"),
        ("models", " 52]"),
        ("plan", "2027-01-04"),
        ("staff", "13 0.858"),
    ],
)
def test_the_python_examples_run(tmp_path, monkeypatch, capsys, name, words):
    monkeypatch.chdir(tmp_path)
    Path("calls.csv").write_text("time,calls\n2027-01-04 09:00,20\n2027-01-04 09:30,30\n")
    Path("week.yaml").write_text(
        "week: 2027-01-04\ndemand: {forecast: calls.csv, handle_time: 3min}\n"
        "staff: {contracts: {short: {wage: 20, shift: 1h}}}\n"
    )
    exec(block(name, "python"), {})
    assert words in capsys.readouterr().out


def test_the_ten_line_script_plans_edits_and_evaluates_with_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script, made = block("python", "python"), {}
    exec(script, made)
    assert len([line for line in script.splitlines() if line]) == 10
    plan, check = made["plan"], made["check"]
    assert (check.people, check.cost.wages) == (plan.people - 1, (plan.people - 1) * 8 * 20)
    assert check.service.probability < 0.9 < plan.service.probability
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """The files that the manual names, for a centre that opens two mornings a week."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(DOCS.with_name("scenarios"), "scenarios")
    rng, rows = np.random.default_rng(0), []
    for day in pd.date_range("2026-08-31", "2027-02-28"):
        for second in np.sort(rng.integers(9 * 3600, 13 * 3600, 100 * (day.weekday() in (0, 2)))):
            start = day + pd.Timedelta(seconds=second)
            rows.append(f"{start},{rng.integers(60)},{rng.integers(100, 500)}\n")
    Path("calls.csv").write_text("start,wait,talk\n" + "".join(rows))
    Path("today.csv").write_text("time,calls\n2027-03-01 09:00,15\n2027-03-01 09:30,15\n")
    Path("week.yaml").write_text(WEEK)


def run(command):
    result = CliRunner().invoke(app, shlex.split(command, comments=True), obj=QUICK)
    assert result.exit_code == 0, (command, result.output, result.exception)


@pytest.mark.parametrize("path", [path for path in PAGES if commands(path)], ids=lambda p: p.stem)
def test_the_commands_run(desk, path):
    if path.stem in ("check", "people", "review", "workbooks"):
        run("plan week.yaml")
        shutil.copy("week-plan/roster.csv", ".")
    for command in commands(path):
        run(command)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_every_link_leads_somewhere(path):
    for name, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", path.read_text(encoding="utf-8")):
        target = path.parent / name if name else path
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8").lower())
            assert anchor in {re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings}


@pytest.mark.parametrize("name", sorted(get_command(app).commands))
def test_every_option_is_in_the_manual_and_the_help_has_an_example(name):
    flags = {flag for option in get_command(app).commands[name].params for flag in option.opts}
    assert {flag for flag in flags if flag.startswith("--")} <= set(
        re.findall(r"--[a-z-]+", page({"init": "history"}.get(name, name)))
    )
    assert (
        f"planner {name}"
        in CliRunner().invoke(app, [name, "--help"], obj=QUICK).stdout.split("Example")[1]
    )


def test_every_method_and_public_model_is_in_the_manual():
    assert {*get_args(Method), *requirements_models.__all__} <= set(
        re.findall(r"`(\w+)`", page("models"))
    )
