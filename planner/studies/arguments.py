"""The arguments that several public functions share, checked."""

import os
import threading
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from planner.errors import BadValueError, InputError, Issue, wrong_type
from planner.problem.control import OnEvent, Progress, RunControl
from planner.problem.params import SolveParams
from planner.scenario.dates import parse_date
from planner.scenario.loading import ScenarioInput
from planner.scenario.schema import Scenario


def seeded(params: SolveParams | None, seed: int) -> SolveParams:
    if not isinstance(seed, int | np.integer) or seed < 0:
        message = f"{seed!r} is not a whole number from 0 up."
        raise InputError(Issue(option="seed", message=message, remedy="Use one such as 1."))
    if params is not None and not isinstance(params, SolveParams):
        raise wrong_type("params", params, "Leave it out.")
    return replace(params or SolveParams(), seed=int(seed))


def seconds(time_limit: float) -> float:
    if not isinstance(time_limit, int | float | np.integer | np.floating):
        raise wrong_type("time_limit", time_limit, "Give a number of seconds, such as 300.")
    if not time_limit > 0:
        message = f"{time_limit!r} is no time at all."
        raise InputError(Issue(option="time_limit", message=message, remedy="Allow some seconds."))
    return float(time_limit)


def control_for(
    time_limit: float = np.inf,
    *,
    stop: threading.Event | None = None,
    on_event: OnEvent | None = None,
    progress: Progress | None = None,
) -> RunControl:
    if stop is not None and not callable(getattr(stop, "is_set", None)):
        raise wrong_type("stop", stop, "Give a `threading.Event`, and set it to end the run.")
    check_listener("on_event", on_event)
    check_listener("progress", progress)
    return RunControl(seconds(time_limit), stop=stop, on_event=on_event, progress=progress)


def check_listener(name: str, listener: object) -> None:
    """False is taken for None, since `progress=verbose and print` gives it."""
    if listener is not None and listener is not False and not callable(listener):
        raise wrong_type(name, listener, "Give a function of one argument, such as print.")


def silent(line: str) -> None:
    """For a caller who gave no `progress`."""


def output_path(out: str | os.PathLike[str] | None) -> Path | None:
    return None if out is None else path_of("out", out)


def path_of(name: str, value: str | os.PathLike[str]) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(name, value, "Give a path, as text or as a `pathlib.Path`.")
    return Path(value)


def date_of(name: str, day: date | str) -> date:
    try:
        return parse_date(str(day).removesuffix(" 00:00:00"))
    except BadValueError as error:
        raise InputError(Issue(option=name, message=error.message, remedy=error.remedy)) from None


def input_files(given: ScenarioInput, scenario: Scenario) -> list[Path]:
    """The files that no result may overwrite: the scenario's own, and those that it names."""
    return [*([] if isinstance(given, Mapping) else [Path(given)]), *scenario.files]
