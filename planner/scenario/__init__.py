"""The scenario, from a file or a mapping: parsed, checked and frozen."""

__all__: list[str] = []
