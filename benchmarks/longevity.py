"""Times what `[longevity]` adds: the simulation of the sample, and a model's fit."""

import shutil
import sys
from dataclasses import replace

from books import CURVE, WORK
from timing import Timing, timed
from valuing import timed_run

_FIT = """
import time, vitalicia as vt
vt.fit_mortality("ES", sex="F")
began = time.perf_counter()
vt.fit_mortality("ES", sex="M")
print(time.perf_counter() - began)
"""


def simulated_sample(paths: int, repeats: int) -> Timing:
    folder = shutil.copytree(CURVE.parent, WORK / "sample", dirs_exist_ok=True)
    with (folder / "run.toml").open("a", encoding="utf-8") as file:
        file.write(f"\n[longevity]\npaths = {paths}\n")
    return timed_run(folder / "run.toml", repeats)


def fit(repeats: int) -> Timing:
    """Lee-Carter on Spain's men, in memory."""
    timing = timed([sys.executable, "-c", _FIT], repeats)
    return replace(timing, seconds=float(timing.output))
