"""The searches for a cheap whole-number solution, and for a bound on its cost."""

__all__: list[str] = []
