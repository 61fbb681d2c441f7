"""The keys that the schema knows, and its complaints in a planner's words."""

from collections.abc import Iterator
from typing import get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from planner.errors import BadValueError
from planner.scenario.fields import Section
from planner.scenario.schema import Scenario
from planner.scenario.source import Key, Mistake, dotted_key, kind_of, mistakes_in, nearest
from planner.scenario.values import quoted


def section_at(key: Key) -> type[Section] | None:
    """The group of known keys that stands at this key, if one does."""
    section: type[Section] | None = Scenario
    several = False
    for part in key:
        if several:
            several = False
        elif section and isinstance(part, str) and part in section.model_fields:
            section, several = _held(section.model_fields[part].annotation)
        else:
            return None
    return None if several else section


def known_keys(section: type[Section] = Scenario, parent: Key = ()) -> Iterator[Key]:
    """Every key, with NAME for a contract's name and 0 for a place in a list."""
    for name, field in section.model_fields.items():
        key = (*parent, name)
        yield key
        inner, several = _held(field.annotation)
        if inner:
            item = "NAME" if get_origin(field.annotation) is dict else 0
            yield from known_keys(inner, (*key, item) if several else key)


def unknown_key(key: Key) -> BadValueError:
    """Why this key is refused, and the remedy."""
    meant = _meant_key(key)
    if meant is None:
        return BadValueError("this key is not known.", f"Use one of {', '.join(_neighbours(key))}.")
    if meant[:-1] != key[:-1]:
        home = f"under {dotted_key(meant[:-1])}" if meant[:-1] else "at the top level"
        return BadValueError(f"this key belongs {home}.", f"Give it there, as {dotted_key(meant)}.")
    if ":" in str(key[-1]):
        return BadValueError(
            "there is no space after the colon.", f"Write {meant[-1]}: and then the value."
        )
    return BadValueError("this key is not known.", f"Did you mean {meant[-1]}?")


def mistakes_of(error: ValidationError) -> tuple[list[Mistake], set[Key]]:
    """Each mistake once, and the keys that were probably meant but misspelt or misplaced."""
    details = error.errors()
    unknown = (detail["loc"] for detail in details if detail["type"] == "extra_forbidden")
    meant = {key for key in map(_meant_key, unknown) if key}
    mistakes = []
    for detail in details:
        if detail["type"] != "missing" or detail["loc"] not in meant:
            mistakes += _reworded(detail)
    return mistakes, meant


def _held(annotation: object) -> tuple[type[Section] | None, bool]:
    """The section in a field's type, and whether the field holds several by name or number."""
    for candidate in (annotation, *get_args(annotation)):
        if isinstance(candidate, type) and issubclass(candidate, Section):
            return candidate, get_origin(annotation) in (dict, tuple)
    return None, False


def _neighbours(key: Key) -> list[str]:
    section = section_at(key[:-1])
    return list(section.model_fields) if section else []


def _meant_key(key: Key) -> Key | None:
    """The known key that an unknown one most likely stands for, in its section or another."""
    name = str(key[-1]).split(":")[0]
    homes = [known for known in known_keys() if known[-1] == name]
    if homes and name not in _neighbours(key):
        return max(homes, key=lambda home: len(set(home) & set(key)))
    similar = nearest(name, _neighbours(key))
    return (*key[:-1], similar) if similar else None


def _reworded(detail: ErrorDetails) -> list[Mistake]:
    key, kind, given = detail["loc"], detail["type"], detail["input"]
    if kind == "value_error":
        return mistakes_in(detail["ctx"]["error"], key)
    if kind == "missing":
        return [Mistake(key, "this key is missing.", f"Add it, as in {_example(key)}.")]
    if kind != "extra_forbidden":
        found = quoted(given) if isinstance(given, str) else kind_of(given)
        message = "there is nothing here." if given == "" else f"{found} cannot stand here."
        return [Mistake(key, message, _right_shape(key))]
    if given == "" and _meant_key(key) is None:
        remedy = (
            "If it is the rest of a value with a comma inside { }, put that value in quotes; "
            "otherwise remove it."
        )
        return [Mistake(key, "this is not a known key, and has no value.", remedy)]
    return mistakes_in(unknown_key(key), key)


def _example(key: Key) -> str:
    section = section_at(key[:-1])
    examples = section.model_fields[str(key[-1])].examples if section else None
    return f"{key[-1]}: {examples[0]}" if examples else str(key[-1])


def _sample(section: type[Section]) -> str:
    fields = section.model_fields
    pairs = [f"{name}: {field.examples[0]}" for name, field in fields.items() if field.examples]
    return f"as in {{{', '.join(pairs)}}}" if pairs else f"such as {next(iter(fields))}"


def _right_shape(key: Key) -> str:
    if section := section_at(key):
        return f"Give keys with their values, indented below it, {_sample(section)}."
    item = section_at((*key, 0))
    if item and key[-1] != "contracts":
        return f"Give a list with a dash before each item, {_sample(item)}."
    return f"Give each contract under its name, as in {_example(key)}."
