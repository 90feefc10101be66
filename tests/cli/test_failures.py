"""How a command ends when something goes wrong."""

import os
import signal
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest
from polars.exceptions import PanicException

from support.running import COMMAND, command, rows
from support.small_runs import run_arguments


def test_a_panic_in_polars_is_a_message_and_stores_nothing(tmp_path, monkeypatch):
    def panic(*given):
        raise PanicException("out of bounds")

    monkeypatch.delenv("VITALICIA_DEBUG", raising=False)
    monkeypatch.setattr("vitalicia.steps.portfolio.group.group_policies", panic)
    result = command(*run_arguments(tmp_path / "store"))
    assert result.status == 1
    assert result.err.count("Error: PanicException: out of bounds") == 1
    assert not (tmp_path / "store").exists()


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_stops_a_query_that_would_take_hours(sample, tmp_path):
    begun = tmp_path / "begun"
    os.mkfifo(begun)
    query = f"COPY (SELECT 1) TO '{begun}' (USE_TMP_FILE false); SELECT sum(i % 7) FROM range(10000000000000) t(i)"
    with subprocess.Popen(
        [*COMMAND, "sql", query, "--store", sample / "results"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    ) as running:
        try:
            begun.read_bytes()
            with pytest.raises(subprocess.TimeoutExpired):
                running.wait(0.5)
            running.send_signal(signal.SIGINT)
            assert running.communicate(timeout=30)[1] == "Interrupted.\n"
            assert running.returncode == 130
        finally:
            running.kill()


def test_with_no_run_file_and_no_policies_it_says_so(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "There is no run.toml here" in command("run").refusal()


def test_a_first_run_survives_another_that_holds_the_stores_shared_files_open(tmp_path, monkeypatch):
    replace = Path.replace

    def as_on_windows(draft, target):
        if "_schema" in target.parts or target.name == "views.sql":
            target.write_bytes(draft.read_bytes())  # the other run's copy
            raise PermissionError(13, "Access is denied")
        replace(draft, target)

    monkeypatch.setattr("vitalicia.work.held.time", SimpleNamespace(sleep=lambda seconds: None))
    monkeypatch.setattr(Path, "replace", as_on_windows)
    command(*run_arguments(tmp_path)).succeeded()
    assert len(rows(tmp_path, "runs")) == 1
