"""Remembers what was worked out from some runs, for as long as those runs last."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary, ref

from mse_core.run import Run

T = TypeVar("T")

_KNOWN: WeakKeyDictionary[Run, dict[Hashable, Any]] = WeakKeyDictionary()
# For one run. People can type any number of weights.
_MOST = 500


def once(runs: Iterable[Run], question: Hashable, work: Callable[[], T]) -> T:
    """A live chart asks the same of the same kept rules at every step of a slider."""
    first, *others = runs
    known, key = _KNOWN.setdefault(first, {}), (question, *map(ref, others))
    try:
        found: T = known[key]
    except KeyError:
        if len(known) >= _MOST:
            known.clear()
        found = known[key] = work()
    return found
