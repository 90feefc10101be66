import gc
import os

import pytest

from support.running import command

# A developer's own Prefect server must not turn the tests' runs into flow runs.
for name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[name]
os.environ["VITALICIA_DEBUG"] = "1"
gc.set_threshold(200_000)  # as the command does: the libraries hold many objects, and searching them is slow


@pytest.fixture(scope="session", autouse=True)
def _own_prefect_home(tmp_path_factory):
    os.environ["PREFECT_HOME"] = str(tmp_path_factory.mktemp("prefect_home"))


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The sample's folder, valued into `results`. Tests share it, so they only read it."""
    folder = tmp_path_factory.mktemp("sample")
    command("init", folder).succeeded()
    command("run", folder / "run.toml", "--direct").succeeded()
    return folder
