"""Time the writing of a plan's files and the opening of its report, or remake its picture.

    PLANNER_DATA=../shared python -m benchmarks.reports
    python -m benchmarks.reports picture

Both need Playwright, and `chromium` on the path. The picture is set in Inter, if that is installed.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

import planner
from benchmarks.plans import EXAMPLE, PUBLIC_SCENARIOS

PICTURE = Path(__file__).parents[1] / "docs" / "report.png"
# The search's length has no bearing on the files, so it is cut short.
SEARCH_SECONDS = 20
SCALES = {"bank": "100%", "round_the_clock": "1000%"}
COLUMNS = "Scenario|People|Writing all files, s|Report, MB|Opened and searched, s|Everyone shown, s"
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def written(scenario: Path, scale: str, folder: Path) -> tuple[planner.Plan, float]:
    """A plan, and the seconds that saving it takes."""
    problem = planner.load(scenario, overrides={"demand.scale": scale})
    plan = planner.solve(problem, time_limit=SEARCH_SECONDS)
    started = time.monotonic()
    plan.save(folder)
    return plan, time.monotonic() - started


def opened(browser: Browser, report: Path, name: str) -> tuple[float, float]:
    """The seconds from opening until a search shows this person, and to show the whole roster."""
    page = browser.new_page()
    started = time.monotonic()
    page.goto(report.as_uri())
    page.locator("#roster input").fill(name)
    page.locator("#roster tbody tr:last-child").wait_for()
    page.evaluate(PAINTED)
    usable = time.monotonic() - started
    page.locator("#roster input").fill("")
    started = time.monotonic()
    page.locator("#roster button").click()
    page.evaluate(PAINTED)
    return usable, time.monotonic() - started


def measure(browser: Browser, folder: Path) -> None:
    print("| " + COLUMNS.replace("|", " | ") + " |\n|---|" + "--:|" * COLUMNS.count("|"))
    for name, scale in SCALES.items():
        plan, writing = written(PUBLIC_SCENARIOS / f"{name}.yaml", scale, folder / name)
        report = folder / name / "report.html"
        figures = writing, report.stat().st_size / 1e6
        figures += opened(browser, report, plan.roster.person.iloc[-1])
        cells = " | ".join(f"{figure:.2f}" for figure in figures)
        print(f"| {name} at {scale} | {plan.people:,} | {cells} |", flush=True)


def picture(browser: Browser, folder: Path) -> None:
    planner.plan(EXAMPLE, out=folder)
    page = browser.new_page(viewport={"width": 1150, "height": 800})
    page.goto((folder / "report.html").as_uri())
    first = page.locator("section").first.bounding_box()
    clip = {"x": 0, "y": 0, "width": 1150, "height": first["y"] + first["height"] + 22}
    page.screenshot(path=PICTURE, full_page=True, clip=clip)


if __name__ == "__main__":
    job = picture if sys.argv[1:] == ["picture"] else measure
    with tempfile.TemporaryDirectory() as out, sync_playwright() as playwright:
        job(playwright.chromium.launch(executable_path=shutil.which("chromium")), Path(out))
