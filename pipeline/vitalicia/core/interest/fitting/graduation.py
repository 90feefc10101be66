"""Whittaker-Henderson graduation."""

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError


def whittaker_henderson(
    observed: ArrayLike, smoothing: float, order: int = 3, weights: ArrayLike | None = None
) -> Floats:
    """The f that minimises Σ weight·(f − observed)² + smoothing·Σ(Δ^order f)², for evenly spaced observations.

    >>> import vitalicia as vt
    >>> vt.whittaker_henderson([0, 3, 0], smoothing=1, order=1).round(6).tolist()
    [0.75, 1.5, 0.75]
    """
    values = np.asarray(observed, dtype=float)
    trust = np.ones_like(values) if weights is None else np.asarray(weights, dtype=float)
    if values.ndim != 1 or trust.shape != values.shape or not np.all(np.isfinite(trust) & (trust >= 0)):
        raise InputError("Graduation needs a list of observations, and for each a weight of zero or more.")
    if not np.isfinite(values[trust > 0]).all():
        raise InputError("Graduation needs finite observations. Give a missing one a weight of zero.")
    if not 0 < smoothing < np.inf or order < 1 or order % 1:
        raise InputError("Graduation needs a positive smoothing, and a whole order from 1.")
    if np.count_nonzero(trust) <= order:
        raise InputError(f"Graduation of order {order} needs more than {order} observations.")
    # Least squares on the stacked terms stays accurate under heavy smoothing; the normal equations do not.
    roughness = np.sqrt(smoothing) * np.diff(np.eye(len(values)), int(order), axis=0)
    target = np.concatenate([np.sqrt(trust) * np.where(trust > 0, values, 0.0), np.zeros(len(roughness))])
    graduated: Floats = np.linalg.lstsq(np.vstack([np.diag(np.sqrt(trust)), roughness]), target)[0]
    return graduated


def graduate_forwards(curve: Curve, smoothing: float, order: int = 3) -> Curve:
    """The curve whose one-year forward rates, up to the last maturity, are that curve's, graduated.

    >>> import vitalicia as vt
    >>> rough = vt.Curve.from_forwards([1, 2, 3], [0.02, 0.05, 0.02])
    >>> vt.graduate_forwards(rough, smoothing=1, order=1).forward([0, 1, 2], [1, 2, 3]).round(6).tolist()
    [0.0275, 0.035, 0.0275]
    """
    years = np.arange(1.0, np.ceil(curve.maturities[-1]) + 1)
    return Curve.from_forwards(years, whittaker_henderson(curve.forward(years - 1, years), smoothing, order))
