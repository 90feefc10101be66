"""Quoted instruments, as cash flows with prices."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError

# Times that agree to this many decimals (a thirtieth of a second) are one payment date.
TIME_DECIMALS = 9


def par_swaps(maturities: ArrayLike, rates: ArrayLike, frequency: int = 1) -> list[CashFlows]:
    """Each swap's fixed leg with its notional: a bond that is worth 1. A broken period comes first."""
    if frequency < 1 or frequency % 1:
        raise InputError(f"A swap's frequency is its whole number of payments a year, not {frequency}.")
    quotes = Curve.from_spots(maturities, rates)  # for its checks, which are the ones that quotes need
    swaps = []
    for maturity, rate in zip(quotes.maturities, quotes.rates, strict=True):
        periods = np.ceil(round(maturity * frequency, TIME_DECIMALS))
        times = maturity - np.arange(periods)[::-1] / frequency
        swaps.append(CashFlows(times, rate * np.diff(times, prepend=0.0)) + CashFlows(maturity, 1.0))
    return swaps


def checked_prices(bonds: Sequence[CashFlows], prices: ArrayLike) -> Floats:
    if isinstance(bonds, CashFlows) or not all(isinstance(bond, CashFlows) for bond in bonds):
        raise InputError("Fitting a curve needs a list of bonds, each as CashFlows(times, amounts).")
    checked = np.array(prices, dtype=float, ndmin=1)
    if not bonds or checked.shape != (len(bonds),):
        raise InputError("Fitting a curve needs one price for each bond, and at least one of each.")
    if not np.all((checked > 0) & np.isfinite(checked)):
        raise InputError("Bond prices must be positive and finite.")
    for position, bond in enumerate(bonds, start=1):
        if not bond.amounts[bond.times > 0].any():
            raise InputError(f"Bond {position} pays nothing after time 0, so it says nothing about rates.")
    return checked


def payment_matrix(bonds: Sequence[CashFlows]) -> tuple[Floats, Floats]:
    """Every time at which some bond pays, and what each bond (a row) pays at each time (a column)."""
    amounts = np.concatenate([bond.amounts for bond in bonds])
    paid = amounts != 0
    rows = np.repeat(np.arange(len(bonds)), [len(bond) for bond in bonds])[paid]
    all_times = np.concatenate([bond.times for bond in bonds])[paid]
    _, first, columns = np.unique(all_times.round(TIME_DECIMALS), return_index=True, return_inverse=True)
    payments = np.zeros((len(bonds), len(first)))
    np.add.at(payments, (rows, columns), amounts[paid])
    return all_times[first], payments
