"""Any file as a table of text, whatever it holds."""

__all__: list[str] = []
