"""Technical rates, pricing tables and surrender values that a file may not mean as they are read."""

import pytest

import vitalicia as vt
from support.remedies import proposals
from vitalicia.reading.mortality.bundled import BUNDLED
from vitalicia.reading.tabular.bad_rows import likely_tables

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("written", ["PER2020", "PASEM 2020"])
def test_no_table_of_another_year_is_proposed(written):
    assert likely_tables(written, BUNDLED)[0].startswith(written.replace(" ", ""))


def reserved(terms, **portfolio):
    policies = {"birth_date": ["1955-01-01"], "sex": ["F"], "amount": [1000]} | {name: [terms[name]] for name in terms}
    settings = {"standard_scenarios": False, "portfolio": portfolio, "accounting": {"table": "GR95"}}
    return vt.value(policies, valuation_date="2025-12-31", rate=0.03, settings=settings)


def provision(run):
    return run.sql("SELECT provision FROM accounting_summary").item()


def test_a_second_rate_is_doubted_where_only_the_first_is_a_percentage():
    terms = {"technical_rate": 2.5, "technical_rate_until": "2030-12-31", "later_technical_rate": 0.15}
    (doubt,) = reserved(terms, unit={"technical_rate": "percent"}).warnings
    assert "although technical_rate is a percentage" in doubt
    settled = [reserved(terms, unit={"technical_rate": "percent"} | keys["unit"]) for keys in proposals(doubt)]
    assert [run.warnings for run in settled] == [[], []]
    meant = [reserved(terms | {"technical_rate": 0.025, "later_technical_rate": rate}) for rate in (0.0015, 0.15)]
    assert list(map(provision, settled)) == pytest.approx(list(map(provision, meant)), rel=1e-12)
    signed = terms | {"later_technical_rate": "0.15%"}
    assert reserved(signed, unit={"technical_rate": "percent"}).warnings == []


DEAD = {"technical_rate": 0.02, "surrender_value": 90_000, "death_date": "2025-06-01"}
WIDOW = {"reversion": 0.5, "spouse_birth_date": "1950-01-01", "spouse_sex": "M"}


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({"technical_rate": 0.1}, "0.1 is 10%"),
        (DEAD | WIDOW, "holder has died"),
        (DEAD | {"guarantee_end_date": "2027-06-30"}, "holder has died"),
        ({"technical_rate": 0.02, "pricing_table": "PER2020 Ind -2"}, "shift of age"),
    ],
)
def test_a_term_of_sale_that_may_be_misread_is_doubted_until_it_is_settled(terms, said):
    (doubt,) = reserved(terms).warnings
    assert said in doubt
    assert all(reserved(terms, **keys).warnings == [] for keys in proposals(doubt)) and proposals(doubt)


def test_a_surrender_value_that_floors_nothing_is_not_doubted():
    assert "holder has died" not in str(reserved(DEAD | {"death_date": "2026-06-01"} | WIDOW).warnings)
    assert "holder has died" not in str(reserved(DEAD | WIDOW | {"surrender_value": 0}).warnings)


@pytest.mark.parametrize(
    ("written", "proposed"),
    [("GRM70", "?"), ("80% GRF95", "?"), ("PER2020 Col", "?"), ("PASEM-10 unisex", "PASEM2010")],
)
def test_the_line_to_paste_names_no_table_that_it_cannot_tell(written, proposed):
    terms = {"technical_rate": 0.02, "pricing_table": written}
    with pytest.raises(vt.InputError) as refusal:
        reserved(terms)
    assert proposals(refusal.value)[0] == {"codes": {"pricing_table": {written: proposed}}}


def test_a_table_that_was_left_for_the_user_to_name_is_not_taken_for_the_default():
    with pytest.raises(vt.InputError, match="pricing_table"):
        reserved({"technical_rate": 0.02, "pricing_table": "GRM70"}, codes={"pricing_table": {"GRM70": "?"}})
