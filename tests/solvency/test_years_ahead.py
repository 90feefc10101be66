"""The outlook, the charges of later years and the holdings' walk, against plain sums and later valuations."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from support import books, capital
from support.reference import discount, spot
from vitalicia.core.assets.bonds import Bond, Schedule
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.assets.outlook import Held, outlook
from vitalicia.core.change.holdings import asset_steps
from vitalicia.core.interest.cashflows import CashFlows, Legs
from vitalicia.core.interest.curve import Curve
from vitalicia.core.solvency.ahead import market_at
from vitalicia.core.solvency.interest import Curves
from vitalicia.core.solvency.regimes import Stresses
from vitalicia.core.solvency.rules import RULES

ON, FLAT, UNEVEN = date(2025, 12, 31), Curve.flat(0.03), Curve.from_spots(*zip(*books.UNEVEN, strict=True))
HOLDINGS = capital.random_holdings(7, ON)
MONTHS = np.arange(400) / 12
LEGS = Legs(CashFlows(MONTHS, 30_000 * 0.99 ** (12 * MONTHS)), CashFlows([0, 1, 2.5], [9e4] * 3), CashFlows([3], [7e3]))


def priced(bonds, curve, on=ON):
    return Assets.priced_on(Schedule.of(bonds, on), curve)


def later(bonds, curve, day, spreads=0.0):
    """Those that are left on that day, at the prices that their spreads over the flat curve then give."""
    left = [(bond, z) for bond, z in zip(bonds, priced(bonds, FLAT).spreads, strict=True) if bond.maturity > day]
    schedule = Schedule.of([bond for bond, _ in left], day)
    values = Assets(schedule, np.array([z for _, z in left]) + spreads, curve).values(curve)
    return [replace(bond, price=100 * value / bond.nominal) for (bond, _), value in zip(left, values, strict=True)]


@pytest.mark.parametrize("reinvestment", [None, (0.05,)])
def test_each_year_is_its_plain_sums(reinvestment):
    assets = priced(HOLDINGS, UNEVEN)
    found = outlook(Held.of(assets, UNEVEN, 40), LEGS, UNEVEN, reinvestment)
    paid = list(zip(assets.payments.times, assets.payments.amounts, assets.schedule.payer, strict=True))
    paid = [(t, amount, assets.spreads[whose]) for t, amount, whose in paid if not assets.is_real[whose]]

    def v(t, z=0.0):
        return (1 + spot(books.UNEVEN, t) + z) ** -t if t else 1.0

    def grown(t, year):
        return 1.05 ** (year - t) if reinvestment else v(t) / v(year)

    def flows(stream):
        return zip(stream.times, stream.amounts, strict=True)

    assert found["surplus"][0] == pytest.approx(assets.market_values.sum() - LEGS.net.pv(UNEVEN), rel=1e-12)
    for year in (1, 2, 5, 40):
        owed, premiums = (sum(x * v(t) for t, x in flows(leg) if t > year) for leg in (LEGS.outgo, LEGS.premiums))
        held = sum(x * v(t, z) / v(year, z) if t > year else x * grown(t, year) for t, x, z in paid)
        held -= sum(x * grown(t, year) for t, x in flows(LEGS.net) if t <= year)
        held += (assets.market_values[assets.is_real].sum() + premiums) / v(year)
        assert (found["assets"][year], found["liabilities"][year]) == pytest.approx((held, owed / v(year)), rel=1e-9)


def test_with_no_spreads_the_surplus_grows_at_the_forward_rates():
    assets = replace(priced(HOLDINGS, UNEVEN), spreads=np.zeros(len(HOLDINGS)))
    surplus = outlook(Held.of(assets, UNEVEN, 5), LEGS, UNEVEN, None)["surplus"]
    assert surplus[1:] == pytest.approx(
        [surplus[0] / discount(books.UNEVEN, 0, year) for year in range(1, 6)], rel=1e-9
    )


def test_on_a_flat_curve_a_later_years_charges_are_those_of_a_valuation_then():
    fixed, day = [bond for bond in HOLDINGS if bond.kind == "bond"], date(2028, 12, 31)
    stresses, owed = Stresses.of(RULES["2016"], Curves(FLAT, FLAT), None), LEGS.net
    values, durations, charges = market_at(3, priced(fixed, FLAT), owed, stresses)
    then, left = priced(later(fixed, FLAT, day), FLAT, day), np.array([bond.maturity > day for bond in fixed])
    assert values[left] == pytest.approx(then.market_values) and not values[~left].any()
    assert durations[left] == pytest.approx(then.spread_durations)
    owed = CashFlows(owed.times[owed.times > 3] - 3, owed.amounts[owed.times > 3])
    for shock, (curve, _) in stresses.shocked._asdict().items():
        loss = owed.pv(curve) - owed.pv(FLAT) - then.value(curve) + then.value(FLAT)
        assert charges[f"interest_{shock}"] == pytest.approx(max(loss, 0), abs=1e-6)
    assert any(charges.values())


def test_a_floater_is_charged_until_it_matures():
    floater = priced([Bond("F", date(2029, 6, 30), 0.03, frequency=4, nominal=1e3, kind="floater")], FLAT)
    stresses = Stresses.of(RULES["2016"], Curves(FLAT, FLAT), None)
    years = [market_at(year, floater, CashFlows(), stresses) for year in (1, 3, 4)]
    assert [each[0][0] for each in years] == pytest.approx([1e3, 1e3, 0], abs=1)
    assert [each[1][0] for each in years] == pytest.approx([2.35, 0.48, 0], abs=0.01)


@pytest.mark.parametrize("cause", ["nothing", "rates", "spreads"])
def test_each_cause_moves_its_own_step_and_no_other(cause):
    fixed, day = [bond for bond in HOLDINGS if bond.kind == "bond"], date(2026, 8, 17)
    curve, old = FLAT.shifted(0.01 * (cause == "rates")), priced(fixed, FLAT)
    new = priced(later(fixed, curve, day, 0.004 * (cause == "spreads")), curve, day)
    unmoved = sum(bond.cost for bond in later(fixed, FLAT, day))
    received = old.payments.amounts[old.schedule.dates <= np.datetime64(day)].sum()
    expected = dict.fromkeys(("rates", "spreads", "inflation", "shares_and_property"), 0.0)
    expected |= {"income": unmoved + received - old.market_values.sum(), "trades_and_flows": -received}
    expected |= {cause: new.market_values.sum() - unmoved} if cause in expected else {}
    assert asset_steps(old, new, ON, day) == pytest.approx(expected, abs=1e-5)


def test_the_walk_of_linkers_floaters_shares_cash_and_trades():
    day, maturity = date(2026, 12, 31), date(2030, 12, 31)
    linker = Bond("L", maturity, 0.0, 100 * 1.02**5 / 1.03**5, nominal=1e3, kind="linker", inflation=0.02)
    floater = Bond("F", maturity, 0.04, frequency=4, nominal=1e3, kind="floater")
    share, cash = Bond("S", 0.0, nominal=500.0, kind="equity"), Bond("K", 0.0, nominal=80.0)
    old = [linker, floater, share, cash, replace(share, bond_id="sold")]
    new = [
        replace(linker, index_ratio=1.05, price=105 * 1.02**4 / 1.03**4),
        replace(floater, price=98.0),
        replace(share, nominal=450.0),
        replace(cash, nominal=80.0 + 40 + 500 - 300),
    ]
    assert asset_steps(priced(old, FLAT), priced(new, FLAT, day), ON, day) == pytest.approx(
        {
            **{"income": 0.03 * linker.cost + 40, "rates": 0, "spreads": -20, "inflation": 30 * 1.02**4 / 1.03**4},
            **{"shares_and_property": -50, "trades_and_flows": -300},
        },
        abs=1e-9,
    )
