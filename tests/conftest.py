import os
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
