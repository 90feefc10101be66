"""How kernels are compiled, and how their machine code is kept for the next run.

They are serial and release the GIL. Threads take whole chunks of cohorts, so no sum depends on the number of threads.
"""

import hashlib
import inspect
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast
from uuid import uuid4

if threading.active_count() == 1 and not Path(".numba_config.yaml").exists():
    # At every start, numba would load them: for that file alone, for a version number, and to colour its errors.
    _spared = {"yaml", "scipy", "colorama"} - sys.modules.keys()
    sys.modules.update(dict.fromkeys(_spared))  # type: ignore[arg-type]
    try:
        import numba
    finally:
        for _name in _spared:
            del sys.modules[_name]

import numba
import numpy as np
from numba import njit, types, uint64
from numba.core.base import BaseContext
from numba.core.caching import FunctionCache
from numba.core.codegen import Codegen
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.core.typing import Signature
from numba.extending import intrinsic, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so numba's reference counting (_nrt) would only slow their loops.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}
_KEY_BYTES = 32
KERNELS: list[Any] = []  # of the modules imported so far
_GENERATORS: dict[str, bytes] = {}  # the text of each module that writes machine code itself, as it was imported


def kernel(function: Function) -> Function:
    """Compiled on first use, and cached beside the source or in the user's cache folder."""
    compiled = njit(**_OPTIONS)(function)
    compiled._compilation_chain_init_hook = lambda: None  # it would search every installed package for extensions
    with suppress(RuntimeError):  # nowhere to write: compile in each process
        compiled._cache = _KernelCache(function)
    KERNELS.append(compiled)
    return cast(Function, compiled)


def can_be_kept(compiled: Any) -> bool:
    return isinstance(compiled._cache, _KernelCache)


def is_kept(compiled: Any) -> bool:
    """Whether the cache has its code for this processor, for some kinds of argument."""
    return can_be_kept(compiled) and compiled._cache.has_code(compiled.targetctx.codegen())


def inlined(function: Function) -> Function:
    """A part of a kernel."""
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def formula(function: Function) -> Function:
    """A part of a kernel that is also an ordinary function, of numbers and NumPy arrays."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def generated(typing: Callable[..., Any]) -> Callable[..., Any]:
    """An operation whose machine code its module writes. That module must take no value from our other modules."""
    if typing.__module__ not in _GENERATORS:
        _GENERATORS[typing.__module__] = Path(inspect.getfile(typing)).read_bytes()
    return cast(Callable[..., Any], intrinsic(typing))


@inlined
def item(array: Any, index: int) -> Any:
    """`array[index]`, less the test for a negative index, which would cost as much as the arithmetic."""
    return array[uint64(index)]


def _ingredients(value: Any, seen: set[int]) -> Iterator[object]:
    """All that the machine code of a function depends on: its instructions, and each value and function they name."""
    value = getattr(value, "py_func", None) or getattr(value, "_defn", value)
    if isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__
        if id(value) not in seen:
            seen.add(id(value))
            enclosed = tuple(cell.cell_contents for cell in value.__closure__ or ())
            if value.__module__ in _GENERATORS:
                yield _GENERATORS[value.__module__], [each for each in enclosed if isinstance(each, tuple | int | str)]
            elif value.__module__.partition(".")[0] not in ("numpy", "numba"):
                yield from _ingredients((enclosed, value.__defaults__), seen)
                yield from _instructions(value.__code__, value, seen)
    elif isinstance(value, tuple):
        yield getattr(value, "_fields", len(value))
        for each in value:
            yield from _ingredients(each, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif isinstance(value, types.BaseTuple):  # its name leaves out the fields' own
        yield from _ingredients((getattr(value, "instance_class", None), tuple(value.types)), seen)
    elif isinstance(value, type):
        yield value, getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
    else:
        yield value.__name__ if isinstance(value, ModuleType) else value


def _instructions(code: CodeType, function: FunctionType, seen: set[int]) -> Iterator[object]:
    yield code.co_code, code.co_names, code.co_varnames
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant, function, seen)
        elif constant is not function.__doc__:
            yield constant
    for value in (function.__globals__[name] for name in code.co_names if name in function.__globals__):
        yield from _ingredients(value, seen)
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] not in ("numpy", "numba", "math"):
            yield from _ingredients(tuple(getattr(value, name, None) for name in code.co_names), seen)


def _digest(*values: object) -> bytes:
    return hashlib.sha256(repr(list(_ingredients(values, set()))).encode()).digest()


class _KernelCache(FunctionCache):  # type: ignore[misc, unused-ignore]  # numba has no types
    """A file for each kernel, which opens with a hash of its key and its code together.

    numba's own cache misses a change in the parts that a kernel calls, and compiles again for a changed comment. It
    also keeps the keys apart from the code, so a failed write leaves a new key that points to old code.
    """

    @cached_property
    def _of_source(self) -> bytes:
        return _digest(self._py_func, str(_OPTIONS), numba.__version__, np.__version__)

    def _keys(self, codegen: Codegen) -> list[bytes]:
        return [self._of_source, _digest(codegen.magic_tuple(), numba.config.BOUNDSCHECK, sys.implementation.cache_tag)]

    def _prefix(self, keys: list[bytes]) -> str:
        return ".".join([self._stem, *(key.hex()[:10] for key in keys)])

    def _entry(self, signature: Signature, codegen: Codegen) -> tuple[bytes, Path]:
        keys = [*self._keys(codegen), _digest(tuple(getattr(signature, "args", signature)))]
        return b"".join(keys), Path(self._cache_path, f"{self._prefix(keys)}.nbc")

    def has_code(self, codegen: Codegen) -> bool:
        return any(Path(self._cache_path).glob(f"{self._prefix(self._keys(codegen))}.*.nbc"))

    @property
    def _stem(self) -> str:
        return f"{self._py_func.__module__.rpartition('.')[2]}.{self._py_func.__name__}"

    def load_overload(self, signature: Signature, target_context: BaseContext) -> CompileResult | None:
        # numba would first import all that it knows how to compile, which takes longer than a small valuation.
        key, path = self._entry(signature, target_context.codegen())
        with suppress(OSError):
            stored = path.read_bytes()
            if stored[:_KEY_BYTES] == hashlib.sha256(key + stored[_KEY_BYTES:]).digest():
                if b"NRT_" in stored:  # the code calls numba's runtime, which is itself compiled on each start
                    rtsys.initialize(target_context)
                return self._impl.rebuild(target_context, pickle.loads(stored[_KEY_BYTES:]))
        return None

    def save_overload(self, signature: Signature, compiled: CompileResult) -> None:
        if not self._impl.check_cachable(compiled):
            return
        key, path = self._entry(signature, compiled.codegen)
        code, partial = dumps(self._impl.reduce(compiled)), path.with_suffix(f".{uuid4().hex[:8]}.tmp")
        with suppress(OSError):  # a full disk costs a compilation next time, not this run
            try:
                self._impl.locator.ensure_cache_path()
                partial.write_bytes(hashlib.sha256(key + code).digest() + code)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
            for other in path.parent.glob(f"{self._stem}.*.nbc"):
                if not other.name.startswith(self._prefix([self._of_source])):
                    other.unlink()
