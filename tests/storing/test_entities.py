"""Two companies, and whose store it is."""

import shutil

import pytest

import vitalicia as vt
from support.nightly import book
from support.running import command
from support.small_runs import run_ids

OURS, THEIRS = book(40), book(40).replace("-03-", "-07-")  # both number their policies alike


def run(folder, policies=OURS, date="2024-12-31", top="", *flags):
    (folder / "book.csv").write_text(policies)
    tables = '[portfolio]\npath = "book.csv"\n[curve]\nflat_rate = 0.03'
    (folder / "run.toml").write_text(f"standard_scenarios = false\ncompare = false\n{top}\n{tables}", encoding="utf-8")
    return command("run", folder / "run.toml", "--date", date, "--direct", *flags)


def test_a_store_takes_only_its_own_entitys_runs(tmp_path):
    run(tmp_path, top='entity = "ES"').succeeded()
    before = run_ids(store := tmp_path / "results")
    assert "belongs to the entity ES, and this run is of PT" in run(tmp_path, top='entity = "PT"').refusal()
    assert "belongs to the entity ES" in command("check", tmp_path / "run.toml", "--date", "2024-12-31").refusal()
    (store / "entity.txt").unlink()  # its runs still say
    assert 'write entity = "ES"' in run(tmp_path).refusal()
    assert run_ids(store) == before
    run(tmp_path, THEIRS, "2024-12-31", "", "--trial").succeeded()
    assert "Warning" not in run(tmp_path, THEIRS, top='entity = "ES"').succeeded().err
    assert "at most 40 characters" in run(tmp_path, top='entity = "../ES"').refusal()


def test_with_no_name_another_book_is_doubted_each_time_that_it_takes_over(tmp_path):
    doubt = "hardly any policy in common"
    assert doubt not in run(tmp_path).succeeded().err
    assert doubt in run(tmp_path, THEIRS, top='strict = "all"').refusal()
    assert doubt in run(tmp_path, THEIRS, top="strict = true").succeeded().err
    assert doubt in run(tmp_path).succeeded().err  # a repeat, which stands again
    assert "now counts as a run of PT" in run(tmp_path, THEIRS, "2025-01-31", 'entity = "PT"').succeeded().err


def test_the_same_people_are_known_in_any_order_and_under_new_ids(tmp_path, monkeypatch):
    monkeypatch.setattr("vitalicia.steps.compare.strangers._SAMPLE", 5)
    header, *lines = OURS.splitlines()
    run(tmp_path).succeeded()
    renumbered = [f"{header},previous_id", *(f"N{line},{line.partition(',')[0]}" for line in reversed(lines))]
    without_ids = [line.partition(",")[2] for line in (header, *lines[3:])]
    for date, rows in (("2025-01-31", renumbered), ("2025-02-28", without_ids)):
        assert "in common" not in run(tmp_path, "\n".join(rows) + "\n", date).succeeded().err


def test_a_groups_total_is_one_query(tmp_path):
    stores, values = [], {}
    for name, dates in (("ES", ["2024-12-31", "2025-01-31"]), ("P'T", ["2024-12-31"])):
        policies = {"birth_date": ["1950-01-01"], "sex": ["F"], "amount": [100 * len(name)], "entity": ["branch"]}
        keys = {"entity": name, "standard_scenarios": False, "compare": False, "portfolio": {"keep": ["entity"]}}
        stores += ["--store", tmp_path / name]
        for date in dates:
            made = vt.value(policies, valuation_date=date, rate=0.03, store=tmp_path / name, settings=keys)
            values[name, date] = pytest.approx(made.net_flows().pv(0.03))

    def ask(query, *flags):
        result = command("sql", query, *flags, "--format", "json")
        return [tuple(row.values()) for row in result.json()], result.err

    total = "SELECT entity, any_value(kept_entity), sum(pv) FROM latest.book GROUP BY entity ORDER BY entity"
    found, said = ask(total, *stores)
    assert found == [("ES", "branch", values["ES", "2025-01-31"]), ("P'T", "branch", values["P'T", "2024-12-31"])]
    assert "different dates: ES at 2025-01-31, P'T at 2024-12-31" in said
    assert ask(total, *stores, "--run", "2024-12-31") == ([("ES", "branch", values["ES", "2024-12-31"]), found[1]], "")
    assert ask(total, *stores[:2]) == (found[:1], "")
    history, _ = ask("history_by_date", *stores)
    assert [(row[0], row[1], row[6] is None) for row in history] == [(*key, key[1] < "2025") for key in values]
    assert "in ES, this query adds up 2 runs" in ask("SELECT sum(pv) FROM results", *stores)[1]
    assert "count twice" in command("sql", "runs", *stores, *stores[:2]).refusal()
    (shutil.copytree(stores[1], copy := tmp_path / "copy") / "entity.txt").write_text("FR")
    assert "stands in ES and in FR, and so counts twice" in ask("FROM runs", *stores[:2], "--store", copy)[1]
    assert "could overwrite" in command("sql", f"COPY runs TO '{tmp_path}/P''T/entity.txt'", *stores).refusal()
