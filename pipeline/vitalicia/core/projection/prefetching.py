"""Lets a kernel ask for memory before it needs it. That changes no figure, only how long the processor waits."""

from collections.abc import Callable, Sequence

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature

from vitalicia.core.compiling import generated

_CACHE_LINE = 64  # bytes
_FETCH = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
_TO_READ_DATA_AND_KEEP_IT = [cgutils.int32_t(flag) for flag in (0, 3, 1)]


def _generate(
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


def _typed(_: Context, array: types.Type, index: types.Type) -> tuple[Signature, Callable[..., ir.Value]]:
    return types.void(array, index), _generate


prefetch: Callable[..., None] = generated(_typed)  # the record, or the lanes, at array[index]
