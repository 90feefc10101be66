"""Spain's two tests of a match between assigned assets and payments: Orden EHA/339/2007, articles 2 and 3."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np

from vitalicia.core.assets.credit import UNRATED
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.assets.matching.months import Calendar
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Booleans, Floats
from vitalicia.core.numerics.roots import first_root
from vitalicia.frozen import frozen, frozen_by_identity
from vitalicia.saying.messages import matching as said
from vitalicia.saying.wording import Message

Test = Literal["cashflow", "duration"]

# The share of its book yield that a bond may pass on, by credit step: AAA, AA, A, BBB, BB and B.
_YIELD_SHARES: dict[Test, tuple[float, ...]] = {
    "cashflow": (0.95, 0.95, 0.92, 0.89, 0.80, 0.63),
    "duration": (0.93, 0.93, 0.90, 0.87, 0.78, 0.61),
}
_LOWEST_STEP = 5
_OVERDRAFT_RATE = 1.5  # times the reinvestment rate
_OF_THE_YEAR = 0.125
_RATIOS = (0.8, 1.2)
_RISE = 0.01
_CENT = 0.01
_RATES_SEARCHED = (0.49, -0.3)


def counts_as_receipt(held: Assets) -> Booleans:
    """Cash, and fixed payments that are rated B or better."""
    is_cash = np.array([bond.is_cash for bond in held.schedule.bonds], dtype=bool)
    counts: Booleans = is_cash | (held.is_fixed & (held.steps != UNRATED) & (held.steps <= _LOWEST_STEP))
    return counts


@frozen_by_identity
class Receipts:
    """Of a segment's holdings, those that count."""

    calendar: Calendar
    cash: float
    bonds: Assets
    by_month: Floats

    @classmethod
    def of(cls, held: Assets, calendar: Calendar) -> Self:
        counts = counts_as_receipt(held)
        bonds = held.only(counts & held.is_fixed & (held.nominals != 0))
        dated = np.array([bool(b.payments) or isinstance(b.maturity, date) for b in bonds.schedule.bonds], dtype=bool)
        months = calendar.month_of(bonds.payments.times, dated[bonds.schedule.payer])
        cash = float(held.market_values[counts & ~held.is_fixed].sum())
        return cls(calendar, cash, bonds, calendar.summed(months, bonds.payments.amounts))

    @cached_property
    def flows(self) -> CashFlows:
        """With the cash, at time 0."""
        return self.bonds.flows + CashFlows(0, self.cash)

    @cached_property
    def prudent(self) -> dict[Test, tuple[float, float | None]]:
        """The bonds' worth at the share of its book yield that a test allows each, and the one rate that gives it."""
        bonds, payments, found = self.bonds, self.bonds.payments, {}
        steps = np.where(np.isin(bonds.issuer_kinds, ("government", "other_government")), 0, bonds.steps)
        for test, shares in _YIELD_SHARES.items():
            yields = (bonds.book_yields * np.array(shares)[steps])[bonds.schedule.payer]
            worth = float((payments.amounts * (1 + yields) ** -payments.times).sum())
            found[test] = worth, _rate_at(bonds.flows, worth)
        return found


@frozen
class Verdict:
    passed: bool
    reason: Message
    first_failure: date | None = None


@frozen_by_identity
class Balance:
    """By month, up to the last in which a cent is paid or received."""

    calendar: Calendar
    receipts: Floats
    payments: Floats
    balance: Floats
    limits: Floats  # the lowest balance that each rule allows, by rule and month

    @property
    def limit(self) -> Floats:
        lowest: Floats = self.limits.max(axis=0)
        return lowest

    @property
    def verdict(self) -> Verdict:
        failing = np.flatnonzero(self.balance < self.limit - _CENT / 2)
        if not len(failing):
            return Verdict(True, said.BALANCE_HOLDS())
        month = failing[0]
        day: date = self.calendar.ends[month].item()
        rule = (said.THREE_MONTHS, said.YEAR_END, said.LAST_MONTH)[self.limits[:, month].argmax()]()
        balance, limit = float(self.balance[month]), float(self.limit[month]) + 0.0
        return Verdict(False, said.BALANCE_FAILS(day=day, balance=balance, limit=limit, rule=rule), day)


def monthly_balance(held: Receipts, payments: Floats, rate: float) -> Balance:
    """`payments` are by month of the same calendar."""
    months = np.flatnonzero(np.maximum(np.abs(held.by_month), payments) >= _CENT).max(initial=0) + 1
    calendar, receipts, payments = held.calendar, held.by_month[:months], payments[:months]
    earning, overdrawn = (1 + rate) ** (1 / 12), (1 + _OVERDRAFT_RATE * rate) ** (1 / 12)
    balances, balance = [], held.cash
    for net in (receipts - payments * (1 + rate) ** (1 / 24)).tolist():
        balance = balance * (overdrawn if balance < 0 else earning) + net
        balances.append(balance)

    year, month = np.divmod(calendar.first + np.arange(months), 12)
    of_the_year = np.bincount(year - year[0], payments)[year - year[0]]
    limits = [
        -np.convolve(payments, np.ones(3))[:months],
        np.where(month == 11, -_OF_THE_YEAR * of_the_year, -np.inf),
        np.append(np.full(months - 1, -np.inf), 0.0),
    ]
    return Balance(calendar, receipts, payments, np.array(balances), np.array(limits))


class Comparison(NamedTuple):
    """One condition of the duration test."""

    measure: Literal["value", "modified_duration", "point"]
    point: float | None  # the maturity whose rate rises
    receipts: float | None  # at a point, the relative change in value
    payments: float | None
    ratio: float | None
    passed: bool


def comparisons(
    receipts: CashFlows, payments: CashFlows, curve: Curve, points: Sequence[float], tolerance: float
) -> list[Comparison]:
    """The receipts include the cash, at time 0."""
    held, owed = receipts.measures(curve), payments.measures(curve)

    def ratios(have: float | None, need: float | None) -> tuple[float | None, float | None, float | None, bool]:
        ratio = have / need if have is not None and need else None
        return have, need, ratio, not (have or need) if ratio is None else _RATIOS[0] <= ratio <= _RATIOS[1]

    def changes(flows: CashFlows) -> list[float]:
        growth, t = 1 + curve.spot(flows.times), flows.times
        risen = (growth + _RISE * np.interp(t, points, tent) for tent in np.eye(len(points)))
        return [float((flows.amounts * (each**-t - growth**-t)).sum()) for each in risen]

    found = [
        Comparison("value", None, *ratios(held.pv, owed.pv)[:3], held.pv >= owed.pv - _CENT / 2),
        Comparison("modified_duration", None, *ratios(held.modified_duration, owed.modified_duration)),
    ]
    for point, have, need in zip(points, changes(receipts), changes(payments), strict=True):
        at = Comparison("point", point, *ratios(*(x / m.pv if m.pv else None for x, m in ((have, held), (need, owed)))))
        is_excused = max(abs(have), abs(need)) < _CENT / 2 or (
            tolerance > 0 and abs(have - need) <= tolerance * owed.pv
        )
        found.append(at._replace(passed=at.passed or is_excused))
    return found


def duration_verdict(compared: Sequence[Comparison]) -> Verdict:
    value, duration, *points = compared
    failures = []
    if not value.passed:
        failures.append(said.WORTH_LESS(receipts=value.receipts or 0.0, payments=value.payments or 0.0))
    if not duration.passed:
        failures.append(said.DURATIONS_APART(receipts=duration.receipts or 0.0, payments=duration.payments or 0.0))
    if apart := [each.point or 0.0 for each in points if not each.passed]:
        failures.append(said.POINTS_APART(points=[said.POINT(years=years) for years in apart]))
    return Verdict(False, said.SENTENCES(sentences=failures)) if failures else Verdict(True, said.DURATIONS_HOLD())


def highest_rate(test: Test, held: Receipts, payments: CashFlows, balance: Balance) -> float | None:
    """Every bond must have a book yield. None where no rate gives the value, as with cash alone."""
    worth, own_rate = held.prudent[test]
    if test == "duration" or own_rate is None:
        return own_rate
    left, last = max(float(balance.balance[-1]), 0.0), held.calendar.end_times[len(balance.balance) - 1]
    return _rate_at(payments, worth + held.cash - left * (1 + own_rate) ** -last)


def _rate_at(flows: CashFlows, value: float) -> float | None:
    def excess(rates: Floats) -> Floats:
        excesses: Floats = (flows.amounts * np.exp(-np.outer(np.log1p(rates), flows.times))).sum(axis=1) - value
        return excesses

    return first_root(excess, *_RATES_SEARCHED)
