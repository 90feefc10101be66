"""One contract's accounting provision."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import polars as pl

from vitalicia.api.arguments import section_of
from vitalicia.api.lives import Insured, JointLife, LastSurvivor, Life
from vitalicia.core.accounting.provisions import RULES, Rule, provisions
from vitalicia.core.basis.accounting import Loadings, TechnicalRates
from vitalicia.core.basis.assumptions import Expenses
from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.settings.accounting import LoadingSettings


@dataclass(frozen=True)
class AccountingProvision:
    """A row of the view `accounting_provisions`: the `provision`, its five parts, and the `rule` that sets it.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=65, sex="M", table=vt.table("GR95"))
    >>> found = vt.Annuity(10_000, timing="advance").accounting_provision(man, 0.035, max_rate=0.0325)
    >>> round(found.pricing, 2), round(found.provision, 2), found.rule
    (142453.82, 145955.27, 'max_rate')
    """

    pricing: float
    rate_top_up: float
    table_top_up: float
    floor: float
    unearned_premium: float
    provision: float
    rule: Rule


def loadings_of(keys: Mapping[str, float]) -> Loadings:
    return Loadings(**dict(section_of(LoadingSettings, keys))) if keys else Loadings()


def expenses_of(loadings: Mapping[str, float], amount: float) -> Expenses:
    shares = loadings_of(loadings)
    return replace(shares.as_expenses(), per_policy=shares.amount * amount)


def on_table(life: Insured, table: MortalityTable) -> Insured:
    if isinstance(life, JointLife | LastSurvivor):
        return replace(life, first=replace(life.first, table=table), second=replace(life.second, table=table))
    return replace(life, table=table) if isinstance(life, Life) else life


def provision_of(
    flows: tuple[CashFlows, CashFlows],
    cohort: pl.DataFrame,
    on: date,
    max_rate: float | Curve | None,
    surrender_value: float,
    unearned: float | None,
) -> AccountingProvision:
    """From the loaded flows on the pricing table and on the required one."""
    technical = TechnicalRates.of(cohort, on)
    capped = max_rate if isinstance(max_rate, Curve) else technical.capped(max_rate)
    values = [np.array([each.amounts @ v.discount(each.times)]) for each in flows for v in (technical, capped)]
    least = np.array([surrender_value * any(map(len, flows))])
    found = provisions(values, least, np.array([unearned is not None]), np.array([unearned or 0.0]))
    pricing, rate_top_up, table_top_up, floor, unearned_premium, provision, rule = (each.item() for each in found)
    return AccountingProvision(pricing, rate_top_up, table_top_up, floor, unearned_premium, provision, RULES[int(rule)])
