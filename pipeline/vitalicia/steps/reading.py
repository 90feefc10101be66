"""Reads every input of a run. `check` does this alone, so it holds every refusal of a bad file."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from vitalicia.errors import refuse_doubts
from vitalicia.frozen import frozen
from vitalicia.steps.idle_settings import about_idle_settings, about_idle_table
from vitalicia.steps.inputs import Assumptions, Findings, Inputs
from vitalicia.steps.workspace import Workspace

if TYPE_CHECKING:
    from vitalicia.steps.assets.read import HeldAssets
    from vitalicia.steps.guards import Verdict
    from vitalicia.steps.longevity.read import Longevity
    from vitalicia.steps.plan.read import PlanReading
    from vitalicia.steps.portfolio.read import PortfolioReading
    from vitalicia.steps.solvency.read import Regimes


@frozen
class Readings:
    """Each is None where the run file lacks its table."""

    portfolio: PortfolioReading | None
    plan: PlanReading | None
    longevity: Longevity | None
    regimes: Regimes | None
    assets: HeldAssets | None
    curve_age: Verdict | None
    assumptions: Assumptions
    findings: Findings


def read_inputs(inputs: Inputs, work: Workspace) -> Readings:
    settings, step, basis, findings = inputs.settings, work.host.step, inputs.basis, inputs.findings
    scenarios = inputs.scenarios
    curve_age = portfolio = plan = longevity = regimes = assets = None

    if settings.guards:
        from vitalicia.steps.guards import check_curve_age

        curve_age = step(check_curve_age, settings.guards, settings.curve, settings.valuation_date)
    if settings.portfolio:
        from vitalicia.reading.policies.lapses import LapseChecks
        from vitalicia.reading.policies.segments import Segmenting
        from vitalicia.steps.portfolio.read import read_portfolio

        segmenting = Segmenting.of(settings.segment, basis)
        portfolio = step(
            read_portfolio,
            settings.portfolio,
            inputs.objects.policies,
            settings.wanted_columns.also(*["entry_date"] * bool(basis.mortality.select_tables)),
            basis,
            work,
            segmenting,
            LapseChecks.of(settings, basis),
        )
        idle = about_idle_table(settings, basis.mortality, portfolio.parts, portfolio.findings.understood)
        findings += portfolio.findings + Findings(warnings=idle)
        # The policies are what a reader looks for first.
        findings = replace(findings, understood={**portfolio.findings.understood, **findings.understood})
        if settings.accounting:
            from vitalicia.steps.accounting.doubts import review_accounting

            findings += step(review_accounting, settings.accounting, settings, portfolio, basis)
    if settings.plan:
        from vitalicia.steps.plan.read import read_plan

        plan = step(read_plan, settings.plan, settings, basis, work)
        basis, findings = plan.basis, findings + plan.findings
    if settings.experience:
        from vitalicia.steps.experience.in_a_run import study_experience

        scenario, found = step(study_experience, settings.experience, settings.portfolio, portfolio, plan, basis, work)
        scenarios, findings = [*scenarios, scenario], findings + found
    if settings.longevity:
        from vitalicia.steps.longevity.read import fit_longevity

        longevity = step(fit_longevity, settings.longevity)
        findings += longevity.findings
    if settings.solvency:
        from vitalicia.steps.solvency.read import read_solvency

        regimes = step(read_solvency, settings.solvency, inputs)
        scenarios, findings = scenarios + regimes.scenarios, findings + regimes.findings
    if settings.assets:
        from vitalicia.steps.assets.read import read_assets

        assets = step(read_assets, settings.assets, inputs, work.host.surveyor("assets"))
        findings += assets.findings
    if regimes and assets and (company := regimes.settings.company):
        from vitalicia.steps.solvency.holdings import about_the_holdings

        findings += Findings(warnings=step(about_the_holdings, company, assets.bonds, regimes.main.rules))
    findings += Findings(warnings=about_idle_settings(inputs, portfolio, plan, assets))

    refuse_doubts(findings.warnings, settings.strict)
    assumptions = Assumptions(basis, inputs.basic_curve, scenarios)
    return Readings(portfolio, plan, longevity, regimes, assets, curve_age, assumptions, findings)
