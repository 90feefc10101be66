"""The cheapest bonds that match a run's payments, or any others."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.api.arguments import checked, curve_of, date_of, warn
from vitalicia.api.frames import Frame, PathLike
from vitalicia.api.offers import Reading, bonds_on_offer, source_of, suspect_prices
from vitalicia.api.valuation import Run
from vitalicia.core.assets.bonds import Bond, Schedule
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.assets.matching.match import Portfolio, can_match, match
from vitalicia.core.assets.matching.rules import MatchingRules, Period, Strategy
from vitalicia.core.assets.surplus import ROUNDING_ALLOWANCE
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.interest.cashflows import CashFlows, Legs, Measures
from vitalicia.core.interest.curve import Curve
from vitalicia.core.solvency.regimes import pricing_curve
from vitalicia.errors import InputError, local_path
from vitalicia.reading.assets.liabilities import read_liabilities
from vitalicia.reading.curves.read import read_curve
from vitalicia.saying.wording import Message, as_message
from vitalicia.settings.basis import CurveSettings
from vitalicia.settings.fields import Number
from vitalicia.settings.files import DateOrder, DecimalMark, FileOptions
from vitalicia.storing.assumptions import stored_curve, stored_scenario, stored_scenarios
from vitalicia.storing.holdings import save_holdings
from vitalicia.storing.results import stored_flows
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store


class Match:
    """A portfolio that has been checked against its constraints.

    `holdings` has `bond_id`, `nominal` and `cost`, with a row for any cash, and `flows` is what they receive. Where
    there is a curve, `measures` and `liability_measures` hold the value, duration and convexity of each side.

    >>> import vitalicia as vt
    >>> bonds = {"bond_id": ["B1", "B2"], "maturity_years": [1, 2], "coupon_rate": [0, 0], "price": [97, 94]}
    >>> match = vt.immunise(bonds, vt.CashFlows([1, 2], [1_000, 2_000]), "cashflow")
    >>> [(bond_id, round(nominal), round(cost)) for bond_id, nominal, cost in match.holdings.iter_rows()]
    [('B1', 1000, 970), ('B2', 2000, 1880)]
    """

    def __init__(self, portfolio: Portfolio, warnings: list[Message]) -> None:
        self._bonds, self.warnings = portfolio.holdings, list(map(str, warnings))
        self._messages = warnings  # for the command
        rows = [(bond.bond_id, bond.nominal, bond.cost) for bond in self._bonds]
        self.holdings = pl.DataFrame(rows, {"bond_id": str, "nominal": float, "cost": float}, orient="row")
        self.cost: float = sum(bond.cost for bond in self._bonds)
        self.cash: float = sum((bond.cost for bond in self._bonds if bond.is_cash), 0.0)
        self.flows = portfolio.flows
        self.measures: Measures | None = portfolio.measures
        self.liability_measures: Measures | None = portfolio.liabilities

    def __repr__(self) -> str:
        return f"Match({len(self._bonds):,} holdings, cost {self.cost:,.2f})"

    def save(self, path: PathLike) -> None:
        """As a CSV file that a run file's [assets] reads."""
        save_holdings(self._bonds, local_path(path))


class _Curves(NamedTuple):
    discounting: Curve | None = None  # measures the liabilities
    basic: Curve | None = None  # measures the bonds in a run, each with its spread
    pricing: Curve | None = None  # the one that the spreads are over, where a scenario has moved prices from it
    scenario: Scenario | None = None  # which may move the spreads too


@dataclass(frozen=True)
class _Owed:
    scenarios: list[Legs]
    on: date | None
    warnings: list[Message]
    curves: _Curves  # of a run's first scenario


def immunise(
    bonds: PathLike | Frame,
    liabilities: Run | CashFlows | PathLike | Frame,
    strategy: Strategy,
    *,
    scenarios: str | Sequence[str] | None = None,
    curve: Curve | PathLike | None = None,
    rate: float | None = None,
    horizon: float | None = None,
    reinvest: float | None = None,
    margin: float = 0.0,
    cap: float | None = None,
    period: Period | None = None,
    market_value: bool = False,
    valuation_date: date | str | None = None,
    decimal: DecimalMark | None = None,
    date_order: DateOrder | None = None,
    bonds_where: Mapping[str, object] | None = None,
    liabilities_where: Mapping[str, object] | None = None,
    prices: str | None = None,
    unit: str | None = None,
) -> Match:
    """The cheapest portfolio by "cashflow", "duration" or "horizon" matching. InputError says why if there is none.

    `bonds` is a file or a table. `liabilities` is a Run, CashFlows, or a file or table of `time` and `amount`. The
    other arguments are the flags of `vitalicia immunise`.

    >>> import vitalicia as vt
    >>> bonds = {"bond_id": ["B1", "B2"], "maturity_years": [1, 2], "coupon_rate": [0, 0], "price": [97, 94]}
    >>> round(vt.immunise(bonds, vt.CashFlows([1, 2], [1_000, 2_000]), "cashflow").cost, 2)
    2850.0
    """
    given = {"horizon": horizon, "reinvest": reinvest, "cap": cap}
    horizon, reinvest, cap = (checked(name, number, Number | None) for name, number in given.items())
    on = date_of(valuation_date, "The valuation date")
    reading = Reading(prices, unit, decimal, date_order, bonds_where)
    if liabilities_where and isinstance(liabilities, Run | CashFlows):
        raise InputError("--liabilities-where chooses rows of a file or table of payments. Leave it out.")
    if isinstance(liabilities, Run):
        owed = _of_run(liabilities, [scenarios] if isinstance(scenarios, str) else list(scenarios or [BASE]), on)
        period = period or (None if strategy == "duration" else "year")
    elif scenarios or period:
        raise InputError(f"--{'scenario' if scenarios else 'period'} applies to a run's payments only. Leave it out.")
    else:
        owed = _of_payments(liabilities, on, reading.options("liabilities_where", liabilities_where))
    curves = _curves(curve, rate, owed)
    if market_value and curves.basic is None:
        raise InputError("--market-value needs a curve. Give --curve or --rate, with --strategy duration or horizon.")
    margin = checked("margin", margin, Number)
    rules = MatchingRules(
        strategy, curves.discounting, horizon=horizon, reinvest=reinvest, cap=cap, margin=margin, period=period
    )
    rules = _at_market_value(rules, curves) if market_value else rules

    market, notices = bonds_on_offer(bonds, owed.on, reading)
    portfolio = match(market, owed.on, owed.scenarios, rules, "year" if isinstance(liabilities, Run) else None)
    cautions = [
        *suspect_prices(portfolio.holdings, owed.on),
        *_off_the_curve(portfolio, market, rules, curves, owed),
    ]
    found = Match(portfolio, [*owed.warnings, *notices, *map(as_message, cautions)])
    warn(found.warnings)
    return found


def _at_market_value(rules: MatchingRules, curves: _Curves) -> MatchingRules:
    return replace(rules, market_curve=curves.basic, pricing_curve=curves.pricing, scenario=curves.scenario)


def _of_run(run: Run, names: list[str], on: date | None) -> _Owed:
    if on not in (None, run.valuation_date):
        raise InputError(f"Run {run.id} is valued at {run.valuation_date}, not {on}. Leave out --date.")
    stored = StoredRun(run.id, Store(run.store).folder(run.id))
    scenarios = [stored_scenario(stored, name) for name in dict.fromkeys(names)]
    curve, basic = stored_curve(stored), stored_curve(stored, "basic")
    moved, today = scenarios[0].asset_curve(basic), pricing_curve(scenarios[0], stored_scenarios(stored), basic)
    is_still = moved == today and not scenarios[0].spread_shift
    curves = _Curves(scenarios[0].discount_curve(curve), moved, None if is_still else today, scenarios[0])
    rejected = stored.manifest.rejected
    short = [f"run {run.id} set aside {rejected:,} bad rows, whose payments are not matched."] if rejected else []
    return _Owed(
        [stored_flows(stored, scenario.name) for scenario in scenarios],
        run.valuation_date,
        list(map(as_message, short)),
        curves,
    )


def _of_payments(given: CashFlows | PathLike | Frame, on: date | None, options: FileOptions) -> _Owed:
    flows, notices = (
        (given, []) if isinstance(given, CashFlows) else read_liabilities(source_of(given, "payments"), options)
    )
    paid, received = (CashFlows(flows.times, np.maximum(sign * flows.amounts, 0)) for sign in (1, -1))
    return _Owed([Legs(paid, received)], on, notices, _Curves())


def _curves(curve: Curve | PathLike | None, rate: float | None, owed: _Owed) -> _Curves:
    if curve is not None and rate is not None:
        raise InputError("Give a curve or a rate, not both.")
    if isinstance(curve, str | os.PathLike):
        reading = read_curve(CurveSettings(path=local_path(curve)), owed.on)
        owed.warnings.extend(reading.warnings)
        return _Curves(reading.curve, reading.basic)
    if (interest := rate if curve is None else curve) is not None:
        return _Curves(curve_of(interest), curve_of(interest))
    return owed.curves


def _off_the_curve(
    portfolio: Portfolio, market: list[Bond], rules: MatchingRules, curves: _Curves, owed: _Owed
) -> list[str]:
    if rules.strategy == "cashflow" or portfolio.liabilities is None:
        return []
    worth, they = sum(bond.cost for bond in portfolio.holdings), "they cost"
    if curves.basic and curves.pricing and curves.scenario:
        held = Assets.priced_on(Schedule.of(portfolio.holdings, owed.on), curves.pricing)
        worth, they = held.under(curves.scenario).value(curves.basic), "in this scenario they fetch"
    if (shortfall := portfolio.liabilities.pv - worth) <= ROUNDING_ALLOWANCE * portfolio.liabilities.pv:
        return []
    advice = "Add --market-value for a match without it."
    if not can_match(market, owed.on, owed.scenarios, _at_market_value(rules, curves)):
        advice = "Measured at their prices, the bonds on offer cannot match them."
    return [
        f"these bonds yield more than the curve, so {they} {shortfall:,.2f} less than the liabilities are worth. "
        f"A run values them at market prices, and will show that shortfall. {advice}"
    ]
