"""Matrices, and HiGHS to solve them. Nothing here knows of shifts."""

__all__: list[str] = []
