"""Says what the benchmark runs on, and can confine numba to AVX2, which is what most users have."""

import os
import platform
import re
from pathlib import Path

from llvmlite import binding

_AVX2 = "+avx,+avx2,+fma,+bmi,+bmi2,+sse4.2,+popcnt,+lzcnt"


def confine_to_avx2() -> None:
    """For every process started from now on: ours and the yardsticks' alike."""
    os.environ.update(NUMBA_CPU_NAME="haswell", NUMBA_CPU_FEATURES=_AVX2)


def described() -> str:
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    features = (os.environ.get("NUMBA_CPU_FEATURES") or binding.get_host_cpu_features().flatten()).split(",")
    bits = 512 if "+avx512f" in features else 256 if "+avx2" in features else 128
    return f"{os.cpu_count()} cores of {named[1] if named else platform.machine()}, numba with {bits}-bit vectors"
