"""Files of holdings as custodians and funds write them, and the doubts where one contradicts itself."""

from datetime import date

import openpyxl
import polars as pl
import pytest

import vitalicia as vt
from support.remedies import proposals
from support.shared import DATA
from vitalicia.core.assets.credit import credit_step, steps_in
from vitalicia.core.assets.holdings import Assets
from vitalicia.reading.assets.bonds import read_bonds
from vitalicia.saying.doubts import stopping
from vitalicia.settings.assets import HoldingsOptions
from vitalicia.storing.holdings import save_holdings

ON, FILES = date(2025, 12, 31), DATA / "inputs" / "holdings"
# 4.25% each 15 March, of which 291 days have accrued.
BOND = {"ISIN": "XS1", "Coupon": "4.25%", "Maturity": "2040-03-15", "Nominal": 1_000_000}
CLEAN, ACCRUED = 97.25, 4.25 * 291 / 365
DIRTY = CLEAN + ACCRUED
STATEMENT = """Posición a 31/12/2025
ISIN;Descripción;Tipo de activo;Emisor;S&P;Moody's;Nominal;Cupón (%);Vencimiento;Precio;Cupón corrido;Valor de mercado
Renta fija;;;;;;;;;;;
ES01;OBL 3,45% 2034;Deuda pública;Tesoro;A;Baa1;60.000;3,45;31/10/2034;101,5;345,95;61.245,95
ES01;OBL 3,45% 2034;Deuda pública;Tesoro;A;Baa1;40.000;3,45;31/10/2034;101,5;230,63;40.830,63
ES02;BONO €i 2030;Bono ligado a la inflación;Tesoro;A;;20.000;0,1;30/11/2030;100,5;2,19;25.870,89
ES03;PRINCIPAL 2041;Strip;Tesoro;;;50.000;-;30/07/2041;55,1;;27.550,00
XS04;BANCO FRN;Bono flotante;Banco;NR;;10.000;EUR3M+0,8;15/03/2036;99;;9.900,00
FR05;TOTAL SE;Acciones;Total SE;A+;Aa3;;;;55,2;;12.000,00
;Cuenta corriente;Efectivo;;;;;;;;;15.000,00
Total;;;;;;180.000;;;;;192.397,47
"""


def read(rows, on=ON, **keys):
    return read_bonds(pl.DataFrame(rows) if isinstance(rows, list) else rows, on, HoldingsOptions(**keys), held=True)


def written(tmp_path, text, name="held.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def codes(file):
    return [each.values["problem"].code if each.code == "holdings.some" else each.code for each in file.warnings]


@pytest.mark.parametrize(
    ("name", "on", "measure", "right"),
    [
        ("coupon_in_percent", ON, "duration", 8.538446),
        ("clean_price_beside_market_value", ON, "pv", 4_741_186.70),
        ("half_yearly_coupons_unstated", ON, "duration", 6.354090),
        ("month_end_coupons", date(2025, 12, 30), "duration", 4.043551),
        ("zero_coupons_without_a_rate", ON, "duration", 11.287434),
    ],
)
def test_files_that_were_refused_or_misread_give_their_right_figures(name, on, measure, right):
    assets = Assets.priced_on(read(FILES / f"{name}.csv", on).schedule, curve := vt.Curve.flat(0.035))
    assert getattr(assets.measures(curve), measure) == pytest.approx(right, abs=1e-6)


def test_a_spanish_custodians_statement_needs_no_edit(tmp_path):
    file = read(written(tmp_path, STATEMENT), inflation=0.02)
    assert [bond.kind for bond in file.bonds] == ["bond", "bond", "linker", "bond", "floater", "equity", "cash"]
    assert [round(bond.cost, 2) for bond in file.bonds] == [61245.95, 40830.63, 25870.89, 27550, 9900, 12000, 15000]
    assert [credit_step(bond.rating) for bond in file.bonds] == [3, 3, 2, None, None, 2, None]
    assert (file.bonds[2].coupon_rate, file.bonds[2].index_ratio) == pytest.approx((0.001, 1.287), rel=1e-6)
    assert (file.description["totals_checked"], file.bonds[-1].bond_id) == (2, "Cuenta corriente")
    assert codes(file) == ["holdings.headings", "holdings.ratio_found"]


def test_a_total_that_is_off_is_a_doubt_at_which_an_old_strict_run_does_not_stop(tmp_path):
    file = read(written(tmp_path, STATEMENT.replace("192.397,47", "292.397,47")), inflation=0.02)
    assert "the total row says 292,397.47" in str(stopping(file.warnings, "all")[0])
    assert not stopping(file.warnings, True)


def test_a_workbook_gives_what_its_text_does(tmp_path):
    rows = [BOND | {"Clean price": CLEAN, "Book yield": "4.5%"}]
    book = openpyxl.Workbook()
    book.active.append(["ISIN", "Coupon (%)", "Maturity", "Nominal", "Clean price", "Book yield (%)"])
    book.active.append(["XS1", 0.0425, date(2040, 3, 15), 1_000_000, CLEAN, 0.045])
    book.save(tmp_path / "held.xlsx")
    in_percent = [rows[0] | {"Coupon": 4.25, "Book yield": 4.5}]
    assert read(tmp_path / "held.xlsx", unit="percent").bonds == read(rows).bonds == read(in_percent).bonds


@pytest.mark.parametrize(
    ("cells", "keys", "price"),
    [
        ({"Price": CLEAN}, {"prices": "clean"}, DIRTY),
        ({"Price": DIRTY}, {"prices": "dirty"}, DIRTY),
        ({"Price": CLEAN, "Market value": round(1e4 * DIRTY, 2)}, {}, DIRTY),
        ({"Price": DIRTY, "Market value": round(1e4 * DIRTY, 2)}, {}, DIRTY),
        ({"Precio": CLEAN, "Cupón corrido": "3,388"}, {}, DIRTY),
        ({"Precio": CLEAN, "Cupón corrido": "33.883,56"}, {}, DIRTY),
        ({"Precio": CLEAN, "Valor de mercado ex cupón": 972_500}, {}, DIRTY),
        ({"Precio": CLEAN, "Precio con cupón": DIRTY}, {}, DIRTY),
        ({"Price": CLEAN, "YTM (%)": 4.51}, {}, DIRTY),
        ({"Price": DIRTY, "YTM (%)": 4.51}, {}, DIRTY),
        ({"Clean price": CLEAN, "Accrued": 33_883.56, "Market value": 972_500}, {}, DIRTY),
        *(({each: DIRTY}, {}, DIRTY) for each in ("Dirty price", "Full price", "Precio sucio", "Precio con cupón")),
        ({"Market value": 1e4 * DIRTY}, {}, DIRTY),
        ({"Market value": 1e4 * CLEAN}, {"prices": "clean"}, DIRTY),
        ({"Clean price": CLEAN, "Nominal": 1000, "Market value": 10 * DIRTY}, {"money_unit": 1000}, DIRTY),
    ],
)
def test_the_file_or_a_key_settles_what_a_price_is(cells, keys, price):
    file = read([BOND | cells], **keys)
    assert (file.bonds[0].cost, file.warnings) == (pytest.approx(1e4 * price, abs=0.01), [])


@pytest.mark.parametrize(
    ("cells", "words", "at_stake"),
    [
        ({"Price": CLEAN}, "quotes are usually clean", 1e4 * ACCRUED),
        ({"Price": CLEAN, "Accrued": 3.388, "Market value": 972_500}, "taken to include accrued", 1e4 * ACCRUED),
        ({"Dirty price": CLEAN, "Market value": 1e4 * DIRTY}, "the price is clean", 1e4 * ACCRUED),
        ({"Clean price": DIRTY, "Market value": 1e4 * DIRTY}, "leaves out the accrued", 1e4 * ACCRUED),
        ({"Clean price": CLEAN, "Accrued": 4.25 * 291 / 360}, "the day count is ACT/360", 470.61),
        ({"Clean price": CLEAN, "Accrued": 4.25 * 293 / 365}, "settlement date, +2 days", 232.88),
        ({"Clean price": CLEAN, "Accrued": 1.2562, "Frequency": 1}, "the frequency is 2", 21_321.56),
        ({"Clean price": CLEAN, "Accrued": 1.2562}, "shows 2 coupons a year", None),
        ({"Clean price": CLEAN, "Accrued": -0.08, "Maturity": "2040-01-07"}, "ex-dividend", 42_484.93),
        ({"Clean price": CLEAN, "Accrued": 2.5}, "first coupon is irregular", 8_883.56),
        ({"Price": CLEAN, "Accrued": 2.5, "Market value": 997_500}, "first coupon is irregular", 8_883.56),
        ({"Clean price": CLEAN, "Type": "FRN", "Coupon": "EUR3M+0.8"}, "no accrued interest was added", 0),
        ({"Clean price": CLEAN, "Market value": 1.287e4 * DIRTY}, "a linker without its index_ratio", 2870 * DIRTY),
        ({"Clean price": CLEAN, "Market value": 10 * DIRTY}, "in thousands", 9990 * DIRTY),
        ({"Clean price": CLEAN, "Market value": 6e3 * DIRTY}, "has been repaid", 4e3 * DIRTY),
        ({"Clean price": CLEAN, "Market value": -1e4 * DIRTY}, "the position is short", 2e4 * DIRTY),
        ({"Clean price": CLEAN, "Market value": 1e4 * DIRTY + 4321}, "different days", 4321),
        ({"Dirty price": CLEAN, "Yield": "4.51%"}, "the price is clean", None),
        ({"Clean price": CLEAN, "Yield": "2.1%"}, "yield at purchase", None),
        ({"Clean price": CLEAN, "Duration": 0.2}, "is a floater", 1e4 * DIRTY),
        ({"Clean price": CLEAN, "Mod. duration": 4.1}, "callable or amortises", 1e4 * DIRTY),
        ({"Clean price": CLEAN, "Name": "BTP€i 2040"}, "suggest a linker", 1e4 * DIRTY),
        ({"Clean price": CLEAN, "Type": "Convertible bond"}, "'Convertible bond' is not understood", 1e4 * DIRTY),
        ({"Clean price": CLEAN, "Type": "Bond", "Coupon type": "Step-up"}, "'Step-up' is not", 1e4 * DIRTY),
        ({"Clean price": CLEAN, "Type": "Inverse floater"}, "is not understood", 1e4 * DIRTY),
        ({"Type": "Cash flow swap", "Maturity": None, "Market value": 500}, "was valued as a fund", 500),
        ({"Market value": 972_500, "Accrued": 33_883.56}, "no price shows", 1e4 * ACCRUED),
        ({"Type": "Futures", "Maturity": None, "Market value": -500}, "was valued as a fund", 500),
        ({"Type": "FX forward", "Coupon": 0, "Price": 1.1, "Market value": -500}, "was valued as a fund", 500),
        ({"Type": "Treasury stock", "Market value": 500}, "have a coupon and a maturity", 500),
        ({"Clean price": CLEAN, "Rating": "A", "Fitch": "F1+"}, "rating has F1+", 1e4 * DIRTY),
        ({"Clean price": CLEAN, "Day count": "BUS/252"}, "day_count has BUS/252", 1e4 * DIRTY),
        ({"Clean price": CLEAN, "Index ratio": 1.2}, "grow by 2% a year", 1.2e4 * DIRTY),
        ({"Clean price": 55.0, "Coupon": "N/A"}, "taken as zero-coupon", 550_000),
        ({"Clean price": CLEAN, "Coupon": 4.25}, "read as percentages", 0),
        ({"Clean price": CLEAN, "Currency": "USD"}, "liabilities' currency", 1e4 * DIRTY),
        ({"Clean price": CLEAN, "ISIN": "US912810TM09", "Issuer type": "Sovereign"}, "other_government", 1e4 * DIRTY),
    ],
)
def test_a_doubt_names_its_likely_cause_and_its_remedy_settles_it(cells, words, at_stake):
    (doubt,) = read([BOND | cells]).warnings
    assert words in str(doubt)
    assert at_stake is None or doubt.at_stake == pytest.approx(at_stake, abs=0.01)
    assert proposals(doubt)
    for keys in proposals(doubt):
        assert not read([BOND | cells], **keys).warnings, keys


def test_a_plain_bond_file_is_not_refused_for_a_word_that_suggests_another_kind():
    for word in ("Fondo de titulización", "Inmobiliario", "Loan stock"):
        (bond,) = read([BOND | {"Tipo": word, "Dirty price": DIRTY}]).bonds
        assert (bond.kind, bond.cost) == ("bond", pytest.approx(1e4 * DIRTY))


def test_of_two_columns_of_kinds_ours_holds_and_others_are_never_dropped_in_silence():
    row, keep = BOND | {"Clean price": CLEAN, "Tipo de activo": "Renta fija"}, ["Tipo de activo", "Security type"]
    assert read([row | {"kind": "floater"}], keep=keep[:1]).bonds[0].floats
    assert codes(read([row | {"Security type": "FRN"}], keep=keep)) == ["holdings.rivals"]


def test_a_linker_without_its_index_ratio_is_never_valued_in_silence():
    linker = BOND | {"Type": "Index-linked", "Clean price": CLEAN}
    assert codes(read([linker], inflation=0.02)) == ["holdings.no_ratio"]
    for ratio in ({}, {"Index ratio": 1.4}):  # as gilts are listed: only the dirty price is indexed
        (bond,) = read([linker | ratio | {"Dirty price": 1.4 * DIRTY}], inflation=0.02).bonds
        assert (bond.index_ratio, bond.price) == pytest.approx((1.4, 1.4 * DIRTY))


@pytest.mark.parametrize(
    ("rating", "step"),
    [
        *zip(["AAA", "Aa3", "A-", "Baa1", "BB (high)", "B3", "Caa2"], range(7), strict=True),
        *[("BBB- *-", 3), ("(P)A2", 2), ("AAu", 1), ("BBBL", 3), ("SD", 6), ("CQS 3", 3), ("0", 0), ("A−", 2)],
        *[("A+ / Baa1", 3), ("AAA / A / BB", 2), ("AA / NR", 1), ("AA+/Aa1/AAA/A", 1), ("A- (Stable)", 2)],
        *[(each, None) for each in ("NR", "N/A", "WR", "Sin rating", "Not rated", "-", "9")],
    ],
)
def test_ratings_on_any_scale(rating, step):
    assert steps_in(rating) is not None and credit_step(rating) == step


def test_a_holding_that_is_not_understood_is_named_with_its_line_and_value():
    rows = [BOND | {"Market value": 1e6}, BOND | {"ISIN": "XS2", "Maturity": "Perpetual", "Market value": 250_000}]
    with pytest.raises(vt.InputError, match=r"worth 250,000.00:\n.*line 2: maturity_date 'Perpetual'"):
        read(rows)
    (doubt,) = read(rows, on_bad_rows="set_aside", tolerance=0.5).warnings
    assert "line 2 (XS2, worth 250,000.00)" in str(doubt)


def test_lots_are_counted_and_doubted_where_they_look_like_a_slip():
    lot = BOND | {"Clean price": CLEAN}
    assert not read([lot, lot | {"Nominal": -400_000}]).warnings
    assert codes(read([lot, lot])) == ["holdings.copies"]
    assert codes(read([lot, lot | {"Clean price": 91.0}])) == ["holdings.two_prices"]


FLOWS = "bond_id,date,amount\nAS,2025-06-30,999\nAS,2026-12-31,600\nAS,2026-12-31,430\nAS,2027-12-31,1060.9\n"


def test_given_flows_are_shared_among_the_lots_and_saved_with_them(tmp_path):
    lots = [{"bond_id": "AS", "kind": "Asset swap", "market_value": value, "rating": "A"} for value in (500, 1500)]
    file = read(lots, flows=written(tmp_path, FLOWS + "GONE,2030-01-01,7\n", "flows.csv"))
    assets = Assets.priced_on(file.schedule, vt.Curve.flat(0.02))
    assert assets.payments.amounts == pytest.approx([257.5, 265.225, 772.5, 795.675])
    assert assets.spreads == pytest.approx([0.01, 0.01]) and assets.is_fixed.all()
    assert codes(file) == ["holdings.flows_not_held"]
    saved = read(tmp_path / "saved.csv", flows=save_holdings(file.bonds, tmp_path / "saved.csv"))
    assert (saved.bonds, saved.warnings) == (file.bonds, [])


def test_flows_of_both_signs_keep_their_value_even_if_it_is_negative(tmp_path):
    flows = written(tmp_path, "bond_id,date,amount\nS,2026-12-31,-1030\nS,2027-12-31,106.09\n")
    schedule = read([{"bond_id": "S", "market_value": -900}], flows=flows).schedule
    assets = Assets.priced_on(schedule, curve := vt.Curve.flat(0.02))
    assert (assets.spreads[0], assets.value(curve)) == pytest.approx((0.01, -900))


def test_holdings_of_every_kind_are_saved_and_read_back(tmp_path):
    bonds = read(FILES / "holdings.csv", inflation=0.02).bonds
    save_holdings(bonds, tmp_path / "saved.csv")
    again = read(tmp_path / "saved.csv", inflation=0.02)
    assert not again.warnings
    assert [vars(each) for each in again.bonds] == [vars(each) | {"price": pytest.approx(each.price)} for each in bonds]


def test_a_list_of_holdings_serves_as_the_bonds_on_offer():
    with pytest.warns(UserWarning, match="only fixed bonds are bought, which leaves out 3"):
        match = vt.immunise(FILES / "holdings.csv", vt.CashFlows([30], [1]), "cashflow", valuation_date=ON, reinvest=0)
    assert match.holdings["bond_id"].to_list() == ["G2"]


@pytest.mark.parametrize(
    ("cells", "price", "doubts"),
    [
        ({"Clean price": "97,25%"}, DIRTY, []),
        ({"Clean price": "97.25 %"}, DIRTY, []),
        ({"Clean price": 0.9725, "Market value": round(10_000 * DIRTY, 2)}, DIRTY, ["holdings.prices_per_unit"]),
        ({"Clean price": 0.9725}, 0.9725 + ACCRUED, ["holdings.small_prices"]),
    ],
)
def test_a_price_may_be_a_percentage(cells, price, doubts):
    file = read([BOND | cells])
    assert (file.bonds[0].price, codes(file)) == (pytest.approx(price), doubts)


@pytest.mark.parametrize(
    ("coupon", "cells", "meant", "doubts"),
    [
        ("0.1%", [0.15, 0.12, 0.03], [0.0015, 0.0012, 0.0003], ["holdings.yields_as_percent"]),
        ("0.1%", [0.15, 0.02, 0.03], [0.15, 0.02, 0.03], ["holdings.large_yields"]),
        ("14%", [0.15, 0.12, 0.13], [0.15, 0.12, 0.13], []),
        ("4.25%", [0.045, 0.01, 0.03], [0.045, 0.01, 0.03], []),
    ],
)
def test_the_coupons_and_prices_show_the_unit_of_small_yields(coupon, cells, meant, doubts):
    rows = [BOND | {"Coupon": coupon, "Clean price": CLEAN, "Purchase yield": each} for each in cells]
    file = read(rows)
    assert ([bond.book_yield for bond in file.bonds], codes(file)) == (meant, doubts)
    told = read(rows, unit={"book_yield": "percent"})
    assert (told.bonds[0].book_yield, codes(told)) == (pytest.approx(cells[0] / 100), [])
