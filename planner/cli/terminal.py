"""What every command shares: its options, its messages and its exit codes."""

import io
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Protocol

import typer

from planner.cli.flags import summary_with_flags, with_flags
from planner.errors import InputError

BAD_INPUT = 2
OUT_OF_REACH = 3
INTERRUPTED = 130

# What a terminal obeys instead of showing: the C0 and C1 controls, Unicode's line breaks and its
# controls of direction. Lone surrogates stand for the raw bytes of a file's name.
_CONTROLS = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)

# Its `obj` is None, but for tests that pass `SolveParams` to a command.
Context = typer.Context
ScenarioFile = Annotated[Path, typer.Argument(help="The scenario file.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same result.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a key of the scenario, as in target.confidence=95%. The value none removes "
        "it. May be repeated.",
    ),
]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Rosters made at once. Default: one a core.")
]
Cluster = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="A Dask scheduler, whose workers then make the rosters."),
]
TimeForEach = Annotated[
    str, typer.Option(metavar="DURATION", help="The most time to spend on one roster.")
]
Columns = Annotated[
    str | None,
    typer.Option(metavar="ROLE=NAME,...", help="Which column is which, as in time=When,calls=N."),
]
Queue = Annotated[str | None, typer.Option(metavar="NAME", help="Keep only this queue's calls.")]
Timezone = Annotated[
    str | None, typer.Option(metavar="ZONE", help="The centre's own, as in Europe/London.")
]
DateOrder = Annotated[
    str | None, typer.Option(metavar="ORDER", help="dmy, mdy or ymd, if the dates do not show it.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="That of text not in UTF-8, as in cp932.")
]


class Result(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...

    def summary(self) -> dict[str, Any]: ...


def shown(line: str) -> str:
    """One line as the terminal gets it: with flags for arguments, and control codes spelt out."""
    return _CONTROLS.sub(lambda code: code[0].encode("unicode_escape").decode(), with_flags(line))


def run(app: typer.Typer) -> int:
    """The command's exit code. Typer's own messages quote arguments, so they are told as ours."""
    try:
        return int(app(prog_name="planner", standalone_mode=False) or 0)
    except typer.TyperException as error:
        refusal: Any = error
        refusal.show(text := io.StringIO())
        for line in text.getvalue().removesuffix("\n").split("\n"):
            tell(line)
        return int(refusal.exit_code)


def tell(line: str) -> None:
    """Progress and warnings, which stay out of standard output."""
    typer.echo(shown(line), err=True)


@contextmanager
def exit_codes(on_interrupt: str = "Nothing was written.") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            tell(problem)
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        tell(f"Interrupted. {on_interrupt}")
        raise typer.Exit(INTERRUPTED) from None


def resumes(folder: Path) -> str:
    if folder.suffix.lower() == ".csv":
        return "Nothing was written. Name a folder with --out to keep finished runs."
    return f"Finished runs are kept in {folder}. The same command resumes."


def report(result: Result, as_json: bool, lines: Iterable[str]) -> None:
    """Warnings on standard error, and then the result on standard output."""
    obstacles = getattr(result, "obstacles", ())
    for warning in result.warnings:
        tell(warning if warning in obstacles else f"Warning: {warning}")
    if as_json:
        # This writes all but printable ASCII as JSON's own escapes.
        typer.echo(json.dumps(summary_with_flags(result.summary()), indent=2))
    else:
        typer.echo("\n".join(map(shown, lines)))


def overrides(settings: list[str] | None) -> dict[str, str]:
    """A key that is set twice takes its last value, and its last place in the order."""
    found: dict[str, str] = {}
    for setting in settings or ():
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(
                f"--set {setting}: there is no value. Write it as in --set target.confidence=95%."
            )
        found.pop(key, None)
        found[key] = value
    return found


def seconds(option: str, text: str) -> float:
    from planner.scenario.values import parse_duration

    try:
        return parse_duration(text)
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None
