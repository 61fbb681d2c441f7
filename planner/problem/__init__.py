"""What is to be solved, with which parameters, and how a run is steered."""

__all__: list[str] = []
