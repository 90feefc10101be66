"""Policies, members and holdings from a query."""

import sqlite3
from contextlib import closing
from datetime import date
from types import SimpleNamespace

import polars as pl
import pytest

import vitalicia as vt
from support.nightly import PERSONAL, Webhook, bytes_under, dead_port
from support.plans import MEMBERS, write_plan
from support.remote import DAY, NEXT, QUERY, from_database, load, run, run_file
from support.running import command
from support.servers import PASSWORD
from support.small_runs import CLEAN, CLEAN_PV
from vitalicia.reading.remote.queries import write_snapshot
from vitalicia.settings.addresses import Address
from vitalicia.settings.loading import Request, load_settings
from vitalicia.storing.store import Store

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_query_is_valued_as_its_file_is_and_its_password_goes_nowhere(postgres, tmp_path, monkeypatch):
    first = run(run_file(tmp_path, from_database(postgres)), DAY, "--format", "json")
    assert first.json()[0]["pv"] == pytest.approx(CLEAN_PV, abs=1e-4)
    (manifest,) = Store(tmp_path / "results").manifests()
    public = postgres.replace(f":{PASSWORD.replace('/', '%2F')}", "")
    assert [(each["path"], each["query"]) for each in manifest.inputs] == [(public, QUERY)]
    assert (manifest.settings["portfolio"]["database"], manifest.settings["portfolio"]["path"]) == (public, None)

    monkeypatch.setenv("BOOK_PASSWORD", PASSWORD)
    again = run(run_file(tmp_path, from_database(public.replace("@", ":${BOOK_PASSWORD}@"))))
    assert "Nothing has changed" in again.succeeded().err
    monkeypatch.setenv("LOGIN", f"ana:{PASSWORD}")
    assert str(Address(public.replace("ana@", "${LOGIN}@"), tmp_path).expanded()) == public
    monkeypatch.setenv("BOOK", postgres)
    assert "portfolio.query" in command("check", run_file(tmp_path, from_database("${BOOK}")), "--date", DAY).out
    assert b"p4ss" not in bytes_under(tmp_path / "results") + (first.err + again.err).encode()
    assert not (tmp_path / "results" / "staging").exists()
    command("check", tmp_path / "run.toml", "--date", NEXT, "--policies", CLEAN).succeeded()


def test_what_goes_wrong_with_a_database_is_told_without_passwords_and_alerted_without_cells(postgres, tmp_path):
    with Webhook() as webhook, dead_port() as port:
        for source, cause in (
            (from_database(postgres.replace("w0rd", "wrong")), "password authentication failed"),
            (from_database(f"postgresql://ana@127.0.0.1:{port}/life?password=p4ss"), "Connection refused"),
            (from_database(f"postgresql://ana@127.0.0.1:{port}/life?sslmode=prefer;password=p4ss"), "sslmode"),
            (from_database(f"postgresql://ana:a@p4ss@127.0.0.1:{port}/life"), "%40"),
            (from_database(f"host=127.0.0.1 port={port} password=p4ss"), "as SQLAlchemy does"),
            (from_database(postgres.replace("postgresql", "postgresql+pg8000")), "pg8000, is not installed"),
            (from_database("${NO_SUCH_BOOK}"), "NO_SUCH_BOOK, which is not set"),
            (from_database(postgres, "SELECT * FROM nowhere"), '"nowhere" does not exist'),
            (from_database(postgres, f"SELECT sex::int FROM (SELECT '{PERSONAL}' AS sex OFFSET 0) AS a"), PERSONAL),
            (from_database(postgres, "SELECT sex, sex FROM extract"), "two columns called sex"),
            (from_database(postgres, "SELECT 1 AS x"), "There are 3 problems"),
            (from_database(postgres, "SELECT * FROM extract FOR UPDATE"), "read-only"),
            (from_database(postgres, QUERY.replace(":date", "':date'")), "no quotes"),
            (from_database(postgres, QUERY.replace("amount", "-amount AS amount")), "portfolio.query"),
            (from_database(postgres) + '\npath = "book.csv"', "path would have no effect"),
        ):
            said = run(run_file(tmp_path, source, webhook.table)).refusal()
            assert cause in said and "p4ss" not in said and "staging" not in said, said
        for mistake in ('publish = "{}?password=p4ss"', '[[publish]]\nto = "postgresql://ana:p4ss/1@127.0.0.1/dwh"'):
            more = f"{mistake.format('postgresql://127.0.0.1/dwh')}\n{webhook.table}"
            said = run(run_file(tmp_path, from_database(postgres), more)).refusal()
            assert "this is a table" in said and "p4ss" not in said
    assert len(webhook.posts) == 17
    assert "p4ss" not in str(webhook.posts) and PERSONAL not in str(webhook.posts)
    assert not (tmp_path / "results").exists()


def test_no_rows_are_waited_for(postgres, tmp_path, monkeypatch):
    path, clock = run_file(tmp_path, from_database(postgres)), SimpleNamespace(now=0)
    assert f"gives no rows for {NEXT}" in run(path, NEXT).refusal()

    def sleep(seconds):
        if clock.now < 50 <= clock.now + seconds:
            load(postgres, NEXT)
        clock.now += seconds

    monkeypatch.setattr("vitalicia_flows.waiting.time", SimpleNamespace(sleep=sleep, monotonic=lambda: clock.now))
    assert "Waiting for the inputs" in run(path, NEXT, "--wait").succeeded().err
    assert clock.now == 60


def snapshot_of(address, query, folder):
    write_snapshot("portfolio", Address(address, folder), query, date(2020, 12, 31), folder / "rows")
    return pl.read_parquet(folder / "rows").to_dict(as_series=False)


def test_a_columns_type_is_that_of_all_its_batches_and_the_date_is_bound(postgres, tmp_path, monkeypatch):
    monkeypatch.setattr("vitalicia.reading.remote.queries._ROWS_IN_A_BATCH", 1)
    query = r"""SELECT *, $$it's :date$$ || E'\' :date' AS quoted, :date::date + 1 AS day, -- :note
        ' :date 5% \:a :$1 b::c' AS text,
        current_query() LIKE '%2020' || '-12%' AS is_pasted, timestamptz '1950-01-01 00:00+01' AS born
        FROM (VALUES (NULL::date, 1, 123456789012345678901), ('1950-01-01', 12.500, 2)) AS rows (late, amount, id)"""
    found = snapshot_of(f"{postgres}?options=-c%20TimeZone%3DEurope/Madrid", query, tmp_path)
    assert [moment.date() for moment in found.pop("born")] == [date(1950, 1, 1)] * 2
    assert found == {
        "late": [None, date(1950, 1, 1)],
        "amount": [1.0, 12.5],
        "id": ["123456789012345678901", "2"],
        "day": [date(2021, 1, 1)] * 2,
        "quoted": ["it's :date' :date"] * 2,
        "text": [r" :date 5% \:a :$1 b::c"] * 2,
        "is_pasted": [False] * 2,
    }


@pytest.mark.parametrize("batch", [1, 2])
def test_a_number_among_text_is_never_read_as_thousands(batch, tmp_path, monkeypatch):
    monkeypatch.setattr("vitalicia.reading.remote.queries._ROWS_IN_A_BATCH", batch)
    (tmp_path / "life.db").touch()
    query = """SELECT column1 AS policy_id, '1950-01-01' AS birth_date, 'M' AS sex, column2 AS amount
        FROM (VALUES ('007', '1.234,50'), (8, 100.125))"""
    assert snapshot_of("sqlite:///life.db", query, tmp_path)["policy_id"] == ["007", "8"]
    assert "100.1250" in run(run_file(tmp_path, from_database("sqlite:///life.db", query))).refusal()
    if batch == 2:
        assert snapshot_of("sqlite:///life.db", "VALUES (''), (1.125)", tmp_path) == {"column1": [None, 1.125]}


def test_holdings_that_are_asked_for_by_date_have_that_dates_prices(tmp_path):
    for query, is_apart in (("SELECT * FROM bonds", True), ("SELECT * FROM bonds WHERE day = :date", False)):
        assets = f"valuation_date = {DAY}\n[assets]\n{from_database('sqlite:///life.db', query)}"
        request = Request(run_file(tmp_path, f"path = '{CLEAN}'", assets), valuation_date=NEXT, rate=0.03)
        assert (load_settings(request).curve_given_apart is not None) == is_apart


def test_members_and_holdings_come_from_sqlite_which_is_neither_made_nor_changed(tmp_path):
    bonds = "bond_id,maturity_years,coupon_rate,price,nominal\nB1,5,0,90.5,100000\n"
    path = write_plan(tmp_path, tables="[curve]\nflat_rate = 0.03\n[assets]\npath = 'bonds.csv'", bonds=bonds)
    from_files, text = vt.value(path, settings={"compare": False}), path.read_text()
    for key, table in (("members", "members"), ("path", "bonds")):
        text = text.replace(f"{key} = '{table}.csv'", from_database("sqlite:///life.db", f"SELECT * FROM {table}"))
    path.write_text(text)
    assert "was not found" in run(path).refusal()
    assert not (tmp_path / "life.db").exists()
    with closing(sqlite3.connect(tmp_path / "life.db")) as database:
        for table, content in (("members", MEMBERS), ("bonds", bonds)):
            pl.read_csv(content.encode()).to_pandas().to_sql(table, database, index=False)

    assert (from_queries := vt.value(path)).surplus.equals(from_files.surplus)
    assert "query of life.db" in command("compare", from_files.id, from_queries.id, "--store", tmp_path / "results").err
    for table, column in (("bonds", "price"), ("members", "sex")):
        with closing(sqlite3.connect(tmp_path / "life.db")) as database, database:
            database.execute(f"UPDATE {table} SET {column} = 'x?' WHERE rowid = 1")
        assert "Correct them in the database" in run(path).refusal()
    with pytest.raises(vt.InputError, match="readonly"):
        snapshot_of("sqlite:///life.db", "DELETE FROM bonds RETURNING *", tmp_path)
