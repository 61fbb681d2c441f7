"""Tables of calls: by interval, or one row a call."""

__all__: list[str] = []
