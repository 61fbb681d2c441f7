"""The program in Pyomo, and the way back from its numbers to a roster."""

__all__: list[str] = []
