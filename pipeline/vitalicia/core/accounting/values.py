"""A(table, v), on the pricing and the required table at four rates each: the eight lanes of one pass."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from vitalicia.core.accounting.kernel import OwnDiscount, Scratch, pay_at_own_rates
from vitalicia.core.basis.accounting import CURVE, Accounting, TechnicalRates, on_pricing_table, on_required_table
from vitalicia.core.basis.assumptions import Basis, in_provision
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.engine.lives import Lives, lives_of
from vitalicia.core.engine.outstanding import streams_of
from vitalicia.core.engine.shocks import TABLES, Shocks, mortality_shocks
from vitalicia.core.engine.survival import CLOSED, Generations, blank_survival
from vitalicia.core.engine.timetables import timetables
from vitalicia.core.engine.totals import YEARS
from vitalicia.core.interest.cashflows import LEGS, Leg
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.distinct import distinct_values
from vitalicia.core.numerics.lanes import aligned_zeros
from vitalicia.core.valuation import BASE_ALONE

PRICING, REQUIRED = range(2)
TECHNICAL, CAPPED, AT_YIELD, ON_CURVE = range(4)
_LANES = 2, 4  # table, rate


@dataclass(frozen=True)
class AccountingValues:
    amount: Floats  # cohort, table, rate: A for each unit of the amount
    premium: Floats  # and of the yearly premium
    # By year, ⌈t⌉, on the required table. `expenses` are the loadings on benefits and amounts, and premiums are net.
    flows: dict[Leg, Floats]


def accounting_values(cohorts: pl.DataFrame, basis: Basis) -> AccountingValues:
    rules, today = basis.accounting or Accounting(), basis.valuation_date
    priced, loaded = on_pricing_table(cohorts, basis)
    lives, shocks = _on_both_tables(priced, on_required_table(cohorts, basis)[0], loaded)

    technical = TechnicalRates.of(cohorts, today)
    capped = technical.capped(rules.max_rate)
    force = aligned_zeros(cohorts.height, 2)
    for place, rates in ((TECHNICAL, technical), (CAPPED, capped), (AT_YIELD, capped.capped(rules.earned_yield))):
        force.reshape(-1, 2, *_LANES)[..., place] = np.log1p(np.column_stack([rates.first, rates.later]))[..., None]

    pv = {leg: aligned_zeros(cohorts.height) for leg in LEGS}
    flows = {leg: np.zeros(YEARS) for leg in LEGS}
    for leg, _, streams in streams_of(priced, lives, loaded):
        for batch, times in timetables(streams, today):
            curve, paid, longest = aligned_zeros(len(times)), aligned_zeros(len(times)), batch["count"].max()
            curve[...] = 1.0
            curve.reshape(-1, *_LANES)[..., ON_CURVE] = basis.curve.discount(times)[:, np.newaxis]
            work = Scratch(blank_survival(shocks), blank_survival(shocks), *map(aligned_zeros, (longest, longest, 2)))
            own = OwnDiscount(force, np.array(technical.until), times, curve)
            pay_at_own_rates(batch, lives.generations, shocks, own, work, paid, pv[leg])
            years = np.ceil(times).astype(np.int64)
            flows[leg] += np.bincount(years, paid.reshape(-1, *_LANES)[:, REQUIRED, TECHNICAL], YEARS)

    benefits, premium, on_amount = (
        (pv[leg] * in_provision(leg, loaded.expenses, 1.0)).reshape(-1, *_LANES) for leg in LEGS
    )
    amount = benefits + on_amount
    if rules.max_rate == CURVE:
        for values in (amount, premium):
            values[..., CAPPED] = values[..., ON_CURVE]
    flows["expenses"] += rules.loadings.benefits * flows["benefits"]
    flows["premiums"] *= 1 - rules.loadings.premiums
    return AccountingValues(amount, premium, flows)


def _on_both_tables(priced: pl.DataFrame, required: pl.DataFrame, basis: Basis) -> tuple[Lives, Shocks]:
    """As for scenarios with tables of their own: the first four lanes are on the pricing table."""
    shocks, first = mortality_shocks(BASE_ALONE), lives_of(priced, basis.mortality, basis.valuation_date)
    if priced["table"].equals(required["table"]):
        return first, shocks
    second = lives_of(required, basis.mortality, basis.valuation_date)
    rows = [np.concatenate([each.holder["generation"], each.spouse["generation"]]) for each in (first, second)]
    examples, pair = distinct_values(*rows)
    others, closing_ages = aligned_zeros(1, len(examples), OLDEST_AGE + 1), []
    for table, (lives, row) in enumerate(zip((first, second), rows, strict=True)):
        q, closing_age = lives.generations.q[row[examples]], lives.generations.closing_age[row[examples]]
        closed = np.where(np.arange(OLDEST_AGE + 1) < closing_age[:, np.newaxis], q, CLOSED)
        others.reshape(*q.shape, *_LANES)[:, :, table] = closed[..., np.newaxis]
        closing_ages.append(closing_age)
    last, sex = np.maximum(*closing_ages), first.generations.sex[rows[0][examples]]
    first.holder["generation"], first.spouse["generation"] = np.split(pair, 2)
    layout = shocks.layout.copy()
    layout[:, TABLES] = 0
    generations = Generations(q, last, sex, others, last[np.newaxis])
    return Lives(generations, first.holder, first.spouse), shocks._replace(layout=layout)
