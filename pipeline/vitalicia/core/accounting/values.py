"""A(table, v) for each table and rate that a provision and its bridge need: the eight lanes of one pass."""

from dataclasses import replace
from math import ceil, log2

import numpy as np
import polars as pl

from vitalicia.core.accounting.kernel import OwnDiscount, Scratch, pay_at_own_rates
from vitalicia.core.basis.accounting import CURVE, Accounting, TechnicalRates, on_pricing_table, on_required_table
from vitalicia.core.basis.assumptions import SCALED_BY, Basis, in_provision
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.contracts.schedules import while_in_force
from vitalicia.core.contracts.streams import Records
from vitalicia.core.contracts.terms import Contracts
from vitalicia.core.engine.lives import Lives, lives_of
from vitalicia.core.engine.outstanding import still_to_pay, streams_of
from vitalicia.core.engine.shocks import TABLES, Shocks, mortality_shocks
from vitalicia.core.engine.survival import CLOSED, Generations, blank_survival
from vitalicia.core.engine.timetables import timetables
from vitalicia.core.engine.totals import YEARS
from vitalicia.core.interest.cashflows import LEGS, Leg
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.distinct import distinct_values, in_order_of
from vitalicia.core.numerics.lanes import aligned_zeros
from vitalicia.core.valuation import BASE_ALONE
from vitalicia.frozen import frozen

PRICING, REQUIRED, BEST_ESTIMATE = range(3)
TECHNICAL, CAPPED, AT_YIELD, ON_CURVE = range(4)
PROVISION_LANES = [(table, rate) for table in (PRICING, REQUIRED) for rate in (TECHNICAL, CAPPED, AT_YIELD)]
LANES = [*PROVISION_LANES, (PRICING, ON_CURVE), (BEST_ESTIMATE, ON_CURVE)]


@frozen
class AccountingValues:
    amount: Floats  # cohort, lane: A for each unit of the amount
    premium: Floats  # and of the yearly premium
    # By year, ⌈t⌉, on the required table. `expenses` are the loadings on benefits and amounts, and premiums are net.
    flows: dict[Leg, Floats]
    without_lapses: float | None  # the cohorts' best estimate, where it is asked for


def accounting_values(cohorts: pl.DataFrame, basis: Basis, without_lapses: bool = False) -> AccountingValues:
    """`basis` is that of their segment."""
    rules, today = basis.accounting or Accounting(), basis.valuation_date
    priced, loaded = on_pricing_table(cohorts, basis)
    lives, shocks = _in_lanes([priced, on_required_table(cohorts, basis)[0], cohorts], basis)

    technical = TechnicalRates.of(cohorts, today)
    capped = technical.capped(rules.max_rate)
    rates = {TECHNICAL: technical, CAPPED: capped, AT_YIELD: capped.capped(rules.earned_yield)}
    forces = {rate: np.log1p(each[:2]).T for rate, each in rates.items()}
    on_curve = np.array([rate == ON_CURVE or (rate == CAPPED and rules.max_rate == CURVE) for _, rate in LANES])
    force, until = aligned_zeros(cohorts.height, 2), np.array(technical.until)
    for lane in np.flatnonzero(~on_curve):
        force[..., lane] = forces[LANES[lane][1]]

    def pay(streams: Records, pv: Floats) -> Floats:
        """Adds to `pv`, and returns the flows."""
        by_year = np.zeros(YEARS)
        for batch, times in timetables(streams, today):
            curve, paid, longest = aligned_zeros(len(times)), aligned_zeros(len(times)), batch["count"].max()
            curve[...] = np.where(on_curve, basis.curve.discount(times)[:, np.newaxis], 1.0)
            work = Scratch(blank_survival(shocks), blank_survival(shocks), *map(aligned_zeros, (longest, longest, 2)))
            own, order = OwnDiscount(force, until, times, curve), in_order_of(batch["cohort"])
            pay_at_own_rates(batch, order, lives.generations, shocks, own, work, paid, pv)
            by_year += np.bincount(np.ceil(times).astype(np.int64), paid[:, LANES.index((REQUIRED, TECHNICAL))], YEARS)
        return by_year

    pv = {leg: aligned_zeros(cohorts.height) for leg in LEGS}
    flows = {leg: np.zeros(YEARS) for leg in LEGS}
    for leg, _, streams in streams_of(priced, lives, loaded):
        flows[leg] += pay(streams, pv[leg])
    benefits, premiums, on_amount = (pv[leg] * in_provision(leg, loaded.expenses, 1.0) for leg in LEGS)
    flows["expenses"] += rules.loadings.benefits * flows["benefits"]
    flows["premiums"] *= 1 - rules.loadings.premiums
    if not without_lapses:
        return AccountingValues(benefits + on_amount, premiums, flows, None)

    # One lane has the best estimate's mortality and curve, and lacks only its expenses.
    pv["expenses"], costs = aligned_zeros(cohorts.height), basis.expenses
    if costs.per_policy:
        upkeep = while_in_force(
            Contracts.of(cohorts, today, basis.as_of), costs.per_policy, costs.frequency, costs.inflation
        )
        pay(still_to_pay(upkeep, "survival", lives), pv["expenses"])
    best = {
        leg: pv[leg][:, LANES.index((BEST_ESTIMATE, ON_CURVE))] * cohorts[SCALED_BY[leg]].to_numpy() for leg in LEGS
    }
    total = float(sum(best[leg].sum() * in_provision(leg, costs, 1.0) for leg in LEGS))
    return AccountingValues(benefits + on_amount, premiums, flows, total)


def _in_lanes(on_tables: list[pl.DataFrame], basis: Basis) -> tuple[Lives, Shocks]:
    """The lives with a table in each lane, as under scenarios that have tables of their own."""
    # One lane's rates take the segment's multiplier, and must stay below CLOSED. So all are divided by a power of two,
    # which changes no digit, and the lives' own multipliers make up for it.
    room = 2.0 ** ceil(log2(max(basis.mortality.multiplier, 1.0)))
    mortality, found = replace(basis.mortality, multiplier=room), list[Lives]()
    for cohorts in on_tables:
        same = (
            lives for lives, other in zip(found, on_tables, strict=False) if other["table"].equals(cohorts["table"])
        )
        found.append(next(same, None) or lives_of(cohorts, mortality, basis.valuation_date))
    rows = [np.concatenate([each.holder["generation"], each.spouse["generation"]]) for each in found]
    examples, together = distinct_values(*rows)
    others, last = aligned_zeros(1, len(examples), OLDEST_AGE + 1), np.zeros(len(examples), np.int64)
    for lane, (table, _) in enumerate(LANES):
        generations, row = found[table].generations, rows[table][examples]
        q = generations.q[row] * (basis.mortality.multiplier if table == BEST_ESTIMATE else 1.0) / room
        closing_age = generations.closing_age[row]
        others[0, ..., lane] = np.where(np.arange(OLDEST_AGE + 1) < closing_age[:, np.newaxis], q, CLOSED)
        last = np.maximum(last, closing_age)
    lives, shocks = found[0], mortality_shocks(BASE_ALONE)
    lives.holder["generation"], lives.spouse["generation"] = np.split(together, 2)
    layout = shocks.layout.copy()
    layout[:, TABLES] = 0
    generations = Generations(q, last, generations.sex[row], others, last[np.newaxis])
    return replace(lives, generations=generations), shocks._replace(layout=layout)
