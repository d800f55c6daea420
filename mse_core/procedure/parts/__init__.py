"""The parts that rules are built from: what one reads, its shape, and what it sets.

A part is plain data. Each of its numbers is a constant or the name of a parameter, and it can
compute itself and put itself into words. A `Design` joins parts into a `Rule`.
"""

# Private: docs/python.md lists what is public.
__all__: list[str] = []
