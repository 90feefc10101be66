"""Stores what each scenario does to the expectation of life."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vitalicia.core.longevity.life_expectancy import life_expectancies
from vitalicia.steps.inputs import Assumptions
from vitalicia.storing.run import StoredRun

if TYPE_CHECKING:
    from vitalicia.steps.plan.read import PlanReading


def measure_life_expectancy(lone_plan: PlanReading | None, assumed: Assumptions, run: StoredRun) -> None:
    """On the annuity table or, where a plan is all that the run values, on its members' table."""
    mortality = assumed.basis.mortality
    name = (lone_plan and lone_plan.plan.mortality_table) or mortality.by_product["annuity"]
    rows = life_expectancies(mortality.tables[name], assumed.scenarios, assumed.basis.valuation_date)
    if rows.height:
        run.write("life_expectancy", rows)
