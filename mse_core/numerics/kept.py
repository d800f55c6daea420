"""Arrays that are kept from one simulation to the next, within a bound on memory."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import ParamSpec, cast

from cachetools import LRUCache, cached
from cachetools.keys import hashkey

from mse_core.numerics.arrays import Array

P = ParamSpec("P")
# About what an entry's key and the array's header take
_OVERHEAD = 600


def kept(
    megabytes: int, key: Callable[..., Hashable] = hashkey
) -> Callable[[Callable[P, Array]], Callable[P, Array]]:
    """Cache a function's arrays, which become read-only. The least recently used make room."""

    def decorate(function: Callable[P, Array]) -> Callable[P, Array]:
        def read_only(*args: P.args, **kwargs: P.kwargs) -> Array:
            array = function(*args, **kwargs)
            array.flags.writeable = False
            return array

        room: LRUCache[object, Array] = LRUCache(megabytes * 1e6, lambda a: a.nbytes + _OVERHEAD)
        return cast("Callable[P, Array]", cached(room, key, Lock())(read_only))

    return decorate
