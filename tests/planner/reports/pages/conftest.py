"""Each report is written once, by its command, for a small office."""

import json
import shutil
from contextlib import chdir
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest
from typer.testing import CliRunner

from planner.cli.app import app
from tests.params import FEW_WEEKS

SCENARIO = """\
name: <i>Desk</i> & co
currency: £
week: 2027-01-04
interval: 1h
open: {mon-fri: "09:00-17:00"}
demand: {history: calls.csv, handle_time: 5min}
staff:
  contracts:
    <b>day: {wage: 20, shift: 8h, days: 4-5}
"""
NAMES = ["<script>alert(1)</script>", "=SUM(A1)", "../x", "Zoë  O'Neil &amp;", '"><img src=x>']
NAMES += [f"Agent {number}" for number in range(7)]
RECOURSE = "--set=recourse={review: '11:00', notice: 1h, time_off: {up_to: 3h, volunteers: 50%}}"
COMMANDS = {
    "plan": ["plan", RECOURSE],
    "missed": ["plan", "--set=staff.contracts.<b>day.max_people=4", "--set=target.per=2h"],
    "replan": [
        *("plan", "--published=roster.csv", "--from=2027-01-06", "--set=staff.people=people.csv"),
        "--set=target={service_level: 80/20, per: week}",
    ],
    "check": ["check", "roster.csv"],
    "forecast": ["forecast"],
    "backtest": ["backtest", "--from=2026-12-28", "--to=2027-01-01"],
    "compare": ["compare", "--vary=staff.contracts.<b>day.max_people=20,4", "--weeks=2"],
    "price": [
        *("price", "--terms=80/20", "--terms=90/80/20", "--margin=10%", "--penalty=300"),
        "--basis=requirements",
    ],
}


def write_inputs(folder):
    def quoted(name):
        return '"' + name.replace('"', '""') + '"'

    rng, hours = np.random.default_rng(0), range(-70 * 24, 0)
    moments = (datetime(2027, 1, 4) + timedelta(hours=hour) for hour in hours)
    calls = [f"{at},{rng.poisson(40)}" for at in moments if 9 <= at.hour < 17 and at.weekday() < 5]
    shifts = [
        f"{quoted(name)},<b>day,2027-01-0{day} 09:00,2027-01-0{day} 17:00,"
        for name in NAMES
        for day in range(4, 10 if name == NAMES[0] else 9)
        if day < 9 or folder.name == "check"
    ]
    people = [f"{quoted(NAMES[0])},2027-01-07,", f"{quoted(NAMES[1])},,off mon"]
    files = {
        "desk.yaml": [SCENARIO],
        "calls.csv": ["time,calls", *calls],
        "roster.csv": ["person,contract,start,end,breaks", *shifts],
        "people.csv": ["name,leave,prefers", *people, *(f"{quoted(n)},," for n in NAMES[2:])],
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines), encoding="utf-8")


@pytest.fixture(scope="session")
def names():
    return NAMES


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """For a key of COMMANDS: its folder, its summary and what it printed."""

    @cache
    def run(key):
        folder, (command, *options) = tmp_path_factory.mktemp("reports") / key, COMMANDS[key]
        folder.mkdir()
        write_inputs(folder)
        with chdir(folder):
            done = CliRunner().invoke(
                app, [command, "desk.yaml", *options], catch_exceptions=False, obj=FEW_WEEKS
            )
        assert done.exit_code in (0, 3), done.stderr
        out = folder / f"desk-{command}"
        return out, json.loads((out / "summary.json").read_text()), done.stdout

    return run


@pytest.fixture(scope="module")
def browser():
    # Only the tests marked `browser` need Playwright to be installed.
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or pytest.fail("Install chromium, and put it on the path.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def tab(browser):
    """One page without a network, and all that it complains of or tries to fetch."""
    page, troubles = browser.new_context(offline=True).new_page(), []
    page.set_default_timeout(10_000)
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", troubles.append)
    page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda one: one.is_navigation_request() or troubles.append(one.url))
    return page, troubles


@pytest.fixture
def opened(tab, written):
    """Opens a key's report, and gives the page and the summary."""
    page, troubles = tab

    def open_report(key):
        folder, summary, _ = written(key)
        page.emulate_media(media="screen")
        page.set_viewport_size({"width": 1280, "height": 800})
        page.goto((folder / "report.html").as_uri())
        return page, summary

    troubles.clear()
    yield open_report
    assert troubles == []
