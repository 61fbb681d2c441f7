"""Named people and their rosters, as users list them."""

__all__: list[str] = []
