"""As much of Thrift's compact protocol as the headers of `plain_parquet.py` need."""

from collections.abc import Mapping, Sequence

_LONGEST_SHORT_LIST = 14


class Long(int):
    """A 64-bit field. A plain `int` is a 32-bit one."""


Struct = Mapping[int, "Value"]  # by field number, ascending in steps of 15 at most
Value = int | bytes | Struct | Sequence["Value"]


def encoded(value: Value) -> bytes:
    if isinstance(value, int):
        return signed(value)
    if isinstance(value, bytes):
        return unsigned(len(value)) + value
    if isinstance(value, Mapping):
        fields = zip([0, *value], value.items(), strict=False)
        return b"".join(_tagged(number - before, each) + encoded(each) for before, (number, each) in fields) + b"\0"
    is_short = len(value) <= _LONGEST_SHORT_LIST
    opening = _tagged(len(value), value[0]) if is_short else _tagged(15, value[0]) + unsigned(len(value))
    return opening + b"".join(map(encoded, value))


def unsigned(number: int) -> bytes:
    """Seven bits to a byte, the lowest first."""
    return bytes([number]) if number < 128 else bytes([128 + number % 128]) + unsigned(number // 128)


def signed(number: int) -> bytes:
    return unsigned(2 * number if number >= 0 else -2 * number - 1)


def _tagged(count: int, value: Value) -> bytes:
    """A count, and the value's type."""
    kinds = ((Long, 6), (int, 5), (bytes, 8), (Mapping, 12), (Sequence, 9))
    return bytes([16 * count + next(code for kind, code in kinds if isinstance(value, kind))])
