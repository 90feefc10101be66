"""Settings of glibc's heap, on Linux. Fresh pages cost time, and separate heaps cost memory."""

import ctypes
import os
import sys
import threading
from contextlib import suppress

# M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD, in bytes, and M_ARENA_MAX: one heap for all threads.
_MALLOC_SETTINGS = {-1: 2**28, -2: 2**26, -3: 2**25, -8: 1}
_FIRST_PAGES = 31 * 2**20  # bytes, under M_MMAP_THRESHOLD so that they stay in the heap


def keep_freed_memory() -> None:
    """Linux would otherwise clear new pages for each large array, which takes a tenth of a large run."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # another C library
            for setting, size in _MALLOC_SETTINGS.items():
                ctypes.CDLL(None).mallopt(setting, size)
            os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # or Arrow keeps a heap of its own


def clear_pages_meanwhile() -> None:
    """Those of the heap that any run will need, on the core that is idle while the libraries load."""

    def touch() -> None:
        with suppress(OSError, AttributeError):
            libc = ctypes.CDLL(None)
            libc.malloc.restype = ctypes.c_void_p
            if block := ctypes.c_void_p(libc.malloc(_FIRST_PAGES)):
                ctypes.memset(block, 0, _FIRST_PAGES)
                libc.free(block)

    if sys.platform == "linux":
        threading.Thread(target=touch).start()


def give_back_freed_memory() -> None:
    """The holes that one step leaves in the heap may not fit the next one's arrays."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
