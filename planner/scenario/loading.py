"""Reads a scenario file, and reports all its mistakes together."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

from pydantic import ValidationError

from planner.errors import InputError
from planner.scenario.consistency import check_consistency
from planner.scenario.fields import Context, parse_interval
from planner.scenario.hours import QUARTER
from planner.scenario.keys import mistakes_of
from planner.scenario.overrides import apply_override
from planner.scenario.schema import DEFAULT_INTERVAL, Scenario
from planner.scenario.source import Entry, Key, ScenarioSource, place, single
from planner.scenario.syntax import YamlError, parse_yaml, read_text, tab_indented_lines
from planner.scenario.team import kind_names

Messages: TypeAlias = list[tuple[int | None, str]]


def load_scenario(
    path: str | os.PathLike[str], overrides: Mapping[str, object] | None = None
) -> Scenario:
    """The scenario in a file, after changes by dotted key. Mistakes raise one `InputError`.

    An override's text is read as YAML, and `none` or None removes the key.
    """
    file = Path(path)
    text, warnings = read_text(file)
    source, errors = _parse(text, file.name)
    _fill_defaults(source.root, file)
    for key, value in (overrides or {}).items():
        try:
            apply_override(source, key, value)
        except ValueError as error:
            errors.append((None, f"--set {key}: {error}"))
    _fill_defaults(source.root, file)

    given = source.root.plain()
    context = Context(file.absolute().parent, _interval(source.root), _kinds(source.root))
    scenario = None
    misspelt: set[Key] = set()
    try:
        scenario = Scenario.model_validate(given, context=context)
    except ValidationError as error:
        problems, misspelt = mistakes_of(error)
        errors += source.worded(problems)
    findings = check_consistency(given, context.interval, misspelt)
    errors += source.worded(findings.errors)
    if errors or scenario is None:
        raise InputError(*_in_line_order(errors))
    return scenario.with_source(source, warnings + _in_line_order(source.worded(findings.warnings)))


def _parse(text: str, name: str) -> tuple[ScenarioSource, Messages]:
    if lines := tab_indented_lines(text):
        remedy = "this line is indented with a tab. Use spaces, two for each level."
        raise InputError(*(f"{name}:{line}: {remedy}" for line in lines))
    try:
        parsed = parse_yaml(text)
    except YamlError as error:
        raise InputError(f"{name}:{error.line}: {error}") from None
    needed = "A scenario needs the keys week, demand and staff, as in week: 2026-01-05."
    if parsed.root is None or not parsed.root.value:
        raise InputError(f"{name}: the file is empty, or holds only comments. {needed}")
    if not isinstance(parsed.root.value, dict):
        raise InputError(f"{name}:{parsed.root.line}: this file has no keys. {needed}")
    duplicates: Messages = [
        (line, f"{place(name, line, key)}: {message}") for line, key, message in parsed.duplicates
    ]
    return ScenarioSource(name, parsed.root), duplicates


def _fill_defaults(root: Entry, file: Path) -> None:
    """Overrides may change a part of the default target, or remove it and so ask for it again."""
    assert isinstance(root.value, dict)
    root.value.setdefault("name", Entry(file.stem, root.line))
    root.value.setdefault("target", Entry({"confidence": Entry("90%", root.line)}, root.line))


def _interval(root: Entry) -> int:
    entry = root.child("interval")
    try:
        return parse_interval(single(entry.plain())) if entry else DEFAULT_INTERVAL
    except ValueError:
        # What fails on the finest grid is wrong whichever interval was meant.
        return QUARTER


def _kinds(root: Entry) -> tuple[str, ...]:
    staff = root.child("staff")
    entry = staff.child("shift_kinds") if staff else None
    return kind_names(entry.plain() if entry else None)


def _in_line_order(messages: Messages) -> list[str]:
    return [message for _, message in sorted(messages, key=lambda pair: pair[0] or math.inf)]
