"""Text as polars holds it, in Arrow's "string view" layout, which a kernel can read and write.

A view is two words of eight bytes: the length in four bytes, and then the text, padded with zeros. Text that does not
fit has its first four bytes there, and then the number of the buffer that holds all of it, and its offset.
"""

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Views = NDArray[np.uint64]  # two words in each row

MOST_INLINE = 12
TEXT_START = 4


def frame_of(columns: Views, text: Bytes) -> pl.DataFrame:
    """Columns "0", "1", … in which empty cells are null. Nothing checks the views, or that the text is UTF-8."""
    arrays = {}
    for index, views in enumerate(columns):
        lengths = _lengths(views).copy()
        validity = None if lengths.min() else pa.py_buffer(np.packbits(lengths != 0, bitorder="little"))
        buffers = [validity, pa.py_buffer(views), *([pa.py_buffer(text)] if lengths.max() > MOST_INLINE else [])]
        arrays[str(index)] = pa.Array.from_buffers(pa.string_view(), len(views), buffers)
    return pl.DataFrame(pa.RecordBatch.from_arrays(list(arrays.values()), list(arrays)))


def short_views(cells: pl.Series) -> Views | None:
    """None if some text does not fit in its view. The view of a null cell means nothing."""
    array = cells.to_arrow(compat_level=pl.CompatLevel.newest())
    if array.type != pa.string_view() or not len(array):
        return None
    views = np.frombuffer(array.buffers()[1], np.uint64).reshape(-1, 2)[array.offset : array.offset + len(array)]
    return views if _lengths(views).max() <= MOST_INLINE else None


def _lengths(views: Views) -> NDArray[np.uint32]:
    return views.view(np.uint32)[:, 0]
