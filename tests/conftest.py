import gc
import os
import shutil
from pathlib import Path
from unittest import mock

import pytest
from xdist.scheduler import LoadFileScheduling

from support.running import command
from support.sharing import share_the_database, trust_one_certificate
from vitalicia.work.heap import keep_freed_memory

# A developer's own Prefect server must not turn the tests' runs into flow runs.
for name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[name]
os.environ["VITALICIA_DEBUG"] = "1"
# As the command does.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000)
# The workers take the cores, and on small frames polars' threads only cost time. Other processes keep theirs, so a test
# that compares one of those with this one also shows that no figure depends on them.
with mock.patch.dict(os.environ, POLARS_MAX_THREADS="1"):
    import polars

    polars.LazyFrame({"threads": [polars.thread_pool_size()]}).sum().collect(engine="streaming")
# With one thread, handing the work over to it takes as long as doing it.
polars.DataFrame.select, polars.DataFrame.with_columns = polars.DataFrame.select_seq, polars.DataFrame.with_columns_seq
keep_freed_memory()
# Each run flushes some hundred files to the disk, so the tests' folders are in memory where it has room.
if Path("/dev/shm").is_dir() and shutil.disk_usage("/dev/shm").free > 4e9:
    os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", "/dev/shm")

# The longest come first, so that neither worker is left with one at the end.
SERVED = ("tests/flows/test_serve.py", "tests/flows/test_tracked_runs.py", "tests/flows/test_dask.py")
LONGEST = (*SERVED, "tests/test_docs.py", "tests/remote/", "tests/storing/", "tests/reporting/", "tests/longevity/")


class _ByFile(LoadFileScheduling):
    """A file's tests stay on one worker, since they share fixtures. So do all that share a server."""

    def _split_scope(self, nodeid):
        if nodeid.startswith("tests/remote/"):
            return "remote"
        return "served" if nodeid.startswith(SERVED) else super()._split_scope(nodeid)


def pytest_xdist_make_scheduler(config, log):
    config.option.loadscopereorder = False
    return _ByFile(config, log)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [not item.nodeid.startswith(start) for start in LONGEST])


def pytest_collection_finish():
    gc.freeze()  # the libraries' objects, which every search for garbage would go through


@pytest.fixture(scope="session", autouse=True)
def _surroundings(tmp_path_factory):
    os.environ["PREFECT_HOME"] = str(tmp_path_factory.mktemp("prefect_home"))
    with pytest.MonkeyPatch.context() as patch:
        share_the_database(patch)
        trust_one_certificate(patch, tmp_path_factory.mktemp("trusted"))
        yield


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The sample's folder, valued into `results`. Tests share it, so they only read it."""
    folder = tmp_path_factory.mktemp("sample")
    command("init", folder).succeeded()
    command("run", folder / "run.toml", "--direct").succeeded()
    return folder
