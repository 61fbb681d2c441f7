"""Replace files so that no mishap leaves half of one, or a mix of old and new."""

import hashlib
import json
import os
import secrets
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from types import FrameType

import filelock

from planner.errors import InputError, Issue
from planner.problem.control import POLL
from planner.reports import swap

# The digest of each file as it was written, which tells the planner's own from a user's.
RECORD = ".written.json"


class _Turns(threading.local):
    """The folders at which this thread has its turn, each with the descriptors that hold it."""

    def __init__(self) -> None:
        self.held: dict[Path, tuple[int, ...]] = {}


_TURNS = _Turns()


@contextmanager
def turn_at(folder: Path, while_waiting: Callable[[], object] = lambda: None) -> Iterator[None]:
    """Wait until no other thread or process has its turn at this folder, and keep them waiting.

    The folder is made if it is missing. A thread that has the turn may take it again. The lock is
    the system's own, so it ends with its process, and Ctrl-C ends the wait for it. So does
    an error from `while_waiting`, which is called again and again while another has the turn.
    """
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if not any(map(folder.samefile, _TURNS.held)):
                place = folder.resolve()
                _TURNS.held[place] = _lock(place, stack, while_waiting)
                stack.callback(_TURNS.held.pop, place)
        except OSError as error:
            raise unwritable(folder, error) from None
        yield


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
    with turn_at(folder):
        return _replace_files(folder, files, stale)


def _replace_files(folder: Path, files: Mapping[str, bytes], stale: Iterable[str]) -> list[str]:
    drafts, record = _draft_in(folder.absolute()), _record_of(folder)
    digests = {name: _digest(content) for name, content in files.items()}
    files = {RECORD: json.dumps(record | digests, indent=0).encode(), **files}
    leaving: dict[Path, Path] = {}
    spellings: dict[str, Path] = {}
    coming, notes = [], []
    try:
        drafts.mkdir()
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
        except BaseException:
            shutil.rmtree(drafts, ignore_errors=True)
            raise
        with _without_ctrl_c():
            _swap(drafts)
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


def _lock(folder: Path, stack: ExitStack, while_waiting: Callable[[], object]) -> tuple[int, ...]:
    """Lock until `stack` closes. A child that gets the returned descriptors shares the lock."""
    if sys.platform == "win32":
        # Windows cannot lock a folder. There, filelock removes its file as it lets go.
        lock = filelock.FileLock(folder / ".turn")
        while True:
            with suppress(filelock.Timeout):
                stack.enter_context(lock.acquire(timeout=POLL))
                return ()
            while_waiting()
    descriptor = os.open(folder, os.O_RDONLY)
    stack.callback(os.close, descriptor)
    while True:
        try:
            is_mine = filelock.lock_descriptor(descriptor, blocking=False)
        except OSError:
            # A file system that has no locks can still be written.
            return ()
        if is_mine:
            stack.callback(filelock.unlock_descriptor, descriptor)
            return (descriptor,)
        while_waiting()
        time.sleep(POLL)


@contextmanager
def _without_ctrl_c() -> Iterator[None]:
    """For work that is all but done, and must not be left half way. A handler still hears of it."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return

    def handle(number: int, frame: FrameType | None) -> None:
        with suppress(KeyboardInterrupt):
            usual(number, frame)

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def _swap(drafts: Path) -> None:
    """Once its process has started, the drafts are that process's to remove."""
    try:
        swapping = subprocess.Popen(
            [sys.executable, "-I", "-S", swap.__file__, drafts],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            # If the planner is killed, its turn lasts until the last file is in place.
            pass_fds=[one for descriptors in _TURNS.held.values() for one in descriptors],
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError:
        shutil.rmtree(drafts, ignore_errors=True)
        raise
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
