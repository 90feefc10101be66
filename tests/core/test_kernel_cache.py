"""A kernel is compiled again when anything in it has changed, and only then."""

import ast
import errno
import importlib
import sys
from pathlib import Path
from pkgutil import walk_packages

import pytest

import vitalicia
from vitalicia.core.numerics import compiling

PARTS = '''
from typing import NamedTuple
from vitalicia.core.numerics.compiling import formula, inlined

RATE = 3

class Pair(NamedTuple):
    first: int
    second: int

@formula
def scaled(x):
    """Times the rate."""
    return x * RATE

@inlined
def difference(pair, less=0):
    return scaled(pair.first - pair.second) - less
'''
KERNEL = """
from trial_parts import difference
from vitalicia.core.numerics.compiling import kernel

@kernel
def whole(pair):
    return difference(pair) + 1
"""


@pytest.fixture
def call(tmp_path, monkeypatch):
    """Imports the kernel afresh, as a new process would. Gives its answer, and whether it came from the cache."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(compiling, "KERNELS", [])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))

    def call(old="", new=""):
        for name, text in (("trial_parts", PARTS), ("trial_kernel", KERNEL)):
            (tmp_path / f"{name}.py").write_text(text.replace(old, new))
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        whole = importlib.import_module("trial_kernel").whole
        return whole(sys.modules["trial_parts"].Pair(7, 2)), bool(whole.stats.cache_hits)

    assert call() == (16, False)
    return call


def test_words_and_blank_lines_compile_nothing(call):
    assert call("Times the rate.", "Scaled.\n\n    By the rate.") == (16, True)
    assert call("@kernel", "# A comment.\n\n@kernel") == (16, True)


@pytest.mark.parametrize(
    ("old", "new", "answer"),
    [
        ("+ 1", "+ 2", 17),
        ("x * RATE", "x + RATE", 9),
        ("RATE = 3", "RATE = 4", 21),
        ("less=0", "less=1", 15),
        ("first: int\n    second: int", "second: int\n    first: int", -14),
    ],
)
def test_a_change_in_any_part_compiles_it_again(call, old, new, answer):
    assert call(old, new) == (answer, False)


def test_a_failed_write_leaves_no_way_to_the_old_code(call, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as full:
        full.setattr(Path, "write_bytes", fail)
        assert call("+ 1", "+ 2") == (17, False)
    assert [call("+ 1", "+ 2") for _ in range(2)] == [(17, False), (17, True)]


def test_code_that_is_cut_short_or_under_another_key_is_not_loaded(call, tmp_path):
    (old,) = (path.read_bytes() for path in tmp_path.rglob("*.nbc"))
    call("+ 1", "+ 2")
    (path,) = tmp_path.rglob("*.nbc")
    for wrong in (old, path.read_bytes()[:-100]):
        path.write_bytes(wrong)
        assert call("+ 1", "+ 2") == (17, False)


@pytest.fixture(scope="module")
def modules():
    names = (each.name for each in walk_packages(vitalicia.__path__, "vitalicia."))
    return [importlib.import_module(name) for name in names if name.split(".")[1] in ("core", "reading")]


def test_every_key_is_the_same_in_any_process(modules):
    kernels = {each for module in modules for each in vars(module).values() if hasattr(each, "py_func")}
    assert len(kernels) > 10
    for each in kernels:
        assert " at 0x" not in repr(list(compiling._ingredients(each, set()))), each


def test_modules_that_write_machine_code_depend_on_their_own_text_alone(modules):
    writers = [module for module in modules if "llvmlite" in Path(module.__file__).read_text(encoding="utf-8")]
    assert {module.__name__ for module in writers} == set(compiling._GENERATORS)
    for module in writers:
        nodes = ast.walk(ast.parse(Path(module.__file__).read_text(encoding="utf-8")))
        ours = {node.module for node in nodes if isinstance(node, ast.ImportFrom) and "vitalicia" in node.module}
        assert ours <= {"vitalicia.core.numerics.compiling", "vitalicia.core.numerics.arrays"}
