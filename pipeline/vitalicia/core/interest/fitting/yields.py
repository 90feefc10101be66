"""The yield to maturity, and the root finder that it shares with bootstrapping."""

import numpy as np

from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.fitting.instruments import payment_matrix
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError

# Yearly rates from −99.995% to 2,200,000%.
_WIDEST_FORCE = 10.0
# Enough halvings to take that range below the resolution of 1 + rate.
_HALVINGS = 64


def force_of_interest(times: Floats, amounts: Floats, price: float) -> float | None:
    """The δ at which Σ amount · exp(−δ·t) = price, or None if no rate gives that price. Found by bisection."""
    times, amounts = np.append(times, 0.0), np.append(amounts, -price)
    times, amounts = times[amounts != 0], amounts[amounts != 0]

    def sign(force: float) -> float:
        exponents = -force * times
        return float(np.sign((amounts * np.exp(exponents - exponents.max())).sum()))  # scaled, so as not to overflow

    low, high = -_WIDEST_FORCE, _WIDEST_FORCE
    if not len(times) or (sign_at_low := sign(low)) == sign(high):
        return None
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if (sign_at_middle := sign(middle)) == 0:
            return middle
        low, high = (middle, high) if sign_at_middle == sign_at_low else (low, middle)
    return (low + high) / 2


def yield_to_maturity(flows: CashFlows, price: float) -> float:
    """The one yearly-compounded rate at which the flows are worth the price.

    >>> import vitalicia as vt
    >>> round(vt.yield_to_maturity(vt.CashFlows([1, 2], [5, 105]), 100), 12)
    0.05
    """
    if not isinstance(flows, CashFlows):
        raise InputError("A yield needs the payments with their times, as CashFlows(times, amounts).")
    if not np.isfinite(price):
        raise InputError(f"{price} is not a price.")
    _, (net,) = payment_matrix([flows - CashFlows(0, price)])
    force = force_of_interest(flows.times, flows.amounts, price)
    if not _has_at_most_one_yield(net):
        raise InputError("These flows change sign more than once, so they may have several yields. Use a curve.")
    if force is None:
        raise InputError(f"No rate makes these flows worth {price:g}.")
    return float(np.expm1(force))


def _has_at_most_one_yield(net: Floats) -> bool:
    """Descartes' rule of signs; or Norström's on the running totals, from each end, for positive and negative rates."""

    def changes(amounts: Floats) -> int:
        return int(np.count_nonzero(np.diff(np.sign(amounts[amounts != 0]))))

    return changes(net) <= 1 or changes(net.cumsum()) + changes(net[::-1].cumsum()) + (net.sum() == 0) <= 1
