import pytest

from planner.errors import InputError
from planner.scenario.loading import load_scenario

SMALLEST = """\
week: 2027-03-01
demand:
  history: calls.csv
staff:
  contracts:
    crew:
      wage: 18
      shift: 8h30
"""


@pytest.fixture
def smallest():
    """Eight lines with only the required keys, ending inside the contract `crew`."""
    return SMALLEST


@pytest.fixture
def load(tmp_path):
    """Load text or bytes as week.yaml, beside calls.csv."""
    (tmp_path / "calls.csv").touch()

    def load(overrides=None, text=SMALLEST):
        path = tmp_path / "week.yaml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_scenario(path, overrides)

    return load


@pytest.fixture
def mistakes(load):
    def mistakes(overrides=None, text=SMALLEST):
        with pytest.raises(InputError) as caught:
            load(overrides, text)
        return caught.value.problems

    return mistakes
