"""Lets a kernel look at eight bytes of text at once, or search sixty-four. Nothing checks that they are there."""

from collections.abc import Callable, Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature

from vitalicia.core.numerics.compiling import generated

BLOCK = 64  # bytes
_BYTE, _WORD = ir.IntType(8), ir.IntType(64)
_BLOCK = ir.VectorType(_BYTE, BLOCK)
_Emit = Callable[..., ir.Value]
_Typed = tuple[Signature, _Emit]


def _giving_a_word(typing: Callable[..., _Typed]) -> Callable[..., np.uint64]:
    return generated(typing)


def _reading(kind: ir.Type, emit: _Emit) -> _Emit:
    """Code generation for a function of text, a place in it, and perhaps a byte."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
    ) -> ir.Value:
        text = context.make_array(signature.args[0])(context, builder, arguments[0])
        address = builder.bitcast(builder.gep(text.data, [arguments[1]]), kind.as_pointer())
        return emit(builder, builder.load(address, align=1, typ=kind), *arguments[2:])

    return generate


def _comparing(relation: str) -> Callable[..., np.uint64]:
    def emit(builder: ir.IRBuilder, block: ir.Value, byte: ir.Value) -> ir.Value:
        first = builder.insert_element(ir.Constant(_BLOCK, ir.Undefined), byte, ir.IntType(32)(0))
        each = builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), BLOCK), None))
        return builder.bitcast(builder.icmp_unsigned(relation, block, each), _WORD)

    def typing(_: Context, text: types.Type, at: types.Type, byte: types.Type) -> _Typed:
        return types.uint64(text, types.intp, types.uint8), _reading(_BLOCK, emit)

    return _giving_a_word(typing)


# Of (text, at, byte): a bit for each byte of the block that starts there, the first of them lowest.
where_equal, where_above = _comparing("=="), _comparing(">")


@_giving_a_word
def word_at(_: Context, text: types.Type, at: types.Type) -> _Typed:
    """The first byte is the lowest."""
    return types.uint64(text, types.intp), _reading(_WORD, lambda builder, word: word)


@_giving_a_word
def first_byte_highest(_: Context, word: types.Type) -> _Typed:
    """So that words compare as their text does."""
    return types.uint64(types.uint64), lambda _, builder, __, given: builder.bswap(given[0])


def _lowest_bit(_: Context, word: types.Type) -> _Typed:
    return types.intp(types.uint64), lambda _, builder, __, given: builder.cttz(given[0], ir.IntType(1)(0))


lowest_bit: Callable[[np.uint64], int] = generated(_lowest_bit)  # its place, or 64
