"""From the holdings and the bonds on offer to the trades, and to the holdings that they leave."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from vitalicia.core.assets.bonds import PAR, Bond, Schedule
from vitalicia.core.assets.exposure import Sensitivities, exposures
from vitalicia.core.assets.holdings import Assets, implied_spreads
from vitalicia.core.assets.matching.rebalancing import Desk, Limits, breach, fewest_trades
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError
from vitalicia.frozen import frozen

_ALL_BUT_ROUNDING = 1 - 1e-9
_SMALLEST_TRADE = 0.005


@frozen
class Market:
    """Bonds change hands at today's prices, and are measured under the scenario."""

    on: date
    today: Curve  # over which the prices imply the spreads
    scenario: Scenario
    moved: Curve  # the basic curve under the scenario

    def figures(self, bonds: Sequence[Bond]) -> Floats:
        """By row of `exposures`, and by holding."""
        assets = Assets.priced_on(Schedule.of(bonds, self.on), self.today).under(self.scenario)
        return exposures(assets.payments, assets.with_spreads(self.moved), assets.schedule.payer)

    def of_unit_money(self, bonds: Sequence[Bond]) -> Floats:
        return self.figures([replace(bond, nominal=PAR / bond.price) for bond in bonds])


class Trade(NamedTuple):
    bond_id: str
    nominal: float  # negative for a sale
    value: float


@frozen
class Rebalanced:
    trades: list[Trade]  # sales first, and the largest first
    nominals: Floats  # what is left of each lot that was held
    bought: list[tuple[Bond, int | None]]  # new lots, each with the place of a held one of the same bond
    before: Sensitivities
    after: Sensitivities


def is_tradable(bond: Bond) -> bool:
    """Given payments are a private contract, with no market price at which to buy more."""
    return bond.kind == "bond" and not bond.payments


def rebalanced(
    held: Sequence[Bond], offered: Sequence[Bond], market: Market, owed: CashFlows, curve: Curve, limits: Limits
) -> Rebalanced:
    """`owed` is net of premiums. A bond that is held is bought at its held price, and its lots are sold pro rata."""
    first_lot = {bond.bond_id: place for place, bond in reversed(list(enumerate(held))) if is_tradable(bond)}
    bonds = [held[place] for place in sorted(first_lot.values())]
    bonds += [bond for bond in offered if bond.bond_id not in first_lot]
    if not bonds:
        raise InputError("No trades restore the match. No fixed bond is held, so there is nothing to sell.")
    number = {bond.bond_id: place for place, bond in enumerate(bonds)}

    def by_bond(lots: Sequence[Bond], amounts: Floats) -> Floats:
        places = [number[lot.bond_id] if is_tradable(lot) else len(bonds) for lot in lots]
        return np.bincount(places, amounts, len(bonds) + 1)[:-1].astype(float)

    liabilities, of_lots = exposures(owed, curve)[:, 0], market.figures(held)
    nominals, values = np.array([(lot.nominal, lot.cost) for lot in held]).T
    is_long = np.array([is_tradable(lot) and lot.nominal > 0 for lot in held])
    long_values, buying = by_bond(held, values * is_long), market.of_unit_money(bonds)
    of_long = np.array([by_bond(held, figure * is_long) for figure in of_lots])
    selling = np.divide(of_long, long_values, out=buying.copy(), where=long_values > 0)
    desk = Desk(of_lots.sum(axis=1) - liabilities, float(values.sum()), by_bond(held, values), buying, selling)
    spent, raised = (
        np.where(money < _SMALLEST_TRADE, 0.0, money)
        for money in fewest_trades(desk, limits, market.today, market.of_unit_money)
    )

    shares = np.divide(raised, long_values, out=np.zeros(len(bonds)), where=long_values > 0)
    shares[shares > _ALL_BUT_ROUNDING] = 1.0
    left = nominals * (1 - is_long * shares[[number.get(lot.bond_id, 0) for lot in held]])
    new = _purchases([(bonds[place], float(spent[place])) for place in np.flatnonzero(spent)], market.on)
    lots = [*(replace(lot, nominal=nominal) for lot, nominal in zip(held, left.tolist(), strict=True)), *new]
    nominals_after, values_after = (by_bond(lots, each) for each in np.array([(b.nominal, b.cost) for b in lots]).T)
    after = market.figures(lots).sum(axis=1) - liabilities
    if failure := breach(desk, limits, after, values_after):
        raise RuntimeError(f"The solver's trades failed their check, and are withheld: {failure}.")

    changes = nominals_after - by_bond(held, nominals), values_after - desk.held
    trades = [Trade(bonds[at].bond_id, *(float(each[at]) for each in changes)) for at in np.flatnonzero(spent + raised)]
    trades.sort(key=lambda trade: (trade.value > 0, -abs(trade.value)))
    bought = [(lot, first_lot.get(lot.bond_id)) for lot in new]
    return Rebalanced(trades, left, bought, Sensitivities.of(desk.surplus), Sensitivities.of(after))


def _purchases(orders: Sequence[tuple[Bond, float]], on: date) -> list[Bond]:
    """Each has today's yield as its book yield."""
    lots = [replace(bond, nominal=money * PAR / bond.price) for bond, money in orders]
    yields = implied_spreads(Schedule.of(lots, on), Curve.flat(0.0)).tolist() if lots else []
    return [replace(lot, book_yield=rate) for lot, rate in zip(lots, yields, strict=True)]
