"""Queues played call by call."""

__all__: list[str] = []
