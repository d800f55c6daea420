"""The web process: its routes, roles and guards."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
