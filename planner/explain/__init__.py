"""Obstacles, cautions and assumptions in words."""

__all__: list[str] = []
