"""Kernels: functions that numba compiles when they are first called, and that are kept on disk.

    @kernel
    def decline(start: In1, rate: float, numbers: Out1) -> None: ...

Annotations give a kernel its one signature, and each call converts its arguments to that. They may
be `float`, `int`, `bool`, the array forms below, or a `NamedTuple` of those. The plain functions
that a kernel names are compiled with it, and the numbers that it names are frozen into it. A kernel
cannot call another, or make an array. It releases the GIL and divides as NumPy does. It checks
indices only under `NUMBA_BOUNDSCHECK=1`.

A kernel with `Lanes` among its arguments is written for one replicate and called for many. See
`lanes`. Numba is imported only when a kernel is called.
"""

import hashlib
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, update_wrapper
from types import CodeType, FunctionType, ModuleType
from typing import Annotated, Any, Generic, Literal, ParamSpec, TypeAlias, TypeVar, get_type_hints

import numpy as np

from mse_core.numerics import kernel_cache, lanes
from mse_core.numerics.arrays import Array

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Form:
    """How a kernel takes an array. Its `axes` do not count that of the replicates."""

    axes: int
    holds: Literal["numbers", "indices", "replicates", "scratch"]
    written: bool = False


# Read, in any layout or type that NumPy can convert
In1: TypeAlias = Annotated[Array, Form(1, "numbers")]
In2: TypeAlias = Annotated[Array, Form(2, "numbers")]
In3: TypeAlias = Annotated[Array, Form(3, "numbers")]
Indices: TypeAlias = Annotated[Array, Form(1, "indices")]
# Read and written in place
Out1: TypeAlias = Annotated[Array, Form(1, "numbers", written=True)]
Out2: TypeAlias = Annotated[Array, Form(2, "numbers", written=True)]
Out3: TypeAlias = Annotated[Array, Form(3, "numbers", written=True)]
# The caller's arrays have one more axis, the last, for the replicates. Or they are `Split`.
Lanes: TypeAlias = Annotated[Any, Form(0, "replicates")]
Lanes1: TypeAlias = Annotated[Array, Form(1, "replicates")]
Lanes2: TypeAlias = Annotated[Array, Form(2, "replicates")]
Lanes3: TypeAlias = Annotated[Any, Form(3, "replicates")]
LanesOut1: TypeAlias = Annotated[Array, Form(1, "replicates", written=True)]
LanesOut2: TypeAlias = Annotated[Array, Form(2, "replicates", written=True)]
# From `lanes.scratch`. They hold whatever the last replicates left there.
Scratch1: TypeAlias = Annotated[Array, Form(1, "scratch", written=True)]
Scratch2: TypeAlias = Annotated[Array, Form(2, "scratch", written=True)]
Scratch3: TypeAlias = Annotated[Array, Form(3, "scratch", written=True)]


@dataclass(frozen=True)
class Fields:
    """The forms in a `NamedTuple`, or those of a kernel's arguments."""

    owner: Any
    forms: tuple["Form | Fields | type", ...]

    @classmethod
    def of(cls, owner: Any) -> "Fields":
        """From the annotations of a function or a `NamedTuple`."""
        forms: list[Form | Fields | type] = []
        for name, hint in get_type_hints(owner, include_extras=True).items():
            if name == "return":
                continue
            if hint in (float, int, bool):
                forms.append(hint)
            elif hasattr(hint, "_fields"):
                forms.append(cls.of(hint))
            elif hasattr(hint, "__metadata__"):
                forms.append(hint.__metadata__[0])
            else:
                raise TypeError(f"A kernel cannot take {name} of {owner.__name__} as {hint}")
        return cls(owner, tuple(forms))

    def __repr__(self) -> str:
        return repr((self.owner.__qualname__, getattr(self.owner, "_fields", ()), self.forms))


class Kernel(Generic[P, R]):
    """A function with its machine code. Arguments are given by position."""

    def __init__(self, function: Callable[P, R]) -> None:
        update_wrapper(self, function)
        self.function, self.name = function, f"{function.__module__}.{function.__qualname__}"
        self._fields = Fields.of(function)
        self._code: Any = None
        self._lock = threading.Lock()
        KERNELS.append(self)

    def __call__(self, *arguments: P.args, **_: P.kwargs) -> R:
        """What a kernel of lanes returns, alone or in a tuple, comes back by replicate."""
        if self._code is None:
            self.load()
        call = _Call()
        given = call.convert(self._fields, arguments)
        result: R = call.run(self._code.entry_point, given)
        return result

    def load(self) -> None:
        """Take the machine code from disk, or else compile it and put it there."""
        from mse_core.numerics import compiler

        with self._lock:
            if self._code is None:
                self._code = kernel_cache.obtain(
                    self._entry,
                    compiler.restore,
                    lambda: compiler.build(self.function, self._fields, self._sources[0]),
                )

    @property
    def is_warm(self) -> bool:
        """Whether a call would need no compiling. This does not import numba."""
        return self._code is not None or kernel_cache.holds(self._entry)

    @cached_property
    def _entry(self) -> kernel_cache.Entry:
        made_of = repr((kernel_cache.toolchain(), self._fields, self._sources[1]))
        return kernel_cache.Entry(self.name, hashlib.sha256(made_of.encode()).hexdigest()[:24])

    @cached_property
    def _sources(self) -> tuple[list[Any], list[object]]:
        """The functions that it calls, at any depth, and all that decides what they compute.

        That is taken from memory, as the files may have been edited since they were imported.
        """
        ours = {"mse_core", self.function.__module__.partition(".")[0]}
        functions: list[Any] = [self.function]
        facts: list[object] = []
        for function in functions:
            codes = list(_nested(function.__code__))
            facts += [function.__qualname__, function.__defaults__, *map(_meaning, codes)]
            facts += [cell.cell_contents for cell in function.__closure__ or ()]
            names = [name for code in codes for name in code.co_names]
            scopes = [function.__globals__]
            for scope in scopes:
                for name, value in ((n, scope[n]) for n in names if n in scope):
                    if isinstance(value, ModuleType):
                        facts.append((name, value.__name__))
                        new = not any(vars(value) is known for known in scopes)
                        if new and value.__name__.partition(".")[0] in ours:
                            scopes.append(vars(value))
                    elif isinstance(value, FunctionType):
                        facts.append((name, value.__module__, value.__qualname__))
                        if value not in functions and value.__module__.partition(".")[0] in ours:
                            functions.append(value)
                    elif isinstance(value, np.ndarray):
                        facts.append((name, value.dtype, value.tolist()))
                    else:
                        facts.append((name, value, getattr(value, "_fields", ())))
        return functions[1:], facts


KERNELS: list[Kernel[..., Any]] = []


def kernel(function: Callable[P, R]) -> Kernel[P, R]:
    """Declare a kernel. `assessment.warming` must import its module."""
    return Kernel(function)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _meaning(code: CodeType) -> object:
    constants = [c for c in code.co_consts if not isinstance(c, CodeType)]
    return code.co_code, constants, code.co_names, code.co_varnames


def _check_axes(array: Array, form: Form, axes: int) -> None:
    if array.ndim != axes:
        raise TypeError(f"An array of shape {array.shape} does not suit {form}")


class _Blocks(list[Any]):
    """An argument that differs from one block of replicates to the next."""


class _Call:
    """One call's arguments, in the forms that the machine code takes on trust."""

    def __init__(self) -> None:
        self._width: int | None = None
        self._written: list[tuple[lanes.Split, Array]] = []

    def convert(self, form: Form | Fields | type, value: Any) -> Any:
        if isinstance(form, Fields):
            parts = [self.convert(*pair) for pair in zip(form.forms, value, strict=True)]
            if blocks := next((len(part) for part in parts if type(part) is _Blocks), 0):
                columns = (part if type(part) is _Blocks else [part] * blocks for part in parts)
                return _Blocks(zip(*columns, strict=True))
            return tuple(parts)
        if not isinstance(form, Form):
            return form(value)
        if form.holds == "replicates":
            return self._in_blocks(form, value)
        array = np.asarray(value)
        _check_axes(array, form, form.axes + (form.holds == "scratch"))
        if not form.written:
            return np.ascontiguousarray(array, np.intp if form.holds == "indices" else float)
        narrow = form.holds == "scratch" and array.shape[-1] != lanes.WIDTH
        if narrow or array is not value or array.dtype != float or not array.flags.carray:
            raise TypeError("A kernel writes only to whole arrays of floats, in C order")
        return array

    def _in_blocks(self, form: Form, value: Any) -> _Blocks:
        split = value
        if not isinstance(value, lanes.Split):
            split = lanes.Split.empty(*np.shape(value))
            split.put(value)
            if form.written:
                self._written.append((split, value))
        _check_axes(split.blocks, form, form.axes + 2)
        if self._width not in (None, split.width) or not split.width:
            raise ValueError("A kernel's arrays must all have the same replicates, and some")
        self._width = split.width
        return _Blocks(split.blocks)

    def run(self, code: Callable[..., Any], arguments: Any) -> Any:
        if self._width is None:
            return code(*arguments)
        results = [code(*block) for block in arguments]
        for split, array in self._written:
            array[...] = split.joined()
        if results[0] is None:
            return None
        if not isinstance(results[0][0], tuple):
            return np.ravel(results)[: self._width]
        return tuple(np.ravel(part)[: self._width] for part in zip(*results, strict=True))
