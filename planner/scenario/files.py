"""Finds the files that a scenario names."""

import glob
import os
from pathlib import Path

from planner.errors import BadValueError
from planner.scenario.source import OverrideText, nearest
from planner.scenario.values import quoted


def find_files(text: str, folder: Path) -> list[Path]:
    """The files that a name or pattern stands for, seen from the scenario's folder."""
    if not text.isprintable():
        raise BadValueError(
            f"{quoted(text)} holds an invisible character, as a backslash inside double quotes "
            "makes.",
            "Write folders with / instead.",
        )
    bases = [Path.cwd(), folder] if isinstance(text, OverrideText) else [folder]
    # Unlike its counterpart in pathlib, this leaves a name such as ~calls.csv alone.
    name = os.path.expanduser(text)  # noqa: PTH111
    portable = name.replace("\\", "/")
    try:
        for base in bases:
            if found := _matches(name, base) or _matches(portable, base):
                return found
        raise _not_found(text, [base / portable for base in bases])
    except OSError as error:
        raise BadValueError(
            f"{quoted(text)} cannot be opened ({error.strerror}).",
            "Check the name, and that you may read it.",
        ) from None


def _matches(name: str, base: Path) -> list[Path]:
    if (base / name).is_file():
        return [(base / name).resolve()]
    # Unlike Path.glob, this takes absolute patterns and skips hidden files.
    paths = (base / match for match in glob.glob(name, root_dir=base, recursive=True))  # noqa: PTH207
    # Excel keeps a lock file, named ~$..., beside each open workbook.
    return [path.resolve() for path in paths if path.is_file() and not path.name.startswith("~$")]


def _not_found(text: str, tried: list[Path]) -> BadValueError:
    if any(path.is_dir() for path in tried):
        pattern = text.rstrip("/\\") + "/*.csv"
        return BadValueError(
            f"{quoted(text)} is a folder.", f"Name a file in it, or a pattern such as {pattern}."
        )
    folders = list(dict.fromkeys(path.parent for path in tried))
    present = (path.name for folder in folders for path in folder.glob("*") if path.is_file())
    similar = nearest(tried[0].name, present)
    remedy = f"Did you mean {similar}?" if similar else "Check the name and the folder."
    where = " or ".join(str(folder.resolve()) for folder in folders)
    return BadValueError(f"no file matches {quoted(text)} in {where}.", remedy)
