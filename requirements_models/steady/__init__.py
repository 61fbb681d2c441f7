"""One period in its steady state: its service, and the agents that it needs."""

__all__: list[str] = []
