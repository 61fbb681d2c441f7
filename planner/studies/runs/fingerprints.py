"""Digests of all that a run depends on, so that a changed input is never answered from before."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

from planner.reading.tables.frames import NamedFrame
from planner.reading.tables.messages import unreadable
from planner.scenario.schema import Scenario

PACKAGES = ("planner", "requirements_models", "shifts")
LIBRARIES = ("highspy", "holidays", "numpy", "scipy")


@cache
def code_digest() -> str:
    """The same on every machine that has this code and these libraries."""
    root = Path(__file__).parents[3]
    paths = (path for name in PACKAGES for path in (root / name).rglob("*.py"))
    texts = sorted(path.read_text(encoding="utf-8") for path in paths)
    return hashlib.sha256(repr((texts, *map(version, LIBRARIES))).encode()).hexdigest()


class Fingerprints:
    """For one study, in which each file or frame is digested once."""

    def __init__(self) -> None:
        self._files: dict[Path, str] = {}
        self._frames: dict[NamedFrame, str] = {}

    def of(self, scenario: Scenario, *options: object) -> str:
        files = [self._file(path) for path in scenario.files]
        files += map(self._frame, scenario.frames)
        inputs = scenario, scenario.planned_on, files, options, code_digest()
        return hashlib.sha256(repr(inputs).encode()).hexdigest()

    def _frame(self, named: NamedFrame) -> str:
        if named not in self._frames:
            self._frames[named] = hashlib.sha256(named.frame.to_csv().encode()).hexdigest()
        return self._frames[named]

    def _file(self, path: Path) -> str:
        if path not in self._files:
            try:
                with path.open("rb") as file:
                    self._files[path] = hashlib.file_digest(file, "sha256").hexdigest()
            except OSError as error:
                raise unreadable(path, error) from None
        return self._files[path]
