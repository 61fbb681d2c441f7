import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    """The folder with data/, reference/ and scenarios/, for the tests marked `real_data`."""
    if "PLANNER_DATA" not in os.environ:
        pytest.fail("Set PLANNER_DATA to the folder that holds the public data.")
    return Path(os.environ["PLANNER_DATA"]).resolve()


@pytest.fixture(autouse=True, scope="session")
def first_roster_is_finished():
    """With no time at all, a test gets the solver's first roster, however busy the machine."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("planner.engine.calibration.GRACE", float("inf"))
        yield


@pytest.fixture
def in_process(monkeypatch):
    """Studies simulate fewer weeks, and start no new processes."""

    @contextmanager
    def pool(_):
        threads = ThreadPoolExecutor(1)
        try:
            yield threads.submit
        finally:
            threads.shutdown(cancel_futures=True)

    monkeypatch.setattr("planner.studies.runs.running.process_pool", pool)
    monkeypatch.setattr("planner.engine.calibration.SEARCH_WEEKS", (100, 200))
