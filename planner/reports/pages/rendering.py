"""From a page's blocks to its file."""

import base64
import hashlib
from dataclasses import replace
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from planner.reports.pages.blocks import Notes, Page, PageSection, Watch
from planner.reports.pages.figures import counted

MOST_TO_WATCH = 4


def render(page: Page) -> bytes:
    templates = _templates()
    script = templates.get_template("script.js").render()
    # The page's policy lets this script run, and no other.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = _with_warnings(page)
    sections = [section for section in page.sections if section]
    html = templates.get_template("page.html")
    return html.render(page=page, sections=sections, script=script, digest=digest).encode()


def _with_warnings(page: Page) -> Page:
    """Obstacles stand under the headline. The other warnings come last, and are pointed to."""
    others = [line for line in page.warnings if line not in page.obstacles]
    if not others:
        return page
    first = others[: max(MOST_TO_WATCH - len(page.watch), 1)]
    if more := len(others) - len(first):
        first[-1] += f" ({counted(more, 'more warning')} below.)"
    return replace(
        page,
        watch=[*page.watch, *(Watch(line, "Warnings") for line in first)],
        sections=[*page.sections, PageSection("Warnings", "Warnings", "", [Notes(others)])],
    )


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("planner.reports.pages"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["kind"] = lambda block: type(block).__name__.lower()
    templates.filters["anchor"] = lambda name: name.lower().replace(" ", "-")
    return templates
