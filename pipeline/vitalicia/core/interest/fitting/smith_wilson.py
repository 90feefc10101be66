"""Smith-Wilson: EIOPA's way of joining the liquid rates to an ultimate forward rate (UFR).

v(t) = exp(−w·t) · (1 + Σ H(t, u_j) · weight_j)         w = ln(1 + UFR)
H(t, u) = α·min(t, u) − exp(−α·max(t, u)) · sinh(α·min(t, u))
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import LARGEST_RATE, Curve, checked_rate
from vitalicia.core.interest.fitting.instruments import checked_prices, par_swaps, payment_matrix
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError

PUBLISHED_MATURITIES = range(1, 151)
_CONVERGENCE_TOLERANCE = 1e-4
# EIOPA's alpha has six decimals, so the search counts in millionths.
_MILLION = 1_000_000
_LEAST_ALPHA, _GREATEST_ALPHA, _FIRST_STEP = 50_000, 2_000_000, 10_000


def _terms(time: ArrayLike, nodes: Floats, alpha: float) -> tuple[Floats, Floats, Floats]:
    """t as a column, then exp(−α·|t − u|)/2 and exp(−α·(t + u))/2, whose difference is H's sinh term."""
    t = np.asarray(time, dtype=float)[..., np.newaxis]
    return t, np.exp(-alpha * np.abs(t - nodes)) / 2, np.exp(-alpha * (t + nodes)) / 2


def _wilson(time: ArrayLike, nodes: Floats, alpha: float) -> Floats:
    t, near, far = _terms(time, nodes, alpha)
    return alpha * np.minimum(t, nodes) - near + far


def _wilson_slope(time: ArrayLike, nodes: Floats, alpha: float) -> Floats:
    t, near, far = _terms(time, nodes, alpha)
    return alpha * (np.where(t < nodes, 1 - near, near) - far)


@dataclass(frozen=True, eq=False)
class SmithWilson:
    """A curve fitted as EIOPA does it: through the liquid rates, and on to an ultimate forward rate, `ufr`.

    `weights` is the calibration vector that EIOPA publishes as Qb.

    >>> import vitalicia as vt
    >>> fit = vt.SmithWilson.from_spots([1, 5, 20], [0.01, 0.02, 0.025], ufr=0.033)
    >>> round(float(fit.curve().spot(5)), 6)
    0.02
    """

    ufr: float
    alpha: float
    nodes: Floats
    weights: Floats

    @classmethod
    def from_spots(
        cls,
        maturities: ArrayLike,
        rates: ArrayLike,
        ufr: float,
        alpha: float | None = None,
        convergence_point: float | None = None,
    ) -> Self:
        """Passes through yearly-compounded zero rates."""
        liquid = Curve.from_spots(maturities, rates)
        zeros = [CashFlows(maturity, 1.0) for maturity in liquid.maturities]
        return cls.from_bonds(zeros, liquid.discount(liquid.maturities), ufr, alpha, convergence_point)

    @classmethod
    def from_swaps(
        cls,
        maturities: ArrayLike,
        rates: ArrayLike,
        ufr: float,
        alpha: float | None = None,
        convergence_point: float | None = None,
        frequency: int = 1,
    ) -> Self:
        """Prices every swap at par. Take any credit risk adjustment off the rates first."""
        swaps = par_swaps(maturities, rates, frequency)
        return cls.from_bonds(swaps, np.ones(len(swaps)), ufr, alpha, convergence_point)

    @classmethod
    def from_bonds(
        cls,
        bonds: Sequence[CashFlows],
        prices: ArrayLike,
        ufr: float,
        alpha: float | None = None,
        convergence_point: float | None = None,
    ) -> Self:
        """Reproduces every price.

        Without `alpha`, takes EIOPA's: the least six-decimal value from 0.05 that brings the forward intensity within
        a basis point of the UFR's at the convergence point, by default max(last payment + 40, 60) years.
        """
        targets = checked_prices(bonds, prices)
        nodes, payments = payment_matrix(bonds)
        least_worth, most_worth = (payments.clip(0) @ (1 + rate) ** -nodes for rate in (LARGEST_RATE, -LARGEST_RATE))
        if (implausible := (targets < least_worth) | (targets > most_worth)).any():
            raise InputError(
                f"No plausible rate gives bond {implausible.argmax() + 1} its price of {targets[implausible][0]:g}. "
                "Prices and payments must be for the same nominal."
            )
        if np.linalg.matrix_rank(payments) < len(bonds):
            raise InputError("Some bonds pay the same as a mix of the others, so no single curve fits. Drop them.")
        intensity = np.log1p(checked_rate(ufr))
        at_ufr: Floats = payments * np.exp(-intensity * nodes)

        def weights(alpha: float) -> Floats:
            loadings = np.linalg.solve(at_ufr @ _wilson(nodes, nodes, alpha) @ at_ufr.T, targets - at_ufr.sum(axis=1))
            calibration: Floats = loadings @ at_ufr
            return calibration

        if alpha is not None:
            if not 0 < alpha < np.inf:
                raise InputError(f"Smith-Wilson's alpha must be positive, not {alpha}.")
            if convergence_point is not None:
                raise InputError("Give alpha or convergence_point, not both: the point serves only to find alpha.")
            return cls(ufr, alpha, nodes, weights(alpha))
        point = max(nodes[-1] + 40, 60) if convergence_point is None else convergence_point
        if not nodes[-1] < point < np.inf:
            raise InputError(f"The convergence point must come after the last payment, at {nodes[-1]:g} years.")
        least = _least_alpha(lambda alpha: cls(ufr, alpha, nodes, weights(alpha))._has_converged(point))
        return cls(ufr, least, nodes, weights(least))

    def _has_converged(self, time: float) -> bool:
        gap = self.intensity(time) - np.log1p(self.ufr)
        return bool(abs(gap) <= _CONVERGENCE_TOLERANCE and self.discount(time) > 0)

    def _ratio_to_ufr(self, time: ArrayLike) -> Floats:
        return 1 + _wilson(time, self.nodes, self.alpha) @ self.weights

    def discount(self, time: ArrayLike) -> Floats:
        at_ufr: Floats = np.exp(-np.log1p(self.ufr) * np.asarray(time, dtype=float))
        return at_ufr * self._ratio_to_ufr(time)

    def intensity(self, time: ArrayLike) -> Floats:
        """The instantaneous forward rate, −d ln v / dt."""
        slope = _wilson_slope(time, self.nodes, self.alpha) @ self.weights
        intensities: Floats = np.log1p(self.ufr) - slope / self._ratio_to_ufr(time)
        return intensities

    def curve(self, maturities: ArrayLike | None = None) -> Curve:
        """The fit, sampled at those maturities; by default at every year to 150 and every payment fitted."""
        times = np.union1d(PUBLISHED_MATURITIES, self.nodes) if maturities is None else maturities
        discounts = self.discount(times)
        if not np.all(discounts > 0):
            raise InputError(f"With alpha {self.alpha:g} the discount factors turn negative. Use a larger alpha.")
        return Curve.from_discounts(times, discounts)


def _least_alpha(converges: Callable[[float], bool]) -> float:
    """Scans upwards, then rescans the last step a decimal finer. The gap need not fall steadily, so no bisection."""
    start, found, step = _LEAST_ALPHA, _GREATEST_ALPHA, _FIRST_STEP
    while step:
        first = next((n for n in range(start, found + 1, step) if converges(n / _MILLION)), None)
        if first is None:
            raise InputError("No alpha brings the curve to the UFR by the convergence point. Choose a later point.")
        start, found, step = max(first - step, _LEAST_ALPHA), first, step // 10
    return found / _MILLION
