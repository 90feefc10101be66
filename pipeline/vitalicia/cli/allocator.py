"""Asks the C library to keep the memory that one piece of work frees, for the next."""

import ctypes
import sys
from contextlib import suppress

# glibc's M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD, in bytes.
_SETTINGS = {-1: 2**28, -2: 2**26, -3: 2**25}


def keep_freed_memory() -> None:
    """Linux would otherwise clear new pages for each large array, which takes a tenth of a large run."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # another C library
            for setting, size in _SETTINGS.items():
                ctypes.CDLL(None).mallopt(setting, size)
