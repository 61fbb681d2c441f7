"""Reads a scenario from a file or a mapping, and reports all its mistakes together."""

import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from pydantic import ValidationError

from planner.errors import InputError, Issue, as_warning, wrong_type
from planner.reading.tables.frames import TableSource
from planner.scenario.consistency import check_consistency
from planner.scenario.fields import Context, parse_interval
from planner.scenario.hours import QUARTER
from planner.scenario.keys import mistakes_of
from planner.scenario.overrides import apply_override, apply_table, entry_of
from planner.scenario.schema import DEFAULT_INTERVAL, Scenario
from planner.scenario.source import (
    OVERRIDES,
    Entry,
    Key,
    ScenarioSource,
    dotted_key,
    option_issues,
    single,
)
from planner.scenario.syntax import YamlError, parse_yaml, read_text, tab_indented_lines
from planner.scenario.team import kind_names

ScenarioInput: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

_NAME_OF_A_MAPPING = "week"


def load_scenario(
    scenario: ScenarioInput,
    overrides: Mapping[str, object] | None = None,
    tables: Mapping[str, TableSource | tuple[TableSource, ...]] | None = None,
) -> Scenario:
    """Read and check a scenario.

    Args:
        scenario: A file's path, or a mapping with the file's keys. A mapping holds text, which is
            not read as YAML, or Python values such as numbers, dates, lists and paths. None counts
            as left out, and a DataFrame may stand for any file. Relative paths in a mapping start
            from the working directory.
        overrides: Changes by dotted key. Text is read as YAML, and `none` or None removes the key.
            Other values are taken as in a mapping.
        tables: What stands in for `demand.history`, `demand.forecast` or `staff.people`, whatever
            the scenario and the overrides say. The history may be a tuple of tables.

    Raises:
        InputError: With every mistake that was found.
    """
    changes = checked_overrides(overrides)
    errors: list[Issue] = []
    warnings: list[str] = []
    if isinstance(scenario, Mapping):
        name, folder = _NAME_OF_A_MAPPING, Path.cwd()
        source = _from_mapping(scenario)
    elif isinstance(scenario, str | os.PathLike):
        file = Path(scenario)
        name, folder = file.stem, file.absolute().parent
        text, warnings = read_text(file)
        source, errors = _from_text(text, file.name)
    else:
        remedy = "Give the scenario file's path, or a mapping with its keys."
        raise wrong_type("scenario", scenario, remedy)
    _fill_defaults(source.root, name)
    for key, value in changes.items():
        try:
            apply_override(source, key, value)
        except ValueError as error:
            errors += option_issues(error, OVERRIDES, key)
    for key, table in (tables or {}).items():
        apply_table(source, key, table)
    _fill_defaults(source.root, name)
    return _checked(source, folder, errors, warnings)


def checked_overrides(overrides: object) -> Mapping[str, object]:
    """The argument `overrides` as a mapping by dotted key. An empty list counts as none."""
    if overrides is None or (isinstance(overrides, Sequence) and not overrides):
        return {}
    remedy = 'Give a mapping of dotted keys to values, such as {"target.confidence": "95%"}.'
    if not isinstance(overrides, Mapping):
        raise wrong_type(OVERRIDES, overrides, remedy)
    for key in overrides:
        if not isinstance(key, str):
            message = f"the key {key!r} is not text."
            raise InputError(Issue(option=OVERRIDES, message=message, remedy=remedy))
    return overrides


def _checked(
    source: ScenarioSource, folder: Path, errors: list[Issue], warnings: list[str]
) -> Scenario:
    """`errors` and `warnings` are those found so far, which are reported with the rest."""
    given = source.root.plain()
    context = Context(folder, _interval(source.root), _kinds(source.root))
    scenario = None
    misspelt: set[Key] = set()
    try:
        scenario = Scenario.model_validate(given, context=context)
    except ValidationError as error:
        mistakes, misspelt = mistakes_of(error)
        errors = errors + source.issues(mistakes)
    findings = check_consistency(given, context.interval, misspelt)
    errors = errors + source.issues(findings.errors)
    if errors or scenario is None:
        raise InputError(*_in_line_order(errors))
    doubts = _in_line_order(source.issues(findings.warnings))
    return scenario.with_source(source, [*warnings, *map(as_warning, doubts)])


def _from_mapping(keys: Mapping[str, object]) -> ScenarioSource:
    try:
        return ScenarioSource(None, entry_of(keys))
    except ValueError as error:
        raise InputError(*option_issues(error, "scenario")) from None


def _from_text(text: str, name: str) -> tuple[ScenarioSource, list[Issue]]:
    """The entries of the file `name`, and an issue for each key that it repeats."""
    if lines := tab_indented_lines(text):
        message, remedy = "this line is indented with a tab.", "Use spaces, two for each level."
        raise InputError(*(Issue(file=name, line=n, message=message, remedy=remedy) for n in lines))
    try:
        parsed = parse_yaml(text)
    except YamlError as error:
        issue = Issue(file=name, line=error.line, message=error.message, remedy=error.remedy)
        raise InputError(issue) from None
    remedy = "A scenario needs the keys week, demand and staff, as in week: 2026-01-05."
    if parsed.root is None or not parsed.root.value:
        message = "the file is empty, or holds only comments."
        raise InputError(Issue(file=name, message=message, remedy=remedy))
    if not isinstance(parsed.root.value, dict):
        message = "this file has no keys."
        raise InputError(Issue(file=name, line=parsed.root.line, message=message, remedy=remedy))
    duplicates = [
        Issue(file=name, line=line, key=dotted_key(key), message=message, remedy=remedy)
        for line, (key, message, remedy) in parsed.duplicates
    ]
    return ScenarioSource(name, parsed.root), duplicates


def _fill_defaults(root: Entry, name: str) -> None:
    """Overrides may change a part of the default target, or remove it and so ask for it again."""
    assert isinstance(root.value, dict)
    root.value.setdefault("name", Entry(name, root.line))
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


def _in_line_order(issues: list[Issue]) -> list[Issue]:
    return sorted(issues, key=lambda issue: issue.line or math.inf)
