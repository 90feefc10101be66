import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.shared import public_file
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.interest.fitting.bootstrap import bootstrap_bonds, bootstrap_swaps
from vitalicia.core.interest.fitting.graduation import graduate_forwards, whittaker_henderson
from vitalicia.core.interest.fitting.yields import yield_to_maturity
from vitalicia.errors import InputError

quick = settings(derandomize=True, deadline=None, max_examples=30)


def bond(maturity, coupon):
    times = np.arange(maturity, 0, -1.0)
    return CashFlows(times, np.full(len(times), coupon)) + CashFlows(maturity, 100)


@quick
@given(st.floats(-0.05, 0.4), st.floats(0.1, 150), st.floats(0, 12))
def test_the_yield_of_a_bond_priced_on_a_flat_curve_is_that_rate(rate, maturity, coupon):
    flows = bond(maturity, coupon)
    assert yield_to_maturity(flows, flows.pv(Curve.flat(rate))) == pytest.approx(rate, abs=1e-13)


def test_yields_with_closed_forms():
    assert yield_to_maturity(CashFlows(10, 100), 50) == pytest.approx(2**0.1 - 1, abs=1e-15)
    assert yield_to_maturity(bond(5, 4), 120) == 0
    assert yield_to_maturity(CashFlows([0, 1, 2], [-100, -100, 231]), 0) == pytest.approx(0.1, abs=1e-15)


def test_a_small_later_outlay_leaves_the_yield_unique():
    flows = CashFlows([1, 2, 3], [50, -5, 80])
    assert yield_to_maturity(flows, flows.pv(Curve.flat(0.04))) == pytest.approx(0.04, abs=1e-14)


@pytest.mark.parametrize(
    ("flows", "price", "cause"),
    [
        (CashFlows([1, 2], [230, -132]), 100, "several yields"),  # both 10% and 20%
        (bond(5, 4), -1, "No rate"),
        (CashFlows(), 0, "No rate"),
        (bond(5, 4), float("nan"), "not a price"),
    ],
)
def test_flows_without_one_yield_are_refused(flows, price, cause):
    with pytest.raises(InputError, match=cause):
        yield_to_maturity(flows, price)


@quick
@given(st.lists(st.floats(-0.02, 0.1), min_size=5, max_size=5), st.permutations(range(5)))
def test_bootstrapping_recovers_the_curve_that_priced_the_bonds(forwards, order):
    maturities = [0.5, 2, 3.25, 10, 30]
    curve = Curve.from_forwards(maturities, forwards)
    bonds = [bond(maturities[i], coupon=i) for i in order]
    found = bootstrap_bonds(bonds, [flows.pv(curve) for flows in bonds])
    assert found.maturities == curve.maturities
    assert found.rates == pytest.approx(curve.rates, abs=1e-13)


def test_yearly_swaps_follow_the_textbook_recursion():
    rates, discounts = [-0.004, 0.0, 0.012, 0.02], []
    for rate in rates:
        discounts.append((1 - rate * sum(discounts)) / (1 + rate))
    assert bootstrap_swaps([1, 2, 3, 4], rates).discount([1, 2, 3, 4]) == pytest.approx(discounts, abs=1e-15)


def test_level_half_yearly_swaps_give_the_equivalent_yearly_rate():
    assert bootstrap_swaps([0.5, 2, 7], [0.04] * 3, frequency=2).rates == pytest.approx([0.0404] * 3, abs=1e-14)


def test_swaps_of_eiopas_2027_example():
    maturities, rates, _ = np.loadtxt(public_file("eiopa_2027_example_input.csv"), delimiter=",", skiprows=1).T
    curve = bootstrap_swaps(maturities, rates - 0.001)
    assert curve.spot([1, 20]).round(5).tolist() == [0.02076, 0.03209]
    forwards = np.log1p(curve.forward([15, 20, 20, 20, 20], [20, 25, 30, 40, 50]))
    assert forwards @ [0.33, 0.12, 0.48, 0.04, 0.03] == pytest.approx(0.0322488713, abs=1e-10)


@pytest.mark.parametrize(
    ("bonds", "prices", "cause"),
    [
        ([bond(2, 3), bond(2, 4)], [100, 101], "Two bonds mature at 2 years"),
        ([bond(1, 3)], [1.01], "same nominal"),
        ([bond(1, 3), bond(2, 50)], [100, 40], "bond 2, of 2 years"),
        ([bond(1, 3)], [100, 100], "one price for each bond"),
        ([bond(1, 3)], [0], "positive"),
        ([CashFlows(0, 100)], [100], "pays nothing after time 0"),
    ],
)
def test_bonds_that_give_no_curve_are_refused(bonds, prices, cause):
    with pytest.raises(InputError, match=cause):
        bootstrap_bonds(bonds, prices)


def test_swap_rates_in_percent_are_refused():
    with pytest.raises(InputError, match="percentage"):
        bootstrap_swaps([1, 2], [2.1, 2.3])


@pytest.mark.parametrize("order", [1, 2, 3])
def test_graduation_is_a_minimum_and_keeps_the_moments_below_its_order(order):
    random = np.random.default_rng(1)
    observed, weights, x = random.normal(size=12), random.uniform(0.5, 2, 12), np.arange(12)
    graduated = whittaker_henderson(observed, 3, order, weights)

    def loss(f):
        return weights @ (f - observed) ** 2 + 3 * (np.diff(f, order) ** 2).sum()

    assert all(loss(graduated + step) > loss(graduated) for step in np.vstack([np.eye(12), -np.eye(12)]) * 1e-5)
    assert [weights * x**k @ (graduated - observed) for k in range(order)] == pytest.approx([0] * order, abs=1e-11)


def test_heavy_smoothing_gives_the_least_squares_polynomial():
    x, observed = np.arange(20), np.random.default_rng(2).normal(size=20)
    assert whittaker_henderson(observed, 1e14) == pytest.approx(np.polyval(np.polyfit(x, observed, 2), x), abs=1e-7)


def test_an_observation_without_weight_is_filled_in():
    assert whittaker_henderson([1, 2, np.nan, 4, 5], 10, 2, [1, 1, 0, 1, 1]) == pytest.approx([1, 2, 3, 4, 5])


def test_graduating_a_curve_smooths_its_forwards_and_keeps_their_mean():
    years = np.arange(1, 11)
    rough = 0.03 + 0.005 * (-1.0) ** years
    smooth = graduate_forwards(Curve.from_forwards(years, rough), smoothing=100).forward(years - 1, years)
    assert smooth.mean() == pytest.approx(0.03, abs=1e-14)
    assert np.abs(np.diff(smooth)).max() < 0.001


@pytest.mark.parametrize(
    "arguments", [([1, 2, 3], 1), ([1, 2, 3, 4], 0), ([1, np.nan, 3, 4], 1), ([1, 2], 1, 1, [1]), ([1, 2], 1, 0)]
)
def test_impossible_graduations_are_refused(arguments):
    with pytest.raises(InputError, match="Graduation"):
        whittaker_henderson(*arguments)


@pytest.mark.parametrize(
    ("function", "flows"),
    [(yield_to_maturity, [5, 105]), (bootstrap_bonds, [[5, 105]]), (bootstrap_bonds, CashFlows(1, 105))],
)
def test_payments_in_another_form_are_refused(function, flows):
    with pytest.raises(InputError, match="CashFlows"):
        function(flows, 100)
