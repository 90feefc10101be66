"""Text as polars holds it, in Arrow's "string view" layout, which a kernel can read and write.

A view is two words of eight bytes: the length in four bytes, and then the text, padded with zeros. Text that does not
fit has its first four bytes there, and then the number of the buffer that holds all of it, and its offset.
"""

from collections.abc import Sequence

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import NDArray

from vitalicia.core.numerics.arrays import Booleans, Integers

Bytes = NDArray[np.uint8]
Views = NDArray[np.uint64]  # two words in each row

MOST_INLINE = 12
TEXT_START = 4


def frame_of(columns: Views, lengths: Integers, texts: Sequence[Bytes]) -> pl.DataFrame:
    """Columns "0", "1", … in which empty cells are null. Nothing checks the views, or that the text is UTF-8.

    `lengths` has each column's least and greatest.
    """
    arrays = {}
    for index, (views, (least, greatest)) in enumerate(zip(columns, lengths, strict=True)):
        validity = None if least else pa.py_buffer(np.packbits(_lengths(views) != 0, bitorder="little"))
        buffers = [validity, *map(pa.py_buffer, [views, *texts] if greatest > MOST_INLINE else [views])]
        arrays[str(index)] = pa.Array.from_buffers(pa.string_view(), len(views), buffers)
    return pl.DataFrame(pa.RecordBatch.from_arrays(list(arrays.values()), list(arrays)))


def short_views(cells: pl.Series) -> Views | None:
    """None if some text does not fit in its view. The view of a null cell means nothing."""
    views, may_be_long = _views_of(cells)
    return None if views is None or (may_be_long and _lengths(views).max() > MOST_INLINE) else views


def least_first_byte(cells: pl.Series) -> int:
    """0 if some cell is null or empty."""
    views = None if cells.has_nulls() else _views_of(cells)[0]
    return 0 if views is None else int(views.view(np.uint8)[:, TEXT_START].copy().min())


def _views_of(cells: pl.Series) -> tuple[Views | None, bool]:
    array = cells.to_arrow(compat_level=pl.CompatLevel.newest())
    if array.type != pa.string_view() or not len(array):
        return None, False
    _, words, *texts = array.buffers()
    return np.frombuffer(words, np.uint64).reshape(-1, 2)[array.offset : array.offset + len(array)], bool(texts)


def nulls_of(cells: pl.Series) -> Booleans:
    """Always writable, since numba would compile a kernel again for an array that is not."""
    return cells.is_null().to_numpy(writable=True) if cells.has_nulls() else np.zeros(len(cells), np.bool_)


def with_nulls_of(cells: pl.Series, values: pl.Series) -> pl.Series:
    return values.set(cells.is_null(), None) if cells.has_nulls() else values


def _lengths(views: Views) -> NDArray[np.uint32]:
    return views.view(np.uint32)[:, 0]
