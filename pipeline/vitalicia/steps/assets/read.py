"""Reads the bonds held, and finds the spread that each one's price implies."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from vitalicia.core.assets.bonds import Schedule, duration_of, one_payment_like
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.interest.curve import Curve
from vitalicia.errors import InputError
from vitalicia.reading.assets.bonds import read_bonds
from vitalicia.saying.messages import assets as said
from vitalicia.settings.assets import AssetSettings
from vitalicia.steps.inputs import Findings

_WIDE_SPREAD = 0.1


@dataclass(frozen=True)
class HeldAssets:
    bonds: Assets
    settings: AssetSettings
    findings: Findings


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
