"""How a run is steered: its deadline, cancelling it, its events, and its seconds by stage."""

import copy
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import FrameType
from typing import Self, TypeAlias, TypeVar

from planner.result.event import Best, Event
from planner.result.plan import Stop

Result = TypeVar("Result")
OnEvent: TypeAlias = Callable[[Event], object]
Progress: TypeAlias = Callable[[str], object]

# The seconds between looks at the clock, and at whether the run is cancelled.
POLL = 0.02


class StoppedError(Exception):
    """The deadline has passed, or the run was cancelled."""

    def __init__(self, reason: Stop) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass
class _Run:
    """What all the controls of one run share."""

    started: float
    time_limit: float
    is_cancelled: bool = False
    saw_ctrl_c: bool = False
    has_roster: bool = False
    stage: str = "reading"
    fraction: float = 0.0
    best: Best | None = None
    seconds: dict[str, float] = field(default_factory=dict)


class RunControl:
    """The `time_limit` counts from now, and `deadline` is a reading of `time.monotonic`.

    Setting `stop` cancels the run. `on_event` hears of every step, and `progress` gets the lines
    that are worth keeping. Both are called in the thread that makes the run.
    """

    def __init__(
        self,
        time_limit: float = math.inf,
        *,
        stop: threading.Event | None = None,
        on_event: OnEvent | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._run = _Run(time.monotonic(), time_limit)
        self.deadline = self._run.started + time_limit
        self._stop, self._on_event, self._progress = stop, on_event, progress
        self._can_be_cancelled, self._is_aside = True, False

    def until(self, deadline: float) -> Self:
        """The same run, with another deadline."""
        other = copy.copy(self)
        other.deadline = deadline
        return other

    def untimed(self) -> Self:
        """For work that has to be done however late it is, unless the run is cancelled."""
        return self.until(math.inf)

    def unstoppable(self) -> Self:
        """For the little work without which a stopped run would have no answer."""
        other = self.untimed()
        other._can_be_cancelled = False
        return other

    def aside(self) -> Self:
        """For a search whose rosters are not the run's answer, and so are no news."""
        other = copy.copy(self)
        other._is_aside = True
        return other

    def cancel(self) -> None:
        self._run.is_cancelled = True

    @property
    def is_cancelled(self) -> bool:
        return self._run.is_cancelled or (self._stop is not None and self._stop.is_set())

    @property
    def time_left(self) -> float:
        return self.deadline - time.monotonic()

    def check(self) -> None:
        """Raise `StoppedError` if the work should end here."""
        if self._can_be_cancelled and self.is_cancelled:
            raise StoppedError("interrupted")
        if self.time_left < 0:
            raise StoppedError("time_limit")

    def wait_for(self, future: Future[Result]) -> Result:
        """Its result, unless the work should end first. Short waits let Ctrl-C in on Windows."""
        self.check()
        while not wait([future], POLL).done:
            self.check()
        return future.result()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._run.started

    @property
    def stages(self) -> dict[str, float]:
        """The seconds spent in each so far."""
        return dict(self._run.seconds)

    @contextmanager
    def stage(self, name: str, message: str, share: float) -> Iterator[None]:
        """A step that is about this `share` of the work that is left. Steps do not nest."""
        run, began = self._run, time.monotonic()
        run.stage = name
        self._send(message)
        try:
            yield
        finally:
            run.seconds[name] = run.seconds.get(name, 0.0) + time.monotonic() - began
        self.advance(share)

    def advance(self, share: float) -> None:
        """This share of the work that was left is done."""
        self._run.fraction += share * (1 - self._run.fraction)

    def say(self, line: str, best: Best | None = None) -> None:
        """News that is worth keeping."""
        if self._is_aside:
            return
        self._run.best = best or self._run.best
        self._send(line)
        if self._progress:
            self._call(self._progress, line)

    def finish(self) -> None:
        self._run.stage, self._run.fraction = "done", 1.0
        self._send("Done.")

    def note_roster(self) -> None:
        """From now on there is something to keep, so Ctrl-C only cancels the run."""
        self._run.has_roster = True

    @property
    def saw_ctrl_c(self) -> bool:
        return self._run.saw_ctrl_c

    @contextmanager
    def taking_ctrl_c(self) -> Iterator[None]:
        """A program's own handler is still called, and may decide that nothing is to stop."""
        usual = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or not callable(usual):
            yield
            return

        def handle(number: int, frame: FrameType | None) -> None:
            self._call(lambda _: usual(number, frame), None)

        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)

    def _send(self, message: str) -> None:
        run = self._run
        if self._on_event:
            # A run that is short of time ends with its limit, however much was left to try.
            run.fraction = max(run.fraction, min(self.elapsed / run.time_limit, 0.95))
            self._call(self._on_event, Event(run.stage, round(run.fraction, 3), message, run.best))

    def _call(self, listener: Callable[[Result], object], value: Result) -> None:
        """Ctrl-C cancels the run. With no roster yet, or a second time, it also ends it at once."""
        try:
            listener(value)
        except KeyboardInterrupt:
            is_again, self._run.saw_ctrl_c = self._run.saw_ctrl_c, True
            self.cancel()
            if is_again or not self._run.has_roster:
                raise
