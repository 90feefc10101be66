"""Chooses the Solvency II regimes, reads what they need, and adds their shocks to the run's scenarios."""

from datetime import date

import numpy as np

from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.interest.cashflows import BASIS_POINT
from vitalicia.core.solvency.company_rules import LARGEST_ADJUSTMENT, with_company
from vitalicia.core.solvency.interest import YEARS, Curves, Market
from vitalicia.core.solvency.regimes import Stresses
from vitalicia.core.solvency.rules import REFORM_DATE, RULES, Regime, RegimeRules, phased_alpha, regime_on
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.curves.market_rates import read_interest_shocks, read_market
from vitalicia.saying.messages import solvency as said
from vitalicia.saying.wording import Message
from vitalicia.settings.solvency import CompanySettings, SolvencySettings
from vitalicia.steps.inputs import Findings, Inputs

_SAME_MARKET = 2 * BASIS_POINT  # two interpolations of the same quotes differ by less
_SAME_CURVE = 0.15 * BASIS_POINT  # a unit in EIOPA's last decimal


@frozen
class Regimes:
    stresses: list[Stresses]
    scenarios: list[Scenario]  # those that they add to the run
    settings: SolvencySettings
    findings: Findings
    main: Stresses  # those in force on the valuation date, or else the only ones


def read_solvency(settings: SolvencySettings, inputs: Inputs) -> Regimes:
    on = inputs.basis.valuation_date
    in_force, curves = regime_on(on), Curves(inputs.basis.curve, inputs.basic_curve)
    regimes: list[Regime] = list(RULES) if settings.regime == "both" else [settings.regime or in_force]
    for key in ("market_rates", "rules_2027"):
        if getattr(settings, key) is not None and "2027" not in regimes:
            raise InputError(
                f"[solvency.{key}] would have no effect, because it serves the 2027 rules and this run is under those "
                'of 2016. Set [solvency] regime = "both" or "2027", or remove it.'
            )
    if settings.company:
        _check_company(settings.company, regimes, inputs)
    found, chosen = Findings({"regimes": regimes, "in_force": in_force, "risk_margin": settings.risk_margin}), []
    for regime in regimes:
        rules, market, files = (
            _read_2027(settings, curves, on) if regime == "2027" else (RULES[regime], None, Findings())
        )
        if company := settings.company:
            own = company.symmetric_adjustment, company.tax_rate, company.tax_capacity, company.minimum_floor
            rules = with_company(rules, *own)
        if inputs.basis.has_lapses:
            rules = rules.with_lapses()
        chosen.append(stresses := Stresses.of(rules, curves, market))
        found += files + Findings(warnings=_about_the_curve(stresses, curves, market, in_force))
    added, warnings = _added_scenarios(chosen, inputs.scenarios), list(found.warnings)
    if inputs.settings.assets is None and any(stresses.shocked for stresses in chosen):
        warnings.append(said.NO_ASSETS())
    understood = {**found.understood, "scenarios": [scenario.name for scenario in added]}
    main = next((stresses for stresses in chosen if stresses.rules.regime == in_force), chosen[0])
    return Regimes(chosen, added, settings, Findings({"solvency": understood}, warnings), main)


def _check_company(company: CompanySettings, regimes: list[Regime], inputs: Inputs) -> None:
    assets = inputs.settings.assets
    if assets is None or not assets.lists_holdings:
        raise InputError(
            "[solvency.company] charges each holding by its kind, rating and issuer, so it needs the list of holdings. "
            "Give [assets] path, or remove [solvency.company]."
        )
    if abs(company.symmetric_adjustment) > (limit := LARGEST_ADJUSTMENT[max(regimes)]):
        raise InputError(
            f"[solvency.company] symmetric_adjustment is {company.symmetric_adjustment:g}, but the {max(regimes)} "
            f"rules keep it between {-limit:g} and {limit:g}. Give the one that EIOPA publishes for the date."
        )


def _added_scenarios(chosen: list[Stresses], own: list[Scenario]) -> list[Scenario]:
    added = {scenario.name: scenario for stresses in chosen for scenario in stresses.scenarios()}
    for scenario in own:
        if scenario.name.casefold() in added:
            raise InputError(f"[solvency] adds a scenario called '{scenario.name.casefold()}'. Rename yours.")
    return list(added.values())


def _read_2027(settings: SolvencySettings, curves: Curves, on: date) -> tuple[RegimeRules, Market | None, Findings]:
    given, found = dict(settings.rules_2027 or {}), Findings()
    if path := given.pop("interest_shocks", None):
        shocks, table = read_interest_shocks(path)
        given, found = given | shocks, Findings({"interest_shocks": table.description}, list(table.warnings))
    if quotes := settings.market_rates:
        given["alpha"] = phased_alpha(on) if quotes.phase_in else quotes.alpha
        given["first_smoothing_point"] = quotes.first_smoothing_point
    rules = RULES["2027"].amended({name: value for name, value in given.items() if value is not None})
    if quotes is None:
        return rules, None, found

    adjustment = quotes.volatility_adjustment
    if adjustment is None:
        adjustment = _adjustment_in(curves, regime_on(on))
    market, table = read_market(quotes, int(rules["first_smoothing_point"]), adjustment, on)
    used = {"instrument": quotes.instrument, "alpha": rules["alpha"], "volatility_adjustment": adjustment}
    return rules, market, found + Findings({"market_rates": {**table.description, **used}}, list(table.warnings))


def _adjustment_in(curves: Curves, in_force: Regime) -> float:
    """It is in whole basis points. Until the reform it is added to the rates, and after it to their logarithms."""
    with_it, without = (curve.spot(YEARS[:5]) for curve in curves)
    points = (with_it - without) / (1 + without if in_force == "2027" else 1) / BASIS_POINT
    if np.ptp(points) > 1:
        raise InputError(
            "The run's curve is not its basic curve plus one volatility adjustment, so the adjustment for the 2027 "
            "curve cannot be told from it. Give [solvency.market_rates] volatility_adjustment."
        )
    return round(float(points.mean())) / 10_000


def _about_the_curve(stresses: Stresses, curves: Curves, market: Market | None, in_force: Regime) -> list[Message]:
    regime, warnings = stresses.rules.regime, list[Message]()
    if stresses.shocked is None:
        warnings.append(said.NO_MARKET_RATES())
    if market is None:
        if regime != in_force:
            warnings.append(said.OWN_CURVE(regime=regime, reform=REFORM_DATE))
        return warnings

    liquid = [each for each in market.zero_rates.maturities if each <= stresses.rules["first_smoothing_point"]]
    maturities, limit = (YEARS, _SAME_CURVE) if in_force == "2027" else (np.array(liquid), _SAME_MARKET)
    gaps = np.abs(stresses.curves.basic.spot(maturities) - curves.basic.spot(maturities))
    if gaps.max() > limit:
        warnings.append(
            said.CURVES_DIFFER(
                gap=gaps.max() / BASIS_POINT, maturity=maturities[gaps.argmax()], scenario=stresses.base.name
            )
        )
    return warnings
