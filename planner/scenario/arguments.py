"""The arguments of the public functions: amounts, terms, places to write and callbacks."""

from collections.abc import Callable
from typing import TypeVar

from planner.errors import BadValueError, InputError, Issue
from planner.scenario.fields import Bounds
from planner.scenario.source import is_several, option_issues
from planner.scenario.staff_options import Promise, parse_promise
from planner.scenario.values import format_duration, parse_number, quoted

Value = TypeVar("Value")

MARGIN = Bounds(0, 1, below=True)


class Arguments:
    """Reads a function's arguments, as text or as numbers, and reports their mistakes together."""

    def __init__(self) -> None:
        self._issues: list[Issue] = []

    def one(self, name: str, given: object, parse: Callable[[str], Value]) -> Value | None:
        """The value of the argument `name`; None if it is not given, or is wrong."""
        return next(iter(self.each(name, [] if given is None else [given], parse)), None)

    def each(self, name: str, given: object, parse: Callable[[str], Value]) -> list[Value]:
        """The values of the argument `name`, which holds one or several, without repeats."""
        values = []
        for item in given if is_several(given) else [given]:
            try:
                values.append(parse(str(item).strip()))
            except ValueError as error:
                self._issues += option_issues(error, name)
        return list(dict.fromkeys(values))

    def close(self) -> None:
        """Raise one `InputError` for all the mistakes so far."""
        if self._issues:
            raise InputError(*self._issues)


def parse_amount(text: str) -> float:
    amount = parse_number(text, most=1e15)
    if not amount:
        raise BadValueError(f"{quoted(text)} is no money at all.", "Give an amount such as 2500.")
    return amount


def parse_terms(text: str) -> Promise:
    promise = parse_promise(text)
    if 1 in (promise.level, promise.confidence):
        raise BadValueError(
            f"{quoted(text)} asks for 100%, which no number of people can promise.", "Use less."
        )
    return promise


def format_terms(terms: Promise) -> str:
    shares = (f"{share * 100:g}" for share in (terms.confidence, terms.level) if share)
    wait = f"{terms.wait:g}" if terms.wait <= 120 else format_duration(terms.wait)
    return "/".join([*shares, wait])
