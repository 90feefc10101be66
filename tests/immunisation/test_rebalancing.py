"""The fewest trades, against a plainly written programme, and each remedy as it is printed."""

import re
from dataclasses import replace
from datetime import date

import highspy
import numpy as np
import pytest

import vitalicia as vt
from vitalicia.core.assets.bonds import Bond
from vitalicia.core.assets.matching import trades
from vitalicia.core.assets.matching.rebalancing import Limits
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.interest.sensitivity import KEY_MATURITIES

FLAT, YEARS = vt.Curve.flat(0.03), np.arange(1, 41)


def zero(years, value=0.0):
    return Bond(f"Z{years:g}", years, price=100 * 1.03**-years, nominal=value * 1.03**years)


def traded(held, offered, paid, shift=0.0, **limits):
    market = trades.Market(date(2025, 12, 31), FLAT, Scenario("any"), FLAT.shifted(shift))
    owed = vt.CashFlows(list(paid), list(paid.values()))
    return trades.rebalanced(held, offered, market, owed, FLAT.shifted(shift), Limits(**limits))


def worth(**by_year):
    return {int(name[1:]): value * 1.03 ** int(name[1:]) for name, value in by_year.items()}


def plain_figures(receipts, rates):
    values = receipts * (1 + rates) ** -YEARS
    slopes = values * YEARS / (1 + rates) / 10_000
    tents = np.array([np.interp(YEARS, KEY_MATURITIES, row) for row in np.eye(len(KEY_MATURITIES))])
    return slopes.sum(axis=-1), (values * YEARS * (YEARS + 1) / (1 + rates) ** 2).sum(axis=-1), *tents @ slopes.T


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("limits", [{}, {"max_share": 0.1}, {"key_rate_gap": 0.05}])
def test_what_is_sold_is_the_plain_programmes_at_any_size(seed, limits):
    random = np.random.default_rng(seed)
    years, coupons = [*KEY_MATURITIES[:-1], *random.integers(1, 41, 19)], random.integers(0, 6, 30) / 100
    receipts = np.array([c * (n >= YEARS) + (n == YEARS) for n, c in zip(years, coupons, strict=True)])
    yields, paid = random.normal(0.035, 0.003, (30, 1)), 100 * np.exp(-((YEARS / 22) ** 2))
    prices = (receipts * (1 + yields) ** -YEARS).sum(axis=1)
    held = random.uniform(50, 150, 30) * (np.arange(30) % 2) / prices

    model = highspy.Highs()
    model.silent()
    bought, sold = [model.addVariable(0) for _ in held], [model.addVariable(0, each) for each in held]

    def change(weights):
        return model.qsum(float(w) * (more - less) for w, more, less in zip(weights, bought, sold, strict=True))

    owed, of_bonds = plain_figures(paid, 0.025), plain_figures(receipts, yields - 0.005)
    dv01, convexity, *keys = (
        change(each) + float(each @ held - need) for each, need in zip(of_bonds, owed, strict=True)
    )
    model.addConstrs([change(prices) == 0, dv01 * 1e3 == 0, convexity >= 0])
    for gap in keys if "key_rate_gap" in limits else ():
        model.addConstrs([gap * 1e3 <= 50, gap * 1e3 >= -50])
    for j in range(30 * ("max_share" in limits)):
        model.addConstr(prices[j] * (bought[j] - sold[j] + held[j]) <= 0.1 * float(prices @ held))
    model.minimize(model.qsum(float(price) * less for price, less in zip(prices, sold, strict=True)))
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal

    for scale in (1e2, 1e8):
        bonds = [Bond(str(j), float(years[j]), coupons[j], 100 * prices[j], nominal=scale * held[j]) for j in range(30)]
        scaled = {name: limit * scale ** (name == "key_rate_gap") for name, limit in limits.items()}
        found = traded(bonds[1::2], bonds[::2], dict(zip(YEARS, scale * paid, strict=True)), -0.005, **scaled)
        assert -sum(min(each.value, 0) for each in found.trades) == pytest.approx(scale * model.getObjectiveValue())
        assert found.before.dv01 == pytest.approx(scale * (of_bonds[0] @ held - owed[0]))


def test_lots_are_sold_pro_rata_and_only_fixed_bonds_are_traded():
    others = [Bond("K", 0, nominal=100), Bond("S", 0, nominal=50, kind="equity"), replace(zero(2, 100), kind="linker")]
    held = [zero(5, 300), *(replace(each, bond_id=f"other {each.bond_id}") for each in others), zero(5, 100)]
    found = traded(held, [zero(25)], worth(y10=420))  # 4,200 − 2,000 − 200 years of money, over 20 years
    assert [(each.bond_id, each.value) for each in found.trades] == [
        ("Z5", pytest.approx(-100)),
        ("Z25", pytest.approx(100)),
    ]
    assert found.nominals / [each.nominal for each in held] == pytest.approx([0.75, 1, 1, 1, 0.75])
    assert found.bought[0][0].book_yield == pytest.approx(0.03)
    assert found.after.surplus == pytest.approx(found.before.surplus) == pytest.approx(230)


def test_a_short_position_never_grows_and_a_matched_book_is_left_alone():
    found = traded([zero(30, 500), zero(20, -50), zero(1, 100)], [], worth(y10=550))
    assert {each.bond_id for each in found.trades} == {"Z30", "Z1"}
    assert not traded([zero(5, 100), zero(15, 100)], [zero(30)], worth(y10=200)).trades


def test_the_moves_are_revaluations():
    before = traded([zero(2, 100), zero(30, 100)], [], worth(y16=200)).before

    def change(short, long):
        sides = ((100, 2, short), (100, 30, long), (-200, 16, (short + long) / 2))
        return sum(value * ((1.03 / (1.03 + shift)) ** years - 1) for value, years, shift in sides)

    expected = change(0.01, 0.01), change(-0.01, -0.01), change(-0.005, 0.005), change(0.005, -0.005)
    assert tuple(before.moves.values()) == pytest.approx(expected)
    assert before.worst_loss == pytest.approx(-expected[2])


@pytest.mark.parametrize(
    ("held", "paid", "limits", "cause", "remedy"),
    [
        ([zero(5, 100), zero(8, 100)], worth(y12=200), {}, "for the longest one", "bond of 20 years"),
        ([zero(5, 100), zero(8, 100)], worth(y7=300), {}, "DV01 is -0.08, and it would still be -0.05", "of new money"),
        ([zero(20, 200)], worth(y10=200), {}, "for the shortest one", "bond of 1 year,"),
        (
            [zero(9, 100), zero(11, 100)],
            worth(y1=140, y30=60),
            {},
            "convexity in money falls short",
            "bonds of 1 and 30",
        ),
        ([zero(5, 150), zero(15, 50)], worth(y10=200), {"max_share": 0.3}, "within --max-share", "--max-share to 0.5"),
        ([zero(5, 100), zero(15, 100)], worth(y10=200), {"key_rate_gap": 0.01}, "within --key-rate-gap", "gap to 0.2"),
        (
            [zero(5, 100), zero(15, 100)],
            worth(y10=200),
            {"key_rate_gap": 0, "max_share": 0.1},
            "within",
            "to 0.5 and --key-rate-gap to 0.2",
        ),
        ([zero(5, 200)], worth(y12=200), {"max_share": 0.1}, "DV01 is", "and leave out --max-share"),
    ],
)
def test_where_no_trades_will_do_each_remedy_works_as_it_is_printed(held, paid, limits, cause, remedy):
    with pytest.raises(vt.InputError) as refusal:
        traded(held, [], paid, **limits)
    said, _, remedies = str(refusal.value).removesuffix(".").partition("works: ")
    assert cause in said and remedy in remedies, refusal.value
    for each in remedies.split("; or "):
        numbers = [float(text.replace(",", "")) for text in re.findall(r"\d[\d,]*\.?\d*", each)]
        flags = [flag.replace("-", "_") for flag in re.findall(r"--([\w-]+)", each)]
        kept = {name: limit for name, limit in limits.items() if name not in flags}
        kept |= dict(zip(flags, numbers, strict=True)) if each.startswith("raise") else {}
        more = [zero(held[0].maturity, numbers[0])] if "new money" in each else []
        traded(held + more, list(map(zero, numbers)) if each.startswith("offer") else [], paid, **kept)


@pytest.mark.parametrize(("spoil", "breach"), [((1.01, 1), "purchases"), ((1.01, 1.01), "DV01")])
def test_wrong_trades_are_never_returned(monkeypatch, spoil, breach):
    solve = trades.fewest_trades
    monkeypatch.setattr(trades, "fewest_trades", lambda *given: np.array(solve(*given)) * np.c_[list(spoil)])
    with pytest.raises(RuntimeError, match=breach):
        traded([zero(5, 4e6)], [zero(25)], worth(y10=4e6))
