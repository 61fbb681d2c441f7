"""A scenario's keys and values as they were given, each with its place, and mistakes in them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple, TypeAlias, TypeVar

Key: TypeAlias = tuple[str | int, ...]
Value = TypeVar("Value")


class Mistake(NamedTuple):
    """What is wrong at a key, and the remedy."""

    key: Key
    message: str


class PartsError(ValueError):
    """Mistakes inside one value, with keys that are relative to it."""

    def __init__(self, problems: Iterable[Mistake]) -> None:
        super().__init__()
        self.problems = tuple(problems)


def mistakes_in(error: ValueError, key: Key) -> list[Mistake]:
    """The mistakes that reading the value at this key has raised."""
    if isinstance(error, PartsError):
        return [Mistake(key + part.key, part.message) for part in error.problems]
    return [Mistake(key, str(error))]


def single(raw: object) -> str:
    """The text of a value that may be neither a list nor a group of keys."""
    if isinstance(raw, list):
        raise ValueError("this is a list, but one value is needed. Give it without [ ] or a dash.")
    if not isinstance(raw, str):
        raise ValueError(
            "this holds keys, but a value is needed. Write it after the colon, in quotes if it "
            "has a colon itself, and check the indentation of the lines below."
        )
    if not raw:
        raise ValueError("there is no value. Give one, or leave the key out.")
    return raw


def each(raw: object, parse: Callable[[str], Iterable[Value]]) -> list[Value]:
    """Everything that one text, or each text of a list, stands for."""
    if not isinstance(raw, list):
        return list(parse(single(raw)))
    values: list[Value] = []
    problems: list[Mistake] = []
    for index, item in enumerate(raw):
        try:
            values += parse(single(item))
        except ValueError as error:
            problems += mistakes_in(error, (index,))
    if problems:
        raise PartsError(problems)
    return values


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that was most likely meant."""
    by_lower_case = {name.lower(): name for name in known}
    matches = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.65)
    return by_lower_case[matches[0]] if matches else None


class OverrideText(str):
    """Text from an override, in which a path may start from the working directory."""


@dataclass
class Entry:
    """A value and its line in the file. Overrides have no line."""

    value: "str | list[Entry] | dict[str, Entry]"
    line: int | None

    def child(self, part: str | int) -> "Entry | None":
        if isinstance(self.value, dict):
            return self.value.get(str(part))
        if isinstance(self.value, list) and isinstance(part, int) and part < len(self.value):
            return self.value[part]
        return None

    def plain(self) -> object:
        """The value as dictionaries, lists and text."""
        if isinstance(self.value, dict):
            return {name: entry.plain() for name, entry in self.value.items()}
        if isinstance(self.value, list):
            return [entry.plain() for entry in self.value]
        return OverrideText(self.value) if self.line is None else self.value


@dataclass
class ScenarioSource:
    """The entries of one file, and the keys that overrides have removed from it."""

    file_name: str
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

    def line(self, key: Key) -> int | None:
        """The line of this key or of its nearest present parent; None for an override."""
        entry = self.root
        for depth, part in enumerate(key, start=1):
            child = entry.child(part)
            if child is None:
                return None if key[:depth] in self.removed else entry.line
            entry = child
        return entry.line

    def place(self, key: Key) -> str:
        return place(self.file_name, self.line(key), key)

    def worded(self, problems: Iterable[Mistake]) -> list[tuple[int | None, str]]:
        """Each problem's line, and its message behind its place."""
        return [(self.line(key), f"{self.place(key)}: {message}") for key, message in problems]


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


def dotted_key(key: Key) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")


def place(file_name: str, line: int | None, key: Key) -> str:
    origin = "--set" if line is None else f"{file_name}:{line}"
    return f"{origin} {dotted_key(key)}".rstrip()
