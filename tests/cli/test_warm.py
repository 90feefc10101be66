"""After `vitalicia warm`, no run compiles anything."""

import json
import subprocess
import sys
from pathlib import Path

from support.running import command
from vitalicia.api import warming

# In a process of its own, since the other tests give the kernels arguments that no user can.
SCRIPT = """
import json, random, sys, warnings
from datetime import date
from pathlib import Path

import vitalicia as vt
from support import books
from vitalicia.api import warming
from vitalicia.core.engine import projection
from vitalicia.core.engine.shortcuts import families, patterns

def compiled():
    return {f"{each.py_func.__name__}{signature}" for each in warming.KERNELS for signature in each.signatures}

warnings.simplefilter("ignore")
assert warming.compile_kernels(print)
for rehearsal in warming.REHEARSALS:
    warming.rehearse(rehearsal)
rehearsed, idle = compiled(), [each.py_func.__name__ for each in warming.KERNELS if not each.signatures]

projection.LARGE_BOOK = patterns.WORTH_SORTING = 1
families._SMALLEST_FAMILY = 2
book = books.frame_of(books.real_book(random.Random(1), books.basis_on(date(2025, 12, 31)), 60) * 3)
settings = {
    "portfolio": {"on_bad_rows": "set_aside", "tolerance": 1, "as_of": date(2025, 12, 31)},
    "expenses": {"per_policy": 40},
    "solvency": {},
    "scenario": [{"name": "other", "table": "GR95", "mortality_trend": 0.01}],
}
for day in ("2025-12-31", "2026-01-31"):
    rows = book.drop("table", "policy_id", strict=False).with_row_index("policy_id")
    run = vt.value(rows, valuation_date=day, rate=0.02, table="GK95", store=sys.argv[1], settings=settings)
run.explain(run.sql("SELECT policy_id FROM policy_values WHERE pv > 0 LIMIT 1").item(), "other")
vt.Annuity(1).variance(vt.Life(age=65, sex="M", table=vt.table("GR95")), 0.03)
print(json.dumps({"idle": idle, "new": sorted(compiled() - rehearsed)}))
"""


def test_the_rehearsals_reach_every_kernel_as_a_mixed_book_does(tmp_path):
    tests = Path(__file__).parents[1]
    done = subprocess.run([sys.executable, "-c", SCRIPT, tmp_path], cwd=tests, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout.splitlines()[-1]) == {"idle": [], "new": []}


def test_it_compiles_nothing_twice():
    command("warm").succeeded()
    assert command("warm").succeeded().err == "The kernels are compiled.\n"


def test_it_keeps_the_bytecode_that_python_was_told_not_to(monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (kept := Path(warming.__cached__)).unlink(missing_ok=True)
    command("warm").succeeded()
    assert kept.exists()


def test_it_says_where_nothing_can_be_kept(monkeypatch):
    monkeypatch.setattr(warming, "is_kept", lambda kernel: False)
    monkeypatch.setattr(warming, "can_be_kept", lambda kernel: False)
    assert "NUMBA_CACHE_DIR" in command("warm").refusal()
