"""A gettext catalogue for each language but English. See babel.toml for their upkeep."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
