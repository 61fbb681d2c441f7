"""Replace files so that no mishap leaves half of one, or a mix of old and new."""

import hashlib
import json
import os
import secrets
import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path

from planner.errors import InputError, Issue
from planner.reports import swap

# The digest of each file as it was written, which tells the planner's own from a user's.
RECORD = ".written.json"


def write_file(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and not path.is_file():
            path.write_bytes(content)
            return
        target = path.resolve()
        draft = _draft_in(target.parent)
        try:
            draft.write_bytes(content)
            if target.exists():
                _open_for_writing(target)
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def write_files(folder: Path, files: Mapping[str, bytes], stale: Iterable[str] = ()) -> list[str]:
    """Write `files` and remove the `stale` ones, by their places in the folder.

    One that a user made or changed gets another name, and a line to say so. All earlier files leave
    before any new one comes, and the last of `files` leaves first and comes last. So even after a
    power cut, a folder that has that file is whole.
    """
    drafts, record = _draft_in(folder.absolute()), _record_of(folder)
    digests = {name: _digest(content) for name, content in files.items()}
    files = {RECORD: json.dumps(record | digests, indent=0).encode(), **files}
    leaving: dict[Path, Path] = {}
    spellings: dict[str, Path] = {}
    coming, notes = [], []
    try:
        drafts.mkdir(parents=True)
        try:
            for number, name in enumerate(dict.fromkeys([*stale, *files])):
                path, aside = drafts.parent / name, drafts / f"earlier-{number}"
                if name in files:
                    (drafts / str(number)).write_bytes(files[name])
                    coming.append((drafts / str(number), path))
                if not path.exists():
                    continue
                # Where case does not count, two names may be one file.
                twin = spellings.setdefault(name.casefold(), path)
                if twin is not path and twin.samefile(path):
                    continue
                _open_for_writing(path)
                known = record.get(name), digests.get(name)
                if name != RECORD and _digest(path.read_bytes()) not in known:
                    aside = _free_name(path)
                    notes.append(f"Your own version of {name} is kept as {aside.name}.")
                leaving[path] = aside
            for parent in {path.parent for _, path in coming}:
                parent.mkdir(exist_ok=True)
            moves = [*reversed(leaving.items()), *coming]
            (drafts / swap.MOVES).write_text(json.dumps(moves, default=str), "ascii")
            swapping = _start_swap(drafts)
        except BaseException:
            shutil.rmtree(drafts, ignore_errors=True)
            raise
        _await_swap(swapping, drafts)
    except OSError as error:
        is_draft = drafts.name in str(error.filename or drafts)
        raise unwritable(folder if is_draft else Path(error.filename), error) from None
    return notes


def unwritable(path: Path, error: OSError) -> InputError:
    """The error for a file or folder that `out` names or holds, and the system refused."""
    return InputError(
        Issue(
            option="out",
            message=f"{path} cannot be written: {error.strerror}.",
            remedy="Close any program that has it open, make room on the disk, or name another "
            "place.",
        )
    )


def _start_swap(drafts: Path) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-I", "-S", swap.__file__, drafts],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _await_swap(swapping: subprocess.Popen[bytes], drafts: Path) -> None:
    try:
        fault, _ = swapping.communicate()
    except KeyboardInterrupt:
        # The work is all but done, so there is nothing left to interrupt.
        fault, _ = swapping.communicate()
    if swapping.returncode:
        raise OSError(0, f"its files were not all replaced, and the others are in {drafts}")
    if fault:
        raise OSError(*json.loads(fault))


def _draft_in(folder: Path) -> Path:
    return folder / f".writing-{secrets.token_hex(4)}"


def _record_of(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / RECORD).read_bytes()))
    except (OSError, TypeError, ValueError):
        return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _open_for_writing(path: Path) -> None:
    """A spreadsheet may have locked the file, or its owner protected it."""
    os.close(os.open(path, os.O_WRONLY))


def _free_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem} (edited {number})") for number in count(1))
    return next(name for name in names if not name.exists())
