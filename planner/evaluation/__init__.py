"""A roster's violations, cost and simulated service."""

__all__: list[str] = []
