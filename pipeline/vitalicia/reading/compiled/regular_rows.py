"""Splits text that has the same number of cells on every line, as most large files do."""

import numpy as np
import polars as pl
from numba import uint64

from vitalicia.core.compiling import inlined, item, kernel
from vitalicia.reading.compiled.quotes import BETWEEN_CELLS, without_quotes
from vitalicia.reading.compiled.views import MOST_INLINE, TEXT_START, Bytes, Views, frame_of

_LINE_FEED, _RETURN = b"\n\r"
_FIRST_BYTES = np.array([256**count - 1 for count in range(9)], np.uint64)  # masks that keep so many bytes of a word


def split_regular(data: bytes, separator: str, width: int, line_ends: int, longest_line: int) -> pl.DataFrame | None:
    """Text columns "0", "1", … from UTF-8 with that many line feeds. None if it is not so regular."""
    if not data.endswith(b"\n"):
        data, line_ends = data + b"\n", line_ends + 1
    text: Bytes | None = np.frombuffer(data, np.uint8)
    if is_quoted := b'"' in data:
        text = without_quotes(np.frombuffer(data, np.uint8), ord(separator))
    if text is None or not 0 < line_ends * width <= len(text):
        return None
    views = np.empty((width, line_ends, 2), np.uint64)
    if not _fill_views(text, BETWEEN_CELLS if is_quoted else ord(separator), longest_line, views):
        return None
    return frame_of(views, text)


@kernel
def _fill_views(text: Bytes, separator: int, longest_line: int, views: Views) -> bool:
    """The text ends in a line feed, which stops every search."""
    width, at = len(views), 0
    for row in range(views.shape[1]):
        line_start = at
        if at == len(text):
            return False
        for column in range(width):
            start = at
            while item(text, at) != separator and item(text, at) != _LINE_FEED:
                at += 1
            ends_line, length = item(text, at) == _LINE_FEED, at - start
            if ends_line != (column == width - 1):
                return False
            if ends_line and length and item(text, at - 1) == _RETURN:
                length -= 1
            views[column, row, 0] = uint64(length) | _word(text, start, min(length, TEXT_START)) << uint64(32)
            if length > MOST_INLINE:
                views[column, row, 1] = uint64(start) << uint64(32)
            else:
                views[column, row, 1] = _word(text, start + TEXT_START, max(length - TEXT_START, 0))
            at += 1
        if at - line_start > longest_line:
            return False
    return at == len(text)


@inlined
def _word(text: Bytes, start: int, count: int) -> np.uint64:
    """Up to eight bytes, the first of them lowest."""
    word: np.uint64 = uint64(0)
    if start + 8 <= len(text):
        for place in range(8):  # a fixed count, so that it compiles to one load
            word |= uint64(item(text, start + place)) << uint64(8 * place)
        mask: np.uint64 = item(_FIRST_BYTES, count)
        return word & mask
    for place in range(count):
        word |= uint64(item(text, start + place)) << uint64(8 * place)
    return word
