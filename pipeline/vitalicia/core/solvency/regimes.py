"""What a regime asks to have valued: a base, and a scenario for each shock."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Self

from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.interest.curve import Curve
from vitalicia.core.solvency.interest import Curves, Market, Shocked, extrapolated_2027, shocked_2016, shocked_2027
from vitalicia.core.solvency.rules import RegimeRules
from vitalicia.frozen import frozen

_ON_MARKET_RATES = "scr_2027_"


@frozen
class Stresses:
    rules: RegimeRules
    curves: Curves
    shocked: Shocked | None  # None where the 2027 rules lack the market's rates
    base: Scenario
    by_module: dict[str, Scenario]

    @classmethod
    def of(cls, rules: RegimeRules, run_curves: Curves, market: Market | None) -> Self:
        """Given the market's rates, the 2027 regime stands wholly on the curve that it extrapolates from them."""
        curves, base, prefix = run_curves, Scenario(BASE), "scr_"
        shocked = shocked_2016(curves, rules) if rules.regime == "2016" else None
        if rules.regime == "2027" and market is not None:
            curves, shocked, prefix = extrapolated_2027(market, rules), shocked_2027(market, rules), _ON_MARKET_RATES
            base = Scenario(prefix + BASE, curve=curves.valuation, basic_curve=curves.basic)

        shocks = {
            "mortality": replace(base, mortality_factor=rules["mortality_factor"]),
            "longevity": replace(base, mortality_factor=rules["longevity_factor"]),
            "catastrophe": replace(base, mortality_add=rules["catastrophe_add"], years=1),
            "expense": replace(
                base, expense_factor=rules["expense_factor"], expense_inflation_add=rules["expense_inflation_add"]
            ),
            "revision": replace(base, revision_factor=rules["revision_factor"]),
        }
        if rules.has_lapses:
            shocks["lapse_up"] = replace(base, lapse_factor=rules["lapse_up_factor"])
            factor, limit = rules["lapse_down_factor"], rules["lapse_down_limit"]
            shocks["lapse_down"] = replace(base, lapse_factor=factor, lapse_fall_limit=limit)
        for direction, moved in shocked._asdict().items() if shocked else ():
            shocks[f"interest_{direction}"] = replace(base, curve=moved.valuation, basic_curve=moved.basic)
        return cls(rules, curves, shocked, base, {name: replace(s, name=prefix + name) for name, s in shocks.items()})

    def scenarios(self) -> list[Scenario]:
        """Those that the run does not have already."""
        return [scenario for scenario in (self.base, *self.by_module.values()) if scenario.name != BASE]


def pricing_curve(scenario: Scenario, scenarios: Iterable[Scenario], basic_curve: Curve) -> Curve:
    """The curve over which bonds' spreads are taken. A new extrapolation moves no market price."""
    if not scenario.name.startswith(_ON_MARKET_RATES):
        return basic_curve
    return next((s.basic_curve for s in scenarios if s.name == _ON_MARKET_RATES + BASE), None) or basic_curve
