"""How a surplus moves with rates, in money. Every figure adds up over payments, so assets and liabilities net."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from vitalicia.core.interest.cashflows import BASIS_POINT, CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.interest.sensitivity import KEY_MATURITIES
from vitalicia.core.numerics.arrays import Floats, Integers

# What each move adds to the spot rates up to the first of these maturities, and from the second. It is linear between.
TWIST_YEARS = (2, 30)
MOVES = {"rise": (0.01, 0.01), "fall": (-0.01, -0.01), "steeper": (-0.005, 0.005), "flatter": (0.005, -0.005)}

# The rows of `exposures`.
VALUE, DV01, CONVEXITY = range(3)
BY_MOVE = slice(3, 3 + len(MOVES))
BY_KEY_RATE = slice(BY_MOVE.stop, BY_MOVE.stop + len(KEY_MATURITIES))


@dataclass(frozen=True)
class Sensitivities:
    """Of a surplus, in money. `dv01` is its rise when rates fall a basis point, and `key_rates` that by maturity.

    `convexity` is the assets' Σ t(t + 1) · PV / (1 + rate)², less the liabilities'. `moves` has the change in surplus
    under each of two parallel and two twisted moves, and `worst_loss` is the largest fall among them, or 0.

    >>> import vitalicia as vt
    >>> vt.Sensitivities(100.0, 0.1, 500.0, {"rise": -9.0, "fall": 11.0}, {10: 0.1}).worst_loss
    9.0
    """

    surplus: float
    dv01: float
    convexity: float
    moves: dict[str, float]
    key_rates: dict[int, float]

    @classmethod
    def of(cls, figures: Floats) -> Self:
        """From a column of `exposures`."""
        surplus, dv01, convexity, *_ = listed = figures.tolist()
        moves, keys = zip(MOVES, listed[BY_MOVE], strict=True), zip(KEY_MATURITIES, listed[BY_KEY_RATE], strict=True)
        return cls(surplus, dv01, convexity, dict(moves), dict(keys))

    @property
    def worst_loss(self) -> float:
        return max(0.0, -min(self.moves.values()))


def exposures(flows: CashFlows, curve: Curve, payer: Integers | None = None) -> Floats:
    """By figure and by payer, numbered from 0. Without payers, there is one column."""
    owner = np.zeros(len(flows), np.int64) if payer is None else payer
    t, growth = flows.times, 1 + curve.spot(flows.times)
    values = flows.amounts * growth**-t
    slopes = t * values / growth * BASIS_POINT

    def summed(figure: Floats) -> Floats:
        return np.bincount(owner, figure, 1).astype(float)

    return np.array(
        [
            *map(summed, (values, slopes, t * (t + 1) * values / growth**2)),
            *(summed(_change(flows, growth, move)) for move in MOVES),
            *(summed(slopes * np.interp(t, KEY_MATURITIES, tent)) for tent in np.eye(len(KEY_MATURITIES))),
        ]
    )


def changes_in_value(flows: CashFlows, curve: Curve) -> Floats:
    """Under each of the `MOVES`."""
    growth = 1 + curve.spot(flows.times)
    return np.array([_change(flows, growth, move).sum() for move in MOVES])


def _change(flows: CashFlows, growth: Floats, move: str) -> Floats:
    moved = growth + np.interp(flows.times, TWIST_YEARS, MOVES[move])
    changes: Floats = flows.amounts * (moved**-flows.times - growth**-flows.times)
    return changes
