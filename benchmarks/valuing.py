"""Times a valuation from CSV to stored results, and checks its figures against a yardstick's."""

import shutil
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import vitalicia as vt
from books import CURVE, TABLE, VALUATION_DATE, WORK
from timing import VITALICIA, Timing, timed

STORE = WORK / "store"
AGREEMENT = 1e-9
_POLICIES_COMPARED = 20_000
_YARDSTICKS = Path(__file__).parent / "yardsticks"


@dataclass(frozen=True)
class Answer:
    seconds: float  # in memory
    values: np.ndarray  # Σ PV and Σ t · PV, by policy and scenario


def valued(book: Path, repeats: int, **choices: Any) -> Timing:
    return timed_run(run_file(book, **choices), repeats)


def run_file(book: Path, frequency: int | None = 12, age_basis: str = "exact", more: str = "") -> Path:
    defaults = f"defaults = {{ frequency = {frequency} }}" if frequency else ""
    path = WORK / "run.toml"
    path.write_text(
        f"valuation_date = {VALUATION_DATE}\n[portfolio]\npath = '{book}'\n{defaults}\n"
        f"[mortality]\ntable = '{TABLE}'\nage_basis = '{age_basis}'\n[curve]\npath = '{CURVE}'\n{more}",
        encoding="utf-8",
    )
    return path


def timed_run(path: Path, repeats: int, how: tuple[str, ...] = ("--direct",)) -> Timing:
    command = [*VITALICIA, "run", path, *how, "--store", STORE]
    return timed(command, repeats, before_each=lambda: shutil.rmtree(STORE, ignore_errors=True))


def yardstick(name: str, book: Path, rows: int) -> Answer:
    answer = WORK / "answer.npy"
    script = _YARDSTICKS / f"{name}.py"
    seconds = float(timed([sys.executable, script, book, rows, CURVE, answer]).output)
    return Answer(seconds, np.load(answer))


def couples_loop(book: Path) -> Timing:
    """Its time in memory. It gives no figures to check."""
    timing = timed([sys.executable, _YARDSTICKS / "couples_loop.py", book])
    return replace(timing, seconds=float(timing.output))


def check_agreement(answer: Answer) -> None:
    """With the last run: policy by policy for the first rows and, if the yardstick valued them all, in total."""
    run, (pv, tpv) = vt.open_run(STORE), answer.values
    rows = min(len(pv), _POLICIES_COMPARED)
    ours = run.sql(
        f"""WITH first AS (SELECT policy_id FROM stored('policies') ORDER BY policy_id LIMIT {rows})
        SELECT pv, duration FROM policy_values SEMI JOIN first USING (policy_id) JOIN scenarios USING (scenario)
        ORDER BY policy_id, position"""
    )
    np.testing.assert_allclose(ours["pv"], pv[:rows].ravel(), rtol=AGREEMENT)
    np.testing.assert_allclose(ours["duration"], (tpv[:rows] / pv[:rows]).ravel(), rtol=AGREEMENT)
    if len(pv) == run.runs["policies"].item():
        np.testing.assert_allclose(run.results["pv"], pv.sum(axis=0), rtol=AGREEMENT)
        np.testing.assert_allclose(run.results["duration"], tpv.sum(axis=0) / pv.sum(axis=0), rtol=AGREEMENT)


def check_policies_add_up() -> None:
    """The last run's totals come from its cash flows, and its policies' values from other sums."""
    run = vt.open_run(STORE)
    added = run.sql(
        "SELECT sum(pv) AS pv FROM policy_values JOIN scenarios USING (scenario) GROUP BY position ORDER BY position"
    )
    np.testing.assert_allclose(added["pv"], run.results["pv"], rtol=AGREEMENT)
