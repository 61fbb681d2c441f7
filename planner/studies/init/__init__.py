"""`planner init`: a scenario file to start from."""

__all__: list[str] = []
