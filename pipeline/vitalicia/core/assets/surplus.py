"""Assets against liabilities: the surplus, Redington's conditions, and the cash that is left each year."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from vitalicia.core.assets.holdings import Assets
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.interest.cashflows import CashFlows, Legs, Measures
from vitalicia.core.interest.curve import Curve
from vitalicia.core.interest.fitting.instruments import TIME_DECIMALS
from vitalicia.core.numerics.arrays import Floats
from vitalicia.frozen import frozen

# Rounded prices and nominals must not fail an exact match: value and convexity may fall short by this share.
ROUNDING_ALLOWANCE = 1e-4


@frozen
class Position:
    """Future premiums count as an asset. A gap is the assets' figure less the liabilities'."""

    bonds: float
    premiums: float
    assets: float
    liabilities: float
    surplus: float
    surplus_dv01: float  # the rise in surplus when rates fall a basis point
    asset_duration: float | None
    liability_duration: float | None
    duration_gap: float | None
    asset_convexity: float | None
    liability_convexity: float | None
    convexity_gap: float | None
    bond_duration: float | None
    required_duration: float | None  # of bonds worth exactly the provision: (L·D_L − I·D_I)/(L − I)
    value_covered: bool
    duration_matched: bool
    convexity_covered: bool
    immunised: bool


def position(bonds: Measures, legs: Legs, curve: Curve, duration_tolerance: float) -> Position:
    premiums, owed, net = (flows.measures(curve) for flows in (legs.premiums, legs.outgo, legs.net))
    assets = bonds.pv + premiums.pv

    def blended(of_bonds: float | None, of_premiums: float | None) -> float | None:
        return (bonds.pv * (of_bonds or 0.0) + premiums.pv * (of_premiums or 0.0)) / assets if assets else None

    duration, convexity = blended(bonds.duration, premiums.duration), blended(bonds.convexity, premiums.convexity)
    duration_gap, convexity_gap = _gap(duration, owed.duration), _gap(convexity, owed.convexity)
    conditions = {
        "value_covered": assets >= owed.pv * (1 - ROUNDING_ALLOWANCE),
        "duration_matched": duration_gap is not None and abs(duration_gap) <= duration_tolerance,
        "convexity_covered": convexity_gap is not None and convexity_gap >= -ROUNDING_ALLOWANCE * (owed.convexity or 0),
    }
    return Position(
        bonds=bonds.pv,
        premiums=premiums.pv,
        assets=assets,
        liabilities=owed.pv,
        surplus=assets - owed.pv,
        surplus_dv01=bonds.dv01 - net.dv01,
        asset_duration=duration,
        liability_duration=owed.duration,
        duration_gap=duration_gap,
        asset_convexity=convexity,
        liability_convexity=owed.convexity,
        convexity_gap=convexity_gap,
        bond_duration=bonds.duration,
        required_duration=net.duration if net.pv > 0 else None,
        **conditions,
        immunised=all(conditions.values()),
    )


def reinvestment_curve(rates: Curve | Sequence[float]) -> Curve:
    return rates if isinstance(rates, Curve) else Curve.from_forwards(np.arange(len(rates)) + 1, rates)


def cash_balance(receipts: CashFlows, legs: Legs, rates: Curve | Sequence[float]) -> dict[str, Floats]:
    """One account, year by year from 0, that takes every receipt and makes every payment on its own day.

    It earns, or when overdrawn pays, a curve's forward rates or the given rate for each year; the last continues.
    """
    streams = {"bond_receipts": receipts, "premiums": legs.premiums, "payments": legs.outgo}
    # What falls on one day is netted, though the two times were computed in different ways.
    streams = {name: CashFlows(flows.times.round(TIME_DECIMALS), flows.amounts) for name, flows in streams.items()}
    net = streams["bond_receipts"] + streams["premiums"] - streams["payments"]
    years = np.arange(np.ceil(net.times.max(initial=0)) + 1)
    curve = reinvestment_curve(rates)

    def by_year(times: Floats, amounts: Floats) -> Floats:
        return np.bincount(np.ceil(times).astype(np.int64), amounts, len(years)).astype(float)

    discounts = curve.discount(net.times)
    running = np.append(0.0, np.cumsum(net.amounts * discounts))
    balance = running[np.searchsorted(net.times, years, side="right")] / curve.discount(years)
    # The lowest point is at an end of the year, or just before or after a flow.
    lowest = np.minimum(balance, np.append(balance[0], balance[:-1]))
    around_flows = np.minimum(np.where(net.times > 0, running[:-1], np.inf), running[1:]) / discounts
    np.minimum.at(lowest, np.ceil(net.times).astype(np.int64), around_flows)
    return {
        "year": years,
        **{name: by_year(flows.times, flows.amounts) for name, flows in streams.items()},
        "reinvestment_rate": np.append(0.0, curve.forward(years[:-1], years[1:])),
        "interest": np.diff(balance, prepend=0.0) - by_year(net.times, net.amounts),
        "balance": balance,
        "lowest_balance": lowest,
    }


def _gap(assets: float | None, liabilities: float | None) -> float | None:
    return None if assets is None or liabilities is None else assets - liabilities


def grid_rows(scenarios: Iterable[Scenario]) -> list[Scenario]:
    """The base, and each scenario that shocks mortality."""
    return [s for s in scenarios if s.name == BASE or s.shocks_mortality]


def joint_stress(
    assets: Assets,
    by_scenario: Sequence[tuple[Scenario, Legs]],
    shifts: Iterable[float],
    curve: Curve,
    basic_curve: Curve,
) -> Iterator[dict[str, str | float]]:
    """Each cell's change in surplus is its mortality effect, its rate effect, and a cross term that both miss.

    A row has its scenario's payments, and so the linkers have its inflation.
    """
    grid, rows = sorted({0.0, *shifts}), {scenario.name: legs for scenario, legs in by_scenario}
    inflation = {scenario.name: scenario.inflation_add for scenario, _ in by_scenario}
    inflated = {add: assets.under(Scenario(BASE, inflation_add=add)) for add in set(inflation.values())}
    bonds = {(add, shift): each.value(basic_curve.shifted(shift)) for add, each in inflated.items() for shift in grid}
    premiums = _values({name: legs.premiums for name, legs in rows.items()}, grid, curve)
    owed = _values({name: legs.outgo for name, legs in rows.items()}, grid, curve)
    held = {(name, shift): bonds[inflation[name], shift] + premiums[name, shift] for name in rows for shift in grid}
    surplus = {cell: held[cell] - owed[cell] for cell in held}
    for name, shift in surplus:
        change, mortality, rate = (surplus[c] - surplus[BASE, 0] for c in ((name, shift), (name, 0), (BASE, shift)))
        yield {
            "scenario": name,
            "rate_shift": shift,
            "assets": held[name, shift],
            "liabilities": owed[name, shift],
            "surplus": surplus[name, shift],
            "surplus_change": change,
            "mortality_effect": mortality,
            "rate_effect": rate,
            "cross_term": change - mortality - rate,
        }


def _values(streams: Mapping[str, CashFlows], shifts: list[float], curve: Curve) -> dict[tuple[str, float], float]:
    """Discounted together, since reading the curve is most of the work."""
    times = np.concatenate([flows.times for flows in streams.values()])
    ends = np.cumsum([len(flows) for flows in streams.values()])
    return {
        (name, shift): float((flows.amounts * discounts).sum())
        for shift in shifts
        for (name, flows), discounts in zip(
            streams.items(), np.split(curve.shifted(shift).discount(times), ends[:-1]), strict=True
        )
    }
