"""Rewrite the tables of keys in scenario.md from the schema: python docs/reference.py

A key's text is the string under its field. Each table begins with the key that it now begins with.
"""

import ast
import inspect
import re
from itertools import pairwise
from pathlib import Path

from planner.scenario.keys import known_keys, section_at
from planner.scenario.source import Key, dotted_key

PAGE = Path(__file__).with_name("scenario.md")
HEAD = "| Key | Default | Meaning |\n|---|---|---|\n"
TABLE = re.compile(re.escape(HEAD) + r"\| `([^`]+)`.*\n(?:\|.*\n)*")


def described(key: Key) -> tuple[str, str]:
    """A key's default and its meaning."""
    section = section_at(key[:-1])
    for field, after in pairwise(ast.parse(inspect.getsource(section)).body[0].body):
        if isinstance(field, ast.AnnAssign) and field.target.id == key[-1]:
            meaning, _, default = " ".join(after.value.value.split()).partition(" Default: ")
            is_required = section.model_fields[key[-1]].is_required()
            return default.removesuffix(".") or "required" * is_required, meaning
    raise LookupError(f"{dotted_key(key)} has no text under its field.")


def rewritten(page: str) -> str:
    rows = {dotted_key(key): " | ".join(described(key)) for key in known_keys()}
    names = list(rows)
    ends = dict(pairwise([*map(names.index, TABLE.findall(page)), len(names)]))

    def table(old: re.Match[str]) -> str:
        start = names.index(old[1])
        return HEAD + "".join(
            f"| `{name}` | {rows[name]} |\n" for name in names[start : ends[start]]
        )

    return TABLE.sub(table, page)


if __name__ == "__main__":
    PAGE.write_text(rewritten(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
