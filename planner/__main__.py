"""The `planner` command as a process. `python -m planner` is the same."""

import gc
import io
import logging
import os
import sys
import threading


def main() -> None:
    # Loading the libraries makes many lasting objects, which are slow to search for garbage.
    gc.set_threshold(100_000)
    news = logging.getLogger("requirements_models")
    news.addHandler(logging.StreamHandler())
    news.setLevel(logging.INFO)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A name that the terminal cannot show is no reason to fail.
            stream.reconfigure(errors="backslashreplace")
    try:
        from planner.cli.app import app
        from planner.cli.terminal import run

        sys.exit(run(app))
    except KeyboardInterrupt:
        sys.exit(130)
    except SystemExit as end:
        # A solver that has not heeded its stop would keep Python from ending.
        if any(thread.name.startswith("HiGHS") for thread in threading.enumerate()):
            sys.stdout.flush()
            os._exit(int(end.code or 0))
        # This spares the search that Python would make as it ends.
        gc.freeze()
        raise


if __name__ == "__main__":
    main()
