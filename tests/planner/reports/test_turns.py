"""Writers of one folder take turns, and one that is cut short leaves the folder whole."""

import errno
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import psutil
import pytest

import planner
from planner.problem.control import RunControl, StoppedError
from planner.reports.writing import RECORD, turn_at, write_files
from tests.params import FEW_WEEKS

HOLDER = """
import sys
from pathlib import Path
from planner.reports.writing import turn_at
with turn_at(Path(sys.argv[1])):
    print("mine", flush=True)
    sys.stdin.read()
"""
WRITER = """
import signal, sys
from pathlib import Path
from planner.reports.writing import write_files
signal.signal(signal.SIGINT, signal.default_int_handler)
print("ready", flush=True)
for _ in range(5):
    assert not write_files(Path(sys.argv[1]), dict.fromkeys("abcdefgh", sys.argv[2].encode()))
"""
# Dies as soon as the process that renames the files has started, and leaves that one stopped.
KILLED_WHILE_RENAMING = """
import os, signal, sys
from pathlib import Path
from planner.reports.writing import write_files
def die(frame, *_):
    if frame.f_code.co_qualname == "Popen.communicate":
        frame.f_locals["self"].send_signal(signal.SIGSTOP)
        print(frame.f_locals["self"].pid, flush=True)
        os._exit(9)
sys.setprofile(die)
write_files(Path(sys.argv[1]), dict.fromkeys(map(str, range(300)), b"new"))
"""

needs_signals = pytest.mark.skipif(os.name != "posix", reason="This sends POSIX signals")


@pytest.fixture
def start():
    """Starts a script, which is ended with the test."""
    with ExitStack() as stack:

        def run(script, *arguments):
            pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
            process = subprocess.Popen([sys.executable, "-c", script, *arguments], **pipes)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield run


@pytest.fixture
def ctrl_c():
    """Tests that run in the background inherit an ignored Ctrl-C."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield partial(signal.raise_signal, signal.SIGINT)
    signal.signal(signal.SIGINT, usual)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "runs"}


def test_processes_that_write_at_once_leave_the_files_of_one_and_nothing_else(tmp_path, start):
    writers = [start(WRITER, tmp_path, name) for name in "xyz"]
    assert [one.communicate()[1] for one in writers] == [b""] * 3
    found = contents(tmp_path)
    assert set(found) == {RECORD, *"abcdefgh"}
    assert len({found[name] for name in "abcdefgh"}) == 1


def test_a_turn_covers_reading_as_well_and_can_be_taken_again_by_any_name(tmp_path):
    folder = tmp_path / "plan"
    write_files(folder, {"count": b"0"})

    def count_on(_):
        with turn_at(folder):
            count = int((folder / "count").read_bytes())
            write_files(folder / ".." / "plan", {"count": b"%d" % (count + 1)})

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(count_on, range(12)))
    assert (folder / "count").read_bytes() == b"12"


def test_a_turn_at_one_folder_keeps_nobody_from_another(tmp_path):
    with ThreadPoolExecutor(1) as thread, turn_at(tmp_path / "a"):
        assert thread.submit(write_files, tmp_path / "b", {"file": b""}).result(60) == []


def test_a_writer_waits_until_the_holder_is_killed(tmp_path, start):
    with ThreadPoolExecutor(1) as thread:
        holder = start(HOLDER, tmp_path)
        holder.stdout.readline()
        writing = thread.submit(write_files, tmp_path, {"file": b"new"})
        time.sleep(0.5)
        has_waited = not (tmp_path / "file").exists()
        holder.kill()
        writing.result(60)
    assert has_waited
    assert set(contents(tmp_path)) == {RECORD, "file"}


@needs_signals
def test_a_writer_that_waits_can_be_interrupted(tmp_path, start):
    with turn_at(tmp_path):
        writer = start(WRITER, tmp_path, "x")
        writer.stdout.readline()
        time.sleep(0.3)
        writer.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in writer.communicate(timeout=60)[1]
    assert contents(tmp_path) == {}


def test_a_run_that_is_stopped_waits_no_longer_but_takes_a_free_turn(tmp_path, start):
    stop, holder = threading.Event(), start(HOLDER, tmp_path)
    check = RunControl(stop=stop).check
    holder.stdout.readline()
    threading.Timer(0.2, stop.set).start()
    with pytest.raises(StoppedError), turn_at(tmp_path, while_waiting=check):
        pytest.fail("The turn is another's.")
    holder.communicate()
    with turn_at(tmp_path, while_waiting=check):
        assert write_files(tmp_path, {"file": b"new"}) == []


@needs_signals
def test_a_killed_writers_turn_lasts_until_its_files_are_in_place(tmp_path, start):
    renaming = psutil.Process(int(start(KILLED_WHILE_RENAMING, tmp_path).stdout.readline()))

    def resume():
        with suppress(psutil.NoSuchProcess):
            renaming.resume()

    threading.Timer(0.5, resume).start()
    with turn_at(tmp_path):
        assert {path.name for path in tmp_path.iterdir()} == {RECORD, *map(str, range(300))}


def test_ctrl_c_as_the_renaming_starts_lets_it_finish(tmp_path, monkeypatch, ctrl_c):
    write_files(tmp_path, {"a": b"old", "b": b"old"})

    class Interrupted(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            ctrl_c()

        def communicate(self):
            ctrl_c()
            return super().communicate()

    monkeypatch.setattr(subprocess, "Popen", Interrupted)
    with suppress(KeyboardInterrupt):
        write_files(tmp_path, {"a": b"new", "b": b"new"})
    assert contents(tmp_path) | {RECORD: None} == {RECORD: None, "a": b"new", "b": b"new"}
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()


@pytest.fixture
def studies(office, tmp_path, write_calls):
    write_calls(lambda moment: 48, range(-42, 0))
    office.write_text(office.read_text().replace("forecast:", "history:"))
    roster = tmp_path / "roster.csv"
    roster.write_text("person,contract,start,end\nAnn,day,2027-01-04 09:00,2027-01-04 17:00\n")
    quickly = {"params": FEW_WEEKS}
    return {
        "check": partial(planner.check, office, roster, **quickly),
        "forecast": partial(planner.forecast, office),
        "compare": partial(planner.compare, office, **quickly),
        "price": partial(planner.price, office, terms="80/20", basis="requirements", **quickly),
        "backtest": partial(
            planner.backtest, office, start="2026-12-28", end="2026-12-28", **quickly
        ),
    }


@pytest.mark.parametrize("name", ["check", "forecast", "compare", "price", "backtest"])
@pytest.mark.parametrize(
    ("mishap", "raised"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt),
        (OSError(errno.ENOSPC, "No space left on device"), planner.InputError),
    ],
    ids=["ctrl-c", "full disk"],
)
def test_a_study_that_is_cut_short_at_its_last_file_leaves_its_earlier_results(
    studies, tmp_path, monkeypatch, name, mishap, raised
):
    out, write = tmp_path / "out", Path.write_bytes
    earlier = dict.fromkeys(("rows.csv", "report.html", "summary.json"), b"earlier")
    write_files(out, earlier)
    before = contents(out)

    def write_all_but_the_summary(path, content):
        if content.startswith(b'{\n  "'):
            raise mishap
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_all_but_the_summary)
    with pytest.raises(raised):
        studies[name](out=out)
    assert contents(out) == before


def test_a_study_does_not_overwrite_a_plan_that_came_while_it_ran(studies, tmp_path):
    out, plan = tmp_path / "out", dict.fromkeys(("basis.json", "summary.json"), b"a plan's")
    with pytest.raises(planner.InputError, match="would overwrite a plan's report"):
        studies["compare"](out=out, progress=lambda _: write_files(out, plan))
    assert (out / "summary.json").read_bytes() == b"a plan's"
