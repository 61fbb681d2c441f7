from itertools import count
from zoneinfo import ZoneInfo

import pytest

from planner.errors import InputError
from planner.reading.calls.call_table import read_calls
from planner.reading.calls.hints import Hints


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to 1.csv, then 2.csv, and so on."""
    numbers = count(1)

    def write(content):
        path = tmp_path / f"{next(numbers)}.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(save):
    """Read files with these contents. Other keywords are hints."""

    def table(*contents, before=None, timezone=None, **hints):
        given = Hints(timezone=timezone and ZoneInfo(timezone), **hints)
        return read_calls([save(content) for content in contents], before, hints=given)

    return table


@pytest.fixture
def refused(read):
    """The message with which the files are refused."""

    def message(*contents, **options):
        with pytest.raises(InputError) as error:
            read(*contents, **options)
        for issue in error.value.issues:
            assert (issue.file and issue.remedy) or issue.option or issue.message.endswith("more.")
        return str(error.value)

    return message
