"""A scenario's keys and values as they were given, each with its place, and mistakes in them."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import NamedTuple, TypeAlias, TypeGuard, TypeVar

import pandas as pd

from planner.errors import BadValueError, Issue
from planner.reading.tables.frames import NamedFrame

Key: TypeAlias = tuple[str | int, ...]
Value = TypeVar("Value")

OVERRIDES = "overrides"


class Mistake(NamedTuple):
    """What is wrong at a key, and the remedy."""

    key: Key
    message: str
    remedy: str


class PartsError(BadValueError):
    """Mistakes inside one value, with keys that are relative to it. It reads as the first."""

    def __init__(self, mistakes: Sequence[Mistake]) -> None:
        super().__init__(mistakes[0].message, mistakes[0].remedy)
        self.mistakes = tuple(mistakes)


class OverrideText(str):
    """Text given beside the scenario, in which a path may start from the working directory."""


@dataclass
class Entry:
    """A value, with its line in the file or else the argument that put it into the scenario.

    The entries of a scenario that is a mapping have neither.
    """

    value: "str | NamedFrame | list[Entry] | dict[str, Entry]"
    line: int | None = None
    option: str | None = None

    def child(self, part: str | int) -> "Entry | None":
        if isinstance(self.value, dict):
            return self.value.get(str(part))
        if isinstance(self.value, list) and isinstance(part, int) and part < len(self.value):
            return self.value[part]
        return None

    def plain(self, frame: Callable[[NamedFrame], object] = lambda frame: frame) -> object:
        """The value as dictionaries, lists and text, with what `frame` makes of each frame."""
        if isinstance(self.value, dict):
            return {name: entry.plain(frame) for name, entry in self.value.items()}
        if isinstance(self.value, list):
            return [entry.plain(frame) for entry in self.value]
        if isinstance(self.value, NamedFrame):
            return frame(self.value)
        return OverrideText(self.value) if self.option else self.value


@dataclass
class ScenarioSource:
    """The entries of one file or mapping, and the keys that overrides have removed from it."""

    file_name: str | None
    root: Entry
    removed: set[Key] = field(default_factory=set)

    def split(self, dotted: str) -> Key:
        """The parts of a key such as `a.b[0].c`. A name that is present may hold dots itself."""
        parts: list[str | int] = []
        entry: Entry | None = self.root
        rest = dotted.strip()
        while rest:
            part, rest = _first_part(rest, entry)
            parts.append(part)
            entry = entry.child(part) if entry else None
        return tuple(parts)

    def locate(self, issue: Issue, key: Key) -> Issue:
        """The issue at the place of this key or, if that is absent, of its nearest parent."""
        entry = self.root
        for depth, part in enumerate(key, start=1):
            child = entry.child(part)
            if child is None:
                if key[:depth] in self.removed:
                    return replace(issue, option=OVERRIDES)
                break
            entry = child
        if entry.line is None:
            return replace(issue, option=entry.option)
        return replace(issue, file=self.file_name, line=entry.line)

    def issues(self, mistakes: Iterable[Mistake]) -> list[Issue]:
        """Each mistake at the place of its key."""
        return [
            self.locate(Issue(key=dotted_key(key) or None, message=message, remedy=remedy), key)
            for key, message, remedy in mistakes
        ]


def dotted_key(key: Key) -> str:
    """A key as a user writes it, such as `a.b[0].c`."""
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")


def mistakes_in(error: ValueError, key: Key) -> list[Mistake]:
    """The mistakes that reading the value at this key has raised."""
    if isinstance(error, PartsError):
        return [part._replace(key=key + part.key) for part in error.mistakes]
    if isinstance(error, BadValueError):
        return [Mistake(key, error.message, error.remedy)]
    # A library that a parser calls may refuse a value in its own words.
    return [Mistake(key, str(error), "Correct the value.")]


def option_issues(error: ValueError, option: str, key: str | None = None) -> list[Issue]:
    """The mistakes that reading a function's argument, or one key of it, has raised."""
    return [
        Issue(option=option, key=key, message=message, remedy=remedy)
        for _, message, remedy in mistakes_in(error, ())
    ]


def single(raw: object) -> str:
    """The text of a value that may be neither a list nor a group of keys."""
    if isinstance(raw, list):
        raise BadValueError(
            "this is a list, but one value is needed.", "Give it without [ ] or a dash."
        )
    if isinstance(raw, dict):
        raise BadValueError(
            "this holds keys, but a value is needed.",
            "Write it after the colon, in quotes if it has a colon itself, and check the "
            "indentation of the lines below.",
        )
    if not isinstance(raw, str):
        raise BadValueError(f"{kind_of(raw)} cannot stand here.", "Give a single value, as text.")
    if not raw:
        raise BadValueError("there is no value.", "Give one, or leave the key out.")
    return raw


def each(raw: object, parse: Callable[[str], Iterable[Value]]) -> list[Value]:
    """Everything that one text, or each text of a list, stands for."""
    return each_item(raw, lambda item: parse(single(item)))


def each_item(raw: object, read: Callable[[object], Iterable[Value]]) -> list[Value]:
    """As `each`, where an item need not be text."""
    if not isinstance(raw, list):
        return list(read(raw))
    values: list[Value] = []
    mistakes: list[Mistake] = []
    for index, item in enumerate(raw):
        try:
            values += read(item)
        except ValueError as error:
            mistakes += mistakes_in(error, (index,))
    if mistakes:
        raise PartsError(mistakes)
    return values


def is_several(value: object) -> TypeGuard[Iterable[object]]:
    """Whether a Python value is a list of values, or the like. Text and a table are one value."""
    # An array of no dimensions claims to be iterable, and is not.
    is_scalar = getattr(value, "ndim", None) == 0
    is_whole = isinstance(value, str | bytes | pd.DataFrame)
    return isinstance(value, Iterable) and not is_scalar and not is_whole


def is_table(value: object) -> bool:
    """Whether a value that is given for files holds the data itself. A Series may list files."""
    if isinstance(value, pd.Series):
        return not all(isinstance(item, str | os.PathLike) for item in value)
    return isinstance(value, pd.DataFrame)


def kind_of(raw: object) -> str:
    """What a message calls a value that is not text."""
    if isinstance(raw, NamedFrame | pd.DataFrame):
        return "a DataFrame"
    if isinstance(raw, list):
        return "a list"
    return "None" if raw is None else f"a value of type {type(raw).__name__}"


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that was most likely meant."""
    by_lower_case = {name.lower(): name for name in known}
    matches = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.65)
    return by_lower_case[matches[0]] if matches else None


def _first_part(dotted: str, entry: Entry | None) -> tuple[str | int, str]:
    held = entry.value if entry else None
    if isinstance(held, dict):
        for name in sorted(held, key=len, reverse=True):
            if name and re.match(rf"{re.escape(name)}(?:$|[.\[])", dotted):
                return name, dotted[len(name) :].removeprefix(".")
    pattern = r"\[?(\d{1,9})(?:\]\.?|\.|$)" if isinstance(held, list) else r"\[(\d{1,9})\]\.?"
    if index := re.match(pattern, dotted):
        return int(index[1]), dotted[index.end() :]
    name = re.split(r"\.|(?=\[\d{1,9}\])", dotted, maxsplit=1)[0]
    return name, dotted[len(name) :].removeprefix(".")
