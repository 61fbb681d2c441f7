"""What is stored: frozen records for each format, and their converters."""

__all__: list[str] = []
