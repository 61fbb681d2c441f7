"""The command as a process of its own, which a user or the clock cuts short."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

import planner
from tests.params import ONE_ROSTER

PLANNER = [sys.executable, "-m", "planner"]
DEAF_SOLVER = """
import time, highspy
highspy.Highs.run = lambda _: time.sleep(3600)
from planner.__main__ import main
main()
"""


def press_ctrl_c(command, folder, after):
    """Returns the exit code, the rest of what was said, and the processes that live on."""
    with subprocess.Popen(
        command,
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # Tests that run in the background inherit an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert any(after in line for line in process.stderr)
        children = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)
        said = process.stderr.read()
    _, left = psutil.wait_procs(children, timeout=5)
    return process.returncode, said, [one for one in left if one.status() != psutil.STATUS_ZOMBIE]


needs_signals = pytest.mark.skipif(os.name != "posix", reason="Ctrl-C is sent as a POSIX signal")


@needs_signals
def test_ctrl_c_writes_the_best_roster_so_far(office, read_rows):
    command = [*PLANNER, "plan", office, "--set", "demand.scale=2000%"]
    code, said, left = press_ctrl_c(command, office.parent, after="Roster 1")
    assert (code, left) == (130, [])
    assert "Traceback" not in said
    summary = json.loads((office.parent / "office-plan/summary.json").read_text())
    assert summary["solver"]["status"] == "interrupted"
    assert len(read_rows(office.parent / "office-plan/roster.csv")) == 5 * summary["people"]


@needs_signals
def test_ctrl_c_before_any_roster_writes_nothing(office):
    command = [sys.executable, "-c", DEAF_SOLVER, "plan", office]
    code, said, left = press_ctrl_c(command, office.parent, after="Planning for")
    assert (code, said, left) == (130, "Interrupted. Nothing was written.\n", [])
    assert not (office.parent / "office-plan").exists()


@pytest.mark.skipif(os.name != "posix", reason="The terminal is a POSIX pseudo-terminal")
def test_a_terminal_gets_a_bar_that_fills_and_the_lines_of_news(office):
    screen, terminal = os.openpty()
    command, shown = [*PLANNER, "plan", office, "--json"], b""
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen(
        command, cwd=office.parent, stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as process:
        os.close(terminal)
        with os.fdopen(screen, "rb", buffering=0) as output, suppress(OSError):
            while more := output.read(4096):
                shown += more
        assert json.loads(process.stdout.read())["service"]["met"]
    percents = [int(one) for one in re.findall(rb"m *(\d+)%\x1b", shown)]
    assert (percents[0], percents[-1], percents) == (0, 100, sorted(percents))
    assert len(set(percents)) > 2
    assert b"Roster 1: " in shown


@needs_signals
def test_ctrl_c_in_a_study_leaves_no_worker(office):
    command = [*PLANNER, "compare", office, "--vary", "demand.scale=1,2,3,4,5,6,7,8,9", "--jobs=2"]
    code, said, left = press_ctrl_c(command, office.parent, after="(1 of ")
    assert (code, left) == (130, [])
    assert "Traceback" not in said


def test_a_solver_that_never_stops_is_left_behind_at_the_time_limit(office):
    command = [sys.executable, "-c", DEAF_SOLVER, "plan", office, "--json", "--time-limit", "6s"]
    done = subprocess.run(command, cwd=office.parent, capture_output=True, timeout=600)
    summary = json.loads(done.stdout)
    assert summary["solver"]["status"] == "time_limit"
    assert summary["people"] > 0
    assert done.returncode == (3 if summary["obstacles"] else 0)


@needs_signals
def test_ctrl_c_leaves_a_finished_plan_whole_and_names_the_rough_one(office):
    def contents():
        return {one: one.read_bytes() for one in (office.parent / "p").rglob("*") if one.is_file()}

    planner.plan(office, out=office.parent / "p", params=ONE_ROSTER)
    finished = contents()
    command = [*PLANNER, "plan", office, "--out", "p", "--set", "demand.scale=2000%"]
    code, said, _ = press_ctrl_c(command, office.parent, after="Roster 1")
    assert (code, contents()) == (130, finished)
    assert "This one is in p-interrupted." in said
    summary = json.loads((office.parent / "p-interrupted/summary.json").read_text())
    assert summary["solver"]["status"] == "interrupted"
