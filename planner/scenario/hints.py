"""What a user may say about a file of calls, in a scenario or as options."""

import codecs
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from numbers import Real
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from planner.errors import BadValueError, InputError
from planner.reading.calls.hints import ROLES
from planner.scenario.source import kind_of, nearest, option_issues, single
from planner.scenario.values import quoted

_ESCAPES = ("idna", "punycode", "raw-unicode-escape", "utf-7")


def parse_timezone(text: str) -> ZoneInfo:
    """Abbreviations such as EST are refused, since they leave out summer time."""
    zones = {name.lower(): name for name in available_timezones() if "/" in name} | {"utc": "UTC"}
    name = text.strip().lower().replace(" ", "_")
    if name in zones:
        return ZoneInfo(zones[name])
    cities = {
        zone.rpartition("/")[2]: zone for zone in sorted(zones.values()) if zone[:4] != "Etc/"
    }
    city = nearest(name.rpartition("/")[2], cities)
    remedy = f"Did you mean {cities[city]}?" if city else "Name a city, as in Europe/London."
    raise BadValueError(f"{quoted(text)} is not a time zone.", remedy)


def parse_date_order(text: str) -> str:
    order = text.strip().lower()
    if order not in ("dmy", "mdy", "ymd"):
        raise BadValueError(
            f"{quoted(text)} is no order of day, month and year.", "Use dmy, mdy or ymd."
        )
    return order


def parse_encoding(text: str) -> str:
    """Python also has codecs for escapes and for other things than text, which no table is in."""
    name = text.strip()
    with suppress(LookupError, ValueError):
        if codecs.lookup(name).name not in _ESCAPES and b"\n" in "\n".encode(name):
            return name
    raise BadValueError(
        f"{quoted(text)} is not a known encoding of text.",
        "Give one such as utf-8, windows-1252 or cp932.",
    )


def parse_columns(raw: object) -> dict[str, str]:
    """Roles with their columns, or the text `time=A,calls=B`. A name may hold commas."""
    if isinstance(raw, str):
        pairs = [item.partition("=")[::2] for item in re.split(r",\s*(?=\w+\s*=)", raw)]
    elif isinstance(raw, Mapping):
        pairs = [
            (role, str(name) if isinstance(name, int) else single(name))
            for role, name in raw.items()
        ]
    else:
        raise BadValueError(
            f"this is {kind_of(raw)}.", "Give each column its role, as in {calls: Offered}."
        )
    columns: dict[str, str] = {}
    for given, name in pairs:
        role = str(given).strip().lower()
        if role not in ROLES or not str(name).strip():
            raise BadValueError(
                f"{quoted(role)} is not a role with a column.",
                f"Give a column's name for any of {', '.join(ROLES)}.",
            )
        if role in columns:
            raise BadValueError(f"{role} is given twice.", "Keep one.")
        columns[role] = str(name).strip()
    return columns


def _queue_name(name: object) -> str:
    if not isinstance(name, str | Real):
        raise BadValueError(f"this is {kind_of(name)}.", "Give the name of one queue.")
    return str(name).strip()


def hints_from_options(
    columns: str | Mapping[str, str] | None,
    queue: str | None,
    timezone: str | ZoneInfo | None,
    date_order: str | None,
    encoding: str | None,
) -> dict[str, Any]:
    """The options that were given, checked, by the names of the reader's hints."""
    options: dict[str, tuple[object, Callable[[Any], object]]] = {
        "columns": (columns, parse_columns),
        "queue": (queue, _queue_name),
        "timezone": (timezone, lambda zone: parse_timezone(str(zone))),
        "date_order": (date_order, lambda order: parse_date_order(str(order))),
        "encoding": (encoding, lambda name: parse_encoding(str(name))),
    }
    hints, issues = {}, []
    for name, (value, parse) in options.items():
        if value is not None:
            try:
                hints[name] = parse(value)
            except ValueError as error:
                issues += option_issues(error, name)
    if issues:
        raise InputError(*issues)
    return hints
