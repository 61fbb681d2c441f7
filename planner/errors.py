"""What is wrong with a user's input: its place, the fault and the remedy, kept apart."""

from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True)
class Issue:
    """One mistake or warning. As text, it reads as its place, its message and its remedy.

    Attributes:
        message: What is wrong, with the value that was found.
        remedy: What to do about it.
        file: The file that it is in, or None if it is in no file.
        line: The line of that file, or the row of a sheet or DataFrame, counted from 1.
        key: The scenario's key, such as `demand.handle_time`.
        cell: The column or cell of a table.
        option: The function's argument that it is in, such as `overrides` or `roster`.
    """

    message: str
    remedy: str = ""
    file: str | None = None
    line: int | None = None
    key: str | None = None
    cell: str | None = None
    option: str | None = None

    def __str__(self) -> str:
        origin = self.file or (option(self.option) if self.option else "")
        if self.line is not None:
            origin += f":{self.line}" if self.file else f" row {self.line}"
        place = " ".join(filter(None, (origin, self.key, self.cell))).strip()
        text = f"{self.message} {self.remedy}".strip()
        return f"{place}: {text}" if place else text


class InputError(ValueError):
    """Mistakes in a user's files, frames or options.

    Args:
        *problems: Each mistake, as an `Issue` or as text.

    Attributes:
        issues: Each mistake, with its place, its message and its remedy apart.
        problems: The same mistakes, each as one text.
    """

    def __init__(self, *problems: Issue | str) -> None:
        self.issues = tuple(
            one if isinstance(one, Issue) else Issue(message=one) for one in problems
        )
        self.problems = tuple(map(str, self.issues))
        super().__init__(*self.problems)

    def __reduce__(self) -> tuple[type, tuple[Issue, ...]]:
        """An error that comes from another process keeps its places and remedies."""
        return type(self), self.issues

    def __str__(self) -> str:
        return "\n".join(self.problems)


class BadValueError(ValueError):
    """A value that cannot be read. Whoever catches this knows its place, and makes an `Issue`."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.message, self.remedy = message, remedy

    def __str__(self) -> str:
        return f"{self.message} {self.remedy}"


def option(name: str, value: object = None) -> str:
    """An argument of a public function, as a message names it: `queue=` or `queue="Sales"`.

    The command line knows this form, and shows its own flag in its place.
    """
    return f"`{name}=`" if value is None else f'`{name}="{value}"`'


def wrong_type(name: str, value: object, remedy: str) -> InputError:
    """The error for an argument that is the wrong kind of thing."""
    kind = "None" if value is None else f"a value of type {type(value).__name__}"
    return InputError(Issue(option=name, message=f"{kind} cannot be used here.", remedy=remedy))


def as_warning(issue: Issue) -> str:
    """Warnings are kept in reports, whose readers gave no arguments. So a key is place enough."""
    return str(replace(issue, option=None) if issue.key else issue)
