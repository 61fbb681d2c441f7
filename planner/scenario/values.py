"""Durations, shares and numbers as planners write them. A mistake raises `BadValueError`."""

import re
from typing import NamedTuple

from planner.errors import BadValueError
from shifts.calendar import DAY, HOUR, MINUTE

_DECIMAL = r"(?:\d+(?:[.,]\d*)?|\.\d+)"
_DURATION = re.compile(
    rf"(?:({_DECIMAL}) ?(?:h|hrs?|hours?) ?)?"
    rf"(?:({_DECIMAL}) ?(?:m|mins?|minutes?) ?)?"
    rf"(?:({_DECIMAL}) ?(?:s|secs?|seconds?))?"
)
_RANGE = re.compile(r"(?<=\S)\s*(?:[-\u2010-\u2015\u2212]|\.\.|\bto\b)\s*")
_LONGEST = 366 * DAY


class ServiceLevel(NamedTuple):
    """A share `level` of calls answered within `wait` seconds."""

    level: float
    wait: float


def quoted(text: str) -> str:
    """The user's text as a message shows it: on one line, and cut if it is long."""
    line = " ".join(text.split())
    return f'"{line}"' if len(line) <= 80 else f'"{line[:77]}..."'


def range_ends(text: str) -> tuple[str, str]:
    """The two ends of a range such as `3-5`. A single value is both ends."""
    ends = _RANGE.split(text.strip())
    if len(ends) > 2 or not ends[-1]:
        raise BadValueError(
            f"{quoted(text)} is not a range.", "Give two ends with a dash between them."
        )
    return ends[0], ends[-1]


def parse_number(text: str, most: float = 1e9) -> float:
    """A number that is not negative, with a decimal point or an unmistakable decimal comma."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise BadValueError(
            f"{quoted(text)} can be read in two ways.",
            f"Write {text.replace(',', '')} or {float(text.replace(',', '.')):g}.",
        )
    if re.fullmatch(rf"[-\u2212]{_DECIMAL}", text):
        raise BadValueError(f"{quoted(text)} is negative.", "Leave out the minus sign.")
    if not re.fullmatch(rf"\+?{_DECIMAL}(?:[eE][-+]?\d+)?", text):
        raise BadValueError(
            f"{quoted(text)} is not a number.",
            "Write digits alone, such as 2 or 20.5, without a currency, a unit or a thousands "
            "separator.",
        )
    number = float(text.replace(",", "."))
    if number > most:
        raise BadValueError(f"{quoted(text)} is too large.", "Check the number of digits.")
    return number


def parse_count(text: str) -> int:
    """A whole number that is not negative."""
    number = parse_number(text)
    if not number.is_integer():
        raise BadValueError(f"{quoted(text)} is not a whole number.", "Round it up or down.")
    return int(number)


def parse_share(text: str, largest_bare: float = 1.0) -> float:
    """`90%` or `0.9`. A number above `largest_bare` may be a percentage that lost its sign."""
    digits = text.removesuffix("%").strip()
    if not re.fullmatch(rf"[-+\u2212]?{_DECIMAL}(?:[eE][-+]?\d+)?", digits):
        raise BadValueError(f"{quoted(text)} is not a share.", "Write it as in 25% or 0.25.")
    number = parse_number(digits)
    if text.endswith("%"):
        return round(number / 100, 12)
    if number > largest_bare:
        other = f", or {number * 100:g}% if that is meant" if number < 3 else ""
        raise BadValueError(f"{quoted(text)} has no percent sign.", f"Write {digits}%{other}.")
    return number


def parse_yes_no(text: str) -> bool:
    if text.lower() in ("yes", "y", "true"):
        return True
    if text.lower() in ("no", "n", "false"):
        return False
    raise BadValueError(f"{quoted(text)} is neither yes nor no.", "Write one of the two.")


def parse_duration(text: str) -> float:
    """The seconds in `20s`, `4min`, `8h30`, `1.5 hours` or `0:04:00`."""
    words = " ".join(text.lower().split())
    _refuse_ambiguous_duration(words)
    words = re.sub(r"^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$", r"\1h\2min\3s", words)
    words = re.sub(r"^(\d+ ?h ?[0-5]\d)$", r"\1min", words)
    words = re.sub(r"^(\d+ ?m(?:in)? ?[0-5]\d|0+(?:\.0+)?)$", r"\1s", words)
    if re.match(r"[-\u2212]\d", words):
        raise BadValueError(f"{quoted(text)} is negative.", "Leave out the minus sign.")
    match = _DURATION.fullmatch(words)
    if not words or not match:
        raise BadValueError(
            f"{quoted(text)} is not a duration.", "Write it as in 20s, 4min or 8h30."
        )
    hours, minutes, seconds = (parse_number(part) for part in match.groups("0"))
    total = round(hours * HOUR + minutes * MINUTE + seconds, 6)
    if total > _LONGEST:
        raise BadValueError(
            f"{quoted(text)} is longer than a year.", "Check the number and its unit."
        )
    return total


def _refuse_ambiguous_duration(words: str) -> None:
    if re.fullmatch(_DECIMAL, words) and words.strip("0."):
        raise BadValueError(
            f"{quoted(words)} has no unit.",
            f"Write {words}s, {words}min or {words}h, as you mean it.",
        )
    if match := re.fullmatch(r"0?(\d+):([0-5]\d)", words):
        large, small = match.groups()
        raise BadValueError(
            f"{quoted(words)} could be hours and minutes, or minutes and seconds.",
            f"Write {large}h{small} or {large}min{small}s.",
        )
    # Timesheets write half past eight as 8.30, which as a decimal is 8h18.
    if match := re.fullmatch(r"(\d+)[.,](15|30|45) ?(?:h|hrs?|hours?)", words):
        large, small = match.groups()
        decimal = format_duration(float(f"{large}.{small}") * HOUR)
        raise BadValueError(
            f"{quoted(words)} can be read in two ways.", f"Write {large}h{small} or {decimal}."
        )


def format_duration(seconds: float) -> str:
    """`8h30`, `4min`, `2min30s` or `20s`, which `parse_duration` reads back."""
    minutes, rest = divmod(round(seconds, 3), MINUTE)
    hours, minutes = divmod(int(minutes), 60)
    if hours and not rest:
        return f"{hours}h{minutes:02}" if minutes else f"{hours}h"
    parts = ((hours, "h"), (minutes, "min"), (round(rest, 3), "s"))
    return "".join(f"{amount:g}{unit}" for amount, unit in parts if amount) or "0s"


def parse_service_level(text: str) -> ServiceLevel:
    """`80/20`, `80%/20s` or `80/30min`."""
    parts = [part.strip() for part in text.split("/")]
    if len(parts) == 3:
        raise BadValueError(
            f"{quoted(text)} has three parts.",
            f"Write {parts[1]}/{parts[2]} here, and give confidence: "
            f"{parts[0].removesuffix('%')}% beside it.",
        )
    if len(parts) != 2 or not all(parts):
        raise BadValueError(
            f"{quoted(text)} is not a service level.", "Write 80/20 for 80% of calls in 20 seconds."
        )
    share, wait = parts
    level = parse_percentage(share)
    if not 0 < level < 1:
        raise BadValueError(
            f"{quoted(text)} asks for {level * 100:g}% of calls.",
            "Use a level above 0% and below 100%, such as 80/20.",
        )
    return ServiceLevel(level, parse_wait(wait))


def parse_percentage(text: str) -> float:
    """A share within a service level, where by the trade's custom 80 means 80%."""
    is_bare = re.fullmatch(_DECIMAL, text) and parse_number(text) > 1
    return parse_share(f"{text}%" if is_bare else text)


def parse_wait(text: str) -> float:
    """The wait within a service level, where by the trade's custom 20 means 20 seconds."""
    seconds = parse_duration(f"{text}s" if re.fullmatch(_DECIMAL, text) else text)
    if seconds > DAY:
        raise BadValueError(f"{quoted(text)} allows a wait of more than 24h.", "Use a shorter one.")
    return seconds
