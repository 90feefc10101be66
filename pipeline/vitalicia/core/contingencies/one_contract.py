"""The spread of one contract's present value, and its provision through time.

Both work on the frame of `promised_payments`.
"""

import numpy as np
import polars as pl

from vitalicia.core.contingencies.statuses import Status
from vitalicia.core.contracts.streams import BEFORE_DEATH, ROUNDING
from vitalicia.core.engine.payments import probabilities
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Booleans, Floats

# A retrospective provision is a difference over a discount factor. Below this factor, rounding would reach its cents.
_SMALLEST_FACTOR = 1e-7


def variance(promised: pl.DataFrame, holder: Status, spouse: Status, curve: Curve) -> float:
    """Exact: the present value is listed for every period in which the holder, and the spouse, may die."""
    times, reversion = promised["time"].to_numpy(), promised["reversion"].to_numpy()
    values = (promised["payment"] * promised["persistency"]).to_numpy() * curve.discount(times)
    alive_at, dead_by = promised["alive_at"].to_numpy(), promised["dead_by"].fill_null(np.inf).to_numpy()

    on_death, reverts = np.isfinite(dead_by), reversion > 0
    second, pension = reverts & on_death, reverts & ~on_death
    # Each life is alive at one of its times, and dead at the next.
    dies_after = np.unique(np.concatenate([[BEFORE_DEATH, 0.0], alive_at, dead_by[on_death]]))
    spouse_dies_after = np.unique(
        np.concatenate([[BEFORE_DEATH, 0.0], times[pension], alive_at[second], dead_by[second]])
    )

    def is_paid(last_alive: Floats) -> Booleans:
        return (alive_at <= last_alive[:, np.newaxis]) & (last_alive[:, np.newaxis] < dead_by)

    to_holder, to_spouse = is_paid(dies_after), times[pension, np.newaxis] <= spouse_dies_after
    outcomes = (to_holder * values * ~second).sum(axis=1, keepdims=True)
    outcomes = outcomes + (~to_holder * reversion * values)[:, pension] @ to_spouse
    own_claim, spouses_claim = (
        (is_paid(each) * values * second).sum(axis=1) for each in (dies_after, spouse_dies_after)
    )
    outcomes += np.where(dies_after[:, np.newaxis] >= spouse_dies_after, own_claim[:, np.newaxis], spouses_claim)
    chances = np.outer(-np.diff(holder(dies_after), append=0.0), -np.diff(spouse(spouse_dies_after), append=0.0))
    mean = (chances * outcomes).sum()
    return float((chances * (outcomes - mean) ** 2).sum())


def provisions(promised: pl.DataFrame, holder: Status, spouse: Status, curve: Curve) -> pl.DataFrame:
    """At each whole year, just before the payments due then, for a contract whose lives are all alive."""
    times = promised["time"].to_numpy()
    values = promised["payment"].to_numpy() * curve.discount(times)
    expected = values * probabilities(promised, holder, spouse)
    # Cover is used up when its period ends; a payment on survival is still to come at the moment it falls.
    due_until = (promised["dead_by"] - ROUNDING).fill_null(promised["time"] + ROUNDING).to_numpy()
    everyone = Status(tuple(dict.fromkeys(holder.people + spouse.people)))
    years = np.arange(np.floor(due_until.max(initial=0.0) + 2 * ROUNDING) + 1)

    rows = []
    for year, alive, discount in zip(years, everyone(years), curve.discount(years), strict=True):
        if alive == 0:
            break
        chances = probabilities(promised, holder.given_alive_at(year), spouse.given_alive_at(year))
        ahead = due_until > year
        to_come = (values * chances)[ahead].sum()
        # Earlier deaths may have left payments still to make: the rest of a guarantee, or a spouse's pension.
        spent = expected[~ahead].sum() + (expected - alive * values * chances)[ahead].sum()
        accumulated = 0.0 - spent / (alive * discount) if alive * discount > _SMALLEST_FACTOR else None
        rows.append((int(year), alive, to_come / discount, accumulated))
    schema = {"year": pl.Int64, "survival": pl.Float64, "prospective": pl.Float64, "retrospective": pl.Float64}
    return pl.DataFrame(rows, schema=schema, orient="row")
