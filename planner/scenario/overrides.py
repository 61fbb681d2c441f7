"""Values from Python as a scenario's entries, and changes to a scenario by dotted key."""

import os
from collections.abc import Mapping
from datetime import timedelta

import pandas as pd

from planner.errors import BadValueError
from planner.reading.tables.frames import NamedFrame, table_source
from planner.scenario.keys import section_at, unknown_key
from planner.scenario.source import (
    OVERRIDES,
    Entry,
    Key,
    ScenarioSource,
    dotted_key,
    is_several,
    is_table,
    nearest,
)
from planner.scenario.syntax import DEEPEST, NOTHING, parse_yaml

_TABLE_KEYS = ("history", "forecast", "people", "pinned", "previous_roster")


def entry_of(value: object, key: Key = (), option: str | None = None) -> Entry:
    """A Python value as the entry at `key`, given by the argument `option`. None is left out."""
    if len(key) > DEEPEST:
        raise BadValueError(
            f"the values nest more than {DEEPEST} levels deep.", "Write them out plainly."
        )
    name = next((part for part in reversed(key) if isinstance(part, str)), "")
    # At any other key, a Series is a list of values.
    if isinstance(value, pd.DataFrame) or (name in _TABLE_KEYS and is_table(value)):
        value = table_source(name, value)
    if isinstance(value, NamedFrame):
        return Entry(value, option=option)
    if isinstance(value, Mapping):
        named = {str(part): item for part, item in value.items() if item is not None}
        entries = {part: entry_of(item, (*key, part), option) for part, item in named.items()}
        return Entry(entries, option=option)
    if is_several(value):
        items = enumerate(item for item in value if item is not None)
        return Entry([entry_of(item, (*key, i), option) for i, item in items], option=option)
    if isinstance(value, timedelta):
        return Entry(f"{value.total_seconds()}s", option=option)
    text = os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)
    return Entry(text.strip(), option=option)


def apply_override(source: ScenarioSource, dotted: str, value: object) -> None:
    """Set or remove one key. A mistake raises `BadValueError`."""
    key = source.split(dotted)
    if not key or "" in key:
        raise BadValueError("the key is incomplete.", "Write it as in target.confidence=95%.")
    if isinstance(value, str):
        value = _from_yaml(value)
    if value is None:
        _remove(source, key)
    else:
        _set(source.root, key, entry_of(value, key, OVERRIDES))


def apply_table(source: ScenarioSource, dotted: str, table: object) -> None:
    """Put a table at a key such as `demand.history`, as given by the argument `history`."""
    section, name = dotted.split(".")
    assert isinstance(source.root.value, dict)
    parent = source.root.value.setdefault(section, Entry({}, source.root.line))
    # A section whose only key is left to the table is empty in the file.
    parent.value = parent.value or {}
    # A section of any other shape is reported by the schema.
    if isinstance(parent.value, dict):
        parent.value[name] = entry_of(table, (section, name), option=name)


def _from_yaml(text: str) -> object:
    if text.strip().lower() in NOTHING:
        return None
    # YAML would take the star of a pattern such as *.csv for a reference.
    if text.startswith("*"):
        return text
    parsed = parse_yaml(text)
    if parsed.duplicates:
        _, repeated = parsed.duplicates[0]
        raise BadValueError(f"{dotted_key(repeated.key)} is given twice.", "Keep only one.")
    if parsed.root is None:
        raise BadValueError("there is no value.", "Give one, or none to remove the key.")
    return parsed.root.plain()


def _set(root: Entry, key: Key, entry: Entry) -> None:
    parent, depth = _deepest(root, key[:-1])
    _check_known(key, depth)
    for part in reversed(key[depth + 1 :]):
        if isinstance(part, int) and part > 0:
            raise BadValueError(
                "there is no such list yet.", "Set its item [0], or the whole list."
            )
        entry = Entry([entry] if isinstance(part, int) else {part: entry}, option=OVERRIDES)
    held, part = parent.value, key[depth]
    if isinstance(held, dict) and isinstance(part, str):
        held[part] = entry
    elif isinstance(held, list) and isinstance(part, int) and part <= len(held):
        held[part : part + 1] = [entry]
    else:
        raise _no_such_part(key[:depth], parent, part)


def _remove(source: ScenarioSource, key: Key) -> None:
    parent, depth = _deepest(source.root, key[:-1])
    held, part = parent.value, key[depth]
    if parent.child(part):
        source.removed.add(key)
        if isinstance(held, dict):
            del held[str(part)]
        elif isinstance(held, list):
            del held[int(part)]
        return
    _check_known(key, depth)
    # An optional key that is not there needs no removing, but a name or an item must exist.
    if section_at(key[:depth]) is None or section_at(key[:-1]) is None:
        raise _no_such_part(key[:depth], parent, part)


def _deepest(root: Entry, key: Key) -> tuple[Entry, int]:
    """The last entry that is present on the way to a key, and its depth."""
    entry = root
    for depth, part in enumerate(key):
        child = entry.child(part)
        if child is None:
            return entry, depth
        entry = child
    return entry, len(key)


def _check_known(key: Key, start: int) -> None:
    for depth in range(start, len(key)):
        section = section_at(key[:depth])
        if section and isinstance(key[depth], str) and key[depth] not in section.model_fields:
            raise unknown_key(key[: depth + 1])


def _no_such_part(key: Key, parent: Entry, part: str | int) -> BadValueError:
    name, held = dotted_key(key) or "the scenario", parent.value
    if isinstance(held, str | NamedFrame):
        return BadValueError(f"{name} is a single value, without parts.", f"Set {name} as a whole.")
    if isinstance(held, list):
        return BadValueError(
            f"{name} is a list of {len(held)}.", "Name an item by its number, counted from [0]."
        )
    similar = nearest(str(part), held)
    remedy = f"Did you mean {similar}?" if similar else f"Use one of {', '.join(held)}."
    return BadValueError(f"{name} has no {dotted_key((part,))}.", remedy)
