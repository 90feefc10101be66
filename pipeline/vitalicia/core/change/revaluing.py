"""Values cohorts under the base scenario alone."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import SCALED_BY, Basis, in_provision
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.cohorts import TOTALS
from vitalicia.core.contracts.schedules import Event
from vitalicia.core.contracts.streams import Records
from vitalicia.core.engine.lives import Lives, lives_of
from vitalicia.core.engine.outstanding import streams_of
from vitalicia.core.engine.projection import Projector
from vitalicia.core.interest.cashflows import Leg
from vitalicia.core.numerics.arrays import Floats

Discount = Callable[[Floats], Floats]
Streams = Iterable[tuple[Leg, Event, Records]]


class Revaluation(NamedTuple):
    units: Floats  # by TOTALS and cohort: the value of one life, and of a unit of amount and of premium
    totals: Floats  # of all the cohorts' net flows, under each further discount function


def revalue(
    cohorts: pl.DataFrame,
    basis: Basis,
    also: Sequence[Discount] = (),
    lives: Lives | None = None,
    streams: Streams | None = None,
    among: int = 0,
) -> Revaluation:
    """`lives` and `streams` replace those that the basis would give. `among` is as `Policies` has it."""
    units, totals = np.zeros((len(TOTALS), cohorts.height)), np.zeros(len(also))
    if cohorts.is_empty():
        return Revaluation(units, totals)
    projector = Projector(basis, [Scenario(BASE)], among)
    lives = lives or lives_of(cohorts, basis.mortality, basis.valuation_date)
    for leg, _, some in streams_of(cohorts, lives, basis) if streams is None else streams:
        weight, pv = in_provision(leg, basis.expenses, 1.0), projector.blank_values(cohorts)
        for times, flows in projector.run(leg, some, lives, pv, projector.blank_values(cohorts)):
            totals += [weight * (flows[0, :, 0] * discount(times)).sum() for discount in also]
        units[TOTALS.index(SCALED_BY[leg])] += weight * pv[0, :, 0]
    return Revaluation(units, totals)


def value_of(cohorts: pl.DataFrame, units: Floats) -> float:
    return float(sum((cohorts[name].to_numpy() * unit).sum() for name, unit in zip(TOTALS, units, strict=True)))
