"""Kernels are compiled on first use, and kept on disk where that is possible."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import config, njit
from numba.core import caching, event

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
# The cores that this process may use, or fewer by the variable NUMBA_NUM_THREADS.
THREADS: int = config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


def compiled(**options: Any) -> Callable[[Kernel], Kernel]:
    """Kernels leave Python free for other threads.

    A kernel's machine code holds the kernels that it calls and the constants that it reads, from
    any file, but numba checks only the kernel's own. So what is kept is used only while no file of
    this package has changed. A kernel from elsewhere could depend on more, and is not kept.
    """

    def decorate(kernel: Kernel) -> Kernel:
        dispatcher: Any = njit(nogil=True, **options)(kernel)
        # With NUMBA_DISABLE_JIT set, the kernel comes back as it is.
        if kernel.__module__.startswith(f"{__package__}.") and dispatcher is not kernel:
            _keep_on_disk(dispatcher)
        return cast(Kernel, dispatcher)

    return decorate


def _keep_on_disk(dispatcher: Any) -> None:
    # The setting holds for the whole process, and other programs' kernels are to keep their own.
    settings = vars(config)
    usual = settings["CACHE_LOCATOR_CLASSES"]
    names = (f"{__name__}.{one.__name__}" for one in (_ChosenFolder, _Installation, _UsersFolder))
    settings["CACHE_LOCATOR_CLASSES"] = ",".join(names)
    try:
        # This fails if neither the installation nor the user's own cache folder can be written.
        with suppress(RuntimeError):
            dispatcher.enable_caching()
    finally:
        settings["CACHE_LOCATOR_CLASSES"] = usual


@cache
def _package_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class _WholePackage:
    """Numba's places for compiled code, with a stamp that stands for all of this package."""

    def get_source_stamp(self) -> str:
        return _package_digest()


class _ChosenFolder(_WholePackage, caching.UserProvidedCacheLocator):
    """The folder in the variable NUMBA_CACHE_DIR."""


class _Installation(_WholePackage, caching.InTreeCacheLocator):
    """The `__pycache__` beside the kernel."""


class _UsersFolder(_WholePackage, caching.UserWideCacheLocator):
    """The user's own cache folder."""


@cache
def _announce() -> None:
    logging.getLogger(__name__).info(
        "Compiling the queueing code for this computer. This takes some seconds, and only the "
        "first time."
    )


class _Announcer(event.Listener):
    def on_start(self, _: object) -> None:
        _announce()

    def on_end(self, _: object) -> None:
        """Nothing more needs saying."""


event.register("numba:compile", _Announcer())  # type: ignore[no-untyped-call]
