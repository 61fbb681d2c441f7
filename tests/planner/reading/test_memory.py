import gzip
import subprocess
import sys
import zipfile

import pytest

TABLE = b"time,calls\n2026-01-05 09:00,12\n2026-01-05 09:30,14\n"
# The limits are 500 MB for calls and 50 MB for people.
READ_UNDER_A_CAP = """
import resource, sys
from pathlib import Path
from planner.reading.calls.call_table import read_calls
from planner.reading.people.list_file import ListFile
from planner.scenario.syntax import read_text

def allow(spare):
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    _, hard = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (used + spare, hard))

paths = list(map(Path, sys.argv[1:]))
allow(500_000)
read_text(paths[0])
allow(30_000_000)
for path in paths:
    print(read_calls([path]).calls.sum(), len(ListFile(path).top("")))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_a_small_file_reserves_little_memory(save):
    plain, packed, archive = save(TABLE), save(gzip.compress(TABLE)), save(b"")
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("calls.csv", TABLE)
    command = [sys.executable, "-c", READ_UNDER_A_CAP, plain, packed, archive]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.stdout == "26.0 3\n" * 3, result.stderr
