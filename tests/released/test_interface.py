"""What was released stays: interface.json lists it, and is never written again.

Things may be added beside it. A new argument needs a default, and may not move an older one.
"""

import dataclasses
import inspect
import json
import shlex
from importlib import import_module
from pathlib import Path
from typing import get_args, get_type_hints

import numpy as np
import pandas as pd
import pytest
from typer.main import get_command
from typer.testing import CliRunner

from planner.cli.app import app

RELEASED = json.loads(Path(__file__).with_name("interface.json").read_text(encoding="utf-8"))
WEEK = """\
week: 2027-03-01
interval: 1h
open: {mon: "09:00-13:00"}
demand: {history: calls.csv}
staff:
  people: people.csv
  contracts: {regular: {wage: 18, shift: [2h, 4h], days: 1}}
recourse: {review: "10:00", notice: 1h, overtime: {premium: 50%, up_to: 1h, volunteers: 100%}}
"""


def arguments_of(function):
    """Each as its name, how it may be passed, and its default."""
    return [
        [one.name, one.kind.name, None if one.default is one.empty else repr(one.default)]
        for one in inspect.signature(function).parameters.values()
    ]


def members_of(kind, prefix=""):
    """Public fields, properties and methods, with those of the records that its fields hold."""
    found = {
        prefix + name: arguments_of(member) if inspect.isfunction(member) else None
        for name, member in inspect.getmembers(kind)
        if not name.startswith("_") and not hasattr(BaseException, name)
    }
    for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
        if not field.name.startswith("_"):
            found[prefix + field.name] = None
            for record in records_in(get_type_hints(kind)[field.name]):
                found |= members_of(record, f"{prefix}{field.name}.")
    return found


def records_in(hint):
    if dataclasses.is_dataclass(hint):
        return [hint]
    return [record for part in get_args(hint) for record in records_in(part)]


def described(thing):
    if not inspect.isclass(thing):
        return {"arguments": arguments_of(thing), "members": {}, "bases": []}
    has_arguments = inspect.isfunction(thing.__init__)
    return {
        "arguments": arguments_of(thing) if has_arguments else [],
        "members": members_of(thing),
        "bases": [base.__name__ for base in thing.__mro__ if base.__module__ == "builtins"],
    }


def options_of(command):
    return {
        one.opts[0]: {
            "required": one.required,
            "repeats": one.multiple or one.nargs == -1,
            "default": one.default,
        }
        for one in get_command(app).commands[command].params
    }


def fields_in(value, prefix=""):
    if isinstance(value, list):
        return {field for item in value for field in fields_in(item, prefix)}
    if not isinstance(value, dict):
        return set()
    return {prefix + key for key in value} | {
        field for key, item in value.items() for field in fields_in(item, f"{prefix}{key}.")
    }


def write_centre():
    """A desk that opens on Monday mornings, in the working folder."""
    rng, rows = np.random.default_rng(0), []
    for day in pd.date_range("2026-12-07", "2027-02-22", freq="7D"):
        for second in np.sort(rng.integers(9 * 3600, 13 * 3600, rng.integers(60, 140))):
            start = day + pd.Timedelta(seconds=second)
            rows.append(f"{start},{rng.integers(60)},{rng.integers(100, 500)}\n")
    Path("calls.csv").write_text("start,wait,talk\n" + "".join(rows))
    Path("today.csv").write_text("time,calls\n2027-03-01 09:00,25\n2027-03-01 09:30,25\n")
    Path("people.csv").write_text("name,prefers\n" + "".join(f"P{n},off mon\n" for n in range(8)))
    Path("roster.csv").write_text("person,start,end\nP0,2027-03-01 09:00,2027-03-01 12:00\n")
    Path("week.yaml").write_text(WEEK)


def output_of(command):
    """The exit code, the JSON fields, and the files under `out` with the columns of each CSV."""
    result = CliRunner().invoke(app, [*shlex.split(command), "--json"], catch_exceptions=False)
    written = (path for path in Path("out").glob("*") if not path.name.startswith("."))
    return {
        "exit_code": result.exit_code,
        "fields": sorted(fields_in(json.loads(result.stdout or "{}"))),
        "files": {
            path.name: list(pd.read_csv(path).columns) if path.suffix == ".csv" else []
            for path in sorted(written)
        },
    }


def assert_takes_the_same_calls(new, old):
    by_position = [one for one in old if one[1] != "KEYWORD_ONLY"]
    assert new[: len(by_position)] == by_position
    assert [one for one in old if one not in new] == []
    assert [one for one in new if one not in old and one[2] is None] == []


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_released_name_keeps_its_arguments_and_members(name):
    package, _, own_name = name.partition(".")
    assert own_name in import_module(package).__all__
    old, new = RELEASED["names"][name], described(getattr(import_module(package), own_name))
    assert_takes_the_same_calls(new["arguments"], old["arguments"])
    assert set(new["bases"]) >= set(old["bases"])
    assert new["members"].keys() >= old["members"].keys()
    for member, arguments in old["members"].items():
        assert_takes_the_same_calls(new["members"][member] or [], arguments or [])


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_released_command_keeps_its_flags(command):
    old, new = RELEASED["commands"][command], options_of(command)
    assert {flag: new.get(flag) for flag in old} == old
    assert [flag for flag in new.keys() - old.keys() if new[flag]["required"]] == []


@pytest.mark.parametrize("command", RELEASED["outputs"])
def test_a_released_command_keeps_its_exit_code_fields_and_columns(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_centre()
    if command.startswith("review"):
        output_of("plan week.yaml --out plan")
    old, new = RELEASED["outputs"][command], output_of(command)
    assert new["exit_code"] == old["exit_code"]
    assert set(old["fields"]) - set(new["fields"]) == set()
    for name, columns in old["files"].items():
        assert new["files"][name][: len(columns)] == columns
