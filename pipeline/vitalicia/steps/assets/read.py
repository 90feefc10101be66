"""Reads the bonds held, and finds the spread that each one's price implies."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.assets.bonds import Schedule, duration_of, one_payment_like
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.interest.curve import Curve
from vitalicia.core.solvency.regimes import pricing_curve
from vitalicia.errors import InputError
from vitalicia.reading.assets.bonds import read_bonds
from vitalicia.saying.messages import assets as said
from vitalicia.settings.assets import AssetSettings
from vitalicia.steps.inputs import Assumptions, Findings

_WIDE_SPREAD = 0.1


@dataclass(frozen=True)
class HeldAssets:
    bonds: Assets
    settings: AssetSettings
    findings: Findings
    kept: pl.DataFrame = field(default_factory=pl.DataFrame)  # the user's columns, with a row for each holding
    _priced: dict[Curve, Assets] = field(default_factory=dict)

    def priced_on(self, curve: Curve) -> Assets:
        """At the same prices, with the spreads over another curve."""
        if curve != self.bonds.curve and curve not in self._priced:
            self._priced[curve] = Assets.priced_on(self.bonds.schedule, curve)
        return self._priced.get(curve, self.bonds)

    def under(self, scenario: Scenario, assumed: Assumptions) -> tuple[Assets, Curve]:
        """The holdings in that scenario, and the curve to value them on. Most scenarios give the very same ones."""
        today = pricing_curve(scenario, assumed.scenarios, assumed.basic_curve)
        return self.priced_on(today).under(scenario), scenario.asset_curve(assumed.basic_curve)


def read_assets(settings: AssetSettings, on: date, basic_curve: Curve) -> HeldAssets:
    if settings.path is None:
        return _from_totals(settings, on, basic_curve)
    file = read_bonds(settings.path, on, settings, held=True)
    if not any(bond.nominal for bond in file.bonds):
        raise InputError(f"{file.name}: every nominal is 0. Give what is held, or leave out [assets].")
    try:
        assets = Assets.priced_on(Schedule.of(file.bonds, on), basic_curve)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    understood = {
        **file.description,
        "nominal": sum(bond.nominal for bond in file.bonds),
        "market_value": sum(bond.cost for bond in file.bonds),
    }
    warnings = list(file.warnings)
    if (wide := np.abs(assets.spreads) > _WIDE_SPREAD).any():
        widest = int(np.abs(assets.spreads).argmax())
        warnings.append(
            said.WIDE_SPREADS(
                place=file.name,
                count=int(wide.sum()),
                wide=_WIDE_SPREAD,
                bond=file.bonds[widest].bond_id,
                spread=assets.spreads[widest],
                on=on,
            )
        )
    return HeldAssets(assets, settings, Findings({"assets": understood}, warnings))


def _from_totals(settings: AssetSettings, on: date, basic_curve: Curve) -> HeldAssets:
    duration = settings.duration or duration_of(settings.modified_duration or 0.0, basic_curve)
    bond = one_payment_like(settings.market_value or 0.0, duration, basic_curve)
    understood = {"market_value": settings.market_value, "duration": duration, "taken_as": "one zero-coupon bond"}
    return HeldAssets(
        Assets.priced_on(Schedule.of([bond], on), basic_curve), settings, Findings({"assets": understood})
    )
