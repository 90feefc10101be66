"""Bootstrapping: the curve that prices every instrument exactly, with one forward rate between maturities."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import LARGEST_RATE, Curve
from vitalicia.core.interest.fitting.instruments import TIME_DECIMALS, checked_prices, par_swaps
from vitalicia.core.interest.fitting.yields import force_of_interest
from vitalicia.errors import InputError


def bootstrap_bonds(bonds: Sequence[CashFlows], prices: ArrayLike) -> Curve:
    """The curve that gives every bond its price exactly.

    Bonds may come in any order, one for each maturity. Prices include accrued interest.

    >>> import vitalicia as vt
    >>> curve = vt.bootstrap_bonds([vt.CashFlows(1, 100), vt.CashFlows([1, 2], [5, 105])], [96, 100])
    >>> round(float(curve.discount(2)), 6)
    0.906667
    """
    targets = checked_prices(bonds, prices)
    maturities = np.array([bond.times[bond.amounts != 0].max() for bond in bonds])
    knots, log_discounts = [0.0], [0.0]
    for position in np.argsort(maturities, kind="stable"):
        bond, maturity, start = bonds[position], maturities[position], knots[-1]
        if round(maturity - start, TIME_DECIMALS) == 0:
            raise InputError(f"Two bonds mature at {maturity:g} years. Bootstrapping takes one for each maturity.")
        # np.interp holds ln v level past the last knot, which leaves only the new forward rate to apply.
        so_far = bond.amounts * np.exp(np.interp(bond.times, knots, log_discounts))
        force = force_of_interest(np.maximum(bond.times - start, 0.0), so_far, targets[position])
        log_discount = -np.inf if force is None else log_discounts[-1] - force * (maturity - start)
        if not np.log1p(-LARGEST_RATE) < -log_discount / maturity < np.log1p(LARGEST_RATE):
            raise InputError(
                f"No plausible rate gives bond {position + 1}, of {maturity:g} years, its price of "
                f"{targets[position]:g}. Prices and payments must be for the same nominal."
            )
        knots.append(maturity)
        log_discounts.append(log_discount)
    return Curve.from_discounts(knots[1:], np.exp(log_discounts[1:]))


def bootstrap_swaps(maturities: ArrayLike, rates: ArrayLike, frequency: int = 1) -> Curve:
    """The curve that prices every swap at par.

    The fixed leg pays `frequency` times a year. Take any credit risk adjustment off the rates first.

    >>> import vitalicia as vt
    >>> round(float(vt.bootstrap_swaps([1, 2, 5], [0.03, 0.03, 0.03]).spot(4)), 12)
    0.03
    """
    swaps = par_swaps(maturities, rates, frequency)
    return bootstrap_bonds(swaps, np.ones(len(swaps)))
