"""Calls a slot or an action with just the things that the types of its parameters name."""

from collections.abc import Callable, Mapping
from functools import cache
from inspect import signature
from typing import Any, TypeVar

from mse_app.ui.slots import PROVIDERS, Provided

T = TypeVar("T")


@cache
def needs(function: Callable[..., object]) -> dict[str, Any]:
    """The type of each parameter, by its name."""
    return {name: one.annotation for name, one in signature(function).parameters.items()}


class Scope:
    """One request. It starts with what the server has `given`, and providers make the rest."""

    def __init__(self, given: Mapping[type, object]) -> None:
        self._made: dict[type, Any] = {Scope: self, **given}

    def call(self, function: Callable[..., T], **known: object) -> T:
        wanted = needs(function).items()
        return function(**known, **{n: self.get(kind) for n, kind in wanted if n not in known})

    def get(self, kind: type[T]) -> T:
        made: T = self._made[kind] if kind in self._made else self.call(PROVIDERS[kind])
        if isinstance(made, Provided):
            self._made[kind] = made
        return made
