"""Titles, `where` and remedies in the files of decrements, market rates, bonds and payments."""

import math
from datetime import date

import pytest

from support.remedies import proposals
from support.running import command
from vitalicia.errors import InputError
from vitalicia.reading.assets.bonds import read_bonds
from vitalicia.reading.assets.liabilities import read_liabilities
from vitalicia.reading.curves.market_rates import read_market
from vitalicia.reading.plan.decrements import read_decrement
from vitalicia.saying.doubts import Doubt
from vitalicia.settings.files import FileOptions
from vitalicia.settings.plan import DecrementFile
from vitalicia.settings.solvency import MarketRateSettings

ON = date(2025, 12, 31)
QUOTES = "maturity,rate,llfr_weight\n1Y,0.02,0\n2Y,0.04,1\n"
SWAPS = (1 - 0.04 / 1.02) / 1.04
BONDS = "bond_id,maturity_years,coupon_rate,price,nominal,currency\nA,1,0,97,100,EUR\nB,1,0,90,100,USD\n"


@pytest.fixture
def file(tmp_path):
    def write(text, name="file.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def doubts(warnings):
    return [each for each in warnings if isinstance(each, Doubt) and "columns were ignored" not in str(each)]


def turnover(path, **keys):
    decrement, table = read_decrement(DecrementFile(path=path, **keys), 61, by_entry_age=True)
    return decrement.q[0][0], doubts(table.warnings)


def market(path, instrument, **keys):
    settings = MarketRateSettings(path=path, instrument=instrument, credit_risk_adjustment=0.0, ufr=0.033, **keys)
    found, table = read_market(settings, 2, 0.0, ON)
    return pytest.approx(float(found.zero_rates.discount(2)), abs=1e-12), doubts(table.warnings)


@pytest.mark.parametrize(
    ("text", "keys", "expected"),
    [
        ("Central withdrawal rates\nage,rate\n60,0.5\n", {}, 0.4),
        ("age,mx\n60,0.5\n", {}, 0.4),
        ("age,q\n60,0.5\n", {"rates": "central"}, 0.4),
        ("age,grade,q\n60,A,0.1\n60,B,0.2\n", {"where": {"grade": "B"}}, 0.2),
        ("age,q,q\n60,0.1,0.2\n", {"columns": {"q": "#3"}}, 0.2),
        ("age   q\n 60   0.2\n 61   0.2\n", {}, 0.2),
    ],
)
def test_decrements_as_they_are_published(file, text, keys, expected):
    assert turnover(file(text), **keys) == (expected, [])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("age,q\n60,5\n", [0.005, 0.05]),
        ("age,q\n60,500\n", [0.5]),
        ("Tanto por mil\nage,q\n60,0.5\n", [0.0005, 0.005, 0.5]),
        ("age,q,q\n60,0.1,0.2\n", [0.1, 0.2]),
        ("age,qx,qy\n60,0.1,0.2\n", [0.1]),
    ],
)
def test_each_remedy_for_decrements_gives_its_reading(file, text, expected):
    with pytest.raises(InputError) as asked:
        turnover(file(text))
    assert [turnover(file(text), **keys) for keys in proposals(str(asked.value))] == [(q, []) for q in expected]


def test_a_central_title_over_q_is_a_doubt_with_both_readings(file):
    path = file("Central rates\nage,q\n60,0.5\n")
    _, (doubt,) = turnover(path)
    assert [turnover(path, **keys) for keys in proposals(doubt)] == [(0.4, []), (0.5, [])]


def test_market_rates_of_another_kind(file):
    assert market(file("Continuously compounded\n" + QUOTES), "zero") == (math.exp(-0.08), [])
    with pytest.raises(InputError, match="Forward rates"):
        market(file("Forward rates\n" + QUOTES), "zero")
    assert market(file("Forward rates\n" + QUOTES.replace("rate,", "swap_rate,")), "swap") == (SWAPS, [])
    for text, instrument, right in (
        ("Par swap rates\n" + QUOTES, "zero", SWAPS),
        (QUOTES.replace("rate,", "zero_rate,"), "swap", 1.04**-2),
    ):
        _, (doubt,) = market(file(text), instrument)
        assert [market(file(text), **keys) for keys in proposals(doubt)] == [(right, [])]


def test_market_rates_have_a_date(file):
    history = (
        "date,maturity,rate,llfr_weight\n2019-06-28,1,0,0\n2019-06-28,2,0,1\n2025-12-31,1,0.02,0\n2025-12-31,2,0.04,1\n"
    )
    assert market(file(history), "swap", where={"date": ON}) == (SWAPS, [])
    for path, keys in (
        (file(history), {"where": {"date": "2019-06-28"}}),
        (file("At 28/06/2019\n" + QUOTES, "b.csv"), {}),
    ):
        assert "dated 2019-06-28" in str(market(path, "swap", **keys)[1][0])


def test_bonds_in_several_currencies(file):
    def held(**keys):
        found = read_bonds(file(BONDS), ON, FileOptions(**keys), held=True)
        return sum(bond.cost for bond in found.bonds), doubts(found.warnings)

    _, (doubt,) = held()
    assert [held(**keys) for keys in proposals(doubt)] == [(187, [])]
    assert held(where={"currency": "EUR"}) == (97, [])


@pytest.mark.parametrize(
    ("title", "warning"),
    [("Clean prices", "clean prices"), ("Nominal en miles", "as it is written"), ("At 28/06/2019", "dated 2019-06-28")],
)
def test_a_bond_files_title_is_not_passed_over(file, title, warning):
    with_coupons = BONDS.replace(",1,0,", ",1.5,0.02,")  # or a clean price would be the dirty one too
    (found,) = read_bonds(file(f"{title}\n{with_coupons}"), ON, FileOptions(ignore=["#6"]), held=True).warnings[-1:]
    assert warning in str(found)


@pytest.mark.parametrize("title", ["In thousands", "Present values", "Cumulative payments", "Time in months"])
def test_a_payment_files_title_is_not_passed_over(file, title):
    assert title in str(doubts(read_liabilities(file(f"{title}\ntime,amount\n1,100\n"), FileOptions())[1])[0])
    assert read_liabilities(file("Undiscounted payments\ntime,amount\n1,100\n"), FileOptions())[1] == []


def test_immunise_selects_rows_of_both_files(file):
    owed = file("time,amount,fund\n1,100,A\n1,200,B\n1,400,C\n", "owed.csv")
    files = ["--bonds", file(BONDS), "--liabilities", owed, "--strategy", "cashflow", "--format", "json"]
    chosen = ["--bonds-where", "currency=EUR", "--liabilities-where", "fund=A", "--liabilities-where", "fund=B"]
    result = command("immunise", *files, *chosen)
    assert result.json()["cost"] == pytest.approx(291)
    assert "left out 1 of 3 rows" in result.err
    assert "COLUMN=VALUE" in command("immunise", *files, "--bonds-where", "EUR").refusal()
