"""How the characters of a code page, such as Windows-1252, are spelt in UTF-8."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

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
