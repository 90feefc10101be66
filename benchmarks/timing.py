"""Times a command as a whole process, on Linux or macOS.

It is started through this file, run as a script, because a child's peak memory starts from its parent's.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

VITALICIA = (sys.executable, "-m", "vitalicia")


@dataclass(frozen=True)
class Timing:
    seconds: float
    gigabytes: float
    output: str


def timed(command: Sequence[object], repeats: int = 1, before_each: Callable[[], object] = lambda: None) -> Timing:
    """The run whose time is the median."""
    runs = []
    for _ in range(repeats):
        before_each()
        os.sync()  # or this run would wait for what earlier ones wrote and deleted
        done = subprocess.run([sys.executable, __file__, *map(str, command)], capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"{command} failed:\n{done.stderr}")
        output, _, usage = done.stdout.rstrip().rpartition("\n")
        runs.append(Timing(*json.loads(usage), output))
    return _median(runs)


def in_turns(sides: Sequence[Callable[[], Timing]], repeats: int) -> list[Timing]:
    """The median run of each side. They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[side() for side in sides] for _ in range(repeats)]
    return [_median(runs) for runs in zip(*rounds, strict=True)]


def _median(runs: Sequence[Timing]) -> Timing:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


if __name__ == "__main__":
    start = time.perf_counter()
    _, status, used = os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)
    unit = 1 if sys.platform == "darwin" else 1024
    print("\n" + json.dumps([time.perf_counter() - start, used.ru_maxrss * unit / 1e9]))
    sys.exit(os.waitstatus_to_exitcode(status))
