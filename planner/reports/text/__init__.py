"""Each result in a few plain lines, for the terminal."""

__all__: list[str] = []
