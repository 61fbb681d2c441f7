"""The finished runs of a study, one small file each."""

import json
from pathlib import Path
from typing import Any

from planner.reports.writing import write_file


def kept_run(folder: Path, key: str) -> Any:
    """None for a run that is absent or damaged, which is then simply made again."""
    try:
        return json.loads((folder / "runs" / f"{key}.json").read_bytes())
    except (OSError, ValueError):
        return None


def keep_run(folder: Path, key: str, result: object) -> None:
    write_file(folder / "runs" / f"{key}.json", json.dumps(result).encode())
