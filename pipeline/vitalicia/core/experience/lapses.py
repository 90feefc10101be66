"""Actual against expected lapses, by policy year. Each policy counts, whoever holds it."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.contracts.events import Events
from vitalicia.core.contracts.policies import OLDEST_AGE, term
from vitalicia.core.contracts.products import is_kind, is_renewable
from vitalicia.core.contracts.segments import SEGMENT
from vitalicia.core.experience.design import Design
from vitalicia.core.experience.ratios import garwood
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.dates import years_between

TERMS = ("start_date", "first_payment_date", "deferral_years", "term_years")  # read besides those of any study
EXPOSURE, LAPSES, OF_UNKNOWN_TERM = range(3)
_UNDATED = OLDEST_AGE + 1  # the place of those with no date of entry, after every policy year
_DAY = 1.5 / 365  # a file may date a maturity on its eve
_SUMS = {"exposure": pl.Float64, "lapses": pl.Int64, "expected": pl.Float64}
_FIGURES = dict.fromkeys(("ratio", "low", "high", "rate", "assumed_rate"), pl.Float64)


def lapse_sums(policies: pl.DataFrame, lapse: Lapse, design: Design, on: date, as_of: date) -> Floats:
    """EXPOSURE, LAPSES and those of them that are OF_UNKNOWN_TERM and may be maturities, by policy year from 0."""
    policies = policies.with_columns(product=term(policies, "product")).filter(lapse.applies)
    events, entry = Events(policies, on, as_of), pl.coalesce(term(policies, "entry_date"), term(policies, "start_date"))
    begins = pl.coalesce(term(policies, "start_date"), term(policies, "first_payment_date"))
    days = pl.when(begins.is_null()).then(term(policies, "deferral_years")).otherwise(0) + term(policies, "term_years")
    ends = term(policies, "end_date").fill_null(begins.fill_null(as_of) + pl.duration(days=(days * 365.25).round()))
    rows = policies.with_columns(
        origin=entry.fill_null(design.start),
        is_dated=entry.is_not_null(),
        since=pl.max_horizontal(pl.lit(design.start), entry),
        until=pl.min_horizontal(pl.lit(design.end), events.death, events.exit, ends),
        lapsed=(events.exit <= design.end) & events.death.is_null(),
        matured=(events.exit >= ends - pl.duration(days=1)).fill_null(False),
        may_mature=ends.is_null() & is_kind(lambda kind: kind.term == "needed"),
        renews=is_renewable(),
    ).filter(pl.col("since") < pl.col("until"))
    sums = np.zeros((3, _UNDATED + 1))
    if rows.is_empty():
        return sums
    since, until = (years_between(rows["origin"].to_numpy(), rows[name].to_numpy()) for name in ("since", "until"))
    is_dated = rows["is_dated"].to_numpy()
    # Renewable term that is not renewed has run to its boundary.
    at_boundary = rows["renews"].to_numpy() & (np.abs(until - np.maximum(np.round(until), 1)) < _DAY)
    lapsed = (rows["lapsed"].fill_null(False) & ~rows["matured"]).to_numpy() & ~at_boundary
    sums[EXPOSURE, :_UNDATED] = _time_by_year(until[is_dated]) - _time_by_year(since[is_dated])
    sums[EXPOSURE, _UNDATED] = (until - since)[~is_dated].sum()
    year = np.where(is_dated, np.minimum(np.ceil(until), _UNDATED) - 1, _UNDATED).astype(np.int64)
    for place, counted in ((LAPSES, lapsed), (OF_UNKNOWN_TERM, lapsed & rows["may_mature"].to_numpy())):
        sums[place] = np.bincount(year[counted], minlength=_UNDATED + 1)
    return sums


def _time_by_year(durations: Floats) -> Floats:
    """What policies have spent in each policy year, from entry to those durations."""
    whole = np.minimum(durations, _UNDATED - 1).astype(np.int64)
    passed = len(durations) - np.bincount(whole, minlength=_UNDATED).cumsum()
    time: Floats = passed + np.bincount(whole, durations - whole, _UNDATED)
    return time


def lapse_tables(sums: Mapping[str, Floats], lapses: Mapping[str, Lapse]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """By segment and policy year, and by segment. The force of lapse is constant within a year, as in the valuation."""
    by_year, whole = [], []
    for segment, (exposure, actual, _) in sums.items():
        expected = exposure * np.diff(lapses[segment].force_until(np.arange(_UNDATED + 2.0)))
        for place in (observed := np.flatnonzero(exposure > _DAY / 10).tolist()):
            year = None if place == _UNDATED else place + 1
            by_year.append((segment, year, *_row(exposure[place], actual[place], expected[place])))
        if observed:
            whole.append((segment, *_row(exposure.sum(), actual.sum(), expected.sum())))
    return (
        pl.DataFrame(by_year, {SEGMENT: pl.String, "policy_year": pl.Int32, **_SUMS, **_FIGURES}, orient="row"),
        pl.DataFrame(whole, {SEGMENT: pl.String, **_SUMS, **_FIGURES}, orient="row"),
    )


def _row(exposure: float, actual: float, expected: float) -> tuple[float | None, ...]:
    ratios = [each / expected if expected else None for each in (actual, *garwood(actual))]
    return exposure, int(actual), expected, *ratios, -np.expm1(-actual / exposure), -np.expm1(-expected / exposure)
