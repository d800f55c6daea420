"""Gets simulations done: jobs, the queue, the workers and the store of results."""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
