"""Terms that contradict each other are bad rows, and their nearest sound neighbours are not."""

from datetime import date, timedelta

import polars as pl
import pytest

from support.policy_files import ON, basis, policies, read, refusal
from vitalicia.core.checks.policies import check_policies, policy_rules
from vitalicia.core.checks.rules import breaches
from vitalicia.core.contracts.policies import COLUMNS
from vitalicia.core.numerics.dates import age_on
from vitalicia.errors import InputError

SPOUSE = "spouse_birth_date=1962-01-01 spouse_sex=M"


def file_with(terms):
    cells = {"birth_date": "1960-01-01", "sex": "F", "amount": "1000"} | dict(term.split("=") for term in terms.split())
    return f"{','.join(cells)}\n{','.join(cells.values())}\n"


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ("product=term", "needs term_years"),
        ("product=pure_endowment", "needs term_years"),
        ("product=endowment term_years=5", "name a table"),
        ("product=whole_life term_years=5", "contradicts whole_life"),
        ("product=term term_years=5 escalation=0.02", "annuities only"),
        ("product=unit-linked", "is not one of"),
        ("table=GR59", "is not one of"),
        ("table=GR95 birth_date=2015-01-01", "below the first age"),
        ("term_years=0", "is 0"),
        ("term_years=5 end_date=2030-01-01", "both given"),
        ("deferral_years=151", "from 0 to 150"),
        ("deferral_years=1 first_payment_date=2022-01-01", "contradicts"),
        ("start_date=2030-01-01 end_date=2025-01-01", "before the contract starts"),
        ("frequency=14", "needs a first_payment_date"),
        ("frequency=1.2", "is not one of"),
        ("reversion=0.5", "a reversion needs it"),
        (f"reversion=60 {SPOUSE}", "60%"),
        ("reversion=0.5 spouse_sex=M spouse_birth_date=1880-01-01", "past the last age"),
        ("premium=10", "needs premium_years"),
        ("premium=10 premium_years=6 term_years=5", "past the end"),
        ("premium=10 premium_years=6 end_date=2025-12-31", "past the end"),
        ("premium=10 premium_end_date=2027-01-01 term_years=5", "past the end"),
        ("guarantee_years=6 term_years=5", "past the end"),
        ("guarantee_end_date=2026-01-01 end_date=2025-12-31", "past the end"),
        ("escalation=3", "percentage"),
        ("escalation=0.01 escalation_step=5", "both given"),
        ("escalation_step=5 amount=0", "above 0"),
        ("escalation_step=-100", "below zero"),
        ("escalation_step=-100 term_years=12", "below zero"),
        ("mortality_multiplier=0", "above 0"),
        ("mortality_multiplier=150", "percentage"),
    ],
)
def test_contradictions(tmp_path, terms, reason):
    assert reason in str(refusal(tmp_path, file_with(terms)))


@pytest.mark.parametrize(
    "terms",
    [
        "amount=0",
        "end_date=2019-01-01",
        "product=term term_years=5 frequency=14 timing=advance escalation=0 reversion=0",
        "frequency=14 first_payment_date=2010-01-31 deferral_years=0",
        f"reversion=100% {SPOUSE}",
        "reversion=0 spouse_birth_date=1880-01-01",
        "premium=10 premium_years=7 deferral_years=2 term_years=5",
        "premium=10 premium_years=5 end_date=2025-12-31",
        "premium=10 premium_years=5 next_premium_date=2021-06-30 term_years=5",
        "guarantee_years=5 term_years=5 deferral_years=0.1",
        "guarantee_years=5 end_date=2025-12-31",
        "guarantee_years=5 first_payment_date=2021-01-31 end_date=2025-12-31 frequency=12",
        "escalation_step=-100 term_years=11",
    ],
)
def test_sound_terms(tmp_path, terms):
    assert read(tmp_path, file_with(terms)).valued == 1


def test_a_table_is_named_in_any_case(tmp_path):
    assert policies(read(tmp_path, file_with("table=pasem-2010")))["table"].to_list() == ["PASEM2010"]


@pytest.mark.parametrize("age_basis", ["exact", "nearest", "last", "year"])
def test_ages_off_the_table_agree_with_a_plain_loop(age_basis):
    births = [ON - timedelta(days) for days in range(0, 135 * 365, 61)]
    frame = pl.DataFrame({"birth_date": births}).with_columns(sex=pl.lit("M"), amount=1.0, table=pl.lit("GR95"))
    rates = basis().tables["GR95"].rates["M"]
    expected = {
        row for row, born in enumerate(births) if int(age_on(born, ON, age_basis)) not in rates.covered_ages(born.year)
    }
    assert {
        row for _, rows in breaches(frame, policy_rules(frame, basis(age_basis), ON, ON)) for row in rows
    } == expected


def test_one_policy_can_be_checked_without_a_file():
    policy = {"birth_date": date(1960, 1, 1), "sex": "F", "amount": 1.0, "escalation": 3.0}
    frame = pl.DataFrame([policy], schema={name: COLUMNS[name].dtype for name in policy})
    with pytest.raises(InputError, match=r"escalation 3\.0 looks like a percentage"):
        check_policies(frame, basis(), ON, ON)
