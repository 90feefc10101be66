"""Asks the C library to keep the memory that one piece of work frees, for the next."""

import ctypes
import os
import sys
from contextlib import suppress

# glibc's M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD, in bytes, and M_ARENA_MAX: one heap for all threads.
_SETTINGS = {-1: 2**28, -2: 2**26, -3: 2**25, -8: 1}


def keep_freed_memory() -> None:
    """Linux would otherwise clear new pages for each large array, which takes a tenth of a large run."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # another C library
            for setting, size in _SETTINGS.items():
                ctypes.CDLL(None).mallopt(setting, size)
            os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # or Arrow keeps a heap of its own
