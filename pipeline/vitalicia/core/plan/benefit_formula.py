"""The plan's formula: as the kernels take it, and over arrays for those who have already left service."""

from typing import NamedTuple

import numpy as np

from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.contracts.streams import ROUNDING
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.compiling import inlined, kernel
from vitalicia.core.plan.rules import Plan

YEARS = OLDEST_AGE + 4  # bounds every projection


class BenefitRules(NamedTuple):
    accrual_rate: float
    service_cap: float
    vesting_years: float
    rises: Floats  # the salary of year k − 1 over that of year 0
    averages: Floats  # k, n: the same of the mean of n + 1 salaries, up to that year's
    projects_salary: bool  # in the accrued benefits
    weights_final_salary: bool
    share: Floats  # by cause, of the formula's pension
    prospective: Floats  # by cause: 1 where service counts up to retirement
    reversion: float
    per_year: int
    indexation: float
    deferred_indexation: float
    disability: Floats  # row, age
    turnover: Floats


def benefit_rules(plan: Plan, scenario: Scenario | None = None) -> BenefitRules:
    disability, survivor = plan.disability_pension, plan.survivor_pension
    inflation_add, growth_add = (scenario.inflation_add, scenario.salary_growth_add) if scenario else (0.0, 0.0)
    indexation, deferred_indexation = plan.indexation(inflation_add)
    earlier = np.arange(plan.final_average_years)
    years = np.arange(-1.0, YEARS)[:, np.newaxis] - earlier
    salaries = (1 + plan.salary_growth + growth_add * (years > 0)) ** years  # no scenario changes the past
    shares = (
        1.0,
        plan.vesting_years is not None,
        disability.share if disability else 0.0,
        survivor.share * survivor.married if survivor else 0.0,
    )
    prospective = [bool(pension and pension.service == "prospective") for pension in (None, None, disability, survivor)]
    return BenefitRules(
        accrual_rate=float(plan.accrual_rate),
        service_cap=float(plan.service_cap or YEARS),
        vesting_years=float(plan.vesting_years or 0),
        rises=salaries[:, 0].copy(),
        averages=np.cumsum(salaries, axis=1) / (earlier + 1),
        projects_salary=plan.cost_method != "unit_credit",
        weights_final_salary=plan.weights_final_salary,
        share=np.array(shares, float),
        prospective=np.array(prospective, float),
        reversion=float(plan.reversion),
        per_year=plan.pension_frequency,
        indexation=indexation,
        deferred_indexation=deferred_indexation,
        disability=plan.disability.grid(),
        turnover=plan.turnover.grid(),
    )


@inlined
def pensionable(rules: BenefitRules, year: float, service: float) -> float:
    """The final average salary of a member whose last 12 months begin at that time, over the salary of year 0."""
    whole = int(np.floor(year))
    earlier = min(max(int(np.ceil(service - ROUNDING)), 1), rules.averages.shape[1]) - 1
    before, after = rules.averages[whole + 1, earlier], rules.averages[whole + 2, earlier]
    ratio: float = before + (year - whole) * (after - before)
    return ratio


@kernel
def _fill(rules: BenefitRules, years: Floats, services: Floats, out: Floats) -> None:
    for index in range(len(out)):
        out[index] = pensionable(rules, years[index], services[index])


def final_salaries(plan: Plan, years: Floats, services: Floats) -> Floats:
    """For a `salary` of 1, where the last 12 months begin so many years after `as_of`. No service gives no average."""
    out = np.empty(len(years))
    _fill(benefit_rules(plan), np.clip(years, -1.0, OLDEST_AGE), np.array(services, float), out)
    return out


def formula_pensions(plan: Plan, salaries: Floats, years: Floats, served: Floats, counted: Floats) -> Floats:
    """`counted` is the service that the formula counts, which may run on to the retirement age."""
    service = np.clip(counted, 0.0, plan.service_cap or np.inf)
    pensions: Floats = plan.accrual_rate * service * salaries * final_salaries(plan, years, served)
    return pensions
