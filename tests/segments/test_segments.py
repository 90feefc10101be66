"""A segment is worth what its policies are worth in a run of their own, and the segments add up to the whole."""

import polars as pl
import pytest

from support.running import command, remembering
from support.walks import valued
from vitalicia.errors import InputError
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import basis, segments
from vitalicia.storing.results import stored_flows

ANNUITY = {"product": "annuity", "amount": 9000, "frequency": 12}
COUPLE = ANNUITY | {"reversion": 0.6, "spouse_birth_date": "1952-08-09", "spouse_sex": "F"}
TERM = {"product": "term", "amount": 90_000, "term_years": 12, "premium": 700, "premium_years": 12}
BOOK = [
    {"policy_id": f"P{at}", "birth_date": f"{1948 + 3 * at}-0{at + 1}-17", "sex": "MF"[at % 2], "Ramo": line, **terms}
    for at, (line, terms) in enumerate(
        [
            ("COL", COUPLE | {"mortality_multiplier": 1.2}),
            ("IND", ANNUITY),
            ("col ", ANNUITY | {"table": "GR95"}),
            ("COL", TERM),
            ("IND", TERM),
            (None, COUPLE),
        ]
    )
]
EXPENSES = {"per_policy": 40, "inflation": 0.02, "share_of_benefits": 0.01}
GROUP = {"name": "group", "where": {"Ramo": "COL"}, "product": "annuity", "table": "PER2020_COL_2"}
GROUP |= {"mortality_multiplier": 0.9, "expenses": {"per_policy": 12, "inflation": 0.06, "frequency": 4}}
RISK = {"name": "risk", "product": ["term"], "table": "GK95", "expenses": {"per_policy": 0, "share_of_premiums": 0.05}}
FLU = {"name": "flu", "mortality_factor": 1.5, "expense_factor": 1.1}
SHARED = {"solvency": {}, "scenario": [FLU], "experience": {"start": "2018-12-31"}}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    scenarios = [FLU, FLU | {"name": "confined", "segments": ["risk"]}]
    book = [each | {"segment_name": "mine"} for each in BOOK]
    settings = SHARED | {"scenario": scenarios, "segment": [GROUP, RISK], "portfolio": {"keep": ["segment_name"]}}
    return remembering(valued(tmp_path_factory.mktemp("whole"), book, expenses=EXPENSES, **settings))


@pytest.fixture(scope="module")
def apart(tmp_path_factory):
    def alone(book, table, **expenses):
        return valued(tmp_path_factory.mktemp("apart"), book, table=table, expenses=expenses, **SHARED)

    couple = BOOK[0] | {"mortality_multiplier": 1.2 * 0.9, "spouse_mortality_multiplier": 0.9}
    group = [couple, BOOK[2] | {"mortality_multiplier": 0.9}]
    return {
        "group": alone(group, "PER2020_COL_2", **EXPENSES | GROUP["expenses"]),
        "risk": alone(BOOK[3:5], "GK95", share_of_benefits=0.01, share_of_premiums=0.05),
        "other": alone([BOOK[1], BOOK[5]], "GR95", **EXPENSES),
    }


def figures(rows):
    return rows.select(pl.selectors.numeric()).fill_null(0).to_numpy()


def test_each_segment_is_valued_as_in_a_run_of_its_own(whole, apart):
    values, flows = whole.segment_values, whole.segment_cashflows
    assert values["segment_name"].unique(maintain_order=True).to_list() == list(apart)
    for name, alone in apart.items():
        own = (pl.col("segment_name") == name) & (pl.col("scenario") != "confined")
        assert figures(values.filter(own)) == pytest.approx(figures(alone.results), rel=1e-9, abs=1e-8)
        assert figures(flows.filter(own)) == pytest.approx(figures(alone.cashflows), rel=1e-9, abs=1e-8)
        assert stored_flows(whole._run, "flu", name).net.pv(0.01) == pytest.approx(alone.net_flows("flu").pv(0.01))
    added = values.group_by("scenario", maintain_order=True).agg(pl.sum("pv", "dv01"))
    assert figures(added) == pytest.approx(figures(whole.results.select("pv", "dv01")), rel=1e-12)


def test_the_life_charges_are_those_of_the_segments_and_add_up(whole, apart):
    parts, scr = whole._run.table("segment_scr"), dict(whole._run.table("scr").select("module", "amount").rows())
    for module, amount in parts.group_by("module").agg(pl.sum("amount")).rows():
        assert amount == pytest.approx(scr[module], rel=1e-9)
    modules, later = ["mortality", "longevity", "catastrophe", "expense"], []
    for name, alone in apart.items():
        own, its = parts.filter(segment_name=name), alone._run.table("scr")
        found, wanted = (each.filter(pl.col("module").is_in(modules)).sort("module")["amount"] for each in (own, its))
        assert found.to_list() == pytest.approx(wanted.to_list(), rel=1e-9, abs=1e-7)
        later.append(alone._run.table("scr_run_off").select(modules)[:10])
    assert figures(whole._run.table("scr_run_off").select(modules)[:10]) == pytest.approx(sum(map(figures, later)))


def test_a_run_without_segments_is_all_other(apart):
    run = apart["risk"]
    assert run.segment_values.select("segment_name", "pv").rows() == [("other", pv) for pv in run.results["pv"]]


def test_the_book_names_each_segment_and_a_kept_column_keeps_its_name(whole):
    book = whole.book.sort("policy_id")
    assert book["segment_name"].to_list() == ["group", "other", "group", "risk", "risk", "other"]
    assert set(book["kept_segment_name"]) == set(whole.policy_values["segment_name"]) == {"mine"}


def test_a_confined_scenario_moves_its_segments_alone(whole):
    pv = {(name, of): pv for name, of, pv in whole.segment_values.select("segment_name", "scenario", "pv").rows()}
    for name, like in {"group": "base", "other": "base", "risk": "flu"}.items():
        assert pv[name, "confined"] == pytest.approx(pv[name, like], rel=1e-13)


def test_the_study_expects_deaths_on_each_segments_basis(whole, apart):
    studied = dict(whole.segment_experience.select("segment_name", "expected").rows())
    alone = {name: run._run.table("experience_summary")["expected"][0] for name, run in apart.items()}
    assert studied == pytest.approx(alone, rel=1e-12)


def test_the_report_gives_each_segment_and_its_basis(whole):
    lang = Language("es")
    [table] = [
        each for each in segments.blocks(None, whole._run, lang) if getattr(each, "strong", ()) and "dv01" in each.rows
    ]
    assert table.rows["segment_name"].to_list() == ["group", "risk", "Resto de pólizas", "Total"]
    facts = dict(basis.blocks(None, whole._run, lang)[1].items)
    assert facts["Segmento group"].startswith("2 filas: Ramo = COL; renta. Tabla de mortalidad: PER2020_COL_2.")


@pytest.mark.parametrize("policy", ["P0", "P3"])
def test_explain_takes_the_segments_basis(whole, policy):
    found = whole.explain(policy, "confined")
    stored = whole.policy_values.filter(policy_id=policy, scenario="confined")["pv"].item()
    assert found.payments["pv"].sum() == pytest.approx(stored, rel=1e-11)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"segment": [RISK, RISK | {"name": "Risk"}]}, "two segments are called"),
        ({"segment": [RISK | {"name": "Other"}]}, "Rename yours"),
        ({"segment": [{"name": "all"}]}, "Give where, product or both"),
        ({"segment": [RISK | {"mortality_multiplier": 95}]}, "write 0.95"),
        ({"segment": [RISK | {"table": "GK59"}]}, "Segment 'risk': No mortality table"),
        ({"segment": [RISK | {"where": {"Rama": "COL"}}]}, "segment.risk.where` names 'Rama'.*Ramo"),
        ({"segment": [RISK], "scenario": [FLU | {"segments": ["riks"]}]}, "no segment.*risk"),
        ({"segment": [RISK], "scenario": [FLU | {"segments": "risk", "rate_shift": 0.01}]}, "one curve"),
    ],
)
def test_refusals(tmp_path, settings, said):
    with pytest.raises(InputError, match=said):
        valued(tmp_path, BOOK, **settings)


def test_check_counts_each_segment_and_doubts_an_empty_one_and_an_absent_value(tmp_path):
    pl.DataFrame(BOOK, infer_schema_length=None).write_csv(tmp_path / "book.csv")
    (run_file := tmp_path / "run.toml").write_text(
        'valuation_date = 2020-12-31\n[portfolio]\npath = "book.csv"\n[curve]\nflat_rate = 0.03\n[mortality]\n'
        'table = "GR95"\n[[segment]]\nname = "col"\nwhere = { Ramo = ["COL", "CLO"] }\n'
        '[[segment]]\nname = "late"\nwhere = { Ramo = "COL" }\nproduct = "term"\n'
    )
    result = command("check", run_file, "--format", "json")
    assert result.json()["segments"] == {
        "col": {"rows": 3, "yearly_amount": 18_000, "sum_insured": 90_000},
        "late": {"rows": 0, "yearly_amount": 0, "sum_insured": 0},
        "other": {"rows": 3, "yearly_amount": 18_000, "sum_insured": 90_000},
    }
    assert "Segment 'late' has no policies" in result.err
    assert "lists 'CLO'" in result.err
    assert "ignored" not in result.err


def test_a_segments_table_that_displaces_one_for_the_right_risk_is_doubted(tmp_path):
    def doubted(run):
        return [each for each in run.warnings if "opposite risk" in each]

    mortality = {"products": {"term": "GK95"}}
    mixed = {"name": "group", "where": {"Ramo": "COL"}, "table": "PER2020_COL_2"}
    (said,) = doubted(valued(tmp_path, BOOK, mortality=mortality, segment=[mixed]))
    assert "1 row(s), with amounts of 90,000.00" in said
    assert not doubted(valued(tmp_path, BOOK, mortality=mortality, segment=[mixed | {"product": "annuity"}]))
    confirmed = {"confirmed": ["segment_tables"]}
    assert not doubted(valued(tmp_path, BOOK, mortality=mortality, segment=[mixed], portfolio=confirmed))
