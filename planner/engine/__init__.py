"""Solving a problem: requirements, calibration, replanning and wishes."""

__all__: list[str] = []
