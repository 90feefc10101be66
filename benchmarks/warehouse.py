"""Policies from a real PostgreSQL on this machine, and their results published to it."""

import shutil
import sys
from pathlib import Path

from books import CURVE, VALUATION_DATE, WORK
from timing import VITALICIA, Timing, in_turns, timed

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.servers import postgres, postgres_programs

STORE = WORK / "warehouse_store"
_COLUMNS = "policy_id text, birth_date date, sex char(1), amount numeric(12, 2)"


def is_installed() -> bool:
    return postgres_programs() is not None


def measure(book: Path, repeats: int) -> dict[str, Timing]:
    """`book` is of single lives."""
    import psycopg

    with postgres(durable=True) as address, psycopg.connect(address, autocommit=True) as database:
        database.execute(f"CREATE TABLE extract (day date DEFAULT '{VALUATION_DATE}', {_COLUMNS})")
        with database.cursor().copy("COPY extract (policy_id, birth_date, sex, amount) FROM STDIN CSV HEADER") as copy:
            copy.write(book.read_bytes())
        database.execute("VACUUM ANALYZE extract")
        query = "SELECT policy_id, birth_date, sex, amount FROM extract WHERE day = :date"
        sources = [f"path = '{book}'", f"database = '{address}'\nquery = '{query}'"]
        from_file, from_database = in_turns([lambda source=source: _valued(source) for source in sources], repeats)
        assert from_file.output == from_database.output

        publish = [*VITALICIA, "publish", "--store", STORE, "--again", "--to"]
        timings = {"file": from_file, "database": from_database, "published": timed([*publish, address], repeats)}
        assert database.execute("SELECT (SELECT count(*) FROM book) = count(*) FROM extract").fetchone() == (True,)
    timings["folder"] = timed([*publish, WORK / "published"], repeats)
    for folder in (STORE, WORK / "published"):
        shutil.rmtree(folder)
    return timings


def _valued(source: str) -> Timing:
    top = f"valuation_date = {VALUATION_DATE}\nstore = '{STORE}'\n[curve]\npath = '{CURVE}'"
    (run_file := WORK / "warehouse.toml").write_text(
        f"{top}\n[portfolio]\ndefaults.frequency = 12\n{source}\n", "utf-8"
    )
    shutil.rmtree(STORE, ignore_errors=True)
    return timed([*VITALICIA, "run", run_file, "--direct"])
