"""Opens the pages of `vitalicia browse` on a store of 250 nights."""

import json
import os
import re
import shutil
import statistics
import subprocess
import time
from datetime import date, timedelta
from pathlib import Path

import httpx
import polars as pl

from books import WORK
from timing import VITALICIA, Timing, timed
from valuing import STORE, run_file, valued
from vitalicia.storing.manifest import sha256_of

NIGHTS = 250


def earlier_night(source: Path, day: date) -> None:
    """Its totals are its own. Its policies are links to the source's files, which saves the disk some gigabytes."""
    run_id = f"{day}{source.name[10:]}"
    target = shutil.copytree(source, source.with_name(run_id), copy_function=os.link)
    manifest = json.loads((source / "manifest.json").read_text(encoding="utf-8"))
    for path in list(target.glob("*.parquet")):
        table = pl.read_parquet(path).with_columns(run_id=pl.lit(run_id))
        path.unlink()
        (table.with_columns(valuation_date=day) if path.stem == "runs" else table).write_parquet(path)
        manifest["files"][path.name] = sha256_of(path)
    (target / "manifest.json").unlink()
    (target / "manifest.json").write_text(json.dumps(manifest | {"run_id": run_id, "valuation_date": str(day)}))


def measure(book: Path, policies: int, repeats: int) -> dict[str, Timing]:
    valued(book, 1)
    timed([*VITALICIA, "run", run_file(book), "--direct", "--store", STORE, "--date", "2021-01-01"])
    first = next(STORE.glob("runs/2020-*"))
    for days in range(1, NIGHTS - 1):
        earlier_night(first, date(2020, 12, 31) - timedelta(days))
    pages = {
        "the history": ("", "Figures by date"),
        "a grouping": ("explore?by=age&and=sex", "Total"),
        "a grouping, against the night before": ("explore?by=age&and=sex&since=2020-12-31", "Total"),
        "a grouping, under a scenario that `book` lacks": ("explore?by=age&and=sex&scenario=longevity_05", "Total"),
        "a policy": (f"policy?id=P{policies * 2 // 3:08}", "Through the nights"),
    }
    serve, seconds = [*VITALICIA, "browse", "--store", str(STORE), "--port", "0", "--no-open"], {}
    with subprocess.Popen(serve, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, cwd=WORK) as server:
        try:
            with httpx.Client(base_url=server.stdout.readline().strip(), timeout=120, trust_env=False) as client:
                for name, (page, expected) in pages.items():
                    for _ in range(repeats):
                        start = time.perf_counter()
                        assert expected in client.get(page).raise_for_status().text
                        seconds.setdefault(name, []).append(time.perf_counter() - start)
            # On Linux, the peak that `wait4` gives starts from this process's own.
            status = Path(f"/proc/{server.pid}/status")
            own_peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
        finally:
            server.terminate()
            used = os.wait4(server.pid, 0)[2]
    peak = (1024 * int(own_peak[1]) if own_peak else used.ru_maxrss) / 1e9
    return {name: Timing(statistics.median(each), peak, "") for name, each in seconds.items()}
