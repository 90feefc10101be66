"""An extract of every product goes from `check --write` to its value, by taking the # from some lines."""

import re
import tomllib

import polars as pl
import pytest

import vitalicia as vt
from support.extracts import TODAY, as_written, whole_book
from support.running import command
from support.walks import valued
from vitalicia.core.contracts.policies import COLUMNS

CHOSEN = (
    r'columns\.first_payment_date|defaults\.premiums_due = "to_the_end"|period\.amount = "payment"|products\.\w+ ='
    r'|\[accounting\]|table = "PER2020_IND_1"|max_rate|\[lapse\]|rates =|surrender_growth'
)
TABLES = {"PERM/F-2000P": "PER2000_P", "PERM/F-2000C": "PER2000_C", "GRM/F-95": "GR95", "GKM/F-95": "GK95"}
TABLES |= {"GKM/F-80": "GK80", "PASEM 2010": "PASEM2010", "PASEM2020 Rel 1er orden": "PASEM2020_REL_1"}
TABLES |= {"PER2020 Ind 1er orden": "PER2020_IND_1", "PER2020 Col 1er orden": "PER2020_COL_1"}
BOOK = whole_book(80)


def in_our_own_columns(policy):
    terms = {name: value for name, value in policy.items() if name in COLUMNS}
    terms["pricing_table"] = TABLES[policy["pricing_table"]]
    if "frequency" in terms:
        terms["amount"] = round(terms["amount"] / terms["frequency"], 2) * terms["frequency"]
    elif "end_date" in terms:
        terms["premium_end_date"] = terms["end_date"]
    else:
        terms["premium_years"] = 150.0
    return terms


def test_it_has_the_values_of_the_same_policies_in_our_own_columns(tmp_path):
    extract, run_file = tmp_path / "cartera.csv", tmp_path / "run.toml"
    extract.write_bytes(as_written(BOOK, never=""))
    command("check", "--policies", extract, "--date", TODAY, "--rate", 0.03, "--write", run_file).refusal()
    text = run_file.read_text(encoding="utf-8")
    assert "TO CORRECT" not in text and "is not known. Choose" not in text
    chosen = re.sub(f"(?m)^# (?={CHOSEN})", "", text)
    run_file.write_text(chosen, encoding="utf-8")
    with pytest.warns(UserWarning) as caught:
        run = vt.value(run_file, settings={"standard_scenarios": False})
    said = " ".join(str(each.message) for each in caught)
    disabled = sum(policy.get("disability") or 0 for policy in BOOK)
    assert re.search(rf"'CAP_INVALIDEZ' was not used.{{0,200}} {disabled:,.2f}", said) and "share in profits" in said
    assert "[accounting]" not in said

    bases = {key: value for key, value in tomllib.loads(chosen).items() if key in ("mortality", "accounting", "lapse")}
    clean = valued(tmp_path / "clean", list(map(in_our_own_columns, BOOK)), TODAY, table=None, **bases)
    query = "SELECT pv, accounting_provision FROM book ORDER BY policy_id"
    found, expected = (each.sql(query).select(pl.all().fill_null(0)).to_numpy() for each in (run, clean))
    assert found == pytest.approx(expected, rel=1e-12) and (expected != 0).mean() > 0.8
