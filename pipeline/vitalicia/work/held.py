"""Windows refuses to rename or open what an antivirus or an indexer is looking at, which it does to every new file."""

import time
from collections.abc import Callable

_FIRST_PAUSE, _LONGEST_PAUSE = 0.02, 1.0


def once_free(action: Callable[[], object], seconds: float = 5) -> None:
    """Tries again for that long. A Windows share does the same to any system that mounts it."""
    pause = _FIRST_PAUSE
    while seconds > 0:
        try:
            action()
            return
        except PermissionError:
            time.sleep(pause)
            seconds, pause = seconds - pause, min(2 * pause, _LONGEST_PAUSE)
    action()
