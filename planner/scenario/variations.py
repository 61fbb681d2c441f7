"""Scenarios with some keys varied, as a grid of options."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from planner.errors import InputError, option
from planner.scenario.loading import load_scenario
from planner.scenario.schema import Scenario
from planner.scenario.source import OVERRIDES


@dataclass(frozen=True, eq=False)
class Option:
    name: str
    varied: dict[str, str]
    scenario: Scenario


def listed_values(vary: Mapping[str, Iterable[object]]) -> dict[str, list[object]]:
    """Text is split at its commas, except those within brackets or quotes."""
    found = {}
    for key, values in vary.items():
        items = _split(values) if isinstance(values, str) else list(values)
        if not items or any(item == "" for item in items):
            raise InputError(
                f"--vary {key}: a value is missing. Write it as in --vary demand.scale=100%,110%."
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
    files: Sequence[str | os.PathLike[str]],
    vary: Mapping[str, Sequence[object]],
    overrides: Mapping[str, object],
) -> list[Option]:
    """Every file with every mix of values. The mistakes of them all raise one `InputError`."""
    found, problems = [], []
    fixed = {key: value for key, value in overrides.items() if key.strip() not in vary}
    for number, values in product(range(len(files)), product(*vary.values())):
        changes = dict(zip(vary, values, strict=True))
        try:
            found.append((number, changes, load_scenario(files[number], fixed | changes)))
        except InputError as error:
            problems += [as_varied(problem, vary) for problem in error.problems]
    if problems:
        raise InputError(*dict.fromkeys(problems))
    titles = _titles([Path(file) for file in files], {n: scenario.name for n, _, scenario in found})
    options = []
    for number, changes, scenario in found:
        varied = {key: "none" if value is None else str(value) for key, value in changes.items()}
        parts = [f"{key}={value}" for key, value in varied.items()]
        title = [titles[number]] if len(files) > 1 or not parts else []
        options.append(Option(", ".join(title + parts), varied, scenario))
    return options


def as_varied(message: str, keys: Iterable[str]) -> str:
    """A message that names the option which the user gave."""
    for key in keys:
        message = re.sub(
            rf"{option(OVERRIDES)} (?={re.escape(key)}(?!\w))", f"{option('vary')} ", message
        )
    return message


def _titles(paths: Sequence[Path], names: Mapping[int, str]) -> list[str]:
    """Copies of a file often keep its name, and are then told apart by their paths."""
    counts, file_names = Counter(names.values()), Counter(path.name for path in paths)
    return [
        names[number]
        if counts[names[number]] == 1
        else (path.name if file_names[path.name] == 1 else str(path))
        for number, path in enumerate(paths)
    ]
