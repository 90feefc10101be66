"""Takes the quotes out of delimited text, so that it can be split as if it had none."""

import numpy as np
from numba import uint64

from vitalicia.core.compiling import item, kernel
from vitalicia.reading.compiled.views import Bytes

BETWEEN_CELLS = 0x1F  # ASCII's unit separator
_LINE_FEED, _RETURN, _TAB, _SPACE, _QUOTE = b'\n\r\t "'


def without_quotes(text: Bytes, separator: int) -> Bytes | None:
    """With BETWEEN_CELLS for each separator that is not quoted. The text ends in a line feed.

    None unless every quote opens a cell, closes it on the same line, or is doubled within it.
    """
    size = _unquote(text, separator, plain := np.empty(len(text), np.uint8))
    plain.flags.writeable = False  # as text that comes from a file is, so that one kernel serves both
    return None if size < 0 else plain[:size]


@kernel
def _unquote(text: Bytes, separator: int, plain: Bytes) -> int:
    at = size = 0
    while at < len(text):
        byte = item(text, at)
        if byte != _QUOTE:
            if byte == BETWEEN_CELLS:
                return -1
            plain[uint64(size)] = BETWEEN_CELLS if byte == separator else byte
            at, size = at + 1, size + 1
            continue
        if size and plain[size - 1] != BETWEEN_CELLS and plain[size - 1] != _LINE_FEED:
            return -1
        at += 1
        while True:
            byte = item(text, at)
            if byte == _QUOTE and item(text, at + 1) != _QUOTE:
                break
            if byte < _SPACE and byte != _TAB:  # a line's end among them
                return -1
            plain[uint64(size)] = byte
            at, size = at + 1 + (byte == _QUOTE), size + 1
        at += 1
        following = text[at + 1] if text[at] == _RETURN else text[at]
        if following != _LINE_FEED and text[at] != separator:
            return -1
    return size
