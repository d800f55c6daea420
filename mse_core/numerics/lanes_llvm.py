"""Teaches numba the types of `lanes`, as LLVM's vectors, which it fits to any processor.

LLVM's own vectoriser gives up on loops that call exp or log, or that write to several arrays.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typeconv import Conversion
from numba.extending import (
    NativeValue,
    box,
    lower_builtin,
    lower_cast,
    make_attribute_wrapper,
    models,
    register_model,
    type_callable,
    unbox,
)

from mse_core.numerics import lanes

_REALS = ir.VectorType(ir.DoubleType(), lanes.WIDTH)
_WHOLES = ir.VectorType(ir.IntType(64), lanes.WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), lanes.WIDTH)
# A product and a sum may be fused. That rounds every lane alike.
_FUSED = ("contract",)
# Adding this rounds a number, and leaves it in the lowest bits of the sum.
_ROUNDER = 1.5 * 2**52
_FRACTION_BITS, _EXPONENT_BIAS = 52, 1023


class Vector(types.Type):  # type: ignore[misc]
    """A number or a flag in each lane. A plain one becomes the same in all."""

    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Lanes({item})")

    def takes(self, other: Any) -> bool:
        """Whether `other` is this type, or a plain value that can fill it."""
        plain = types.Boolean if self.item == types.boolean else (types.Float, types.Integer)
        return bool(other == self or isinstance(other, plain))

    def unify(self, _context: Any, other: Any) -> Any:
        """So that a sum may start from 0."""
        return self if self.takes(other) else None

    def can_convert_from(self, _context: Any, other: Any) -> Any:
        """Numba's name for `takes`."""
        return Conversion.safe if self.takes(other) else None


class VectorArray(types.Type):  # type: ignore[misc]
    """An array of lanes in C order. It does not own its memory, so nothing counts references."""

    def __init__(self, axes: int) -> None:
        self.axes = axes
        super().__init__(f"Lanes{axes}")


REAL, MASK = Vector(types.float64), Vector(types.boolean)


def of_axes(axes: int) -> Any:
    """The type of an array of lanes, or with no axes that of its items."""
    return VectorArray(axes) if axes else REAL


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, _REALS if kind == REAL else _FLAGS)


@register_model(VectorArray)
class _ArrayModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: VectorArray) -> None:
        members = [("data", types.CPointer(REAL)), ("shape", types.UniTuple(types.intp, kind.axes))]
        super().__init__(manager, kind, members)


make_attribute_wrapper(VectorArray, "shape", "shape")


@lower_cast(types.Number, Vector)
@lower_cast(types.Boolean, Vector)
def _spread(context: Any, builder: Any, source: Any, target: Vector, value: Any) -> Any:
    empty, index = context.get_value_type(target)(ir.Undefined), ir.IntType(32)
    first = builder.insert_element(
        empty, context.cast(builder, value, source, target.item), index(0)
    )
    return builder.shuffle_vector(first, empty, ir.VectorType(index, lanes.WIDTH)(None))


def _define(function: Any, takes: tuple[Vector, ...], gives: Any, emit: Callable[..., Any]) -> None:
    """An operator needs lanes on one side. `emit` takes a builder and the operands' vectors."""

    def result(*given: Any) -> Any:
        ours = function in PRIMITIVES or any(isinstance(kind, Vector) for kind in given)
        if ours and all(map(Vector.takes, takes, given)):
            return gives(*takes)
        return None

    typers = (lambda a: result(a), lambda a, b: result(a, b), lambda a, b, c: result(a, b, c))
    type_callable(function)(lambda _context: typers[len(takes) - 1])
    lower_builtin(function, *takes)(lambda _c, builder, _s, operands: emit(builder, *operands))


def _reals(value: float) -> Any:
    return _REALS([value] * lanes.WIDTH)


def _wholes(value: int) -> Any:
    return _WHOLES([value] * lanes.WIDTH)


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, x: Any) -> Any:
        kind, full_name = ir.FunctionType(_REALS, [_REALS]), f"llvm.{name}.v{lanes.WIDTH}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [x])

    return emit


def _anywhere(builder: Any, mask: Any) -> Any:
    bits = ir.IntType(lanes.WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, bits), bits(0))


def _nearest_whole(builder: Any, x: Any) -> Any:
    return builder.fsub(builder.fadd(x, _reals(_ROUNDER)), _reals(_ROUNDER))


def _power_of_two(builder: Any, whole: Any) -> Any:
    bits = builder.bitcast(builder.fadd(whole, _reals(_ROUNDER + _EXPONENT_BIAS)), _WHOLES)
    return builder.bitcast(builder.shl(bits, _wholes(_FRACTION_BITS)), _REALS)


def _binary_exponent(builder: Any, x: Any) -> Any:
    biased = builder.lshr(builder.bitcast(x, _WHOLES), _wholes(_FRACTION_BITS))
    shifted = builder.or_(biased, builder.bitcast(_reals(_ROUNDER), _WHOLES))
    return builder.fsub(builder.bitcast(shifted, _REALS), _reals(_ROUNDER + _EXPONENT_BIAS))


PRIMITIVES: dict[Any, tuple[tuple[Vector, ...], Any, Callable[..., Any]]] = {
    lanes.where: ((MASK, REAL, REAL), REAL, ir.IRBuilder.select),
    lanes.anywhere: ((MASK,), types.boolean, _anywhere),
    lanes.sqrt: ((REAL,), REAL, _intrinsic("sqrt")),
    lanes.nearest_whole: ((REAL,), REAL, _nearest_whole),
    lanes.power_of_two: ((REAL,), REAL, _power_of_two),
    lanes.binary_exponent: ((REAL,), REAL, _binary_exponent),
}


def _define_operations() -> None:
    for function, definition in PRIMITIVES.items():
        _define(function, *definition)
    for name, code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for function in (getattr(operator, name), getattr(operator, f"i{name}")):
            _define(
                function, (REAL, REAL), REAL, lambda b, *x, c=code: getattr(b, c)(*x, flags=_FUSED)
            )
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        function = getattr(operator, name)
        _define(function, (REAL, REAL), MASK, lambda b, *x, s=sign: b.fcmp_ordered(s, *x))
    for function in (operator.and_, operator.iand):
        _define(function, (MASK, MASK), MASK, ir.IRBuilder.and_)
    for function in (operator.or_, operator.ior):
        _define(function, (MASK, MASK), MASK, ir.IRBuilder.or_)
    _define(operator.invert, (MASK,), MASK, lambda b, x: b.xor(x, _FLAGS([1] * lanes.WIDTH)))
    _define(operator.neg, (REAL,), REAL, lambda b, x: b.fneg(x, flags=_FUSED))
    _define(abs, (REAL,), REAL, _intrinsic("fabs"))


_define_operations()


def _indexed(array: Any, index: Any) -> tuple[Any, Any]:
    """The types of what an index picks out and of the index itself, or None."""
    parts = tuple(index) if isinstance(index, types.BaseTuple) else (index,)
    whole = all(isinstance(part, types.Integer) for part in parts)
    if not (isinstance(array, VectorArray) and whole and len(parts) <= array.axes):
        return None, None
    plain = types.UniTuple(types.intp, len(parts)) if parts[0] is not index else types.intp
    return of_axes(array.axes - len(parts)), plain


@type_callable(operator.getitem)
def _type_item(_context: Any) -> Any:
    def typer(array: Any, index: Any) -> Any:
        item, plain = _indexed(array, index)
        return None if item is None else item(array, plain)

    return typer


@type_callable(operator.setitem)
def _type_assignment(_context: Any) -> Any:
    def typer(array: Any, index: Any, value: Any) -> Any:
        item, plain = _indexed(array, index)
        return types.none(array, plain, REAL) if item == REAL and REAL.takes(value) else None

    return typer


@type_callable(len)
def _type_length(_context: Any) -> Any:
    return lambda array: types.intp if isinstance(array, VectorArray) else None


def _locate(context: Any, builder: Any, signature: Any, values: Any) -> tuple[Any, list[Any]]:
    """The address of what is indexed, and the sizes of its remaining axes."""
    array = context.make_helper(builder, signature.args[0], values[0])
    several = isinstance(signature.args[1], types.BaseTuple)
    indices = cgutils.unpack_tuple(builder, values[1]) if several else [values[1]]
    shape, offset = cgutils.unpack_tuple(builder, array.shape), cgutils.intp_t(0)
    for axis, size in enumerate(shape):
        offset = builder.mul(offset, size)
        if axis < len(indices):
            if context.enable_boundscheck:
                wrong = builder.icmp_unsigned(">=", indices[axis], size)
                with cgutils.if_unlikely(builder, wrong):
                    context.call_conv.return_user_exc(builder, IndexError, ("out of bounds",))
            offset = builder.add(offset, indices[axis])
    return builder.gep(array.data, [offset]), shape[len(indices) :]


def _view(context: Any, builder: Any, kind: Any, address: Any, shape: list[Any]) -> Any:
    if not shape:
        return builder.load(address, align=8)
    view = context.make_helper(builder, kind)
    view.data, view.shape = address, cgutils.pack_array(builder, shape)
    return view._getvalue()


@lower_builtin(operator.getitem, VectorArray, types.Integer)
@lower_builtin(operator.getitem, VectorArray, types.BaseTuple)
def _item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    place = _locate(context, builder, signature, values)
    return _view(context, builder, signature.return_type, *place)


@lower_builtin(operator.setitem, VectorArray, types.Integer, Vector)
@lower_builtin(operator.setitem, VectorArray, types.BaseTuple, Vector)
def _assign(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _locate(context, builder, signature, values)[0], align=8)
    return context.get_dummy_value()


@lower_builtin(len, VectorArray)
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_value(context.make_helper(builder, *signature.args, *values).shape, 0)


@unbox(Vector)
@unbox(VectorArray)
def _from_numpy(kind: Any, value: Any, c: Any) -> Any:
    """The caller's arguments keep the memory alive."""
    plain = types.Array(types.float64, getattr(kind, "axes", 0) + 1, "C")
    native = c.unbox(plain, value)
    array = c.context.make_array(plain)(c.context, c.builder, native.value)
    address = c.builder.bitcast(array.data, _REALS.as_pointer())
    shape = cgutils.unpack_tuple(c.builder, array.shape)[:-1]
    return NativeValue(_view(c.context, c.builder, kind, address, shape), native.is_error)


@box(Vector)
def _to_tuple(kind: Vector, value: Any, c: Any) -> Any:
    items = [c.builder.extract_element(value, ir.IntType(32)(i)) for i in range(lanes.WIDTH)]
    return c.box(types.UniTuple(kind.item, lanes.WIDTH), cgutils.pack_array(c.builder, items))
