"""How far calls stray from their forecast, and what the calls so far say of the rest."""

__all__: list[str] = []
