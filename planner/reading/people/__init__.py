"""Tables of people and of their shifts."""

__all__: list[str] = []
