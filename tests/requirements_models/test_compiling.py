import os
import subprocess
import sys

import pytest

KERNEL = """
from requirements_models.compiling import compiled

@compiled()
def double(number):
    return 2 * number

print(double(21), double.stats.cache_path)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="No variable moves the user's cache folder.")
def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path):
    script, blocked = tmp_path / "kernel.py", tmp_path / "__pycache__"
    script.write_text(KERNEL)
    # A file where each folder would go stops root too, as permissions would not.
    blocked.touch()
    caches = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(blocked))
    run = subprocess.run(
        [sys.executable, script], env=os.environ | caches, capture_output=True, text=True
    )
    assert run.stdout.split() == ["42", "None"], run.stderr
