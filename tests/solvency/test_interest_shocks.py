"""The shocked curves against EIOPA's published ones."""

from datetime import date

import numpy as np
import polars as pl
import pytest

from support.shared import DATA, ROOT, public_file
from vitalicia.core.interest.curve import Curve
from vitalicia.core.solvency import interest
from vitalicia.core.solvency.interest import YEARS, Curves, Market
from vitalicia.core.solvency.rules import RULES, phased_alpha, regime_on
from vitalicia.errors import InputError
from vitalicia.reading.curves.market_rates import read_market
from vitalicia.settings.solvency import MarketRateSettings


def sample_curve(name):
    return Curve.from_spots(*pl.read_csv(ROOT / "sample_data" / name, comment_prefix="#"))


def eiopas_example(instrument, volatility_adjustment=0.0):
    path = public_file("eiopa_2027_example_input.csv")
    settings = MarketRateSettings(path=path, instrument=instrument, credit_risk_adjustment=0.001, ufr=0.033)
    return read_market(settings, 20, volatility_adjustment, date(2027, 1, 31))[0]


def assert_as_published(shocked, published):
    for direction, curves in shocked._asdict().items():
        for column, curve in ((direction, curves.basic), (f"{direction}_with_va", curves.valuation)):
            assert curve.spot(published["maturity"]) == pytest.approx(published[column].to_numpy(), abs=1e-12), column


def test_eiopas_four_shocked_euro_curves_of_december_2020():
    published = pl.read_csv(public_file("eiopa_euro_shocked_2020-12-31.csv"))
    curves = Curves(sample_curve("euro_2020-12-31_with_va.csv"), sample_curve("euro_2020-12-31.csv"))
    assert published.height == 150
    assert_as_published(interest.shocked_2016(curves, RULES["2016"]), published)


def test_eiopas_2027_example_shocked():
    market = eiopas_example("zero", volatility_adjustment=0.0034)
    published = pl.read_csv(public_file("eiopa_2027_example_shocked.csv"))
    assert_as_published(interest.shocked_2027(market, RULES["2027"]), published)


def test_eiopas_2027_example_extrapolated_from_swaps():
    market, rules = eiopas_example("swap"), RULES["2027"]
    llfr = interest.last_liquid_forward(market, rules, market.zero_rates.spot(YEARS))
    assert llfr == pytest.approx(0.0322488713, abs=5e-11)
    spots = interest.extrapolated_2027(market, rules).basic.spot([1, 20, 50, 150])
    assert spots == pytest.approx([0.02076, 0.03209, 0.03260, 0.03287], abs=1e-12)


def test_the_2027_shocks_at_every_maturity():
    table = pl.read_csv(DATA / "reference" / "interest_shock_2027.csv")
    for name in table.columns[1:]:
        assert RULES["2027"].at(name, table["maturity"]) == pytest.approx(table[name].to_numpy(), abs=1e-12), name


def test_a_curve_that_is_not_eiopas_is_shocked_without_rounding():
    flat = Curve.flat(0.0312345)
    up, down = interest.shocked_2016(Curves(flat, flat), RULES["2016"])
    assert up.valuation.spot([0.25, 1, 55, 120]) == pytest.approx([0.0312345 * 1.7] * 2 + [0.0412345] * 2)
    assert down.valuation.spot([1, 55, 120]) == pytest.approx(0.0312345 * np.array([0.25, 0.755, 0.8]))


def test_negative_rates_do_not_fall_in_2016_and_fall_to_the_floor_in_2027():
    flat = Curve.flat(-0.009)
    down = interest.shocked_2016(Curves(flat, flat), RULES["2016"]).down
    assert down.basic.spot([0.5, 7.3, 200]) == pytest.approx(-0.009)
    market = Market(Curve((1, 10, 20), (-0.009,) * 3), (0, 0, 1), ufr=0.033)
    down = interest.shocked_2027(market, RULES["2027"]).down
    assert down.basic.spot([1, 7, 20]) == pytest.approx([-0.0125, -0.01197, -0.00893])


def test_a_market_at_the_ufr_extrapolates_flat():
    market = Market(Curve((1, 10, 20, 30), (0.033,) * 4), (0, 0, 0.4, 0.6), ufr=0.033)
    assert interest.extrapolated_2027(market, RULES["2027"]).basic.spot(YEARS) == pytest.approx(0.033)


def test_a_shock_past_the_largest_rate_is_explained():
    with pytest.raises(InputError, match="shock takes a rate to 68%"):
        interest.shocked_2016(Curves(Curve.flat(0.4), Curve.flat(0.4)), RULES["2016"])


def test_the_regime_and_the_phased_alpha_go_by_date():
    assert [regime_on(date(2027, 1, day)) for day in (29, 30)] == ["2016", "2027"]
    alphas = [phased_alpha(date(year, 12, 31)) for year in (2026, 2027, 2028, 2031, 2032, 2040)]
    assert alphas == [0.2, 0.2, 0.182, 0.128, 0.11, 0.11]
