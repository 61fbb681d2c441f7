"""Messages name the arguments of Python functions. Here those become the command line's flags."""

import re
from typing import Any

# The form that `planner.errors.option` writes.
_OPTION = re.compile(r'`([a-z_]+)=(?:"([^`]*)")?`')
# Flags that are not simply their argument's name.
_FLAGS = {"overrides": "--set", "start": "--from", "end": "--to", "file": "FILE", "files": "FILE"}
# Keys whose values are messages, and not a user's own words.
_MESSAGES = {"warnings", "obstacles", "decisions"}


def with_flags(message: str) -> str:
    def flag(found: re.Match[str]) -> str:
        name, value = found.groups()
        spelt = _FLAGS.get(name, f"--{name.replace('_', '-')}")
        if value is None:
            return spelt
        return f'{spelt} "{value}"' if " " in value else f"{spelt} {value}"

    return _OPTION.sub(flag, message)


def summary_with_flags(value: Any, is_message: bool = False) -> Any:
    if isinstance(value, dict):
        return {key: summary_with_flags(one, key in _MESSAGES) for key, one in value.items()}
    if isinstance(value, list):
        return [summary_with_flags(one, is_message) for one in value]
    return with_flags(value) if is_message and isinstance(value, str) else value
