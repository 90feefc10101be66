"""Whole runs with lapses, on five policies whose right values come from plain sums, and contracts in Python."""

import shutil
import warnings
from datetime import date
from pathlib import Path

import polars as pl
import pytest

import vitalicia as vt
from vitalicia.reporting.blocks import Table
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import lapses, solvency
from vitalicia.settings.loading import Request, load_settings
from vitalicia.steps.valuation import check
from vitalicia.steps.workspace import Host
from vitalicia.storing.assumptions import stored_basis, stored_scenario
from vitalicia.storing.store import Store

CLOSE = Path(__file__).parents[1] / "data/inputs/close"
ON = date(2025, 12, 31)
VALUES = {"A": 188_418.20, "B": 101_495.22, "C": 14_270.55, "D": 24_391.42, "E": -1_246.61}
CHARGES = {
    "lapse_up": {"E": 104.36},
    "lapse_down": {"C": 52.00, "D": 43.04},
    "lapse_mass": {"C": 291.78, "D": 1_243.43, "E": 498.64},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    scenario = {"name": "stay", "lapse_factor": 0}
    settings = {"standard_scenarios": False, "solvency": {"regime": "both"}, "scenario": [scenario]}
    with warnings.catch_warnings(action="ignore"):
        return vt.value(CLOSE / "run.toml", store=tmp_path_factory.mktemp("lapses"), settings=settings)


def test_the_values_and_the_surrenders(run):
    values = run.policy_values.pivot("scenario", index="policy_id", values="pv").sort("policy_id")
    assert dict(values["policy_id", "base"].rows()) == pytest.approx(VALUES, abs=0.005)
    assert values["stay"][2:].to_list() == pytest.approx([14_414.78, 24_485.94, -1_484.61], abs=0.005)
    surrenders = run._run.table("surrenders").filter(scenario="base")
    assert dict(surrenders["segment_name", "pv"].rows()) == pytest.approx({"savings": 16_312.14, "other": 0}, abs=0.01)

    listed = pl.concat(run.explain(policy).payments.filter(event="lapse") for policy in "CD")
    assert listed["pv"].sum() == pytest.approx(surrenders["pv"].sum(), rel=1e-12)
    for table in ("cashflows", "segment_cashflows"):
        yearly = run._run.table(table).filter(scenario="base")["surrenders"]
        assert yearly.sum() == pytest.approx(listed["expected"].sum(), rel=1e-12)
    assert stored_scenario(run._run, "scr_lapse_down").lapse_fall_limit == 0.2
    assert stored_basis(run._run).of_segment("savings").lapse.surrender_share == (0, 0.9, 0.95)


@pytest.mark.parametrize("regime", ["2016", "2027"])
def test_the_charges_by_policy_by_segment_and_in_all(run, regime):
    scr = dict(run._run.table("scr").filter(regime=regime)["module", "amount"].rows())
    by_policy = run.sql(f"FROM scr_policies WHERE regime = '{regime}' AND charge > 1e-6")
    for module, charges in CHARGES.items():
        assert dict(by_policy.filter(module=module)["policy_id", "charge"].rows()) == pytest.approx(charges, abs=0.005)
        assert scr[module] == pytest.approx(sum(charges.values()), abs=0.01)
    m, g, c, e, w = (scr[name] for name in ("mortality", "longevity", "catastrophe", "expense", "lapse"))
    crossed = 0.25 * (-m * g + m * c + m * e + g * e + c * e + w * g + w * c) + 0.5 * w * e
    assert w == scr["lapse_mass"]
    assert scr["life"] ** 2 == pytest.approx(m * m + g * g + c * c + e * e + w * w + 2 * crossed)
    segments = run._run.table("segment_scr").filter(regime=regime).group_by("module").agg(pl.sum("amount"))
    assert dict(segments.rows()) == pytest.approx({module: scr[module] for module in segments["module"]})
    today = run._run.table("scr_run_off").filter(regime=regime).row(0, named=True)
    assert all(today[module] == pytest.approx(scr[module], rel=1e-9) for module in (*CHARGES, "lapse", "life"))


@pytest.mark.parametrize(("lang", "words"), [("en", ["4 and later", "Lapse"]), ("es", ["4 y siguientes", "Caída"])])
def test_the_report_gives_the_rates_and_the_charge(run, lang, words):
    sections = (each.blocks(Store(run.store), run._run, Language(lang)) for each in (lapses, solvency))
    tables = [block for blocks in sections for block in blocks if isinstance(block, Table)]
    assert set(words) <= {cell for table in tables for row in table.rows.rows() for cell in row}


def test_a_group_pension_funds_mass_lapse_and_a_proportional_margin():
    policy = {"product": ["pure_endowment"], "birth_date": ["1970-01-01"], "sex": ["F"], "amount": [1000]}
    policy |= {"term_years": [5], "surrender_value": [990]}
    lapse, rules = {"rates": 0, "surrender_growth": 0, "mass": 0.7}, {"risk_margin": "proportional"}
    with warnings.catch_warnings(action="ignore"):
        settings = {"standard_scenarios": False, "lapse": lapse, "solvency": rules}
        run = vt.value(policy, valuation_date=ON, rate=0.03, settings=settings)
    charge, run_off = 0.7 * (990 - run._run.base_value()), run._run.table("scr_run_off")
    assert run._run.table("scr").filter(module="lapse")["amount"].item() == pytest.approx(charge)
    assert run_off["lapse"].to_numpy() == pytest.approx(charge * run_off["best_estimate"] / run_off["best_estimate"][0])


def edited(folder, *changes):
    shutil.copytree(CLOSE, folder, dirs_exist_ok=True)
    for name, old, new in changes:
        text = (folder / name).read_text()
        assert old in text
        (folder / name).write_text(text.replace(old, new))
    return Request(folder / "run.toml", keys={"accounting": None})


SHARE = "lapse = { surrender_share = [0, 0.9, 0.95] }"


@pytest.mark.parametrize(
    ("change", "refusal"),
    [
        (("run.toml", "0.10, 0.08", "0.10, 1"), r"line 23: lapse.rates.2: a lapse rate is below 1"),
        (
            ("run.toml", "0.95] }", "0.95], surrender_growth = 0.02 }"),
            r"line 28: segment.1.lapse.surrender_growth: .*two",
        ),
        (
            ("policies.csv", ",0.03,,,GK95", ",,,,GK95"),
            r"(?s)line 4.*technical_rate.*segment.1.lapse.surrender_share \(run.toml, line 28\)",
        ),
    ],
)
def test_refusals_name_the_key_and_the_line(tmp_path, change, refusal):
    with pytest.raises(vt.InputError, match=refusal):
        check(load_settings(edited(tmp_path, change)), Host())


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([], []),
        ([("run.toml", SHARE, "")], ["lapses for nothing"]),
        ([("run.toml", SHARE, "lapse = false")], ["no mass lapse"]),
        (
            [("run.toml", SHARE, "lapse = { surrender_growth = 0 }"), ("policies.csv", ",27500,", ",,")],
            ["surrender_growth of segment.1.lapse"],
        ),
        ([("policies.csv", ",27500,", ",2750000,")], ["high_surrender_values"]),
        ([("policies.csv", "2023-07-01", "")], ["its last policy year"]),
        (
            [("run.toml", SHARE, "lapse = false"), ("run.toml", '["endowment",', '["term", "endowment",')],
            ["no mass lapse", "[lapse] has no effect"],
        ),
    ],
)
def test_doubts(tmp_path, changes, expected):
    found = [str(each) for each in check(load_settings(edited(tmp_path, *changes)), Host()).warnings]
    found = [text for text in found if "lapse" in text]
    assert len(found) == len(expected)
    assert all(words in text for words, text in zip(expected, found, strict=True))


def test_a_surrender_value_in_cents_is_doubted_until_confirmed():
    book = {"product": ["annuity"] * 3 + ["endowment"], "birth_date": ["1960-01-01"] * 4, "sex": ["F"] * 4}
    book |= {"amount": [1000, 2000, 4000, 8000], "term_years": [None, None, 5, 5], "technical_rate": [0.02] * 4}
    book |= {"surrender_value": [30_000, 4_000_000, 200_000, 8100]}

    def doubts(**portfolio):
        settings = {"standard_scenarios": False, "accounting": {}, "portfolio": portfolio}
        with warnings.catch_warnings(record=True, action="always") as found:
            vt.value(book, valuation_date=ON, rate=0.03, table="GK95", settings=settings)
        return [text for each in found if "such as cents" in (text := str(each.message))]

    [doubt] = doubts()
    assert "2 row(s), with amounts of 6,000.00" in doubt
    assert not doubts(confirmed=["high_surrender_values"])


def test_premiums_split_cohorts_only_under_a_surrender_share(tmp_path):
    book = {"product": ["endowment"] * 2, "birth_date": ["1980-01-01"] * 2, "sex": ["F"] * 2, "amount": [1000] * 2}
    book |= {"term_years": [10] * 2, "premium": [10, 200], "premium_years": [10] * 2, "technical_rate": [0.02] * 2}
    book |= {"policy_id": ["A", "B"]}
    runs = []
    for paid in ({}, {"surrender_share": [0.9]}):
        settings = {"standard_scenarios": False, "accounting": {}, "lapse": {"rates": 0.1, **paid}}
        with warnings.catch_warnings(action="ignore"):
            runs.append(vt.value(book, valuation_date=ON, rate=0.03, table="GK95", settings=settings, store=tmp_path))
    assert [each._run.table("cohorts").height for each in runs] == [1, 2]
    for old, new in (runs, runs[::-1]):
        steps = vt.compare(old, new)
        moved = new._run.base_value() - old._run.base_value()
        assert steps.filter(step="lapse_rates")["amount"].item() == pytest.approx(moved)


def test_a_contract_in_python_has_the_runs_value():
    man = vt.Life(born=date(1975, 6, 10), sex="M", table=vt.table("PASEM2020_GENERAL_2"))
    terms = {"term_years": 12, "premium": 2100, "premium_years": 12, "entry_date": date(2017, 3, 15)}
    terms |= {"expenses": vt.Expenses(30), "lapse": vt.Lapse([0.10, 0.08, 0.06, 0.04], [0, 0.9, 0.95])}
    sale = {"pricing_table": vt.table("GK95"), "loadings": {"benefits": 0.01, "amount": 0.001, "premiums": 0.05}}
    contract = vt.Endowment(50_000, **terms, **sale, technical_rate=0.03)
    assert contract.pv(man, 0.03, on=ON) == pytest.approx(VALUES["C"], abs=0.005)
    assert contract.accounting_provision(man, on=ON).pricing == pytest.approx(16_686.57, abs=0.005)
    with pytest.raises(vt.InputError, match="technical_rate"):
        vt.Endowment(50_000, **terms)
    with pytest.raises(vt.InputError, match="below 1"):
        vt.Term(term_years=5, lapse=vt.Lapse([5]))
    with pytest.warns(UserWarning, match="for nothing"):
        vt.PureEndowment(term_years=5, lapse=vt.Lapse([0.05]))
