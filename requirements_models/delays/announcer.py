"""Announcements for a live queue, from the events of a phone system."""

import math
from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Hashable
from itertools import count

from requirements_models.delays.delay import USUAL_PENALTY, Delay, Rule, check_rule

USUAL_WINDOW = 600.0


class Announcer:
    """Follows the events of one live queue, and says what wait to announce to each caller.

    Report every call, those answered at once too, with times in seconds that never go back. An
    event that is out of order raises `ValueError` and changes nothing. Only the waiting calls and
    one window of events are kept. Use it from one thread at a time.

    Args:
        under_penalty: How many times worse it is to announce a second too few than a second too
            many. At 4, the aim is that four callers in five wait no longer than they were told.
        method: How the announcement is chosen: "erlang", "normal", "robust" or "mean". See
            `Delay.announcement`.
        window: The seconds over which the rates of answers and arrivals are counted. Until that
            long has passed, they are counted since the first event.
    """

    def __init__(
        self,
        under_penalty: float = USUAL_PENALTY,
        method: Rule = "erlang",
        window: float = USUAL_WINDOW,
    ) -> None:
        check_rule(under_penalty, method)
        if not 0 < window < math.inf:
            raise ValueError(f"window is {window}. Give seconds above 0, such as 600.")
        self._under_penalty, self._method, self._window = under_penalty, method, window
        self._first, self._now = math.inf, -math.inf
        self._answers: deque[float] = deque()
        self._arrivals: deque[tuple[float, int]] = deque()
        self._arrived: Counter[int] = Counter()
        self._tickets = count()
        # A place is (-priority, ticket), so that the sorted line is in order of service.
        self._places: dict[Hashable, tuple[int, int]] = {}
        self._line: list[tuple[int, int]] = []

    def arrived(self, call: Hashable, time: float, priority: int = 0) -> None:
        """Report that a call has joined the queue.

        Args:
            call: Any id that no waiting call has, such as a text or a number.
            time: When it arrived, in seconds from any fixed moment.
            priority: Calls with a higher number are served first, and equal ones in order of
                arrival.
        """
        if call in self._places:
            raise ValueError(
                f"Call {call!r} arrives while it is still waiting. Give each call its own id."
            )
        place = (-priority, next(self._tickets))
        self._advance(call, time)
        self._places[call] = place
        self._line.insert(bisect_left(self._line, place), place)
        if time > self._first:
            self._arrivals.append((time, priority))
            self._arrived[priority] += 1

    def answered(self, call: Hashable, time: float) -> None:
        """Report that an agent has taken a waiting call.

        Args:
            call: The id under which the call's arrival was reported.
            time: When it was answered, in seconds on the clock of the other events.
        """
        self._leave(call, time)
        if time > self._first:
            self._answers.append(time)

    def hung_up(self, call: Hashable, time: float) -> None:
        """Report that a call has left the queue unanswered. The end of a conversation is no event.

        Args:
            call: The id under which the call's arrival was reported.
            time: When it left, in seconds on the clock of the other events.
        """
        self._leave(call, time)

    def announce(self, call: Hashable, time: float) -> float:
        """Choose the wait to announce to a waiting call, on its arrival or later.

        Args:
            call: The id under which the call's arrival was reported.
            time: The present moment, in seconds on the clock of the other events.

        Returns:
            The seconds to announce, counted from `time`.

        Raises:
            NoEstimateError: In the window, no more calls were answered than arrived with a higher
                priority than this one. That includes a window without answers.
        """
        return self.delay(call, time).announcement(self._under_penalty, self._method)

    def delay(self, call: Hashable, time: float) -> Delay:
        """Estimate the rest of a waiting call's wait, on which `announce` rests.

        Args:
            call: The id under which the call's arrival was reported.
            time: The present moment, in seconds on the clock of the other events.

        Returns:
            The distribution of the wait from `time` on.

        Raises:
            NoEstimateError: As for `announce`.
        """
        ahead = self._ahead(call)
        self._advance(call, time)
        own = -self._places[call][0]
        overtook = sum(calls for priority, calls in self._arrived.items() if priority > own)
        # At the first instant nothing is counted yet, so any length gives rates of zero.
        watched = min(self._window, time - self._first) or self._window
        return Delay(ahead, len(self._answers) / watched, overtook / watched)

    def _ahead(self, call: Hashable) -> int:
        if call not in self._places:
            raise ValueError(
                f"Call {call!r} is not waiting: it has not arrived, or has already left. "
                "Report its arrival first, and its answer or hang-up once."
            )
        return bisect_left(self._line, self._places[call])

    def _leave(self, call: Hashable, time: float) -> None:
        ahead = self._ahead(call)
        self._advance(call, time)
        del self._line[ahead], self._places[call]

    def _advance(self, call: Hashable, time: float) -> None:
        if not math.isfinite(time):
            raise ValueError(f"Call {call!r} has the time {time}. Give a number of seconds.")
        if time < self._now:
            raise ValueError(
                f"Call {call!r} is out of order: its time {time} is before {self._now}, which was "
                "given earlier. Report events in order of time."
            )
        self._first, self._now = min(self._first, time), time
        expired = time - self._window
        while self._answers and self._answers[0] <= expired:
            self._answers.popleft()
        while self._arrivals and self._arrivals[0][0] <= expired:
            _, priority = self._arrivals.popleft()
            self._arrived[priority] -= 1
            if not self._arrived[priority]:
                del self._arrived[priority]
