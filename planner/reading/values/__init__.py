"""Columns of text as dates, times and numbers."""

__all__: list[str] = []
