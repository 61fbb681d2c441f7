"""The folder of a plan or of a study."""

import json
import os
from collections.abc import Iterable, Mapping
from itertools import chain, count
from pathlib import Path

from planner.errors import InputError, Issue
from planner.reports.csv_files import as_csv
from planner.reports.writing import unwritable, write_files
from planner.result.plan import Plan

REPORT = "report.html"
BASIS_FILE = "basis.json"


def check_folder(folder: Path) -> None:
    """Refuse, before any long work and without making it, a folder that cannot be written."""
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    except OSError as error:
        raise unwritable(folder, error) from None
    if not nearest.is_dir():
        raise InputError(
            Issue(
                option="out",
                message=f"{nearest} is a file, so it cannot hold the results.",
                remedy="Name a folder.",
            )
        )
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(
            Issue(
                file=str(nearest),
                message="you may not write to this folder.",
                remedy="Name another one.",
            )
        )


def check_study_folder(folder: Path) -> None:
    """A study's report and summary have the same names as a plan's."""
    check_folder(folder)
    if (folder / BASIS_FILE).exists():
        raise InputError(
            Issue(
                option="out",
                message=f"writing to {folder} would overwrite a plan's report.",
                remedy="Name another folder.",
            )
        )


def report_line(folder: Path) -> str:
    return f"The report is {folder / REPORT}"


def write_folder(
    folder: Path, plan: Plan, others: Mapping[str, bytes], stale: Iterable[str]
) -> list[str]:
    files = {
        **others,
        "roster.csv": as_csv(plan.roster),
        "coverage.csv": as_csv(plan.coverage),
        "playbook.csv": as_csv(plan.playbook),
        "summary.json": json_bytes(plan.summary()),
    }
    return write_files(folder, files, stale)


def json_bytes(value: object) -> bytes:
    return (json.dumps(value, indent=2, allow_nan=False) + "\n").encode()


def interrupted_folder(folder: Path) -> Path:
    """Where an interrupted plan goes: beside this folder, if that holds a finished one."""
    whole = folder if folder.name not in ("", "..") else folder.resolve()
    beside = (whole.parent / f"{whole.name}-interrupted{f'-{n}' * (n > 1)}" for n in count(1))
    return next(one for one in chain([folder], beside) if not _has_finished_plan(one))


def _has_finished_plan(folder: Path) -> bool:
    """One that was saved with its report, or whose summary cannot be read, counts as finished."""
    if not (folder / BASIS_FILE).exists():
        return False
    try:
        summary = json.loads((folder / "summary.json").read_bytes())
        return summary["solver"]["status"] != "interrupted" or (folder / REPORT).exists()
    except (OSError, ValueError, LookupError, TypeError):
        return True
