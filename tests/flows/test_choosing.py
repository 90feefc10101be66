"""Whether a run is direct or tracked."""

import subprocess
import sys

import pytest

from support.nightly import book, write_run_file
from support.running import command
from vitalicia_flows.choosing import server_is_configured

URL = "http://prefect.invalid/api"  # only read, never called
PROFILES = f'[profiles.work]\nPREFECT_API_URL = "{URL}"\n[profiles.alone]\n'


@pytest.mark.parametrize(
    ("files", "environment", "expected"),
    [
        ({}, {}, False),
        ({}, {"PREFECT_API_URL": URL}, True),
        ({".env": f"A=1\nexport PREFECT_API_URL = '{URL}' # ours\n"}, {}, True),
        ({".env": f"# PREFECT_API_URL={URL}\nPREFECT_API_URL=\nA=1\n"}, {}, False),
        ({".env": f"PREFECT_API_URL={URL}"}, {"PREFECT_API_URL": ""}, False),
        ({"prefect.toml": f'api.url = "{URL}"'}, {}, True),
        ({"pyproject.toml": f'[tool.prefect.api]\nurl = "{URL}"'}, {}, True),
        ({"profiles.toml": 'active = "work"\n' + PROFILES}, {}, True),
        ({"profiles.toml": 'active = "alone"\n' + PROFILES}, {}, False),
        ({"profiles.toml": 'active = "alone"\n' + PROFILES}, {"PREFECT_PROFILE": "work"}, True),
        ({"mine.toml": 'active = "work"\n' + PROFILES, "prefect.toml": 'profiles_path = "mine.toml"'}, {}, True),
    ],
)
def test_a_server_is_found_where_prefect_finds_it(tmp_path, monkeypatch, files, environment, expected):
    from prefect.settings.models.api import APISettings

    monkeypatch.chdir(tmp_path)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    for name, value in {"PREFECT_HOME": str(tmp_path), **environment}.items():
        monkeypatch.setenv(name, value)
    assert server_is_configured() is expected
    assert bool(APISettings().url) is expected


def test_a_direct_run_imports_neither_prefect_nor_dask_and_a_small_one_no_arrow(tmp_path):
    (tmp_path / "book_2024-12-31.csv").write_text(book(5))
    write_run_file(tmp_path, "[guards]\nmax_pv_change = 0.1")
    program = """
import os, sys
from vitalicia.cli.app import execute
assert execute(["run", "--date", "2024-12-31"]) == 0
os.environ |= {"PREFECT_API_URL": "unused", "VITALICIA_DASK": "unused"}
assert execute(["run", "--date", "2024-12-31", "--direct"]) == 0
assert not {"prefect", "dask", "distributed", "httpx", "pyarrow"} & set(sys.modules)
assert os.environ["DO_NOT_TRACK"] == "1"
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("flag", [["--prefect"], ["--dask", "unused"]])
def test_direct_excludes_the_others(tmp_path, flag):
    assert "not both" in command("run", write_run_file(tmp_path), "--direct", *flag).refusal()
