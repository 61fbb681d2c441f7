"""Scenarios with some keys varied, as a grid of options."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import pandas as pd

from planner.errors import InputError, Issue, wrong_type
from planner.scenario.loading import ScenarioInput, checked_overrides, load_scenario
from planner.scenario.schema import Scenario
from planner.scenario.source import OVERRIDES, is_several

_VARY = "vary"


@dataclass(frozen=True, eq=False)
class Option:
    name: str
    varied: dict[str, str]
    scenario: Scenario


def listed_values(vary: Mapping[str, Iterable[object]]) -> dict[str, list[object]]:
    """Text is split at its commas, except those within brackets or quotes."""
    if not isinstance(vary, Mapping) or not all(isinstance(key, str) for key in vary):
        remedy = 'Give a mapping of dotted keys to lists, such as {"demand.scale": [1, 1.1]}.'
        raise wrong_type(_VARY, vary, remedy)
    found = {}
    for key, values in vary.items():
        if isinstance(values, str):
            items = _split(values)
        else:
            items = list(values) if is_several(values) else [values]
        if not items or any(isinstance(item, str) and not item for item in items):
            remedy = "Give each key one value or more, such as 100%,110%."
            raise InputError(
                Issue(option=_VARY, key=key, message="a value is missing.", remedy=remedy)
            )
        found[key.strip()] = items
    return found


def _split(text: str) -> list[object]:
    items, depth = [""], 0
    for part in re.findall(r""""[^"]*"|'[^']*'|.""", text, re.DOTALL):
        depth += (part in ("[", "{")) - (part in ("]", "}"))
        if part == "," and depth <= 0:
            items.append("")
        else:
            items[-1] += part
    return [item.strip() for item in items]


def options_of(
    scenarios: Sequence[ScenarioInput],
    vary: Mapping[str, Sequence[object]],
    overrides: Mapping[str, object] | None,
) -> list[Option]:
    """Every scenario with every mix of values. The mistakes of them all raise one `InputError`."""
    found, issues = [], []
    given = checked_overrides(overrides)
    fixed = {key: value for key, value in given.items() if key.strip() not in vary}
    for number, values in product(range(len(scenarios)), product(*vary.values())):
        changes = dict(zip(vary, values, strict=True))
        try:
            found.append((number, changes, load_scenario(scenarios[number], fixed | changes)))
        except InputError as error:
            issues += [as_varied(issue, vary) for issue in error.issues]
    if issues:
        raise InputError(*dict.fromkeys(issues))
    titles = _titles(scenarios, {number: scenario.name for number, _, scenario in found})
    options = []
    for number, changes, scenario in found:
        varied = {key: _shown(value) for key, value in changes.items()}
        parts = [f"{key}={value}" for key, value in varied.items()]
        title = [titles[number]] if len(scenarios) > 1 or not parts else []
        options.append(Option(", ".join(title + parts), varied, scenario))
    return options


def as_varied(issue: Issue, keys: Collection[str]) -> Issue:
    """A mistake at or below a varied key is placed at `vary`, and not at `overrides`."""
    is_varied = any(re.match(rf"{re.escape(key)}(?!\w)", issue.key or "") for key in keys)
    return replace(issue, option=_VARY) if is_varied and issue.option == OVERRIDES else issue


def _shown(value: object) -> str:
    if isinstance(value, pd.DataFrame):
        return "DataFrame"
    return "none" if value is None else str(value)


def _titles(scenarios: Sequence[ScenarioInput], names: Mapping[int, str]) -> list[str]:
    """Copies often keep their name. Files are then told apart by path, and mappings by number."""
    counts = Counter(names.values())
    paths = {n: Path(one) for n, one in enumerate(scenarios) if not isinstance(one, Mapping)}
    file_names = Counter(path.name for path in paths.values())

    def title(number: int) -> str:
        if counts[names[number]] == 1:
            return names[number]
        if number not in paths:
            return f"{names[number]} {number + 1}"
        path = paths[number]
        return path.name if file_names[path.name] == 1 else str(path)

    return [title(number) for number in range(len(scenarios))]
