"""What a matched segment pays, by month of the calendar. Premiums do not count."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vitalicia.core.assets.matching.months import Calendar
from vitalicia.core.basis.accounting import on_required_table
from vitalicia.core.basis.assumptions import Basis, expense_share
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.engine.projection import Policies, project_policies
from vitalicia.core.engine.totals import Totals
from vitalicia.core.interest.cashflows import Leg
from vitalicia.core.numerics.arrays import Floats


@dataclass
class Payments:
    totals: Totals  # at their own times
    by_month: Floats  # by scenario, and month of the `Calendar`

    def include(self, other: "Payments") -> None:
        self.totals.include(other.totals)
        self.by_month += other.by_month


def payments_of(book: Policies, basis: Basis, scenarios: Sequence[Scenario]) -> Payments:
    """Benefits and loadings on the accounting table, if the segment's basis has one; else benefits and expenses."""
    if basis.accounting:
        cohorts, basis = on_required_table(book.cohorts, basis, premiums_loaded=False)
        book = replace(book, cohorts=cohorts)
    calendar, scenarios = Calendar(basis.valuation_date), [each.on(basis.segment) for each in scenarios]
    by_month = np.zeros((len(scenarios), len(calendar.ends)))

    def add(leg: Leg, dated: bool, times: Floats, flows: Floats) -> None:
        months = calendar.month_of(times, dated, basis.as_of)
        for sums, amounts, scenario in zip(by_month, flows, scenarios, strict=True):
            share = (leg != "premiums") + expense_share(leg, basis.expenses, scenario.expense_factor)
            sums += share * calendar.summed(months, amounts)

    totals = project_policies(book, basis, scenarios, add).totals
    totals["benefits"].include(totals["expenses"])
    return Payments(totals["benefits"], by_month)
