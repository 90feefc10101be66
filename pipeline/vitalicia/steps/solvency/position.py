"""A company's whole position under one regime: its market charges, SCR, MCR and own funds, today and ahead."""

from functools import cached_property
from typing import Any, Self

import polars as pl

from vitalicia.core.assets.holdings import Assets
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.solvency.ahead import market_at, risk_margin_at
from vitalicia.core.solvency.capital import operational
from vitalicia.core.solvency.company import GIVEN, after_tax, basic_charge, market_charge, minimum_capital, ratio_of
from vitalicia.core.solvency.market import Exposures
from vitalicia.core.solvency.regimes import Stresses
from vitalicia.frozen import frozen
from vitalicia.saying.messages import position as said
from vitalicia.saying.messages.solvency import NOT_COMPUTED
from vitalicia.settings.solvency import CompanySettings
from vitalicia.steps.assets.read import HeldAssets
from vitalicia.steps.solvency.contracts import Sums
from vitalicia.steps.solvency.holdings import exposures
from vitalicia.steps.solvency.read import Regimes
from vitalicia.storing.run import StoredRun

Tables = dict[str, pl.DataFrame]
Figures = dict[str, Any]  # by name. None is not computed
_ROWS = (  # of `scr`, after the life charges
    *("interest_up", "interest_down", "interest", "equity_type_1", "equity_type_2", "equity", "property", "spread"),
    *("concentration", "currency", "market", "counterparty", "basic", "operational", "tax", "scr", "mcr"),
    "risk_margin",
)


@frozen
class Company:
    settings: CompanySettings
    stresses: Stresses
    is_main: bool
    assets: Assets  # priced on the regime's basic curve
    owed: CashFlows  # net of premiums
    earned: list[float]  # the premiums of the 12 months up to each year, from year −1

    @classmethod
    def of(cls, regimes: Regimes, stresses: Stresses, held: HeldAssets, owed: CashFlows, premiums: Floats) -> Self:
        settings, last = regimes.settings, regimes.settings.earned_premiums or 0.0
        assert settings.company is not None
        before = last if settings.previous_earned_premiums is None else settings.previous_earned_premiums
        assets, is_main = held.priced_on(stresses.curves.basic), stresses.rules.regime == regimes.main.rules.regime
        return cls(settings.company, stresses, is_main, assets, owed, [before, last, *premiums])

    @cached_property
    def holdings(self) -> Exposures:
        return Exposures(exposures(self.assets), self.stresses.rules)

    @property
    def given(self) -> dict[str, float]:
        return {module: charge for module, charge in self.settings.given if charge is not None}

    def completed(self, tables: Tables, sums: Sums, run: StoredRun) -> Tables:
        """The regime's tables, of which `scr` has the life and interest charges so far."""
        rules, provisions = self.stresses.rules, tables["technical_provisions"].row(0, named=True)
        market, best_estimate = self.holdings.charged(), provisions["best_estimate"]
        charges: Figures = dict(tables["scr"].select("module", "amount").iter_rows()) | market.modules | self.given
        charges |= self._totals(charges, best_estimate, self.earned[1], self.earned[0])
        charges |= minimum_capital(best_estimate, sums.capital_at_risk, charges["scr"], rules)
        today = self._position(0, float(self.assets.market_values.sum()), best_estimate, charges)

        sheets = run.table("outlook").filter(pl.col("year") > 0, scenario=self.stresses.base.name)
        later = [self._ahead(sheet, charges["life"], tables["scr_run_off"]) for sheet in sheets.iter_rows(named=True)]
        position = today | charges | sums._asdict() | {"mcr_ratio": ratio_of(today["own_funds"], charges["mcr"])}
        return tables | {
            "scr": self._scr(tables["scr"], charges, run),
            "scr_holdings": market.holdings,
            "scr_issuers": market.issuers,
            "solvency_position": pl.DataFrame([position]),
            "solvency_outlook": pl.DataFrame([today, *later]),
        }

    def _totals(self, charges: Figures, provisions: float, earned: float, before: float) -> Figures:
        """None of them can be known without the interest charges."""
        rules = self.stresses.rules
        if self.stresses.shocked is None:
            return dict.fromkeys(("market", "basic", "tax", "scr")) | {"operational": charges.get("operational")}
        basic = basic_charge(charges, rules)
        whole = after_tax(basic, float(operational(basic, provisions, earned, before, rules)), rules)
        return {"market": market_charge(charges, rules), **whole}

    def _position(self, year: int, held: float, best_estimate: float, charges: Figures) -> Figures:
        others = {name: getattr(self.settings, name) for name in ("other_assets", "other_liabilities")}
        assets = held + others["other_assets"]
        own_funds = assets - best_estimate - charges["risk_margin"] - others["other_liabilities"]
        return {
            **{"year": year, "is_main": self.is_main, "assets": assets, "best_estimate": best_estimate, **others},
            **{name: charges[name] for name in ("risk_margin", "market", "life", "basic", "operational", "tax", "scr")},
            **{"own_funds": own_funds, "ratio": ratio_of(own_funds, charges["scr"])},
        }

    def _ahead(self, sheet: Figures, life_today: float, run_off: pl.DataFrame) -> Figures:
        """For a row of `outlook`. The life charge runs off as the risk margin's, which has no volatility adjustment."""
        year, life, earned = sheet["year"], run_off["life"], self.earned[sheet["year"] + 1]
        values, durations, charges = market_at(year, self.assets, self.owed, self.stresses)
        charges |= self.holdings.charged(values, durations).modules | self.given
        charges["life"] = life[year] * (life_today / life[0] if life[0] else 1.0) if year < len(life) else 0.0
        charges["risk_margin"] = risk_margin_at(year, run_off, self.stresses)
        held, best_estimate = sheet["assets"] - sheet["premiums"], sheet["liabilities"] - sheet["premiums"]
        return self._position(year, held, best_estimate, charges | self._totals(charges, best_estimate, earned, earned))

    def _scr(self, partial: pl.DataFrame, charges: Figures, run: StoredRun) -> pl.DataFrame:
        rules, notes = self.stresses.rules, dict.fromkeys(self.given, said.GIVEN())
        if left_out := [module for module in GIVEN if module not in self.given]:
            notes |= dict.fromkeys(("basic", "scr"), said.TAKEN_AS_ZERO(modules=left_out))
        if charges["equity"] and not rules["symmetric_adjustment"]:
            notes["equity"] = said.NO_ADJUSTMENT()
        elif rules["symmetric_adjustment"] != self.settings.symmetric_adjustment:
            notes["equity"] = said.ADJUSTMENT_LIMITED(limit=rules["symmetric_adjustment"])
        if charges["mcr"] == rules["minimum_floor"]:
            notes["mcr"] = said.AT_THE_FLOOR()
        notes |= {module: NOT_COMPUTED() for module, amount in charges.items() if amount is None}
        kept = {module: (scenario, note) for module, _, scenario, note in partial.iter_rows() if module != "basic"}
        rows = []
        for module in (*(each for each in kept if each not in _ROWS), *(each for each in _ROWS if each in charges)):
            scenario, note = kept.get(module, (None, None))
            rows.append((module, charges[module], scenario, run.english(notes[module]) if module in notes else note))
        return pl.DataFrame(rows, {"module": str, "amount": float, "scenario": str, "note": str}, orient="row")
