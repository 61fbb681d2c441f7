"""Kernels in a small package of their own, around a copy of the module that compiles them."""

import os
import shutil
import subprocess
import sys

import pytest

from requirements_models import compiling

FILES = {
    "__init__.py": "",
    "figures.py": "BONUS = 1",
    "inner/__init__.py": "",
    "inner/called.py": """
from models.compiling import compiled

@compiled()
def multiple(number):
    return 2 * number
""",
    "calling.py": """
from models.compiling import compiled
from models.figures import BONUS
from models.inner.called import multiple

@compiled()
def total(number):
    return multiple(number) + BONUS
""",
}
REPORT = "print(total(10), sum(total.stats.cache_hits.values()), total.stats.cache_path)"


@pytest.fixture
def package(tmp_path):
    (tmp_path / "models/inner").mkdir(parents=True)
    for name, text in FILES.items():
        (tmp_path / "models" / name).write_text(text)
    shutil.copy(compiling.__file__, tmp_path / "models")
    return tmp_path / "models"


def run(package, start="from models.calling import total", **variables):
    """The kernel's answer, how often it came from the disk, and from where."""
    script = package.with_name("script.py")
    script.write_text(f"{start}\n{REPORT}")
    done = subprocess.run(
        [sys.executable, "-B", script], env=os.environ | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip().split(maxsplit=2)


def test_a_kernel_is_kept_until_a_kernel_or_constant_of_another_file_changes(package):
    assert run(package)[:2] == ["21", "0"]
    assert run(package)[:2] == ["21", "1"]
    (package / "inner/called.py").write_text(FILES["inner/called.py"].replace("2 *", "3 *"))
    assert run(package)[:2] == ["31", "0"]
    (package / "figures.py").write_text("BONUS = 5")
    assert run(package)[:2] == ["35", "0"]
    assert run(package)[:2] == ["35", "1"]


def test_a_kernel_from_outside_the_package_is_not_kept(package):
    assert run(package, FILES["calling.py"]) == ["21", "0", "None"]


def test_the_chosen_cache_folder_is_used_and_numbas_settings_stay(package, tmp_path):
    start = "from models.calling import total\nimport numba\n"
    start += "assert not numba.config.CACHE_LOCATOR_CLASSES"
    chosen = str(tmp_path / "chosen")
    assert run(package, start, NUMBA_CACHE_DIR=chosen)[2].startswith(chosen)


@pytest.mark.skipif(sys.platform == "win32", reason="No variable moves the user's cache folder.")
def test_a_kernel_runs_where_no_cache_can_be_written(package):
    # A file where each folder would go stops root too, as permissions would not.
    for folder in (package, package / "inner"):
        (folder / "__pycache__").touch()
    blocked = str(package / "__pycache__")
    caches = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), blocked)
    assert run(package, **caches) == ["21", "0", "None"]
