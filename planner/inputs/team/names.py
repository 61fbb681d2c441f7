"""Which person or contract a cell means."""

import unicodedata
from collections.abc import Iterable, Sequence

from planner.errors import BadValueError
from planner.reading.tables.messages import Fault
from planner.reading.tables.words import plain
from planner.reports.csv_files import unguarded
from planner.scenario.source import nearest
from planner.scenario.values import quoted
from shifts.people import Employee
from shifts.rules import Contract


def folded(name: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def find_contract(text: str, contracts: Sequence[Contract]) -> Contract:
    name = unguarded(text)
    for form in (str, folded, plain):
        found = [one for one in contracts if form(one.name) == form(name)]
        if len(found) == 1 and form(name):
            return found[0]
    names = [one.name for one in contracts]
    similar = nearest(name, names)
    remedy = f"Did you mean {similar}?" if similar else f"Use one of {', '.join(names)}."
    raise BadValueError(f"{quoted(text)} is not a contract of the scenario.", remedy)


class Directory:
    """Finds people by the names in a roster."""

    def __init__(self, people: Iterable[Employee]) -> None:
        self._people = {folded(one.name): one for one in people}

    def find(self, text: str) -> Employee | None:
        if found := self._people.get(folded(text)):
            return found
        # A name in a roster has lost an apostrophe that looked like a spreadsheet's guard, or, if
        # pandas read the file, has kept one that was.
        for name in (*[f"'{text}"] * (unguarded(f"'{text}") == text), unguarded(text)):
            if found := self._people.get(folded(name)):
                return found
        if not text.isdecimal():
            return None
        # A spreadsheet saves 007 as 7.
        padded = [one for name, one in self._people.items() if name.lstrip("0") == text]
        return padded[0] if len(padded) == 1 else None

    def stranger(self, text: str) -> Fault:
        """The fault of a name that is not found."""
        similar = nearest(text, (one.name for one in self._people.values()))
        remedy = f"Did you mean {similar}?" if similar else "Add them there, or remove the row."
        return Fault("is not in the people file.", remedy)
