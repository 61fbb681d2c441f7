"""Queues whose rate and head count change through the day."""

__all__: list[str] = []
