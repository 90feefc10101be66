"""What is held, valued on any curve and under any scenario. Each bond keeps the spread that its price implies."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vitalicia.core.assets.bonds import REAL_ASSETS, WITH_COUPONS, Schedule
from vitalicia.core.assets.credit import UNRATED, credit_step, grade
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.interest.cashflows import CashFlows, Measures
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.core.numerics.roots import first_root
from vitalicia.errors import InputError
from vitalicia.frozen import frozen_by_identity

_LOWEST_SPREAD, _HIGHEST_SPREAD = -0.3, 10.0
_NEWTON_STEPS = 60
_PRICED = 1e-13  # the error in ln(value / price) at which a spread has been found
_MANY_PAYMENTS = 10_000
Texts = NDArray[np.str_]


@dataclass(frozen=True)
class _CurveWithSpreads(Curve):
    """For one stream only: it holds the time and the spread of each of that stream's payments."""

    spreads: Floats = field(default_factory=lambda: np.zeros(0))
    times: Floats = field(default_factory=lambda: np.zeros(0))  # the distinct ones
    place: Integers = field(default_factory=lambda: np.zeros(0, np.int64))

    def __post_init__(self) -> None:
        """The curve that it is made from has been checked."""

    def spot(self, time: ArrayLike) -> Floats:
        rates = super().spot(self.times).take(self.place)
        rates += self.spreads
        return rates

    def discount(self, time: ArrayLike) -> Floats:
        """In place, since fresh memory for each step costs as much as the arithmetic."""
        factors = self.spot(time)
        np.log1p(factors, out=factors)
        factors *= np.asarray(time)
        return np.exp(np.negative(factors, out=factors), out=factors)


@frozen_by_identity
class Assets:
    """Every method's curve is a basic one, without volatility adjustment: the run's, or that shifted or shocked.

    The arrays are by holding, in the order of the file. Cash, shares and property are a payment at time 0.
    """

    schedule: Schedule
    spreads: Floats  # added to every spot rate
    curve: Curve  # on which those spreads gave the prices

    @classmethod
    def priced_on(cls, schedule: Schedule, curve: Curve, spreads: Floats | None = None) -> Self:
        """`spreads` are those that the prices imply, if they are known already."""
        floats = np.array([bond.floats for bond in schedule.bonds], dtype=bool)[schedule.payer]
        if floats.any():
            amounts = schedule.amounts.copy()
            amounts[floats] = schedule.prices[schedule.payer[floats]] / curve.discount(schedule.times[floats])
            schedule = schedule.paying(amounts)
        return cls(schedule, implied_spreads(schedule, curve) if spreads is None else spreads, curve)

    @cached_property
    def ids(self) -> Texts:
        return np.array([bond.bond_id for bond in self.schedule.bonds], dtype=str)

    @cached_property
    def kinds(self) -> Texts:
        return np.array([bond.kind for bond in self.schedule.bonds], dtype=str)

    @cached_property
    def nominals(self) -> Floats:
        return np.array([bond.nominal for bond in self.schedule.bonds], dtype=float)

    @property
    def market_values(self) -> Floats:
        """At the file's prices, whatever the scenario."""
        return self.nominals * self.schedule.prices

    @cached_property
    def steps(self) -> Integers:
        """The credit step, from 0 to 6, or UNRATED."""
        steps = map(cache(credit_step), (bond.rating for bond in self.schedule.bonds))
        return np.array([UNRATED if step is None else step for step in steps], dtype=np.int64)

    @cached_property
    def issuers(self) -> Texts:
        return np.array([bond.issuer or bond.bond_id for bond in self.schedule.bonds], dtype=str)

    @cached_property
    def issuer_kinds(self) -> Texts:
        return np.array([bond.issuer_kind or "corporate" for bond in self.schedule.bonds], dtype=str)

    @cached_property
    def book_yields(self) -> Floats:
        """NaN where there is none."""
        return np.array([bond.book_yield for bond in self.schedule.bonds], dtype=float)

    @cached_property
    def is_fixed(self) -> Booleans:
        return np.array([bond.is_fixed for bond in self.schedule.bonds], dtype=bool)

    @cached_property
    def is_real(self) -> Booleans:
        """Shares, funds and property, which have a value and no payments."""
        return np.array([bond.kind in REAL_ASSETS and not bond.payments for bond in self.schedule.bonds], dtype=bool)

    @cached_property
    def floats(self) -> Booleans:
        return np.array([bond.floats for bond in self.schedule.bonds], dtype=bool)

    @cached_property
    def floaters_as_fixed(self) -> "Assets":
        """Each floater as a fixed bond to its maturity, at the same price. That is what its spread is paid on."""
        floaters = self.schedule.only(self.floats).bonds
        bonds = [replace(bond, kind="bond", coupon_rate=max(bond.coupon_rate, 0.0)) for bond in floaters]
        return Assets.priced_on(Schedule.of(bonds, self.schedule.on), self.curve)

    @cached_property
    def spread_durations(self) -> Floats:
        """The modified duration at each one's own spread, but for a floater that of a fixed bond to its maturity."""
        durations = self.durations(self.curve, modified=True)
        if self.floats.any():
            durations[self.floats] = self.floaters_as_fixed.spread_durations
        return durations

    @cached_property
    def flows(self) -> CashFlows:
        """Coupons and redemptions, undiscounted. Cash is a flow at time 0. Shares, funds and property are none."""
        return self.schedule.flows(self.nominals * ~self.is_real)

    @cached_property
    def payments(self) -> CashFlows:
        """Of every holding, in the schedule's order: the stream to measure on `with_spreads(curve)`."""
        return CashFlows(self.schedule.times, self.schedule.amounts * self.nominals[self.schedule.payer])

    @cached_property
    def _spreads_by_payment(self) -> Floats:
        return self.spreads[self.schedule.payer]

    def with_spreads(self, curve: Curve) -> Curve:
        spreads, (times, place) = self._spreads_by_payment, self.schedule.distinct_times
        return _CurveWithSpreads(curve.maturities, curve.rates, curve.shift, curve.twist, spreads, times, place)

    def value(self, curve: Curve) -> float:
        """On the curve that they were priced on, this is their market value."""
        return self.payments.pv(self.with_spreads(curve))

    def values(self, curve: Curve) -> Floats:
        return self.schedule.by_bond(self.payments.discounted(self.with_spreads(curve)))

    def by_shift(self, curve: Curve, widest: float) -> Callable[[Floats], Floats]:
        """The value after a parallel move, for a search. Of many payments it is a polynomial, good to 12 digits."""
        values = partial(self.payments.shifted_pvs, self.with_spreads(curve))
        if len(self.schedule.times) < _MANY_PAYMENTS:
            return values
        degree = 12 + int(2 * widest * self.schedule.times.max())
        return np.polynomial.Chebyshev.interpolate(np.vectorize(values), degree, (-widest, widest))

    def measures(self, curve: Curve) -> Measures:
        return self.payments.measures(self.with_spreads(curve))

    def durations(self, curve: Curve, modified: bool = False) -> Floats:
        """0 for a holding that is worth nothing."""
        schedule, own = self.schedule, self.with_spreads(curve)
        discounted = schedule.amounts * own.discount(schedule.times)
        weights = schedule.times / (1 + own.spot(schedule.times)) if modified else schedule.times
        timed, values = schedule.by_bond(weights * discounted), schedule.by_bond(discounted)
        return np.divide(timed, values, out=np.zeros(len(values)), where=schedule.prices != 0)

    def only(self, chosen: Booleans) -> "Assets":
        return Assets(self.schedule.only(chosen), self.spreads[chosen], self.curve)

    def under(self, scenario: Scenario) -> "Assets":
        """With its inflation, spreads, shares and property. Its rates are in `scenario.asset_curve`."""
        schedule, payer = self.schedule, self.schedule.payer
        inflates = scenario.inflation_add and "linker" in self.kinds
        if not (inflates or scenario.moves_prices):
            return self
        shifts, factors = self.spread_shifts(scenario), np.ones(len(self.spreads))
        factors[np.isin(self.kinds, ("equity", "fund"))] += scenario.equity_shift
        factors[self.kinds == "property"] += scenario.property_shift
        if shifts[self.floats].any():
            fixed = self.floaters_as_fixed
            widened = replace(fixed, spreads=fixed.spreads + shifts[self.floats]).with_spreads(self.curve)
            worth = fixed.schedule.by_bond(fixed.schedule.amounts * widened.discount(fixed.schedule.times))
            factors[self.floats], shifts[self.floats] = worth / fixed.schedule.prices, 0.0
        amounts = schedule.amounts * factors[payer]
        if inflates:
            growth = np.array([1 + bond.inflation for bond in schedule.bonds])
            faster = 1 + (self.kinds == "linker") * scenario.inflation_add / growth
            amounts *= faster[payer] ** schedule.times
        return Assets(schedule.paying(amounts), self.spreads + shifts, self.curve)

    def spread_shifts(self, scenario: Scenario) -> Floats:
        """A rating's shift holds before an issuer kind's, unless that kind is `government`."""
        given, is_government = scenario.spread_shift, self.issuer_kinds == "government"
        if isinstance(given, tuple):
            shifts, grades = np.zeros(len(self.spreads)), np.array([grade(step) for step in self.steps], dtype=str)
            for names in (self.issuer_kinds, grades, np.where(is_government, "government", "")):
                for name, shift in given:
                    shifts[names == name] = shift
        else:
            shifts = np.where(is_government, 0.0, given)
        return np.where(np.isin(self.kinds, WITH_COUPONS), shifts, 0.0)


def implied_spreads(schedule: Schedule, curve: Curve) -> Floats:
    """Over a flat curve of 0, they are the yields. Refuses a price that has none."""
    times, place = schedule.distinct_times
    growth, spreads = 1 + curve.spot(times)[place], np.zeros(len(schedule.bonds))
    is_plain = (schedule.by_bond(np.minimum(schedule.amounts, 0.0)) == 0) & (schedule.prices > 0)
    plain = schedule if is_plain.all() else schedule.only(is_plain)
    spreads[is_plain] = _by_newton(plain, growth[is_plain[schedule.payer]], plain.prices)
    for odd in np.flatnonzero(~is_plain):
        own = slice(*np.searchsorted(schedule.payer, [odd, odd + 1]))
        spreads[odd] = _by_search(schedule.times[own], schedule.amounts[own], growth[own], schedule.prices[odd])
    if np.isnan(spreads).any():
        at = int(np.isnan(spreads).argmax())
        bond, on_curve = schedule.bonds[at], schedule.by_bond(schedule.amounts * growth**-schedule.times)[at]
        if bond.payments:
            raise InputError(
                f"no credible spread gives '{bond.bond_id}' its value of {bond.cost:,.2f}: on the curve its flows are "
                f"worth {bond.nominal * on_curve:,.2f}. Give them in money, and each leg of a swap as a holding."
            )
        raise InputError(
            f"no credible spread gives bond '{bond.bond_id}' its price of {bond.price:g}: on the curve it is worth "
            f"{100 * on_curve:.2f}. Give the price for 100 of nominal on the valuation date, accrued interest included."
        )
    return spreads


def yields_of(schedule: Schedule, prices: Floats) -> Floats:
    """Of bonds that only receive, at any prices for a unit of nominal. NaN where none is credible."""
    return _by_newton(schedule, np.ones(len(schedule.times)), prices)


def _by_newton(schedule: Schedule, growth: Floats, prices: Floats) -> Floats:
    """On ln(value), which is convex in the spread: after one step it closes in from below. NaN where it fails."""
    times, log_prices, spreads = schedule.times, np.log(prices), np.zeros(len(schedule.bonds))
    for _ in range(_NEWTON_STEPS):
        growths = growth + spreads[schedule.payer]
        discounted = schedule.amounts * growths**-times
        values = schedule.by_bond(discounted)
        errors = np.log(values) - log_prices
        if not (unpriced := np.abs(errors) > _PRICED).any():
            break
        slopes = schedule.by_bond(times * discounted / growths) / values
        steps = np.divide(errors, slopes, out=np.zeros_like(errors), where=unpriced & (slopes > 0))
        spreads = np.clip(spreads + steps, _LOWEST_SPREAD, _HIGHEST_SPREAD)
    return np.where(unpriced, np.nan, spreads)


def _by_search(times: Floats, amounts: Floats, growth: Floats, price: float) -> float:
    """Payments of both signs may have several spreads, of which this is the nearest to 0; or none."""

    def error(spreads: Floats) -> Floats:
        errors: Floats = (amounts * (growth + spreads[:, np.newaxis]) ** -times).sum(axis=1) - price
        return errors

    roots = (first_root(error, 0.0, end) for end in (_LOWEST_SPREAD, -_LOWEST_SPREAD))
    return min((root for root in roots if root is not None), key=abs, default=np.nan)
