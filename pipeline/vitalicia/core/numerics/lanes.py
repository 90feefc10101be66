"""A numba type that holds one number for each of eight scenarios.

Arithmetic on `Lanes` compiles to vector instructions by construction, so a kernel reads like the formula for a single
scenario. No sum is reordered, and every lane goes through the same instructions.
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing import Context, Signature
from numba.extending import models, overload, register_model

from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.compiling import generated, kernel

WIDTH = 8
_ROWS_IN_CACHE = 256
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
# A product and a sum may become one instruction, which is faster and rounds once.
_ADD, _SUBTRACT, _MULTIPLY = (
    partial(operation, flags=("contract",)) for operation in (ir.IRBuilder.fadd, ir.IRBuilder.fsub, ir.IRBuilder.fmul)
)

Emit = Callable[..., ir.Value]  # from a builder and some values
Typed = tuple[Signature, Emit]  # what an intrinsic gives numba: its types, and how to generate its code
Intrinsic = Callable[..., Floats]  # to the type checker, lanes are an array


def as_intrinsic(typing: Callable[..., Typed | None]) -> Intrinsic:
    return generated(typing)


class _LanesType(types.Type):  # type: ignore[misc, unused-ignore]  # numba has no types
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc, unused-ignore]
    def __init__(self, manager: DataModelManager, lanes_type: _LanesType) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


def aligned_zeros(*shape: int) -> Floats:
    """Zeros of shape (*shape, WIDTH), laid so that no group of lanes straddles two cache lines."""
    size = int(np.prod(shape)) * WIDTH
    memory = np.zeros(size + WIDTH)
    start = -memory.ctypes.data % (8 * WIDTH) // 8
    return memory[start : start + size].reshape(*shape, WIDTH)


def to_lanes(by_scenario: Floats) -> Floats:
    """From (scenario, …) to (block, …, lane). Spare lanes repeat the first scenario."""
    spare = np.repeat(by_scenario[:1], -len(by_scenario) % WIDTH, axis=0)
    padded = np.concatenate([by_scenario, spare])
    blocks = np.moveaxis(padded.reshape(len(padded) // WIDTH, WIDTH, *by_scenario.shape[1:]), 1, -1)
    lanes = aligned_zeros(*blocks.shape[:-1])
    lanes[...] = blocks
    return lanes


def from_lanes(lanes: Floats, scenarios: int) -> Floats:
    """The inverse of `to_lanes`."""
    return np.moveaxis(lanes, -1, 1).reshape(len(lanes) * WIDTH, *lanes.shape[1:-1])[:scenarios]


def by_scenario(lanes: Floats, factors: Floats) -> Floats:
    """From (block, row, lane) to (scenario, row), times each scenario's factor."""
    _unpack(lanes, factors, rows := np.empty((len(factors), lanes.shape[1])))
    return rows


@kernel
def _unpack(lanes: Floats, factors: Floats, rows: Floats) -> None:
    for first in range(0, rows.shape[1], _ROWS_IN_CACHE):
        for scenario, factor in enumerate(factors):
            source, target = lanes[scenario // WIDTH, first:, scenario % WIDTH], rows[scenario, first:]
            for row in range(min(_ROWS_IN_CACHE, len(target))):
                target[row] = factor * source[row]


def _as_vector(context: BaseContext, builder: ir.IRBuilder, value: ir.Value, value_type: types.Type) -> ir.Value:
    if value_type == _LANES:
        return value
    number = context.cast(builder, value, value_type, types.float64)
    return _spread(builder, builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), number, ir.IntType(32)(0)))


def _spread(builder: ir.IRBuilder, vector: ir.Value) -> ir.Value:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None))


def _lanewise(emit: Emit) -> Emit:
    """Code generation for an operation on lanes, where a plain number stands for itself in every lane."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
    ) -> ir.Value:
        vectors = (_as_vector(context, builder, *pair) for pair in zip(arguments, signature.args, strict=True))
        return emit(builder, *vectors)

    return generate


def _binary(emit: Emit) -> Intrinsic:
    def operation(_: Context, left: types.Type, right: types.Type) -> Typed:
        return _LANES(left, right), _lanewise(emit)

    return as_intrinsic(operation)


def _define(symbols: Sequence[Callable[..., object]], operation: Intrinsic) -> None:
    def select(left: types.Type, right: types.Type) -> Intrinsic | None:
        return (lambda left, right: operation(left, right)) if _LANES in (left, right) else None

    # The annotations of a typing function and of its implementation must match.
    select.__annotations__ = {}
    for symbol in symbols:
        overload(symbol)(select)


_define([operator.add, operator.iadd], _binary(_ADD))
_define([operator.sub, operator.isub], _binary(_SUBTRACT))
_define([operator.mul, operator.imul], _binary(_MULTIPLY))
_define([operator.truediv, operator.itruediv], _binary(ir.IRBuilder.fdiv))
_lesser = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_greater = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))


def minimum(left: Floats | float, right: Floats | float) -> Floats:
    """In a kernel the result is lanes, also of two plain numbers."""
    return np.asarray(np.minimum(left, right))


def maximum(left: Floats | float, right: Floats | float) -> Floats:
    return np.asarray(np.maximum(left, right))


overload(minimum, jit_options={"forceinline": True})(lambda left, right: lambda left, right: _lesser(left, right))
overload(maximum, jit_options={"forceinline": True})(lambda left, right: lambda left, right: _greater(left, right))


@as_intrinsic
def every_lane(_: Context, number: types.Type) -> Typed:
    return _LANES(number), _lanewise(lambda builder, vector: vector)


@as_intrinsic
def where_less(_: Context, left: types.Type, right: types.Type, then: types.Type, otherwise: types.Type) -> Typed:
    """`then if left < right else otherwise`, lane by lane."""

    def emit(builder: ir.IRBuilder, a: ir.Value, b: ir.Value, yes: ir.Value, no: ir.Value) -> ir.Value:
        return builder.select(builder.fcmp_ordered("<", a, b), yes, no)

    return _LANES(left, right, then, otherwise), _lanewise(emit)


@as_intrinsic
def first_lane(_: Context, values: types.Type) -> Typed:
    """In every lane."""
    return _LANES(values), _lanewise(_spread)


def _holds_lanes(array: types.Type, index: types.Type) -> bool:
    indices = len(index) if isinstance(index, types.BaseTuple) else 1
    return bool(array.dtype == types.float64 and array.layout == "C" and array.ndim == indices + 1)


def _address(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
) -> ir.Value:
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.BaseTuple):
        given = list(zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True))
    else:
        given = [(arguments[1], index_type)]
    indices = [context.cast(builder, value, kind, types.intp) for value, kind in given]
    array = context.make_array(array_type)(context, builder, arguments[0])
    shape = [*cgutils.unpack_tuple(builder, array.shape)[:-1], cgutils.intp_t(WIDTH)]
    first = cgutils.get_item_pointer2(
        context,
        builder,
        data=array.data,
        shape=shape,
        strides=cgutils.unpack_tuple(builder, array.strides),
        layout="C",
        inds=[*indices, cgutils.intp_t(0)],
        boundscheck=bool(context.enable_boundscheck),
    )
    return builder.bitcast(first, _VECTOR.as_pointer())


@as_intrinsic
def load(_: Context, array: types.Type, index: types.Type) -> Typed | None:
    """`array[index]`, where the last axis is the lanes."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
    ) -> ir.Value:
        return builder.load(_address(context, builder, signature, arguments), align=8, typ=_VECTOR)

    return (_LANES(array, index), generate) if _holds_lanes(array, index) else None


def _writer(combine: Emit) -> Callable[..., None]:
    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
    ) -> ir.Value:
        address = _address(context, builder, signature, arguments)
        value = _as_vector(context, builder, arguments[2], signature.args[2])
        builder.store(combine(builder, builder.load(address, align=8, typ=_VECTOR), value), address, align=8)
        return context.get_dummy_value()

    def write(_: Context, array: types.Type, index: types.Type, value: types.Type) -> Typed | None:
        return (types.void(array, index, value), generate) if _holds_lanes(array, index) else None

    return generated(write)


store = _writer(lambda builder, old, new: new)  # array[index] = value
add_to = _writer(_ADD)  # array[index] += value


_CACHE_LINE = 64  # bytes
_FETCH = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
_TO_READ_DATA_AND_KEEP_IT = [cgutils.int32_t(flag) for flag in (0, 3, 1)]


def _fetch(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
) -> ir.Value:
    array_type, index_type = signature.args
    array = context.make_array(array_type)(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], index_type, types.intp)
    start = builder.mul(index, builder.extract_value(array.strides, 0))
    fetch = cgutils.get_or_insert_function(builder.module, _FETCH, "llvm.prefetch.p0")
    for offset in range(0, context.get_abi_sizeof(context.get_data_type(array_type.dtype)), _CACHE_LINE):
        address = cgutils.pointer_add(builder, array.data, builder.add(start, start.type(offset)), cgutils.voidptr_t)
        builder.call(fetch, [address, *_TO_READ_DATA_AND_KEEP_IT])
    return context.get_dummy_value()


@generated
def prefetch(_: Context, array: types.Type, index: types.Type) -> Typed:
    """Asks early for the record, or the lanes, at `array[index]`. That changes only how long the processor waits."""
    return types.void(array, index), _fetch
