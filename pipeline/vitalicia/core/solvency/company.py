"""From the charges to a company's whole SCR, and its MCR."""

from collections.abc import Mapping

from vitalicia.core.solvency.capital import aggregated
from vitalicia.core.solvency.rules import RegimeRules

GIVEN = ("counterparty", "currency")  # computed elsewhere
MARKET_MODULES = ("interest", "equity", "property", "spread", "concentration", "currency")


def market_charge(charges: Mapping[str, float], rules: RegimeRules) -> float:
    """The `charges` have `interest_up` and `interest_down`. One that was not given counts as zero."""
    interest = max(("interest_down", "interest_up"), key=charges.__getitem__)
    return float(aggregated({name: charges.get(name, 0.0) for name in (interest, *MARKET_MODULES[1:])}, rules))


def basic_charge(charges: Mapping[str, float], rules: RegimeRules) -> float:
    others = {name: charges.get(name, 0.0) for name in ("life", "counterparty")}
    return float(aggregated({"market": market_charge(charges, rules), **others}, rules))


def after_tax(basic: float, operational: float, rules: RegimeRules) -> dict[str, float]:
    tax = 0.0 - min(rules["tax_rate"] * (basic + operational), rules["tax_capacity"])
    return {"basic": basic, "operational": operational, "tax": tax, "scr": basic + operational + tax}


def minimum_capital(
    best_estimate: float, capital_at_risk: float, scr: float | None, rules: RegimeRules
) -> dict[str, float | None]:
    linear = rules["mcr_on_provisions"] * max(0.0, best_estimate) + rules["mcr_on_capital_at_risk"] * capital_at_risk
    if scr is None:
        return {"linear_mcr": linear, "combined_mcr": None, "mcr": None}
    combined = min(max(linear, rules["mcr_least_share"] * scr), rules["mcr_most_share"] * scr)
    return {"linear_mcr": linear, "combined_mcr": combined, "mcr": max(combined, rules["minimum_floor"])}


def ratio_of(own_funds: float, required: float | None) -> float | None:
    return own_funds / required if required else None
