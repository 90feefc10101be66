"""Writes Parquet from columns that need no encoding: numbers as they lie in memory, and runs of one value.

The libraries look at every row of every column, which for such columns takes three times as long as the writing itself.
A file has one row group and no compression. Field numbers are those of `parquet.thrift` in Apache's parquet-format.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np

from vitalicia.core.numerics.arrays import Floats
from vitalicia.storing.thrift import Long, Struct, encoded, signed, unsigned

_MARK = b"PAR1"
_INT64, _DOUBLE, _BYTE_ARRAY = 2, 5, 6
_PLAIN, _RLE, _DELTA_BINARY_PACKED, _RLE_DICTIONARY = 0, 3, 5, 8
_DATA_PAGE, _DICTIONARY_PAGE = 0, 2
_UTF8: Struct = {6: 0, 10: {1: {}}}  # for old readers, and for new
_DELTAS_IN_A_BLOCK, _MINIBLOCKS = 128, 4


@dataclass(frozen=True)
class Column:
    """Every page of every column has the same number of rows."""

    physical_type: int
    encoding: int
    pages: Sequence[bytes | memoryview]
    texts: Sequence[bytes] = ()  # its dictionary
    is_empty: bool = False
    statistics: Struct = field(default_factory=dict)


def numbers(pages: Floats) -> Column:
    return Column(_DOUBLE, _PLAIN, [page.data.cast("B") for page in np.ascontiguousarray(pages, "<f8")])


def no_numbers(pages: int, rows: int) -> Column:
    levels = _run(rows, 0, bits=1)
    page = len(levels).to_bytes(4, "little") + levels
    return Column(_DOUBLE, _PLAIN, [page] * pages, is_empty=True, statistics={3: Long(pages * rows)})


def labels(by_page: Sequence[str], rows: int) -> Column:
    places = {text: place for place, text in enumerate(dict.fromkeys(by_page))}
    texts, bits = [text.encode() for text in places], len(places).bit_length()
    pages = [bytes([bits]) + _run(rows, places[text], bits) for text in by_page]
    return Column(_BYTE_ARRAY, _RLE_DICTIONARY, pages, texts, statistics=_between(min(texts), max(texts)))


def counting(pages: int, each: range) -> Column:
    """The same consecutive whole numbers in every page."""
    opening = unsigned(_DELTAS_IN_A_BLOCK) + unsigned(_MINIBLOCKS) + unsigned(len(each)) + signed(each.start)
    block = signed(1) + bytes(_MINIBLOCKS)  # every step is the least one, so none takes any bits
    page = opening + block * -(-(len(each) - 1) // _DELTAS_IN_A_BLOCK)
    ends = (number.to_bytes(8, "little", signed=True) for number in (each[0], each[-1]))
    return Column(_INT64, _DELTA_BINARY_PACKED, [page] * pages, statistics=_between(*ends))


def write_columns(file: BinaryIO, columns: Mapping[str, Column], rows_in_page: int) -> None:
    file.write(_MARK)
    chunks = [_write_chunk(file, name, column, rows_in_page) for name, column in columns.items()]
    rows = Long(rows_in_page * len(next(iter(columns.values())).pages))
    schema: list[Struct] = [{4: b"schema", 5: len(columns)}]
    for name, column in columns.items():
        schema.append(
            {1: column.physical_type, 3: int(column.is_empty), 4: name.encode(), **(_UTF8 if column.texts else {})}
        )
    group: Struct = {1: chunks, 2: Long(file.tell() - len(_MARK)), 3: rows}
    in_the_order_of_its_type: Struct = {1: {}}
    footer = encoded(
        {1: 2, 2: schema, 3: rows, 4: [group], 6: b"vitalicia", 7: [in_the_order_of_its_type] * len(columns)}
    )
    file.write(footer + len(footer).to_bytes(4, "little") + _MARK)


def _write_chunk(file: BinaryIO, name: str, column: Column, rows_in_page: int) -> Struct:
    start = file.tell()
    if column.texts:
        page = b"".join(len(text).to_bytes(4, "little") + text for text in column.texts)
        file.write(
            encoded({1: _DICTIONARY_PAGE, 2: len(page), 3: len(page), 7: {1: len(column.texts), 2: _PLAIN}}) + page
        )
    first_page, layout = file.tell(), {1: rows_in_page, 2: column.encoding, 3: _RLE, 4: _RLE}
    headers = {size: encoded({1: _DATA_PAGE, 2: size, 3: size, 5: layout}) for size in set(map(len, column.pages))}
    file.writelines(part for page in column.pages for part in (headers[len(page)], page))
    size = Long(file.tell() - start)
    about: Struct = {
        1: column.physical_type,
        2: sorted({_PLAIN, _RLE, column.encoding}),
        3: [name.encode()],
        4: 0,  # no compression
        5: Long(rows_in_page * len(column.pages)),
        6: size,
        7: size,
        9: Long(first_page),
        **({11: Long(start)} if column.texts else {}),
        12: column.statistics,
    }
    return {2: Long(0), 3: about}


def _run(rows: int, value: int, bits: int) -> bytes:
    return unsigned(2 * rows) + value.to_bytes(-(-bits // 8), "little")


def _between(least: bytes, most: bytes) -> Struct:
    """Statistics of a column with no nulls."""
    return {3: Long(0), 5: most, 6: least}
