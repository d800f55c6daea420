"""Turns a kernel into machine code, and that into bytes and back. Importing this imports numba."""

import pickle
from collections.abc import Callable, Iterable
from typing import Any

import numba
from numba.core import serialize, types
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import register_jitable

from mse_core.numerics import lanes, lanes_llvm
from mse_core.numerics.compiled import Fields, Form

# No fast-math: NaN marks impossible points, and sums must keep their order. Without numba's
# runtime, no view of an array counts references.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_known: set[Callable[..., Any]] = set(lanes_llvm.PRIMITIVES)


def build(
    function: Callable[..., Any], fields: Fields, helpers: Iterable[Callable[..., Any]]
) -> tuple[Any, bytes]:
    """The compiled function, whose `entry_point` can be called, and the same for `restore`."""
    with global_compiler_lock:
        for helper in set(helpers) - _known:
            register_jitable(forceinline=helper.__module__ == lanes.__name__, **_OPTIONS)(helper)
            _known.add(helper)
        signature = tuple(map(_numba_type, fields.forms))
        code = numba.njit(signature, nogil=True, **_OPTIONS)(function).overloads[signature]
        if code.library.has_dynamic_globals:
            raise TypeError(f"{function.__name__} holds an address, so it cannot be stored")
        return code, serialize.dumps((_processor(), code._reduce()))


def restore(content: bytes) -> Any:
    """None if it was made for another processor. This skips numba's slow loading of its library."""
    with global_compiler_lock:
        processor, parts = pickle.loads(content)
        if processor != _processor():
            return None
        return CompileResult._rebuild(cpu_target.target_context, *parts)


def _processor() -> object:
    return cpu_target.target_context.codegen().magic_tuple()


def _numba_type(form: Form | Fields | type) -> Any:
    if isinstance(form, Fields):
        return types.BaseTuple.from_types(list(map(_numba_type, form.forms)), form.owner)
    if not isinstance(form, Form):
        return {float: types.float64, int: types.intp, bool: types.boolean}[form]
    if form.holds in ("replicates", "scratch"):
        return lanes_llvm.of_axes(form.axes)
    item = types.intp if form.holds == "indices" else types.float64
    return types.Array(item, form.axes, "C", readonly=not form.written)
