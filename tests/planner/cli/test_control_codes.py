"""Users' text never steers the terminal, and is still shown."""

import json
import os
import subprocess
import sys
from contextlib import suppress

import pytest
from typer.testing import CliRunner

from planner.cli.app import app
from tests.params import FEW_WEEKS

PLANNER = [sys.executable, "-m", "planner"]
UTF_8 = {**os.environ, "PYTHONUTF8": "1"}
CODES = {
    "\x1b]0;title\x07": r"\x1b]0;title\x07",
    "\x1b[2J": r"\x1b[2J",
    "\r": r"\r",
    "\n": r"\n",
    "\x08\x7f": r"\x08\x7f",
    "\x9b2J": r"\x9b2J",
    "\u202e\u2066\u2028": r"\u202e\u2066\u2028",
}
RAW, SHOWN = f"a{'x'.join(CODES)}z", f"a{'x'.join(CODES.values())}z"

needs_posix = pytest.mark.skipif(os.name != "posix", reason="Windows has no such name or terminal")


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), obj=FEW_WEEKS, color=True)
    assert (
        (result.stdout_bytes + result.stderr_bytes).decode().replace(os.linesep, "").isprintable()
    )
    return result


@pytest.fixture
def named(office, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def name(text):
        office.write_text(f"{office.read_text()}name: {json.dumps(text)}\n")
        return office

    return name


def test_a_scenarios_name_is_spelt_out_and_exact_in_json(named):
    scenario = named(RAW)
    assert SHOWN in run("forecast", scenario).stdout
    assert json.loads(run("forecast", scenario, "--json").stdout)["name"] == RAW


def test_other_scripts_and_their_joiners_are_left_as_they_are(named):
    name = "Zoë 李明 می\u200cرود"
    result = CliRunner().invoke(app, ["forecast", str(named(name))])
    assert name in result.stdout


def test_a_queues_name_is_spelt_out(tmp_path):
    queues = "Sales\x1b[2J\u202e", "Help"
    rows = (f"2027-01-04 {hour}:00,{one},20\n" for hour in range(10, 15) for one in queues)
    (tmp_path / "calls.csv").write_text("time,queue,calls\n" + "".join(rows), encoding="utf-8")
    assert r"Sales\x1b[2J" in run("history", tmp_path / "calls.csv").stdout


@needs_posix
def test_a_files_name_is_spelt_out_and_each_mistake_keeps_its_own_line(tmp_path):
    (tmp_path / RAW).write_text("\tweek: 2027-01-04\n\tinterval: 1h\n")
    lines = run("plan", tmp_path / RAW).stderr.splitlines()
    assert [line.partition(": ")[0] for line in lines] == [f"{SHOWN}:1", f"{SHOWN}:2"]


@pytest.mark.parametrize("argument", ["b\u202e\x1b", "--b\u202e\x1b"])
def test_a_refused_argument_is_spelt_out(argument):
    done = subprocess.run([*PLANNER, "plan", "a", argument], env=UTF_8, capture_output=True)
    assert (done.returncode, done.stdout) == (2, b"")
    assert done.stderr.startswith(b"Usage: planner plan")
    assert rb"b\u202e\x1b" in done.stderr


@needs_posix
def test_the_progress_bar_and_its_lines_spell_them_out(named):
    screen, terminal = os.openpty()
    scenario, shown = named("a\x1b]0;title\x07\x9b\u202ez"), b""
    with subprocess.Popen(
        [*PLANNER, "compare", scenario, "--jobs=1"],
        stdout=terminal,
        stderr=terminal,
        env=UTF_8 | {"TERM": "xterm", "COLUMNS": "200"},
    ):
        os.close(terminal)
        with os.fdopen(screen, "rb", buffering=0) as output, suppress(OSError):
            while more := output.read(4096):
                shown += more
    assert rb"a\x1b]0;title\x07\x9b\u202ez (1 of 1)" in shown
    assert not any(code in shown.decode() for code in ("\x1b]", "\x07", "\x9b", "\u202e"))
