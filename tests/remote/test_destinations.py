"""Results published to databases, folders and buckets."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import duckdb
import polars as pl
import pyarrow.fs
import pytest
import sqlalchemy as sa

import vitalicia as vt
from support.nightly import Webhook, dead_port
from support.remote import DAY, NEXT, execute, run, run_file, upload
from support.running import command
from support.small_runs import CLEAN, snapshot
from vitalicia.storing.publishing import media
from vitalicia.storing.publishing.files import Files

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def _history(tmp_path_factory):
    """Two dates, and a withdrawn correction of the last that keeps more columns."""
    store = tmp_path_factory.mktemp("history") / "store"
    policies = pl.read_csv(CLEAN, infer_schema=False).with_columns(entity=pl.lit('a,"b\n'), **{"Ramo 5%": pl.lit("ñ")})
    made = []
    for day, rate, keep in ((DAY, 0.02, []), (NEXT, 0.02, []), (NEXT, 0.03, ["entity", "Ramo 5%"])):
        keys = {"entity": "ES", "standard_scenarios": False, "portfolio": {"keep": keep}}
        made.append(vt.value(policies, valuation_date=day, rate=rate, store=store, settings=keys))
    assert "publish" not in command("withdraw", made[-1].id, "--store", store).succeeded().err
    return store, {each.id: each.net_flows().pv(each.curve()) for each in made}


@pytest.fixture
def history(_history, tmp_path):
    return shutil.copytree(_history[0], tmp_path / "store"), _history[1]


def lay_out(files, folder):
    shutil.rmtree(folder, ignore_errors=True)
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)


class Reader:
    """A destination, as its users read it."""

    def __init__(self, kind, request, folder):
        self.flags, self.schema, name = [], "", f"t{abs(hash(request.node.name))}"
        if kind == "postgres":
            self.to, self.schema, self.flags = request.getfixturevalue(kind), f"{name}.", ["--database-schema", name]
            execute(self.to, f"CREATE SCHEMA {name}")
        elif kind == "bucket":
            self.to, self.storage = f"s3://life/{name}", request.getfixturevalue(kind)
        else:
            self.to = f"sqlite:///{folder}/warehouse.db" if kind == "sqlite" else str(folder / "warehouse")
        self.kind = kind

    def rows(self, table, columns):
        if self.kind in ("postgres", "sqlite"):
            return sorted(map(tuple, execute(self.to, f"SELECT {', '.join(columns)} FROM {self.schema}{table}")))
        files = [content for path, content in self.files().items() if path.endswith(f"/{table}.parquet")]
        return sorted(row for content in files for row in pl.read_parquet(content).select(columns).rows())

    def files(self):
        if self.kind != "bucket":
            top = Path(self.to)
            return {each.relative_to(top).as_posix(): each.read_bytes() for each in top.rglob("*") if each.is_file()}
        listed = self.storage.get_file_info(pyarrow.fs.FileSelector(self.to[5:], allow_not_found=True, recursive=True))
        paths = [each.path for each in listed if each.is_file]
        with ThreadPoolExecutor(8) as pool:  # each is mostly a wait
            contents = pool.map(lambda path: self.storage.open_input_stream(path).read(), paths)
        return {path.removeprefix(f"{self.to[5:]}/"): each for path, each in zip(paths, contents, strict=True)}

    def restore(self, files):
        if self.kind != "bucket":
            lay_out(files, Path(self.to))
            return
        there = self.files()
        for path in there.keys() - files.keys():
            self.storage.delete_file(f"{self.to[5:]}/{path}")
        for path, content in files.items() - there.items():
            upload(self.storage, f"{self.to[5:]}/{path}", content)

    def values(self):
        """By run, having seen that the tables agree."""
        whole = {run_id for (run_id,) in self.rows("published_runs", ["run_id"])}
        totals = []
        for table in ("results", "book", "cashflows"):
            totals.append(total := {})
            for run_id, pv in self.rows(table, ["run_id", "pv"]):
                total[run_id] = total.get(run_id, 0) + pv
        assert totals[0].keys() == whole and all(each == pytest.approx(totals[0]) for each in totals)
        return totals[0]

    def arguments(self, store, *tables):
        return ["publish", "--to", self.to, "--store", store, *self.flags, *(f"--tables={name}" for name in tables)]

    def publish(self, store, *tables):
        return [row["outcome"] for row in command(*self.arguments(store, *tables), "--format", "json").json()]


FEW = ("results", "book", "cashflows")


KILLED = """
import os, sys
from vitalicia.cli.app import execute
from vitalicia.storing.publishing.databases import Database
load = Database._load
Database._load = lambda self, table, path: os._exit(9) if table.name == "results" else load(self, table, path)
execute(sys.argv[1:])
"""


@pytest.mark.parametrize("kind", ["postgres", "sqlite", "folder"])
def test_a_destination_follows_the_runs_that_stand_even_under_a_kill(kind, history, request, tmp_path):
    (store, values), reader = history, Reader(kind, request, tmp_path)
    first, second, corrected = values

    def holds(*run_ids):
        return reader.values() == pytest.approx({each: values[each] for each in run_ids})

    assert reader.publish(store, *FEW) == ["published"] * 2 and holds(first, second)
    before = snapshot(tmp_path)
    assert reader.publish(store, *FEW) == ["unchanged"] * 2 and snapshot(tmp_path) == before

    assert "`vitalicia publish`" in command("withdraw", corrected, "--undo", "--store", store).succeeded().err
    if kind == "postgres":  # once some tables are written
        assert subprocess.run([sys.executable, "-c", KILLED, *map(str, reader.arguments(store, *FEW))]).returncode == 9
        assert holds(first, second)
    assert "`vitalicia publish`" in command("approve", first, "--by", "Chief actuary", "--store", store).succeeded().err
    assert reader.publish(store, *FEW) == ["replaced", "approved"] and holds(first, corrected)
    assert reader.rows("published_runs", ["run_id", "approved_by"]) == [(first, "Chief actuary"), (corrected, None)]
    assert {(entity, str(day)) for entity, day in reader.rows("book", ["entity", "valuation_date"])} == {
        ("ES", DAY),
        ("ES", NEXT),
    }
    assert reader.rows("results", ["run_id"]) == [(first,), (corrected,)]
    if kind == "postgres":
        kept = execute(reader.to, f'SELECT DISTINCT kept_entity, "Ramo 5%" FROM {reader.schema}book ORDER BY 1')
        assert kept == [('a,"b', "ñ"), (None, None)]

    for each in (corrected, second):
        command("withdraw", each, "--store", store).succeeded()
    assert reader.publish(store, *FEW) == ["removed", "unchanged"] and holds(first)
    assert len(reader.rows("results", ["run_id"])) == 1


def test_a_night_outlasts_a_failure_to_publish_and_the_next_makes_it_good(tmp_path, monkeypatch):
    with Webhook() as webhook, dead_port() as port:
        path = run_file(tmp_path, f"path = '{CLEAN}'", f'{webhook.table}[publish]\nto = "${{WAREHOUSE}}"')
        monkeypatch.setenv("WAREHOUSE", f"postgresql://ana:p4ss@127.0.0.1:{port}/dwh")
        said = run(path, DAY, "--outcome", tmp_path / "outcome.json", "--lang", "es").succeeded().err
        assert "tras la próxima: No se puede publicar en postgresql://…@127.0.0.1" in said
        assert "Cannot publish to" in str(webhook.posts) and "failed, and" in (tmp_path / "outcome.json").read_text()
        assert json.loads((tmp_path / "outcome.json").read_bytes())["published"] is False
        assert ([post["event"] for post in webhook.posts], webhook.beats) == (["publish_failed"], 0)
        assert "p4ss" not in said + str(webhook.posts) + (tmp_path / "outcome.json").read_text()

        monkeypatch.setenv("WAREHOUSE", "sqlite:///dwh.db")
        assert "brought up to date: 2" in run(path, NEXT).succeeded().err
    warehouse = f"sqlite:///{tmp_path}/dwh.db"
    tables = set(sa.inspect(sa.create_engine(warehouse, poolclass=sa.NullPool)).get_table_names())
    assert tables >= {"changes", "accounting_provisions", "technical_provisions", "scr", "solvency_position"}

    # Another store with no name is kept out, and a name takes over the rows that had none.
    vt.value(CLEAN, valuation_date=DAY, rate=0.03, store=tmp_path / "other", settings={"standard_scenarios": False})
    assert "another store" in command("publish", "--to", warehouse, "--store", tmp_path / "other").refusal()
    (tmp_path / "results" / "entity.txt").write_text("ES")
    command("prune", "--keep", 1, "--store", tmp_path / "results").succeeded()
    assert "published without book" in command("publish", path, "--tables", "book", "--tables", "results").err
    assert execute(warehouse, "SELECT entity, valuation_date FROM results ORDER BY 2") == [("ES", DAY), ("ES", NEXT)]


def test_a_backfill_that_has_nothing_to_value_still_makes_the_publishing_good(tmp_path, monkeypatch):
    path = run_file(tmp_path, f"path = '{CLEAN}'", '[publish]\nto = "${WAREHOUSE}"\ntables = ["results"]')
    backfill = "backfill", path, "--from", DAY, "--to", DAY, "--direct"
    monkeypatch.delenv("WAREHOUSE", raising=False)
    for _ in ("stored", "skipped"):
        assert "WAREHOUSE, which is not set" in command(*backfill).err
    monkeypatch.setenv("WAREHOUSE", "out")
    assert "skipped" in command(*backfill).succeeded().out
    assert (tmp_path / "out" / "unnamed" / DAY / "results.parquet").exists()


def test_a_long_publication_shows_its_progress(history, tmp_path, monkeypatch):
    for name in ("output._QUIET_SECONDS", "output._SECONDS_BETWEEN_LINES"):
        monkeypatch.setattr(f"vitalicia.cli.{name}", 0)
    monkeypatch.setattr("vitalicia.storing.publishing.databases._ROWS_IN_A_BATCH", pl.read_csv(CLEAN).height // 2)
    arguments = (
        "publish",
        "--to",
        f"sqlite:///{tmp_path}/out.db",
        "--store",
        history[0],
        "--tables=book",
        "--tables=runs",
    )
    said = command(*arguments).succeeded().err
    assert "Exporting tables: 50%" in said and "Publishing rows: 50%" in said
    assert "%" not in command(*arguments).succeeded().err


def test_what_is_not_ours_is_not_written_over(history, tmp_path):
    store, _ = history
    execute(warehouse := f"sqlite:///{tmp_path}/dwh.db", "CREATE TABLE results (theirs text)")
    (tmp_path / "out" / "ES" / NEXT).mkdir(parents=True)
    (tmp_path / "out" / "ES" / NEXT / "board.xlsx").touch()
    for to, cause in ((warehouse, "not Vitalicia's"), (store / "runs", "store's own"), (tmp_path / "out", "be lost")):
        assert cause in command("publish", "--to", to, "--store", store, "--tables", "results").refusal()
    assert (tmp_path / "out" / "ES" / DAY / "results.parquet").exists()  # one date holds up no other

    (tmp_path / "out" / "ES" / NEXT / "board.xlsx").rename(note := tmp_path / "board.xlsx")
    arguments = ["publish", "--to", tmp_path / "out", "--store", store, "--tables", "results"]
    command(*arguments).succeeded()
    note.rename(tmp_path / "out" / "ES" / NEXT / "board.xlsx")
    for day in (DAY, NEXT):
        command("withdraw", day, "--store", store).succeeded()
    assert "be lost" in command(*arguments).refusal()
    assert [path.name for path in (tmp_path / "out" / "ES").iterdir()] == [NEXT]


@pytest.mark.parametrize("kind", ["sqlite", "folder", "bucket"])
def test_a_run_is_published_under_one_name_and_replaced_by_its_own_store_alone(kind, history, request, tmp_path):
    (store, values), reader = history, Reader(kind, request, tmp_path)
    first, second, _ = values
    reader.publish(store, "results")
    for former, name in (("ES", "Vdia"), ("Vdia", "Vida")):  # no manifest has the second name
        (store / "entity.txt").write_text(name)
        assert f"as {former}, and now move to {name}" in command(*reader.arguments(store, "results")).succeeded().err
        assert reader.rows("results", ["entity", "run_id"]) == [(name, first), (name, second)]

    keys = {"entity": "Vida", "standard_scenarios": False}
    other = vt.value(CLEAN, valuation_date=DAY, rate=0.05, store=tmp_path / "other", settings=keys)
    assert (
        f"run {first}, which this store does not have" in command(*reader.arguments(other.store, "results")).refusal()
    )
    assert reader.rows("results", ["run_id"]) == [(first,), (second,)]
    said = command(*reader.arguments(other.store, "cashflows"), "--again").succeeded().err
    assert "were removed from results" in said
    assert reader.rows("published_runs", ["run_id"]) == [(other.id,), (second,)]


@pytest.mark.parametrize(("to", "said"), [("%DWH%", "${DWH}"), ("$DWH", "${DWH}"), ("out.xlsx", "no folder")])
def test_a_mistyped_destination_does_not_become_a_folder(to, said, history, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert said in command("publish", "--to", to, "--store", history[0]).refusal()
    assert not (tmp_path / to).exists()


# As the manual gives it.
OF_ONE_RUN = """
WITH whole AS (
    FROM read_parquet('warehouse/*/*/published_runs.*', filename = true)
    QUALIFY filename = min(filename) OVER (PARTITION BY parse_dirpath(filename))
)
FROM read_parquet('warehouse/**/results.*', filename = true, union_by_name = true)
SEMI JOIN whole USING (entity, run_id)
QUALIFY filename = min(filename) OVER (PARTITION BY entity, run_id)
"""


def of_table(files, table):
    return sorted(content for path, content in files.items() if path.endswith(f"/{table}.parquet"))


def runs_read_with_care(files, folder, connection):
    lay_out(files, folder)
    read = []
    for table in ("results", "cashflows"):
        query = OF_ONE_RUN.replace("warehouse", folder.as_posix()).replace("results.*", f"{table}.*")
        read.append(
            connection.sql(f"SELECT entity, run_id, count(*) FROM ({query}) GROUP BY ALL ORDER BY 2").fetchall()
        )
    return read


def left_by_kills(reader, store, monkeypatch):
    """What lies there before each write of a publication, which is what a kill would leave."""
    left = [reader.files()]

    def look():
        if (files := reader.files()) != left[-1]:
            left.append(files)

    def watch(owner, name):
        write = getattr(owner, name)
        patched.setattr(owner, name, lambda *given: (look(), write(*given)))

    with monkeypatch.context() as patched:
        for name in ("once_free", "_save", "_exchange"):
            watch(media, name)
        for name in ("write", "copy" if reader.kind == "bucket" else "move", "delete"):
            watch(media.Bucket if reader.kind == "bucket" else media.Folder, name)
        reader.publish(store, "results", "cashflows")
    look()
    return left


@pytest.mark.parametrize("kind", ["folder", "shared folder", "bucket"])
def test_each_table_has_each_date_once_after_a_kill_at_any_write(kind, history, request, tmp_path, monkeypatch):
    (store, values), reader, connection = history, Reader(kind, request, tmp_path), duckdb.connect()
    first, second, corrected = values
    if kind == "shared folder":
        (tmp_path / ".warehouse.ES.staging").touch()  # with no room beside it, no folder is moved in or out
        monkeypatch.setattr(media, "_exchange", Mock(side_effect=OSError))
    is_at_once = kind == "folder" and sys.platform == "linux"
    medium = media.Bucket(reader.storage, reader.to[5:]) if kind == "bucket" else media.Folder(Path(reader.to), None)

    def survives(entity):
        before, *between, after = left_by_kills(reader, store, monkeypatch)
        whole = [runs_read_with_care(files | theirs, tmp_path / "copy", connection) for files in (before, after)]
        assert whole[0] != whole[1] and (between or is_at_once)
        for files in between:
            is_marked = any(path.endswith("published_runs.next") for path in files)
            for table in ("results", "cashflows", "published_runs"):
                found = of_table(files, table)
                is_moving = kind == "bucket" and entity == "PT" and is_marked  # an object cannot be renamed
                assert found in [of_table(each, table) for each in (before, after)] or (is_moving and not found)
            if not is_marked:
                shown = [[of_table(each, table) for table in FEW] for each in (files, before, after)]
                assert shown[0] in shown[1:]
            assert not (is_marked and is_at_once)
            assert runs_read_with_care(files | theirs, tmp_path / "copy", connection) in whole
        for files in between[:: 4 if kind == "bucket" else 1]:  # each request takes some time
            reader.restore(files)
            # As the next publisher begins. It may meet the new name before the old.
            Files(partial(nullcontext, medium), entity, values).published(dict.fromkeys([entity, "ES"]))
            assert reader.files() in (before, after)
        reader.restore(after)

    command("withdraw", second, "--store", store).succeeded()
    (beside := Reader("folder", request, tmp_path / "beside")).publish(store, "results", "cashflows")
    theirs = beside.files()  # of another date, so that the query always has a file to read
    command("withdraw", first, "--store", store).succeeded()
    for run_id in (second, corrected):
        command("withdraw", run_id, "--undo", "--store", store).succeeded()
        survives("ES")
    (store / "entity.txt").write_text("PT")
    survives("PT")
    assert reader.rows("results", ["entity", "run_id"]) == [("PT", corrected)]
    within = f"{second}/" * (kind == "bucket")
    assert sorted(reader.files()) == sorted(
        f"PT/{NEXT}/{name}.parquet" for name in ("published_runs", f"{within}results", f"{within}cashflows")
    )
    if kind == "shared folder":
        (tmp_path / ".warehouse.PT.staging").touch()
    for each in (corrected, second):
        command("withdraw", each, "--store", store).succeeded()
    survives("PT")
    assert not reader.files()


def test_a_run_that_an_earlier_version_left_in_a_bucket_is_not_counted_twice(history, request, tmp_path):
    (store, values), reader = history, Reader("bucket", request, tmp_path)
    first, second, corrected = values
    reader.publish(store, *FEW)
    whole = reader.files()
    # Killed before it deleted one run, and before it named another.
    strays = {path.replace(second, corrected).replace(DAY, "2019-12-31"): b"" for path in whole if "book" in path}
    reader.restore(whole | strays)
    command("approve", first, "--by", "Chief actuary", "--store", store).succeeded()
    assert reader.publish(store, *FEW) == ["unchanged", "approved"]
    assert reader.files().keys() == whole.keys() and reader.values().keys() == {first, second}
