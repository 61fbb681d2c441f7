"""The options of `planner compare` and `planner price` that hold amounts, terms and windows."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from planner.errors import InputError
from planner.scenario.fields import Bounds
from planner.scenario.staff_options import Promise, parse_promise
from planner.scenario.values import format_duration, parse_number, quoted

Value = TypeVar("Value")

MARGIN = Bounds(0, 1, below=True)


class Arguments:
    """Reads options, as text or as numbers, and reports their mistakes together."""

    def __init__(self) -> None:
        self._problems: list[str] = []

    def one(self, option: str, given: object, parse: Callable[[str], Value]) -> Value | None:
        return next(iter(self.each(option, [] if given is None else [given], parse)), None)

    def each(
        self, option: str, given: Iterable[object], parse: Callable[[str], Value]
    ) -> list[Value]:
        """Without repeats."""
        values = []
        for item in [given] if isinstance(given, str) else given:
            try:
                values.append(parse(str(item).strip()))
            except ValueError as error:
                self._problems.append(f"{option}: {error}")
        return list(dict.fromkeys(values))

    def close(self) -> None:
        if self._problems:
            raise InputError(*self._problems)


def parse_amount(text: str) -> float:
    amount = parse_number(text, most=1e15)
    if not amount:
        raise ValueError(f"{quoted(text)} is no money at all. Give an amount such as 2500.")
    return amount


def parse_terms(text: str) -> Promise:
    promise = parse_promise(text)
    if 1 in (promise.level, promise.confidence):
        raise ValueError(
            f"{quoted(text)} asks for 100%, which no number of people can promise. Use less."
        )
    return promise


def format_terms(terms: Promise) -> str:
    shares = (f"{share * 100:g}" for share in (terms.confidence, terms.level) if share)
    wait = f"{terms.wait:g}" if terms.wait <= 120 else format_duration(terms.wait)
    return "/".join([*shares, wait])
