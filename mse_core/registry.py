"""Gathers what modules declare, so that a new rule, statistic or stress test takes one line."""

from importlib import import_module
from typing import Protocol, TypeVar


class _Named(Protocol):
    @property
    def name(self) -> str: ...


Declared = TypeVar("Declared", bound=_Named)


def declared(cls: type[Declared], *modules: str) -> dict[str, Declared]:
    """Every instance of `cls` at the top level of the modules, by name and in their order."""
    found: dict[str, Declared] = {}
    for module in modules:
        for one in vars(import_module(module)).values():
            if isinstance(one, cls) and found.setdefault(one.name, one) is not one:
                raise ValueError(f"{module} declares a second {cls.__name__} named {one.name}")
    return found
