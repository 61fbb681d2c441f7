"""Changes to a scenario by dotted key."""

from collections.abc import Iterable, Mapping
from datetime import timedelta

from planner.scenario.keys import section_at, unknown_key
from planner.scenario.source import Entry, Key, ScenarioSource, dotted_key, nearest
from planner.scenario.syntax import NOTHING, parse_yaml


def apply_override(source: ScenarioSource, dotted: str, value: object) -> None:
    """Set or remove one key. A mistake raises a `ValueError`."""
    key = source.split(dotted)
    if not key or "" in key:
        raise ValueError("the key is incomplete. Write it as in target.confidence=95%.")
    entry = _from_yaml(value) if isinstance(value, str) else _from_python(value)
    if entry is None:
        _remove(source, key)
    else:
        _set(source.root, key, entry)


def _from_yaml(text: str) -> Entry | None:
    if text.strip().lower() in NOTHING:
        return None
    # YAML would take the star of a pattern such as *.csv for a reference.
    if text.startswith("*"):
        return Entry(text, None)
    parsed = parse_yaml(text)
    if parsed.duplicates:
        _, key, _ = parsed.duplicates[0]
        raise ValueError(f"{dotted_key(key)} is given twice. Keep only one.")
    if parsed.root is None:
        raise ValueError("there is no value. Give one, or none to remove the key.")
    return _from_python(parsed.root.plain())


def _from_python(value: object) -> Entry | None:
    if value is None:
        return None
    if isinstance(value, Mapping):
        named = {str(name): _from_python(item) for name, item in value.items()}
        return Entry({name: entry for name, entry in named.items() if entry}, None)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return Entry([entry for entry in map(_from_python, value) if entry], None)
    if isinstance(value, timedelta):
        return Entry(f"{value.total_seconds()}s", None)
    return Entry(str(value).strip(), None)


def _set(root: Entry, key: Key, entry: Entry) -> None:
    parent, depth = _deepest(root, key[:-1])
    _check_known(key, depth)
    for part in reversed(key[depth + 1 :]):
        if isinstance(part, int) and part > 0:
            raise ValueError("there is no such list yet. Set its item [0], or the whole list.")
        entry = Entry([entry] if isinstance(part, int) else {part: entry}, None)
    held, part = parent.value, key[depth]
    if isinstance(held, dict) and isinstance(part, str):
        held[part] = entry
    elif isinstance(held, list) and isinstance(part, int) and part <= len(held):
        held[part : part + 1] = [entry]
    else:
        raise ValueError(_no_such_part(key[:depth], parent, part))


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
        raise ValueError(_no_such_part(key[:depth], parent, part))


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
            raise ValueError(unknown_key(key[: depth + 1]))


def _no_such_part(key: Key, parent: Entry, part: str | int) -> str:
    name, held = dotted_key(key) or "the scenario", parent.value
    if isinstance(held, str):
        return f"{name} is a single value, without parts. Set {name} as a whole."
    if isinstance(held, list):
        return f"{name} is a list of {len(held)}. Name an item by its number, counted from [0]."
    similar = nearest(str(part), held)
    remedy = f"Did you mean {similar}?" if similar else f"Use one of {', '.join(held)}."
    return f"{name} has no {dotted_key((part,))}. {remedy}"
