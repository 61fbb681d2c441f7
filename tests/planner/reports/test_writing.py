"""No mishap leaves a mix of two plans, or loses a user's file."""

import errno
import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

from planner.errors import InputError
from planner.reports import swap
from planner.reports.folder import BASIS_FILE
from planner.reports.studies import check_out
from planner.reports.writing import RECORD, write_file, write_files

NAMES = ("roster.csv", "calendars/Ada.ics", "summary.json")
OLD, NEW = dict.fromkeys(NAMES, b"old"), dict.fromkeys(NAMES, b"new")
# Dies, with no cleaning up, on entering the function that is named.
KILLED = """
import os, sys
from pathlib import Path
from planner.reports.writing import write_files
sys.setprofile(lambda frame, *_: frame.f_code.co_qualname == sys.argv[2] and os._exit(9))
write_files(Path(sys.argv[1]), dict.fromkeys(sys.argv[3:], b"new"))
"""


@pytest.fixture
def folder(tmp_path):
    write_files(tmp_path, OLD)
    return tmp_path


def shown(folder):
    places = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return {place: (folder / place).read_bytes() for place in places if not place.startswith(".")}


def test_files_are_replaced_and_a_users_own_stay(folder):
    (folder / "calendars/notes.txt").write_bytes(b"mine")
    assert write_files(folder, NEW) == []
    assert shown(folder) == NEW | {"calendars/notes.txt": b"mine"}


def test_each_edit_of_a_roster_is_kept(folder):
    for number, edit in enumerate((b"first", b"second"), start=1):
        (folder / "roster.csv").write_bytes(edit)
        (note,) = write_files(folder, NEW)
        assert f"kept as roster (edited {number}).csv" in note
    copies = {"roster (edited 1).csv": b"first", "roster (edited 2).csv": b"second"}
    assert shown(folder) == NEW | copies


def test_a_stale_file_is_removed_only_if_it_is_as_it_was_written(folder):
    (folder / "roster.csv").write_bytes(b"edited")
    write_files(folder, {"summary.json": b"new"}, stale=NAMES[:2])
    assert shown(folder) == {"summary.json": b"new", "roster (edited 1).csv": b"edited"}


@pytest.mark.parametrize(("stage", "left"), [("Popen.__init__", OLD), ("Popen.communicate", NEW)])
def test_a_kill_leaves_one_whole_plan(folder, stage, left):
    assert subprocess.run([sys.executable, "-c", KILLED, folder, stage, *NAMES]).returncode == 9
    give_up = time.monotonic() + 60
    while left is NEW and any(folder.glob(".writing-*")) and time.monotonic() < give_up:
        time.sleep(0.05)
    assert shown(folder) == left


@pytest.fixture
def fill_disk(monkeypatch):
    """The disk takes so many more files, and then half of one."""
    write = Path.write_bytes

    def fill(room):
        written = []

        def write_some(path, content):
            written.append(path)
            if len(written) <= room:
                return write(path, content)
            write(path, content[:1])
            raise OSError(errno.ENOSPC, "No space left on device")

        monkeypatch.setattr(Path, "write_bytes", write_some)

    return fill


@pytest.mark.parametrize("room", range(4))
def test_a_full_disk_leaves_the_earlier_plan(folder, fill_disk, room):
    fill_disk(room)
    with pytest.raises(InputError, match="cannot be written: No space left"):
        write_files(folder, NEW)
    assert shown(folder) == OLD
    assert not any(folder.glob(".writing-*"))


def test_a_full_disk_leaves_a_single_file_as_it_was(folder, fill_disk):
    fill_disk(0)
    with pytest.raises(InputError, match="No space left"):
        write_file(folder / "roster.csv", b"new")
    assert shown(folder) == OLD


def test_an_unwritable_folder_is_named_and_left_alone(folder, monkeypatch):
    def refuse(path, *_, **__):
        raise PermissionError(errno.EACCES, "Permission denied", str(path))

    monkeypatch.setattr(Path, "mkdir", refuse)
    with pytest.raises(InputError, match=f"{folder.name} cannot be written: Permission denied"):
        write_files(folder, NEW)
    assert shown(folder) == OLD


@pytest.mark.parametrize("failing", range(8))
def test_a_rename_that_fails_undoes_the_others(folder, capsys, failing):
    drafts, record = folder / ".drafts", (folder / RECORD).read_bytes()
    drafts.mkdir()
    leaving, coming = [], []
    for number, name in enumerate((RECORD, *NAMES)):
        (drafts / f"new-{number}").write_bytes(b"new")
        leaving.append([folder / name, drafts / f"old-{number}"])
        coming.append([drafts / f"new-{number}", folder / name])
    moves = [*reversed(leaving), *coming]
    moves[failing][1] = folder / "no such folder" / "file"
    (drafts / swap.MOVES).write_text(json.dumps(moves, default=str))
    swap.swap(drafts)
    assert json.loads(capsys.readouterr().out)[0] == errno.ENOENT
    assert shown(folder) == OLD
    assert (folder / RECORD).read_bytes() == record


@pytest.mark.parametrize("place", range(len(NAMES) + 1))
def test_a_file_that_cannot_take_its_place_is_named_and_leaves_the_earlier_plan(folder, place):
    # One name for both a file and a folder passes every check, and fails only at the rename.
    names = [*NAMES[:place], "clash", "clash/inside", *NAMES[place:]]
    with pytest.raises(InputError, match="clash cannot be written"):
        write_files(folder, dict.fromkeys(names, b"new"))
    assert shown(folder) == OLD
    assert not any(folder.glob(".writing-*"))


@pytest.mark.parametrize(
    ("out", "message", "remedy"),
    [
        ("agents.xlsx", "the table is a CSV file", "Name one, such as table.csv."),
        ("roster.csv", "would overwrite the calls", "Name another file."),
        ("roster.csv/study", "roster.csv is a file", "Name a folder."),
        ("", "would overwrite a plan's report", "Name another folder."),
    ],
)
def test_a_refused_place_names_the_argument_and_its_remedy_apart(folder, out, message, remedy):
    (folder / BASIS_FILE).touch()
    with pytest.raises(InputError, match=r"^`out=`: ") as refusal:
        check_out(folder / out, inputs=[folder / "roster.csv"])
    (issue,) = refusal.value.issues
    assert message in issue.message
    assert (issue.option, issue.remedy) == ("out", remedy)
