"""From a scenario and its files or frames to a problem."""

__all__: list[str] = []
