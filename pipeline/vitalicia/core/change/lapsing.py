"""Who is expected to lapse in a period, and what a lapse in it is paid."""

from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.policy_years import Lasting, PolicyYears
from vitalicia.core.contracts.streams import ROUNDING
from vitalicia.core.contracts.terms import Contracts
from vitalicia.core.engine.surrenders import Surrendering
from vitalicia.core.numerics.arrays import Booleans, Floats

_HALF_A_DAY = 0.5 / 365


def share_lapsing(cohorts: pl.DataFrame, basis: Basis, years: float) -> Floats:
    """1 − W(years)"""
    current, anniversary = PolicyYears.of(Contracts.of(cohorts, basis.valuation_date, basis.as_of))
    then, now = (basis.lapse.force_until(current - anniversary + time) for time in (years, 0.0))
    shares: Floats = -np.expm1(now - then) * cohorts.select(basis.lapse.applies).to_series().to_numpy()
    return shares


def leaves_by_lapse(cohorts: pl.DataFrame, basis: Basis, years: float) -> Booleans:
    """If it is gone by then, and no death is known: it may lapse, and has not run to its end."""
    if not basis.lapse.rates:
        return np.zeros(cohorts.height, bool)
    contracts = Contracts.of(cohorts, basis.valuation_date, basis.as_of)
    found = contracts.meet(basis.lapse.applies) & ~contracts.are("standing", "not_in_force")
    if found.any():
        found &= Lasting.of(contracts).ends > years + ROUNDING
    return found


class OnLapse(NamedTuple):
    """By cohort."""

    lapses: Booleans  # as `leaves_by_lapse`
    paid: Floats


def paid_on_lapse(surrendering: Surrendering, matures: Booleans, years: float) -> OnLapse:
    """For each unit of the amount, on the period's last day, since that is when the walk releases the provision.

    One that `matures` on that day, and is still due, is in the walk's `persistency`, and so is here too.
    """
    cohorts, basis = surrendering.cohorts, surrendering.basis
    asked = lapses = leaves_by_lapse(cohorts, basis, years)
    if basis.lapse.rates and matures.any():
        asked = lapses | (matures & (share_lapsing(cohorts, basis, years) > 0))
    paid, rows = np.zeros(len(lapses)), np.flatnonzero(asked)
    if len(rows):
        paid[rows] = surrendering.values(rows, np.full(len(rows), max(years - _HALF_A_DAY, 0.0)))
    return OnLapse(lapses, paid)
