"""Splits text that has the same number of cells on every line, as most large files do.

It finds the separators of 64 bytes at a time, as bits. Only a cell with quotes, or with a code page's own letters, is
then read byte by byte, and rewritten.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl
from numba import int64, uint64
from numpy.typing import NDArray

from vitalicia.core.numerics.arrays import Integers
from vitalicia.core.numerics.compiling import inlined, item, kernel
from vitalicia.reading.compiled.views import MOST_INLINE, TEXT_START, Bytes, Views, frame_of
from vitalicia.reading.compiled.words import BLOCK, lowest_bit, where_above, where_equal, word_at

# How the characters of a code page, such as Windows-1252, are spelt in UTF-8.
Spellings = NDArray[np.uint64]  # by byte: its spelling, first byte lowest, and the length from bit 32. 0 if it has none

MOST_BYTES = 4  # of a character in UTF-8
LAST_ASCII = 127


@cache
def spellings_of(code_page: str | None) -> Spellings | None:
    """Without a code page, each byte stays as it is. None for an encoding that must be left to Python."""
    spellings = [bytes([byte]) for byte in range(256)]
    if code_page:
        own, spellings = spellings, [each.decode(code_page, "ignore").encode() for each in spellings]
        # Elsewhere several bytes may be one character, though each of them is one too.
        shifts = "escape" in code_page or spellings[: LAST_ASCII + 1] != own[: LAST_ASCII + 1]
        if shifts or any(len(spelling) == 1 for spelling in spellings[LAST_ASCII + 1 :]):
            return None
    return np.array([int.from_bytes(each, "little") | len(each) << 32 for each in spellings], np.uint64)


_LINE_FEED, _RETURN, _TAB, _SPACE, _QUOTE = b'\n\r\t "'
# By a cell's length: the masks that keep its first four bytes, and the eight after them.
_KEEP = np.array(
    [(256 ** min(size, TEXT_START) - 1, 256 ** max(size - TEXT_START, 0) - 1) for size in range(MOST_INLINE + 1)],
    np.uint64,
)


class _Style(NamedTuple):
    separator: int
    longest_line: int
    last_as_it_is: int  # any byte above it is rewritten
    spellings: Spellings


def split_regular(
    data: bytes, separator: str, width: int, line_ends: int, longest_line: int, code_page: str | None = None
) -> pl.DataFrame | None:
    """Text columns "0", "1", … from UTF-8, or that code page, with that many line feeds. None if it is not so regular.

    It is not unless every quote opens a cell, closes it on the same line, or is doubled within it.
    """
    if not data.endswith(b"\n"):
        data, line_ends = data + b"\n", line_ends + 1
    if (spellings := spellings_of(code_page)) is None or not 0 < line_ends * width <= len(data):
        return None
    growth = MOST_BYTES if code_page else 1
    style = _Style(ord(separator), longest_line // growth, LAST_ASCII if code_page else 255, spellings)
    text, last_block = (
        np.frombuffer(each, np.uint8) for each in (data, data[len(data) // BLOCK * BLOCK :] + bytes(BLOCK))
    )
    rewritten = np.empty(growth * len(text) + BLOCK, np.uint8)  # what is not written takes no memory
    views, lengths = np.empty((width, line_ends, 2), np.uint64), np.tile([len(rewritten), 0], (width, 1))
    if (used := _fill_views(text, last_block, style, rewritten, views, lengths)) < 0:
        return None
    return frame_of(views, lengths, [text, rewritten[:used]])


@kernel
def _fill_views(
    text: Bytes, last_block: Bytes, style: _Style, rewritten: Bytes, views: Views, lengths: Integers
) -> int:
    """Returns how much it has rewritten, or -1. `lengths` gets each column's least and greatest."""
    (width, rows), size = views.shape[:2], len(text)
    row, column, start, line_start, used = 0, 0, 0, 0, 0
    quoted, is_awkward = uint64(0), False
    for block in range(0, size, BLOCK):
        whole, at = (text, block) if block + BLOCK <= size else (last_block, 0)
        quotes, line_feeds = where_equal(whole, at, _QUOTE), where_equal(whole, at, _LINE_FEED)
        quoted = _running_parity(quotes) ^ uint64(int64(quoted) >> 63)
        if line_feeds & quoted:
            return -1
        ends = (where_equal(whole, at, style.separator) & ~quoted) | line_feeds
        ends &= ~uint64(0) >> uint64(max(block + BLOCK - size, 0))
        awkward = quotes | where_above(whole, at, style.last_as_it_is)
        while ends:
            so_far, stop = ends ^ (ends - uint64(1)), block + lowest_bit(ends)
            ends_line, length = item(text, stop) == _LINE_FEED, stop - start
            if ends_line != (column == width - 1) or row == rows:
                return -1
            if ends_line and length and item(text, stop - 1) == _RETURN:
                length -= 1
            if is_awkward or awkward & so_far or start + MOST_INLINE > size:  # `_note` reads that far
                length = _rewrite(text, start, start + length, style.spellings, rewritten, used)
                if length < 0:
                    return -1
                _note(views, column, row, rewritten, 1, used, length)
                used, is_awkward, awkward = used + length, False, awkward & ~so_far
            else:
                _note(views, column, row, text, 0, start, length)
            lengths[uint64(column), 0] = min(lengths[uint64(column), 0], length)
            lengths[uint64(column), 1] = max(lengths[uint64(column), 1], length)
            ends, start, column = ends & ~so_far, stop + 1, column + 1
            if ends_line:
                if start - line_start > style.longest_line:
                    return -1
                row, column, line_start = row + 1, 0, start
        is_awkward |= awkward != 0
    return used if row == rows else -1


@inlined
def _running_parity(bits: np.uint64) -> np.uint64:
    """Each bit says whether the bits up to it are odd in number."""
    for shift in (1, 2, 4, 8, 16, 32):
        bits ^= bits << uint64(shift)
    return bits


@inlined
def _note(views: Views, column: int, row: int, text: Bytes, buffer: int, start: int, length: int) -> None:
    kept = uint64(min(length, MOST_INLINE))
    head, rest = word_at(text, start) & _KEEP[kept, 0], word_at(text, start + TEXT_START) & _KEEP[kept, 1]
    views[uint64(column), uint64(row), 0] = uint64(length) | head << uint64(32)
    views[uint64(column), uint64(row), 1] = uint64(buffer | start << 32) if length > MOST_INLINE else rest


@inlined
def _rewrite(text: Bytes, start: int, stop: int, spellings: Spellings, rewritten: Bytes, used: int) -> int:
    """A cell in UTF-8, without its quotes. Returns its length, or -1."""
    is_quoted, size = item(text, start) == _QUOTE, used
    if is_quoted and item(text, stop - 1) != _QUOTE:
        return -1
    at, stop = start + is_quoted, stop - is_quoted
    while at < stop:
        byte = item(text, at)
        spelling = item(spellings, byte)
        if byte == _QUOTE:
            at += 1
            if not is_quoted or item(text, at) != _QUOTE:
                return -1
        elif not spelling or (is_quoted and byte < _SPACE and byte != _TAB):
            return -1
        for place in range(MOST_BYTES):  # a fixed count, so that it compiles to one store
            rewritten[uint64(size + place)] = spelling >> uint64(8 * place)
        at, size = at + 1, size + int64(spelling >> uint64(32))
    return size - used
