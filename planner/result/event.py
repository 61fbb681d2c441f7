"""What a long run tells its caller as it goes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Best:
    """The best roster so far, on the simulated weeks that it was chosen on.

    Attributes:
        people: How many people it has at work.
        expected_total: Its wages, with the expected cost of overtime and time off.
        level: The share of calls that it answers in time.
        probability: The chance that it reaches the service level.
    """

    people: int
    expected_total: float
    level: float
    probability: float


@dataclass(frozen=True)
class Event:
    """One step of a run. As text, it is its fraction and its message.

    Attributes:
        stage: What is being done, such as `sizing`, `solving`, `simulating` or `checking`. The
            last event's is `done`.
        fraction: An estimate, from 0 to 1, of how much of the run is over. It never falls.
        message: The step, in a sentence.
        best: The `people`, `expected_total`, `level` and `probability` of the best roster so
            far, or None before one has been simulated. The plan's own figures come from fresh
            weeks, and so differ a little.
    """

    stage: str
    fraction: float
    message: str
    best: Best | None

    def __str__(self) -> str:
        return f"{self.fraction:4.0%} {self.message}"
